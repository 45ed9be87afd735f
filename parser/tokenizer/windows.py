"""The pieces that the segmenter's network reads, in windows with some context on either side.

In punctuated text, nothing is in doubt in the middle of a run of lower-case words. The network
skips those, and reads the words on both sides as if they were neighbours.
"""

import numpy as np

from arcloom.parser.compiler.arrays import Bytes, Flags, Ints
from arcloom.parser.compiler.kernels import kernel, routine
from arcloom.parser.features.tokens import gather_runs
from arcloom.parser.spelling.characters import SMALL, class_of, is_alphanumeric
from arcloom.parser.tokenizer.cuts import GLUED, Pieces

_CORE, _CONTEXT = 96, 16
# So many words are read at the start and at the end of a run. A longer run may lack punctuation.
_FIRST_READ, _LAST_READ, _LONGEST_RUN = 2, 2, 25


def windows(gaps: Bytes, hard_gap: int) -> tuple[Ints, Ints, Flags]:
    """The pieces of all windows, where each window starts, and which pieces a window decides."""
    bounds = np.concatenate([[0], np.flatnonzero(gaps[:-1] >= hard_gap) + 1, [len(gaps)]])
    counts = -(-np.diff(bounds) // _CORE)
    first, stop = np.repeat(bounds[:-1], counts), np.repeat(bounds[1:], counts)
    core = first + _CORE * (np.arange(counts.sum()) - np.repeat(np.cumsum(counts) - counts, counts))
    ends = np.stack([np.maximum(core - _CONTEXT, first), np.minimum(core + _CORE + _CONTEXT, stop)])
    chosen = np.arange(0, ends.size, 2, dtype=np.int32)
    pieces, starts = gather_runs(ends.T.ravel().astype(np.int32), chosen)
    offsets = pieces - np.repeat(core, np.diff(starts))
    return pieces, starts, (offsets >= 0) & (offsets < _CORE)


def pieces_to_read(
    text: Ints, pieces: Pieces, classes: Bytes, is_doubtful: Flags, hard_gap: int
) -> Ints:
    """`is_doubtful` tells of each piece whether it may be a multiword token."""
    chosen = np.empty(len(pieces.gaps), np.int32)
    return chosen[: _choose(text, pieces, classes, is_doubtful, hard_gap, chosen)]


@routine
def _is_plain(text: Ints, pieces: Pieces, classes: Bytes, piece: int) -> bool:
    first, last = text[pieces.begins[piece]], text[pieces.ends[piece] - 1]
    is_small = class_of(classes, first) == SMALL and class_of(classes, last) == SMALL
    return is_small and (piece == 0 or pieces.gaps[piece - 1] != GLUED)


@kernel
def _choose(
    text: Ints, pieces: Pieces, classes: Bytes, is_doubtful: Flags, hard_gap: int, chosen: Ints
) -> int:
    count = first = 0
    while first < len(chosen):
        last = first
        while last + 1 < len(chosen) and pieces.gaps[last] < hard_gap:
            last += 1
        is_punctuated = not is_alphanumeric(class_of(classes, text[pieces.ends[last] - 1]))
        run = 0
        for piece in range(first, last + 1):
            if is_punctuated and not is_doubtful[piece] and _is_plain(text, pieces, classes, piece):
                run += 1
            else:
                if _FIRST_READ + _LAST_READ < run <= _LONGEST_RUN:
                    count -= run - _FIRST_READ
                    for kept in range(piece - _LAST_READ, piece):
                        chosen[count], count = kept, count + 1
                run = 0
            chosen[count], count = piece, count + 1
        first = last + 1
    return count
