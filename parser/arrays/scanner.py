"""Clean CoNLL-U in bulk: finding its words, with no object per word.

The scanner accepts only text that the general reader and writer would return unchanged. Any
other block goes to them, so that errors and leniency live in one place.
"""

from typing import NamedTuple

import numpy as np

from arcloom.convert.core.limits import MAX_SENTENCE_LINES, MAX_WORDS
from arcloom.convert.core.notation import COLUMNS
from arcloom.convert.core.sentence import BLANK
from arcloom.parser.compiler import simd
from arcloom.parser.compiler.arrays import Bytes, IntRows, Ints
from arcloom.parser.compiler.kernels import kernel, routine
from arcloom.parser.features.tokens import Tokens
from arcloom.parser.features.word_types import TypeTable, intern, new_type_table, with_slack

_TAB, _NEWLINE, _SPACE, _QUOTE, _HASH, _ZERO, _NINE, _DASH, _DOT = b'\t\n "#09-.'
_CELLS = len(COLUMNS)
_ID, _FEATS, _DEPREL = map(COLUMNS.index, ("ID", "FEATS", "DEPREL"))
_DECLARATION = int.from_bytes(b"global.columns"[:8], "little")
_SHORTEST_ROW = 2 * _CELLS
_LONGEST_NUMBER = 9
_EMPTY_NODE, _UNCLEAN = 0, -1
_TYPE, _FORM_BEGIN, _ARC_BEGIN, _ARC_STOP = range(4)
_WORD, _BYTE = range(2)


class Scanned(NamedTuple):
    """Padded text of `size` bytes. In it each word's FORM starts at `forms`, and its HEAD and
    DEPREL span `begins` to `stops`. Each sentence starts at its place in `offsets`."""

    data: Bytes
    size: int
    tokens: Tokens
    forms: Ints
    begins: Ints
    stops: Ints
    offsets: Ints

    @property
    def has_deps(self) -> bool:
        """Whether any word has enhanced dependencies."""
        return bool((self.data[self.stops + 1] != ord(BLANK)).any())

    def text(self, first: int = 0, stop: int | None = None) -> bytes:
        """The lines of some sentences."""
        return self.data[self.offsets[first] : self.offsets[-1 if stop is None else stop]].tobytes()


def scan(block: bytes, is_ours: bool = False) -> Scanned | None:
    """Scan whole lines of UTF-8. None if they are not whole, clean sentences.

    In text that `is_ours`, a cell is never taken for a quoted or a blank one, and no comment
    declares other columns.
    """
    data, size = with_slack(block), len(block)
    most = size // _SHORTEST_ROW + 2
    words, starts = np.empty((4, most), np.int32), np.zeros((2, most), np.int32)
    types = new_type_table(most, size)
    sentences = _scan(data, size, is_ours, np.empty(_CELLS, np.int32), words, starts, types)
    if sentences == _UNCLEAN:
        return None
    type_of, forms, begins, stops = words[:, : starts[_WORD, sentences]]
    firsts, offsets = starts[:, : sentences + 1]
    tokens = Tokens(types.lines(0, int(type_of.max(initial=-1)) + 1), type_of, firsts)
    return Scanned(data, size, tokens, forms, begins, stops, offsets)


@routine
def find_cells(data: Bytes, position: int, ends: Ints) -> tuple[int, int]:
    """Note where a line's first cells end. Give their number, and the line's end."""
    cells = 0
    while True:
        newlines = simd.bytes_equal(data, position, _NEWLINE)
        separators = (simd.bytes_equal(data, position, _TAB) | newlines) & (
            newlines ^ (newlines - 1)
        )
        while separators:
            ends[min(cells, len(ends) - 1)] = position + simd.lowest_bit(separators)
            cells += 1
            separators &= separators - 1
        if newlines:
            return cells, position + simd.lowest_bit(newlines)
        position += simd.BYTES_PER_MASK


@routine
def is_wide_space(data: Bytes, at: int) -> bool:
    """Whether a character may be white space beyond ASCII's, by its first two bytes."""
    lead, second = data[at], data[at + 1]
    if lead < 0xC2:
        return False
    return bool(
        (lead == 0xC2 and (second == 0x85 or second == 0xA0))
        or (lead == 0xE1 and second == 0x9A)
        or (
            lead == 0xE2
            and second == 0x80
            and (data[at + 2] <= 0x8A or 0xA8 <= data[at + 2] <= 0xAF)
        )
        or (lead == 0xE2 and second == 0x81 and data[at + 2] == 0x9F)
        or (lead == 0xE3 and second == 0x80 and data[at + 2] == 0x80)
    )


@routine
def has_plain_cells(data: Bytes, begin: int, ends: Ints, cells: int) -> bool:
    """No cell of a line is empty, padded or quoted, or starts with white space."""
    odd = False
    for cell in range(cells):
        last = ends[cell] - 1
        odd |= (last < begin) | (data[begin] <= _SPACE) | (data[last] == _SPACE)
        odd |= (data[begin] == _QUOTE) & (data[last] == _QUOTE) & (last > begin)
        odd |= is_wide_space(data, begin)
        begin = last + 2
    return not odd


@routine
def number_at(data: Bytes, position: int) -> tuple[int, int]:
    """The digits at a position as a number, and the position after them."""
    value, limit = 0, position + _LONGEST_NUMBER
    while _ZERO <= data[position] <= _NINE and position < limit:
        value = 10 * value + data[position] - _ZERO
        position += 1
    return value, position


@routine
def _word_number(data: Bytes, begin: int, stop: int, words: int) -> int:
    """Read an ID after `words` words: the next number, a range's last, or _EMPTY_NODE."""
    value, position = number_at(data, begin)
    if position == stop:
        return value if value == words + 1 and data[begin] != _ZERO else _UNCLEAN
    last, end = number_at(data, position + 1)
    if position == begin or end != stop or end == position + 1:
        return _UNCLEAN
    if data[position] == _DASH:
        return last if value == words + 1 < last else _UNCLEAN
    return _EMPTY_NODE if data[position] == _DOT and value == words else _UNCLEAN


@routine
def _declares_columns(data: Bytes, position: int) -> bool:
    """Whether the comment at a position is that of CoNLL-U Plus."""
    position += 1
    while data[position] == _SPACE or data[position] == _TAB:
        position += 1
    return bool(simd.load_eight(data, position) == _DECLARATION)


@kernel
def _scan(
    data: Bytes,
    size: int,
    is_ours: bool,
    ends: Ints,
    words: IntRows,
    starts: IntRows,
    types: TypeTable,
) -> int:
    """Count the sentences."""
    position = word = sentences = count = lines = covered = 0
    while position < size:
        cells, end = find_cells(data, position, ends)
        length = word - starts[_WORD, sentences]
        lines += 1
        if end == position:
            is_too_long = length > MAX_WORDS or lines >= MAX_SENTENCE_LINES
            if length == 0 or covered > length or (is_too_long and not is_ours):
                return _UNCLEAN
            sentences, lines, covered = sentences + 1, 0, 0
            starts[_WORD, sentences], starts[_BYTE, sentences] = word, end + 1
        elif data[position] == _HASH:
            is_declaration = not is_ours and _declares_columns(data, position)
            if length > 0 or data[end - 1] == _TAB or is_declaration:
                return _UNCLEAN
        elif cells != _CELLS or not (is_ours or has_plain_cells(data, position, ends, _CELLS)):
            return _UNCLEAN
        else:
            number = _word_number(data, position, ends[_ID], length)
            if number == _UNCLEAN or (number > length + 1 and covered > length):
                return _UNCLEAN
            if number == length + 1:
                words[_TYPE, word] = intern(types, count, data, ends[_ID] + 1, ends[_FEATS])
                words[_FORM_BEGIN, word] = ends[_ID] + 1
                words[_ARC_BEGIN, word], words[_ARC_STOP, word] = ends[_FEATS] + 1, ends[_DEPREL]
                count = max(count, words[_TYPE, word] + 1)
                word += 1
            covered = max(covered, number)
        position = end + 1
    return _UNCLEAN if lines else sentences
