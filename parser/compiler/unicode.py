"""Characters in kernels: UTF-8, letter case, white space and digits."""

import functools

import numpy as np

from arcloom.parser.compiler.arrays import Bytes, IntRows, Ints
from arcloom.parser.compiler.kernels import routine

LOWER, UPPER = range(2)
_CASED_RANGE = 0x2000
_ZERO = ord("0")


def code_points(text: str) -> Ints:
    """A string as a writable array."""
    return np.array([text], np.str_).view(np.int32)[: len(text)]


@functools.cache
def cases() -> IntRows:
    """The LOWER and the UPPER case of the letters of all alphabets, one character for one."""
    table = np.tile(np.arange(_CASED_RANGE, dtype=np.int32), (2, 1))
    letters = table[0].astype("<i4").tobytes().decode("utf-32-le")
    table[LOWER] = code_points(letters.replace("İ", "i").replace("Σ", "σ").lower())
    capitals = np.flatnonzero((table[LOWER] != table[UPPER]) & (table[LOWER] < _CASED_RANGE))[::-1]
    table[UPPER, table[LOWER, capitals]] = capitals
    return table


def lowered(text: str) -> str:
    """The lower case, as kernels have it."""
    return text.lower() if text.isascii() else text.translate(_lower_case())


@functools.cache
def _lower_case() -> list[int]:
    return [int(code) for code in cases()[LOWER]]


@routine
def in_case(table: IntRows, case: int, code: int) -> int:
    """A character in LOWER or UPPER case, given `cases()`."""
    return int(table[case, code]) if code < table.shape[1] else int(code)


@routine
def is_space(code: int) -> bool:
    """As `str.isspace`."""
    if code < 0x80:
        return 0x09 <= code <= 0x0D or 0x1C <= code <= 0x20
    return (
        code == 0x85 or code == 0xA0 or code == 0x1680 or 0x2000 <= code <= 0x200A
        or code == 0x2028 or code == 0x2029 or code == 0x202F or code == 0x205F or code == 0x3000
    )  # fmt: skip


@routine
def put_character(output: Bytes, at: int, code: int) -> int:
    """Write a character in UTF-8, and give the position after it."""
    if code < 0x80:
        output[at] = code
        return at + 1
    more = 1 + (code >= 0x800) + (code >= 0x10000)
    output[at] = (0xFF80 >> more) | (code >> (6 * more))
    for place in range(1, more + 1):
        output[at + place] = 0x80 | ((code >> (6 * (more - place))) & 0x3F)
    return at + more + 1


@routine
def get_characters(data: Bytes, begin: int, stop: int, codes: Ints) -> int:
    """Decode a stretch of UTF-8, and count its characters."""
    count = 0
    for position in range(begin, stop):
        byte = int(data[position])
        if 0x80 <= byte < 0xC0 and count:
            codes[count - 1] = (codes[count - 1] << 6) | (byte & 0x3F)
        else:
            codes[count] = (
                byte if byte < 0x80 else byte & (0x1F >> ((byte >= 0xE0) + (byte >= 0xF0)))
            )
            count += 1
    return count


@routine
def put_number(output: Bytes, at: int, number: int) -> int:
    """Write a number that is not negative, and give the position after it."""
    end, rest = at + 1, number // 10
    while rest:
        end, rest = end + 1, rest // 10
    for place in range(end - 1, at - 1, -1):
        output[place], number = _ZERO + number % 10, number // 10
    return end


@routine
def put_bytes(output: Bytes, at: int, constant: Bytes) -> int:
    """Write a short constant, and give the position after it."""
    for place in range(len(constant)):
        output[at + place] = constant[place]
    return at + len(constant)


def constant(text: str) -> Bytes:
    """Text for `put_bytes`."""
    return np.frombuffer(text.encode(), np.uint8)
