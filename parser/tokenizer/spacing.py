"""Which pieces the segmenter's network takes to have a space after them.

People put spaces before marks, and forget them after marks. The network sees the usual spacing,
whatever was typed, both in training and afterwards.
"""

import numpy as np

from arcloom.parser.compiler.arrays import Bytes, Flags, Ints
from arcloom.parser.compiler.kernels import kernel, routine
from arcloom.parser.compiler.unicode import constant
from arcloom.parser.spelling.characters import CAPITAL, HANGUL, LETTER, SMALL, class_of
from arcloom.parser.tokenizer.cuts import GLUED, PARAGRAPH, Pieces

_STOPS, _CLOSERS, _OPENERS = map(constant, (".,;:!?", ")]", "(["))
_QUOTE, _LEFT_GUILLEMET, _RIGHT_GUILLEMET = map(ord, '"«»')


def usual_spacing(text: Ints, pieces: Pieces, classes: Bytes) -> Flags:
    """A flag for each piece."""
    spaced = np.empty(len(pieces.gaps), np.bool_)
    _space(text, pieces, classes, spaced)
    return spaced


@routine
def _mark(text: Ints, pieces: Pieces, piece: int) -> int:
    """The character of a piece that has only one, or else 0."""
    return int(text[pieces.begins[piece]] * (pieces.ends[piece] == pieces.begins[piece] + 1))


@routine
def _is_among(mark: int, marks: Bytes) -> bool:
    found = False
    for other_mark in marks:
        found |= mark == other_mark
    return found


@kernel
def _space(text: Ints, pieces: Pieces, classes: Bytes, spaced: Flags) -> None:
    is_quoting = False
    for piece in range(len(spaced)):
        gap, mark = pieces.gaps[piece], _mark(text, pieces, piece)
        spaced[piece] = gap != GLUED
        is_quoting ^= mark == _QUOTE
        if gap == PARAGRAPH or piece + 1 == len(spaced):
            is_quoting = False
        elif gap == GLUED:
            kind = class_of(classes, text[pieces.begins[piece + 1]])
            is_word = kind == SMALL or kind == CAPITAL or kind == LETTER or kind == HANGUL
            spaced[piece] = is_word and _is_among(mark, _STOPS)
        else:
            following = _mark(text, pieces, piece + 1)
            stands_alone = pieces.gaps[piece + 1] != GLUED
            closes = following == _RIGHT_GUILLEMET or (following == _QUOTE and is_quoting)
            opens = mark == _LEFT_GUILLEMET or (mark == _QUOTE and is_quoting)
            leans_back = _is_among(following, _STOPS) or _is_among(following, _CLOSERS)
            leans_on = _is_among(mark, _OPENERS) or (
                opens and piece > 0 and pieces.gaps[piece - 1] != GLUED
            )
            spaced[piece] = not (leans_back or leans_on or (closes and stands_alone))
