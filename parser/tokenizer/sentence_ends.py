"""A first look at where sentences end, so that the network need read only around the doubts.

A linear model over hashed features judges the gap after each piece, by the forms and the shapes
of its neighbours. Saved models depend on these features: never change them.
"""

from typing import NamedTuple

import numpy as np

from arcloom.parser.compiler.arrays import Bytes, Flags, HashRows, IntRows, Ints, SignedBytes
from arcloom.parser.compiler.kernels import kernel, routine
from arcloom.parser.features.vocabulary import mix
from arcloom.parser.spelling.characters import class_of, is_alphanumeric
from arcloom.parser.tokenizer.cuts import PARAGRAPH, Cutter, Pieces, symbol_of

FEATURES = 8
# Weights are stored in steps of 1 / WEIGHT_UNIT.
WEIGHT_UNIT = 24
# How much its log-odds count beside the network's, where it is in doubt.
SCREEN_WEIGHT = 0.7
GOES_ON, IN_DOUBT, ENDS = range(3)
# The network reads so many pieces on either side of a doubt, but none past a sure end.
_CONTEXT = 4
_FORM, _SHAPE, _IS_WORD = range(3)
_SHORT_RUN, _LONG_RUN = 4, 20


class Gaps(NamedTuple):
    """The pieces of a text, with their types, and whether a space counts as following each."""

    text: Ints
    pieces: Pieces
    type_of: Ints
    spaced: Flags
    hard_gap: int


def gap_features(cutter: Cutter, gaps: Gaps, size: int) -> IntRows:
    """For the gap after each piece, its rows in a table of weights of that size."""
    types = np.zeros((gaps.type_of.max(initial=0) + 2, _IS_WORD + 1), np.int64)
    features = np.empty((len(gaps.type_of), FEATURES), np.int32)
    _describe(cutter, gaps, types)
    _all_features(gaps, types, size, features)
    return features


def screen(
    cutter: Cutter, weights: SignedBytes, certainty: float, gaps: Gaps
) -> tuple[Bytes, Ints]:
    """GOES_ON, IN_DOUBT or ENDS for each piece, and its log-odds. It is sure beyond `certainty`."""
    verdicts, scores = np.empty(len(gaps.type_of), np.uint8), np.empty(len(gaps.type_of), np.int32)
    features = gap_features(cutter, gaps, len(weights))
    _judge(features, weights, int(certainty * WEIGHT_UNIT), gaps, verdicts, scores)
    return verdicts, scores


def around(is_doubtful: Flags, verdicts: Bytes) -> tuple[Ints, Bytes]:
    """The pieces to read, and a gap after each: PARAGRAPH where a stretch of them ends."""
    chosen, gaps = np.empty(len(verdicts), np.int32), np.zeros(len(verdicts), np.uint8)
    count = _choose(is_doubtful, verdicts, chosen, gaps)
    return chosen[:count], gaps[:count]


@kernel
def _describe(cutter: Cutter, gaps: Gaps, types: HashRows) -> None:
    for piece in range(len(gaps.type_of)):
        word_type = types[gaps.type_of[piece]]
        if not word_type[_SHAPE]:
            form, key = gaps.text[gaps.pieces.begins[piece] : gaps.pieces.ends[piece]], 1
            for code in form:
                key = mix(key, symbol_of(cutter, code))
            first = class_of(cutter.classes, form[0])
            last = class_of(cutter.classes, form[len(form) - 1])
            word_type[_FORM], word_type[_SHAPE] = (
                key,
                mix(mix(mix(1, first), last), len(form) > 1) | 1,
            )
            word_type[_IS_WORD] = is_alphanumeric(last)


@routine
def _row(kind: int, first: int, second: int, size: int) -> int:
    return mix(mix(kind, first), second) & (size - 1)


@kernel
def _all_features(gaps: Gaps, types: HashRows, size: int, features: IntRows) -> None:
    """The last type stands for what lies outside a paragraph."""
    type_of, outside, first = gaps.type_of, len(types) - 1, 0
    while first < len(type_of):
        last = first
        while last + 1 < len(type_of) and gaps.pieces.gaps[last] < gaps.hard_gap:
            last += 1
        lacks_stop, run = types[type_of[last], _IS_WORD], 0
        for piece in range(first, last + 1):
            before = types[type_of[piece - 1] if piece > first else outside]
            word_type = types[type_of[piece]]
            after = types[type_of[piece + 1] if piece < last else outside]
            beyond = types[type_of[piece + 2] if piece + 1 < last else outside]
            ahead, row = mix(after[_SHAPE], gaps.spaced[piece]), features[piece]
            shapes, form = mix(ahead, word_type[_SHAPE]), mix(ahead, word_type[_FORM])
            place = (
                8 * min(piece - first, _SHORT_RUN) + 2 * (run > _SHORT_RUN) + 4 * (run > _LONG_RUN)
            )
            row[0] = _row(1, shapes, lacks_stop, size)
            row[1] = _row(2, form, 0, size)
            row[2] = _row(3, shapes, after[_FORM], size)
            row[3] = _row(4, form, after[_FORM], size)
            row[4] = _row(5, form, before[_SHAPE], size)
            row[5] = _row(6, form, before[_FORM], size)
            row[6] = _row(7, mix(shapes, before[_SHAPE]), beyond[_SHAPE], size)
            row[7] = _row(8, shapes, place + lacks_stop, size)
            run = (run + 1) * word_type[_IS_WORD]
        first = last + 1


@kernel
def _judge(
    features: IntRows, weights: SignedBytes, least: int, gaps: Gaps, verdicts: Bytes, scores: Ints
) -> None:
    for piece in range(len(verdicts)):
        score = 0
        for row in features[piece]:
            score += weights[row]
        scores[piece] = score
        if gaps.pieces.gaps[piece] >= gaps.hard_gap or score > least:
            verdicts[piece] = ENDS
        else:
            verdicts[piece] = GOES_ON if score < -least else IN_DOUBT


@kernel
def _choose(is_doubtful: Flags, verdicts: Bytes, chosen: Ints, gaps: Bytes) -> int:
    count = done = 0
    for piece in range(len(verdicts)):
        if verdicts[piece] == IN_DOUBT or is_doubtful[piece]:
            first = last = piece
            while first > max(done, piece - _CONTEXT) and verdicts[first - 1] != ENDS:
                first -= 1
            while last < min(len(verdicts) - 1, piece + _CONTEXT) and verdicts[last] != ENDS:
                last += 1
            if count and (first > done or (first == done and verdicts[done - 1] == ENDS)):
                gaps[count - 1] = PARAGRAPH
            for number in range(max(first, done), last + 1):
                chosen[count], count = number, count + 1
            done = max(done, last + 1)
    return count
