"""Which analyses the known readings of a word allow, and the best of those by the tagger's scores.

A mask has a bit for each value of each feature. Its first entry is for the UPOS alone.
"""

from typing import NamedTuple

import numpy as np

from arcloom.parser.compiler.arrays import Flags, HashRows, IntRows, Ints, Shorts
from arcloom.parser.compiler.kernels import routine

EDIT, TAG, RANK = range(3)
OTHER_CLASS = 1 << 8
_IS_FINITE = 4
SCORE_UNIT = 64.0
# What a feature costs that contradicts a reading, in the tagger's log-probabilities.
_PER_CONFLICT = int(4 * SCORE_UNIT)
# Treebanks have few commands, so a tagger takes their capital for a name's. This makes up for it.
_FOR_COMMAND = int(8 * SCORE_UNIT)


class Masks(NamedTuple):
    """The values that each tag of a morphology forbids, and those that each analysis has."""

    forbidden: HashRows
    values: HashRows


class Constraints(NamedTuple):
    """Type `t` has the readings from `starts[t]` on. Without `starts`, all is allowed.

    If no reading has an analysis's UPOS, `doubts[analysis]` says by how much it must beat one that
    is no finite verb, and one that is. The next two columns are for a word that `has_capital`
    although it does not start its sentence. The last says whether the analysis is finite itself.
    A word `exclaims` if it opens an exclamation, and no mark parts it from the next word.
    """

    starts: Ints
    readings: IntRows
    masks: Masks
    doubts: IntRows
    has_capital: Flags
    exclaims: Flags


_NO_MASKS = np.zeros((0, 0), np.int64)
_NO_ROWS = np.zeros((0, 0), np.int32)
_NO_FLAGS = np.zeros(0, np.bool_)
NO_CONSTRAINTS = Constraints(
    np.zeros(0, np.int32), _NO_ROWS, Masks(_NO_MASKS, _NO_MASKS), _NO_ROWS, _NO_FLAGS, _NO_FLAGS
)


@routine
def conflicts(masks: Masks, tag: int, analysis: int) -> int:
    """How many of an analysis's features a tag forbids, or OTHER_CLASS."""
    if masks.forbidden[tag, 0] & masks.values[analysis, 0]:
        return OTHER_CLASS
    count = 0
    for part in range(1, masks.values.shape[1]):
        bits = masks.forbidden[tag, part] & masks.values[analysis, part]
        while bits:
            count, bits = count + 1, bits & (bits - 1)
    return count


@routine
def _fewest_conflicts(constraints: Constraints, word_type: int, analysis: int) -> int:
    fewest = OTHER_CLASS
    for reading in range(constraints.starts[word_type], constraints.starts[word_type + 1]):
        fewest = min(
            fewest, conflicts(constraints.masks, constraints.readings[reading, TAG], analysis)
        )
        if not fewest:
            break
    return fewest


@routine
def _is_call(constraints: Constraints, word: int, word_type: int) -> bool:
    """Whether a word opens an exclamation, and all its readings have one UPOS."""
    if not constraints.exclaims[word]:
        return False
    forbidden, first = constraints.masks.forbidden, constraints.starts[word_type]
    first_forbidden = forbidden[constraints.readings[first, TAG], 0]
    for reading in range(first, constraints.starts[word_type + 1]):
        if forbidden[constraints.readings[reading, TAG], 0] != first_forbidden:
            return False
    return True


@routine
def cost_of(constraints: Constraints, word: int, word_type: int, analysis: int) -> int:
    """The most that speaks against an analysis, in the units of the scores."""
    if (
        not len(constraints.starts)
        or constraints.starts[word_type] == constraints.starts[word_type + 1]
    ):
        return 0
    fewest = _fewest_conflicts(constraints, word_type, analysis)
    if fewest == OTHER_CLASS:
        column = 2 * constraints.has_capital[word]
        finite = (
            constraints.doubts[analysis, column + 1] + _FOR_COMMAND * constraints.exclaims[word]
        )
        return int(max(constraints.doubts[analysis, column], finite))
    return fewest * _PER_CONFLICT


@routine
def best_allowed(
    constraints: Constraints, word: int, word_type: int, best: int, scores: Shorts, bias: Shorts
) -> int:
    """The `best` analysis, unless it costs so much that one with a reading's UPOS overtakes it."""
    cost = cost_of(constraints, word, word_type, best)
    if not cost:
        return best
    chosen, highest, doubts = best, scores[best] + bias[best] - cost, constraints.doubts
    is_unknown = _fewest_conflicts(constraints, word_type, best) == OTHER_CLASS
    for_command = _FOR_COMMAND * (is_unknown and _is_call(constraints, word, word_type))
    for analysis in range(len(bias)):
        if scores[analysis] + bias[analysis] > highest:
            fewest = _fewest_conflicts(constraints, word_type, analysis)
            score = scores[analysis] + bias[analysis] - fewest * _PER_CONFLICT
            if is_unknown:
                column = 2 * constraints.has_capital[word] + doubts[analysis, _IS_FINITE]
                score -= cost - doubts[best, column]
                score += for_command * doubts[analysis, _IS_FINITE]
            if fewest < OTHER_CLASS and score > highest:
                chosen, highest = analysis, score
    return chosen
