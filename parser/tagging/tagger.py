"""Choosing each word's analysis: its UPOS, XPOS and FEATS together, so that they agree."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from arcloom.parser.compiled.arrays import (
    Flags,
    Hashes,
    HashRows,
    Ints,
    ShortRows,
    Shorts,
    Weights,
    workspace,
)
from arcloom.parser.compiled.compiling import kernel, routine
from arcloom.parser.network.matrices import TILE_ROWS, Rows, fixed_point, multiply, pack
from arcloom.parser.tagging.columns import NOT_GIVEN, UNCHANGED, analysis_cells, tag_keys

MOST_ANALYSES = 1 << 12
SCORE_UNIT = 64.0
# Agreeing with one more given column outweighs any score.
_AGREEMENT = 1 << 18
WORDS_AT_ONCE = 768


class Choices(NamedTuple):
    """For each word, its best analysis, and the best of those that agree most with its given tags.

    `given` has the `tag_keys` of the word types. Only the words in `wanted` get an agreeing one.
    """

    given: HashRows
    type_of: Ints
    wanted: Flags
    best: Ints
    agreeing: Ints


def new_choices(given: HashRows, type_of: Ints, wanted: Flags) -> Choices:
    """Nothing is chosen yet."""
    best = np.empty(len(type_of), np.int32)
    best.fill(UNCHANGED)
    return Choices(given, type_of, wanted, best, best.copy())


class Tagger:
    """The output layer, over vectors in which `input_unit` stands for 1."""

    def __init__(
        self, weights: Weights, analyses: Sequence[tuple[str, str, str]], input_unit: float
    ) -> None:
        self._output = pack(weights["tagger.output"], SCORE_UNIT / input_unit)
        self.bias = fixed_point(weights["tagger.output_bias"], SCORE_UNIT)[0, : len(analyses)]
        self.keys = tag_keys(analysis_cells(analyses))

    def choose(self, vectors: Rows, words: Ints, choices: Choices) -> None:
        """Choose for some words, given a vector for each."""
        for first in range(0, len(words), WORDS_AT_ONCE):
            part = words[first : first + WORDS_AT_ONCE]
            scores = self.scores(Rows(vectors.values[first:], vectors.scales[first:]), len(part))
            _choose(scores, self.bias, self.keys, part, choices)

    def scores(self, vectors: Rows, count: int) -> ShortRows:
        """Those of all analyses, without their `bias`. Valid until the thread asks again."""
        scores = workspace.array(
            "tag scores", (count + TILE_ROWS, len(self._output.scales)), np.int16
        )
        multiply(vectors, count, self._output, scores)
        return scores


@routine
def _best(scores: Shorts, bias: Shorts) -> int:
    """The analysis is kept in the low bits of its score, so that one vector loop finds both."""
    highest = np.int32(-(1 << 31))
    for analysis in range(len(bias)):
        score = np.int32(scores[analysis] + bias[analysis])
        highest = max(highest, np.int32(score * MOST_ANALYSES + analysis))
    return int(highest & (MOST_ANALYSES - 1))


@routine
def agrees(keys: Hashes, given: Hashes) -> bool:
    """Whether an analysis has all the tags that are given."""
    same = True
    for column in range(len(given)):
        same &= given[column] == NOT_GIVEN or given[column] == keys[column]
    return same


@routine
def best_agreeing(scores: Shorts, bias: Shorts, keys: HashRows, given: Hashes) -> int:
    """The best of the analyses that have the most of the given tags."""
    best, highest = 0, -_AGREEMENT
    for analysis in range(len(bias)):
        score = int(scores[analysis] + bias[analysis])
        for column in range(len(given)):
            if given[column] != NOT_GIVEN and given[column] == keys[analysis, column]:
                score += _AGREEMENT
        if score > highest:
            best, highest = analysis, score
    return best


@kernel
def _choose(scores: ShortRows, bias: Shorts, keys: HashRows, words: Ints, choices: Choices) -> None:
    for row in range(len(words)):
        word = words[row]
        choices.best[word] = best = _best(scores[row], bias)
        if choices.wanted[word]:
            given = choices.given[choices.type_of[word]]
            choices.agreeing[word] = (
                best if agrees(keys[best], given) else best_agreeing(scores[row], bias, keys, given)
            )
