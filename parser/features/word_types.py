"""Numbering word types by their bytes, with no Python object for any of them."""

from typing import NamedTuple

import numpy as np

from arcloom.parser.compiler import simd
from arcloom.parser.compiler.arrays import Bytes, Ints
from arcloom.parser.compiler.kernels import kernel, routine
from arcloom.parser.features.vocabulary import mix

# Vector loads and stores run past the end of the data.
SLACK = 2 * simd.BYTES_PER_MASK
_FREE, _NEWLINE, _AHEAD = -1, ord("\n"), 4


class TypeTable(NamedTuple):
    """The word types so far: a hash table of their numbers, and their lines from `starts[t]` on."""

    table: Ints
    starts: Ints
    text: Bytes

    def lines(self, first: int, stop: int) -> bytes:
        """Some of the types, as `Tokens.types` has them."""
        return self.text[self.starts[first] : self.starts[stop]].tobytes()

    def texts(self, count: int) -> list[str]:
        """The first types."""
        return self.lines(0, count).decode("utf-8", "surrogatepass").split("\n")[:-1]

    def has_room(self, count: int, more: int, size: int) -> bool:
        """Whether `more` types of `size` bytes fit after the first `count`."""
        return count + more < len(self.starts) and self.starts[count] + size + SLACK <= len(
            self.text
        )

    def number(self, lines: bytes, count: int, numbers: Ints) -> int:
        """Fill in each line's number, adding new types after the first `count`. Count them all."""
        starts = np.zeros(len(numbers) + 1, np.int32)
        return _number(self, count, with_slack(lines), starts, numbers)


def new_type_table(most: int, size: int) -> TypeTable:
    """Room for `most` types of `size` bytes in all."""
    table = np.full(2 << most.bit_length(), _FREE, np.int32)
    return TypeTable(table, np.zeros(most + 1, np.int32), np.empty(size + SLACK, np.uint8))


def with_slack(data: bytes | memoryview) -> Bytes:
    """Bytes as kernels read them."""
    return np.frombuffer(b"".join([data, bytes(SLACK)]), np.uint8)


@routine
def copy_bytes(target: Bytes, to: int, source: Bytes, begin: int, stop: int) -> int:
    """Copy a stretch, and perhaps spoil what follows it. Give its end in the target."""
    for offset in range(0, stop - begin, simd.BYTES_PER_MASK):
        simd.copy_block(target, to + offset, source, begin + offset)
    return to + stop - begin


@routine
def _eight(data: Bytes, position: int, left: int) -> int:
    """The next eight bytes, or the `left` that remain."""
    return int(simd.load_eight(data, position) << (8 * max(8 - left, 0)))


@routine
def _is_type(types: TypeTable, number: int, data: Bytes, begin: int, size: int) -> bool:
    start = types.starts[number]
    if types.starts[number + 1] - start != size + 1:
        return False
    difference = 0
    for at in range(0, size, 8):
        difference |= _eight(data, begin + at, size - at) ^ _eight(
            types.text, start + at, size - at
        )
    return difference == 0


@routine
def _first_row(types: TypeTable, data: Bytes, begin: int, stop: int) -> int:
    key = 0
    for position in range(begin, stop, 8):
        key = mix(key, _eight(data, position, stop - position))
    return mix(key, 0) & (len(types.table) - 1)


@routine
def intern(types: TypeTable, count: int, data: Bytes, begin: int, stop: int) -> int:
    """The number of the word type with this text. A new one gets the number `count`."""
    return _intern(types, count, data, begin, stop, _first_row(types, data, begin, stop))


@routine
def _intern(types: TypeTable, count: int, data: Bytes, begin: int, stop: int, row: int) -> int:
    while types.table[row] != _FREE:
        if _is_type(types, types.table[row], data, begin, stop - begin):
            return int(types.table[row])
        row = (row + 1) & (len(types.table) - 1)
    end = copy_bytes(types.text, types.starts[count], data, begin, stop)
    types.text[end] = _NEWLINE
    types.table[row], types.starts[count + 1] = count, end + 1
    return count


@kernel
def _number(types: TypeTable, count: int, lines: Bytes, starts: Ints, numbers: Ints) -> int:
    """The table has left the cache by now, so each step's loads are started some lines ahead.
    Until a line has its number, `numbers` holds its first row."""
    size = len(numbers)
    for line in range(size):
        stop = begin = int(starts[line])
        while simd.bytes_equal(lines, stop, _NEWLINE) == 0:
            stop += simd.BYTES_PER_MASK
        stop += simd.lowest_bit(simd.bytes_equal(lines, stop, _NEWLINE))
        numbers[line], starts[line + 1] = _first_row(types, lines, begin, stop), stop + 1
        simd.prefetch(types.table, numbers[line])
    for line in range(size):
        if line + 2 * _AHEAD < size:
            simd.prefetch(types.starts, max(types.table[numbers[line + 2 * _AHEAD]], 0))
            simd.prefetch(types.text, types.starts[max(types.table[numbers[line + _AHEAD]], 0)])
        word_type = _intern(types, count, lines, starts[line], starts[line + 1] - 1, numbers[line])
        numbers[line], count = word_type, max(count, word_type + 1)
    return count
