"""Looking features up by their 64-bit hashes, with no Python object for any of them."""

import re
from collections.abc import Sequence

import numpy as np

from arcloom.parser.compiler.arrays import Hashes, HashRows, IntRows, Ints
from arcloom.parser.compiler.kernels import kernel, routine
from arcloom.parser.compiler.threads import lazy
from arcloom.parser.compiler.unicode import LOWER, cases, code_points, in_case
from arcloom.parser.features.letter_variants import NO_VARIANTS, Variants
from arcloom.parser.features.spelling import BEGIN, FORM, KIND, LETTERS, STOP, XPOS, Spelling

UNKNOWN = -1
_MULTIPLIER = 0x2545F4914F6CDD1D
_HASH, _NUMBER = range(2)
_NEWLINE, _TAB, _A, _Z = map(ord, "\n\taz")
_FORM_LETTER, _FIRST_ACCENTED, _MARKS, _FIRST_WIDE = ord(LETTERS[FORM]), 0xDF, 0x2000, 0x3040
_LETTER_CODES = code_points(LETTERS)


class Vocabulary:
    """The features that a model has a vector for, numbered in the order of `names`."""

    def __init__(self, names: Sequence[str], variants: Variants = NO_VARIANTS) -> None:
        self.variants = variants
        self._lines, keys = "\n".join(["", *names, ""]), np.empty(len(names), np.int64)
        self._table = np.full((1 << (2 * len(names)).bit_length(), 2), UNKNOWN, np.int64)
        _hash_names(code_points(self._lines)[1:], keys)
        _fill(keys, self._table)

    @lazy
    def tags(self) -> frozenset[str]:
        """The part-of-speech tags, of either column."""
        return frozenset(re.findall(f"\n{LETTERS[XPOS]}(.*)", self._lines))

    def spelling_of(self, kind: int) -> Ints:
        """The characters of the features of one kind."""
        start = f"\n{LETTERS[kind]}"
        first, last = self._lines.find(start), self._lines.rfind(start)
        part = self._lines[max(first, 0) : self._lines.find("\n", last + 1)]
        return code_points("".join(re.findall(f"{start}(.*)", part)))

    def count(self, names: Sequence[str]) -> int:
        """How many of some features are known."""
        keys = np.empty(len(names), np.int64)
        _hash_names(self.variants.read(code_points("\n".join([*names, ""]))), keys)
        numbers = np.empty(len(keys), np.int32)
        _look_up(keys, self._table, numbers)
        return int((numbers != UNKNOWN).sum())

    def weigh_plain_forms(self, types: bytes) -> tuple[Ints, Ints]:
        """For word types as in `Tokens.types`: 1 for each that is all small letters, or more for a
        long run of a script without spaces; and the same for those of them that are unknown."""
        text = self.variants.read(code_points(types.decode("utf-8", "surrogatepass")))
        plain, unknown = np.zeros((2, types.count(b"\n")), np.int32)
        _weigh(text, cases(), self._table, plain, unknown)
        return plain, unknown

    def numbers(self, spelling: Spelling) -> Ints:
        """Each feature's number, or UNKNOWN."""
        numbers = np.empty(len(spelling.features), np.int32)
        read = spelling._replace(text=self.variants.read(spelling.text))
        _look_up(hashes(read), self._table, numbers)
        return numbers


def hashes(spelling: Spelling) -> Hashes:
    """A hash for each feature. Features that a vocabulary lists alike get the same."""
    result = np.empty(len(spelling.features), np.int64)
    _hash_all(spelling.text, spelling.features, _LETTER_CODES, result)
    return result


@routine
def mix(state: int, value: int) -> int:
    """One step of a multiplicative hash."""
    state = (state ^ value) * _MULTIPLIER
    return state ^ (state >> 32)


@routine
def _hash(letter: int, text: Ints, begin: int, stop: int) -> int:
    state = mix(_MULTIPLIER, letter)
    for position in range(begin, stop):
        state = mix(state, text[position])
    return state


@routine
def find_row(table: HashRows, key: int) -> int:
    """The row that holds `key`, or the free row where it belongs."""
    row = key & (len(table) - 1)
    while table[row, _NUMBER] != UNKNOWN and table[row, _HASH] != key:
        row = (row + 1) & (len(table) - 1)
    return row


@kernel
def _hash_names(text: Ints, keys: Hashes) -> None:
    begin = number = 0
    for position in range(len(text)):
        if text[position] == _NEWLINE:
            keys[number] = _hash(text[begin], text, begin + 1, position)
            begin, number = position + 1, number + 1


@kernel
def _fill(keys: Hashes, table: HashRows) -> None:
    for number in range(len(keys)):
        row = find_row(table, keys[number])
        table[row, _HASH], table[row, _NUMBER] = keys[number], number


@kernel
def _hash_all(text: Ints, features: IntRows, letters: Ints, result: Hashes) -> None:
    for row in range(len(features)):
        letter = letters[features[row, KIND]]
        result[row] = _hash(letter, text, features[row, BEGIN], features[row, STOP])


@kernel
def _look_up(keys: Hashes, table: HashRows, numbers: Ints) -> None:
    for row in range(len(keys)):
        numbers[row] = table[find_row(table, keys[row]), _NUMBER]


@kernel
def _weigh(text: Ints, letters: IntRows, table: HashRows, plain: Ints, unknown: Ints) -> None:
    at = 0
    for number in range(len(plain)):
        begin, is_plain = at, True
        while text[at] != _TAB:
            code = text[at]
            is_letter = _A <= code <= _Z or _FIRST_ACCENTED <= code < _MARKS or code >= _FIRST_WIDE
            is_plain &= is_letter and in_case(letters, LOWER, code) == code
            at += 1
        if at > begin and (is_plain or text[begin] >= _FIRST_WIDE):
            plain[number] = 1 + (at - begin) // 4 * (text[begin] >= _FIRST_WIDE)
            row = find_row(table, _hash(_FORM_LETTER, text, begin, at))
            unknown[number] = plain[number] * (table[row, _NUMBER] == UNKNOWN)
        while text[at] != _NEWLINE:
            at += 1
        at += 1
