"""Finding the entries of a list in a text, at a cost that does not grow with the list."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from arcloom.parser.compiler.arrays import Bytes, HashRows, IntRows, Ints, starts_of, workspace
from arcloom.parser.compiler.kernels import kernel, routine
from arcloom.parser.compiler.unicode import LOWER, cases, code_points, in_case, is_space
from arcloom.parser.features.vocabulary import UNKNOWN, find_row, mix
from arcloom.parser.spelling.characters import HAN, KATAKANA, LETTER, class_of, is_alphanumeric

BEGIN, END, ENTRY = range(3)
_HASH, _NUMBER = range(2)
_SPACE, _NEWLINE, _DOT = b" \n."
_THAI_AND_LAO = 0x0E


class Matcher(NamedTuple):
    """The entries by their hashes, and a bit for the hash of each start of one, in lower case.

    If all end with a dot, `reach` is the size of the longest, and else 0.
    """

    table: HashRows
    prefixes: Bytes
    classes: Bytes
    cases: IntRows
    reach: int

    def matches(self, text: Ints) -> list[list[int]]:
        """The BEGIN, END and ENTRY of the longest match at each place, without overlaps.

        A match cuts no word or number, except in a script without spaces. An entry in lower case
        matches in any case, and a space in one matches white space within a paragraph.
        """
        found = workspace.array("matches", (len(text), 3), np.int32)
        lasts = np.flatnonzero(text == _DOT) if self.reach else np.array([len(text) - 1])
        count = _match(self, text, lasts.astype(np.int32), self.reach or len(text), found)
        rows: list[list[int]] = found[:count].tolist()
        return rows


def make_matcher(entries: Sequence[str], classes: Bytes) -> Matcher:
    """Of equal entries, the last counts."""
    text = code_points("".join(entries))
    table = np.full((2 << len(entries).bit_length(), 2), UNKNOWN, np.int64)
    reach = max(map(len, entries), default=0) * all(entry.endswith(".") for entry in entries)
    prefixes = np.zeros(4 << len(text).bit_length(), np.uint8)
    matcher = Matcher(table, prefixes, classes, cases(), reach)
    _enter(matcher, text, starts_of(map(len, entries)))
    return matcher


@kernel
def _enter(matcher: Matcher, text: Ints, starts: Ints) -> None:
    for entry in range(len(starts) - 1):
        exact = lower = 1
        for code in text[starts[entry] : starts[entry + 1]]:
            exact, lower = mix(exact, code), mix(lower, in_case(matcher.cases, LOWER, code))
            matcher.prefixes[(lower >> 3) & (len(matcher.prefixes) - 1)] |= 1 << (lower & 7)
        row = find_row(matcher.table, exact)
        matcher.table[row, _HASH], matcher.table[row, _NUMBER] = exact, entry


@routine
def _is_in_word(classes: Bytes, code: int) -> bool:
    kind = class_of(classes, code)
    is_unspaced = HAN <= kind <= KATAKANA or (kind == LETTER and code >> 8 == _THAI_AND_LAO)
    return is_alphanumeric(kind) and not is_unspaced


@routine
def _may_part(classes: Bytes, text: Ints, gap: int) -> bool:
    if gap == len(text):
        return True
    return not (_is_in_word(classes, text[gap - 1]) and _is_in_word(classes, text[gap]))


@routine
def _longest(matcher: Matcher, text: Ints, begin: int) -> tuple[int, int]:
    """The end and the entry of the longest match from a place, or UNKNOWN."""
    exact = lower = 1
    at, end, entry = begin, begin, UNKNOWN
    while at < len(text):
        code, at, breaks = int(text[at]), at + 1, 0
        if is_space(code):
            while at < len(text) and is_space(text[at]):
                breaks, at = breaks + (text[at] == _NEWLINE), at + 1
            code = _SPACE if breaks + (code == _NEWLINE) < 2 else 0
        exact, lower = mix(exact, code), mix(lower, in_case(matcher.cases, LOWER, code))
        if not matcher.prefixes[(lower >> 3) & (len(matcher.prefixes) - 1)] >> (lower & 7) & 1:
            break
        if _may_part(matcher.classes, text, at):
            entry_number = matcher.table[find_row(matcher.table, exact), _NUMBER]
            if entry_number == UNKNOWN:
                entry_number = matcher.table[find_row(matcher.table, lower), _NUMBER]
            if entry_number != UNKNOWN:
                end, entry = at, entry_number
    return end, entry


@kernel
def _match(matcher: Matcher, text: Ints, lasts: Ints, reach: int, found: IntRows) -> int:
    """Try the `reach` characters up to each of the `lasts`. White space does not count."""
    count = at = 0
    for last in lasts:
        first, left = last + 1 if last - at >= reach else at, reach
        while first > at and left:
            first, left = first - 1, left - (not is_space(text[first - 1]))
        at = max(at, first)
        while at <= last:
            end, entry = at, UNKNOWN
            if text[at] > _SPACE and (at == 0 or _may_part(matcher.classes, text, at)):
                end, entry = _longest(matcher, text, at)
            if entry != UNKNOWN:
                found[count, BEGIN], found[count, END], found[count, ENTRY] = at, end, entry
                count += 1
            at = max(end, at + 1)
    return count
