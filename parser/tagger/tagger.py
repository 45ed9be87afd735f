"""Choosing each word's analysis: its UPOS, XPOS and FEATS together, so that they agree."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from arcloom.parser.compiler.arrays import (
    Flags,
    Hashes,
    HashRows,
    Ints,
    Shapes,
    ShortRows,
    Shorts,
    Weights,
    workspace,
)
from arcloom.parser.compiler.kernels import kernel, routine
from arcloom.parser.network.matrices import TILE_ROWS, Rows, fixed_point, multiply, pack
from arcloom.parser.network.scorer import EDGES
from arcloom.parser.tagger.columns import NOT_GIVEN, UNCHANGED, analysis_cells, tag_keys
from arcloom.parser.tagger.constraints import SCORE_UNIT, Constraints, best_allowed, cost_of

MOST_ANALYSES = 1 << 12
NO_RIVAL = -1
# Agreeing with one more given column outweighs any score.
_AGREEMENT = 1 << 18
WORDS_AT_ONCE = 768


class Choices(NamedTuple):
    """For each word, its best analysis, and the best of those that agree most with what is known.

    `given` has the `tag_keys` of the word types. Only the words in `wanted` get an agreeing one.
    A word without given tags is held to its `constraints`. If a lexicon gives a form several
    readings, each is a type, `rivals` leads from the form's own to the first and on to the next,
    and the choice among them replaces the word's entry in `type_of`.
    """

    given: HashRows
    type_of: Ints
    wanted: Flags
    best: Ints
    agreeing: Ints
    rivals: Ints
    constraints: Constraints

    def of(self, words: Ints) -> "Choices":
        """Those of some of the words, still to be made."""
        constraints = self.constraints
        if len(constraints.has_capital):
            capitals, exclaims = constraints.has_capital[words], constraints.exclaims[words]
            constraints = constraints._replace(has_capital=capitals, exclaims=exclaims)
        type_of, wanted = self.type_of[words], self.wanted[words]
        return new_choices(self.given, type_of, wanted, self.rivals, constraints)


def new_choices(
    given: HashRows, type_of: Ints, wanted: Flags, rivals: Ints, constraints: Constraints
) -> Choices:
    """Nothing is chosen yet."""
    best = np.empty(len(type_of), np.int32)
    best.fill(UNCHANGED)
    return Choices(given, type_of.copy(), wanted, best, best.copy(), rivals, constraints)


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


@routine
def _has_rivals(choices: Choices, word_type: int) -> bool:
    return bool(len(choices.rivals) and choices.rivals[word_type] != NO_RIVAL)


@routine
def _is_bare(given: Hashes) -> bool:
    return bool(given[0] | given[1] | given[2] == NOT_GIVEN)


@routine
def stands(choices: Choices, keys: HashRows, word: int, analysis: int) -> bool:
    """Whether nothing that is known of a word speaks against an analysis."""
    word_type = choices.type_of[word]
    if _has_rivals(choices, word_type):
        return False
    if _is_bare(choices.given[word_type]):
        return cost_of(choices.constraints, word, word_type, analysis) == 0
    return agrees(keys[analysis], choices.given[word_type])


@routine
def _choose_rival(
    scores: Shorts, bias: Shorts, keys: HashRows, word: int, choices: Choices
) -> None:
    """Each reading has the score of the analysis that agrees most with it. Of equals, the first."""
    rival, highest = choices.rivals[choices.type_of[word]], -_AGREEMENT
    while rival != NO_RIVAL:
        analysis = best_agreeing(scores, bias, keys, choices.given[rival])
        if scores[analysis] + bias[analysis] > highest:
            highest = scores[analysis] + bias[analysis]
            choices.type_of[word], choices.agreeing[word] = rival, analysis
        rival = choices.rivals[rival]


@kernel
def _choose(scores: ShortRows, bias: Shorts, keys: HashRows, words: Ints, choices: Choices) -> None:
    for row in range(len(words)):
        word, score = words[row], scores[row]
        choices.best[word] = best = _best(score, bias)
        if choices.wanted[word]:
            word_type = choices.type_of[word]
            given = choices.given[word_type]
            if _has_rivals(choices, word_type):
                _choose_rival(score, bias, keys, word, choices)
            elif _is_bare(given):
                best = best_allowed(choices.constraints, word, word_type, best, score, bias)
                choices.agreeing[word] = best
            else:
                is_kept = agrees(keys[best], given)
                choices.agreeing[word] = (
                    best if is_kept else best_agreeing(score, bias, keys, given)
                )


def shapes(analyses: int, width: int, window: int, hidden: int) -> Shapes:
    """The tagger's tensors. Only one that sees a `window` of words has a hidden layer."""
    found: Shapes = {
        "tagger.output": (analyses, hidden if window else width),
        "tagger.output_bias": (1, analyses),
    }
    if window:
        found["tagger.slots"] = (window, hidden, width)
        found["tagger.edges"] = (EDGES, window, hidden)
        found["tagger.bias"] = (1, hidden)
    return found
