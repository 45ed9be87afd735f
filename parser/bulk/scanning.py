"""Clean CoNLL-U in bulk: finding its words, and splicing arcs into it, with no object per word.

The scanner accepts only text that the general reader and writer would return unchanged. Any
other block goes to them, so that errors and leniency live in one place.
"""

from typing import NamedTuple

import numpy as np

from arcloom.convert.formats.conll import COLUMNS
from arcloom.convert.limits import MAX_SENTENCE_LINES, MAX_WORDS
from arcloom.parser.compiled import simd
from arcloom.parser.compiled.arrays import Bytes, Ints, ints, starts_of
from arcloom.parser.compiled.compiling import kernel, routine
from arcloom.parser.features.interning import (
    SLACK,
    TypeTable,
    copy_bytes,
    intern,
    new_type_table,
    with_slack,
)
from arcloom.parser.features.tokens import Tokens

_TAB, _NEWLINE, _SPACE, _QUOTE, _HASH, _ZERO, _NINE, _DASH, _DOT = b'\t\n "#09-.'
_CELLS = len(COLUMNS)
_ID, _FEATS, _DEPREL = map(COLUMNS.index, ("ID", "FEATS", "DEPREL"))
_DECLARATION = int.from_bytes(b"global.columns"[:8], "little")
_SHORTEST_ROW = 2 * _CELLS
_LONGEST_NUMBER = 9
_NOT_A_WORD, _UNCLEAN = 0, -1
_TYPE, _ARC_BEGIN, _ARC_STOP = range(3)


class Scanned(NamedTuple):
    """Padded text of `size` bytes. In it each word's HEAD and DEPREL span `begins` to `stops`."""

    data: Bytes
    size: int
    tokens: Tokens
    begins: Ints
    stops: Ints


def scan(block: bytes) -> Scanned | None:
    """Scan whole lines of UTF-8. None if they are not whole, clean sentences."""
    data, size = with_slack(block), len(block)
    most = size // _SHORTEST_ROW + 2
    words, starts = np.empty((3, most), np.int32), np.zeros(most, np.int32)
    types = new_type_table(most, size)
    sentences, count = _scan(data, size, np.empty(_CELLS, np.int32), words, starts, types)
    if sentences == _UNCLEAN:
        return None
    type_of, begins, stops = words[:, : starts[sentences]]
    return Scanned(
        data, size, Tokens(types.lines(0, count), type_of, starts[: sentences + 1]), begins, stops
    )


def splice(scanned: Scanned, heads: Ints, labels: Ints, names: list[str]) -> Bytes:
    """The scanned text with these heads, and the labels `names[labels[i]]`."""
    spelled = [f"\t{name}".encode() for name in names]
    text = with_slack(b"".join(spelled))
    starts = starts_of(map(len, spelled))
    room = scanned.size + int(ints(map(len, spelled))[labels].sum()) + _LONGEST_NUMBER * len(heads)
    output = np.empty(room + SLACK, np.uint8)
    data, size, _, begins, stops = scanned
    return output[: _splice(data, size, begins, stops, heads, labels, text, starts, output)]


@routine
def _find_cells(data: Bytes, position: int, ends: Ints) -> tuple[int, int]:
    """Note where a line's first cells end. Give their number, and the line's end."""
    cells = 0
    while True:
        newlines = simd.bytes_equal(data, position, _NEWLINE)
        separators = (simd.bytes_equal(data, position, _TAB) | newlines) & (
            newlines ^ (newlines - 1)
        )
        while separators:
            ends[min(cells, _CELLS - 1)] = position + simd.lowest_bit(separators)
            cells += 1
            separators &= separators - 1
        if newlines:
            return cells, position + simd.lowest_bit(newlines)
        position += simd.BYTES_PER_MASK


@routine
def _has_plain_cells(data: Bytes, ends: Ints) -> bool:
    """No cell after the first is empty, padded or quoted."""
    odd = False
    for cell in range(1, _CELLS):
        begin, last = ends[cell - 1] + 1, ends[cell] - 1
        odd |= (last < begin) | (data[begin] == _SPACE) | (data[last] == _SPACE)
        odd |= (data[begin] == _QUOTE) & (data[last] == _QUOTE) & (last > begin)
    return not odd


@routine
def _number(data: Bytes, position: int) -> tuple[int, int]:
    """The digits at a position as a number, and the position after them."""
    value, limit = 0, position + _LONGEST_NUMBER
    while _ZERO <= data[position] <= _NINE and position < limit:
        value = 10 * value + data[position] - _ZERO
        position += 1
    return value, position


@routine
def _word_number(data: Bytes, begin: int, stop: int, words: int) -> int:
    """Read an ID after `words` words: the next number, _NOT_A_WORD for a range or an empty node."""
    value, position = _number(data, begin)
    if position == stop:
        return value if value == words + 1 and data[begin] != _ZERO else _UNCLEAN
    follows = words + 1 if data[position] == _DASH else words
    if position == begin or value != follows or position + 1 == stop:
        return _UNCLEAN
    is_pair = data[position] == _DASH or data[position] == _DOT
    return _NOT_A_WORD if is_pair and _number(data, position + 1)[1] == stop else _UNCLEAN


@routine
def _declares_columns(data: Bytes, position: int) -> bool:
    """Whether the comment at a position is that of CoNLL-U Plus."""
    position += 1
    while data[position] == _SPACE or data[position] == _TAB:
        position += 1
    return bool(simd.load_eight(data, position) == _DECLARATION)


@kernel
def _scan(
    data: Bytes, size: int, ends: Ints, words: Ints, starts: Ints, types: TypeTable
) -> tuple[int, int]:
    """Count the sentences and the types."""
    position = word = sentences = count = lines = 0
    while position < size:
        cells, end = _find_cells(data, position, ends)
        length = word - starts[sentences]
        lines += 1
        if end == position:
            if length == 0 or length > MAX_WORDS or lines >= MAX_SENTENCE_LINES:
                return _UNCLEAN, 0
            sentences, lines = sentences + 1, 0
            starts[sentences] = word
        elif data[position] == _HASH:
            if length > 0 or data[end - 1] == _TAB or _declares_columns(data, position):
                return _UNCLEAN, 0
        elif cells != _CELLS or not _has_plain_cells(data, ends):
            return _UNCLEAN, 0
        else:
            number = _word_number(data, position, ends[_ID], length)
            if number == _UNCLEAN:
                return _UNCLEAN, 0
            if number != _NOT_A_WORD:
                words[_TYPE, word] = intern(types, count, data, ends[_ID] + 1, ends[_FEATS])
                words[_ARC_BEGIN, word], words[_ARC_STOP, word] = ends[_FEATS] + 1, ends[_DEPREL]
                count = max(count, words[_TYPE, word] + 1)
                word += 1
        position = end + 1
    return _UNCLEAN if lines else sentences, count


@kernel
def _splice(
    data: Bytes,
    size: int,
    begins: Ints,
    stops: Ints,
    heads: Ints,
    labels: Ints,
    names: Bytes,
    name_starts: Ints,
    output: Bytes,
) -> int:
    read = written = 0
    for word in range(len(heads)):
        written = copy_bytes(output, written, data, read, begins[word])
        head, digits = heads[word], 1
        while head >= 10**digits:
            digits += 1
        for place in range(written + digits - 1, written - 1, -1):
            output[place], head = _ZERO + head % 10, head // 10
        label = labels[word]
        written = copy_bytes(
            output, written + digits, names, name_starts[label], name_starts[label + 1]
        )
        read = stops[word]
    return copy_bytes(output, written, data, read, size)
