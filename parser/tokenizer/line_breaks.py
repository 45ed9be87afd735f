"""Finding the few line breaks that wrapping may not explain, so that rules look only at those."""

import numpy as np

from arcloom.parser.compiler.arrays import IntRows, Ints
from arcloom.parser.compiler.kernels import kernel, routine
from arcloom.parser.compiler.unicode import is_space

# How many lines on either side show the width; and the widest line that can have been wrapped.
NEIGHBOURS, WIDEST = 3, 250
# Proportional type and hand-made breaks leave lines this much shorter than the width.
FULL = 0.7
LINE_OF_VERSE = 60
_BREAK, _BEGIN, _SIZE = range(3)
_NEWLINE, _SPACE, _DOT, _BRACKET, _A, _Z = b"\n .)az"
_LONGEST_MARKER = 6


def odd_breaks(text: Ints, count: int) -> list[list[int]]:
    """Where each of them stands, and where its next line starts. The text has `count` breaks."""
    lines, found = np.empty((2, count + 1, 3), np.int32)
    rows: list[list[int]] = found[: _find(text, lines, found), :_SIZE].tolist()
    return rows


@routine
def _measure(text: Ints, lines: IntRows) -> None:
    """Note the break before each line, and where and how long it is without white space."""
    at = -1
    for line in range(len(lines)):
        stop = begin = at + 1
        while stop < len(text) and text[stop] != _NEWLINE:
            stop += 1
        end = stop
        while begin < end and is_space(text[begin]):
            begin += 1
        while begin < end and is_space(text[end - 1]):
            end -= 1
        lines[line, _BREAK], lines[line, _BEGIN], lines[line, _SIZE] = at, begin, end - begin
        at = stop


@routine
def _may_be_item(line: Ints) -> bool:
    """Whether the first word is a mark, or is short and closed by a dot or a bracket."""
    size = 1
    while size < min(len(line), _LONGEST_MARKER) and line[size] != _SPACE:
        size += 1
    is_bullet = line[0] >= 0x2022 and (line[0] <= 0x25FF or line[0] == 0x30FB)
    is_closed = line[size - 1] == _DOT or line[size - 1] == _BRACKET
    return is_bullet or is_closed or (size == 1 and not _A <= line[0] | _SPACE <= _Z)


@kernel
def _find(text: Ints, lines: IntRows, found: IntRows) -> int:
    _measure(text, lines)
    count = 0
    for line in range(1, len(lines)):
        begin, before, width = lines[line, _BEGIN], lines[line - 1, _SIZE], 0
        if lines[line, _SIZE] == 0:
            continue
        for other in range(max(line - NEIGHBOURS, 0), min(line + NEIGHBOURS, len(lines))):
            width = max(width, lines[other, _SIZE])
        is_odd = 0 < before < max(LINE_OF_VERSE, FULL * width) or before > WIDEST
        is_small = _A <= text[begin] <= _Z
        if (is_odd and not is_small) or _may_be_item(text[begin : begin + lines[line, _SIZE]]):
            found[count, _BREAK], found[count, _BEGIN] = lines[line, _BREAK], begin
            count += 1
    return count
