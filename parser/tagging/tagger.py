"""Choosing each word's analysis: its UPOS, XPOS and FEATS together, so that they agree."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from arcloom.parser.compiled import simd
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
from arcloom.parser.features.tokens import Tokens
from arcloom.parser.network.embedding import Embedding
from arcloom.parser.network.encoder import Encoded, LinearEncoder
from arcloom.parser.network.matrices import TILE_ROWS, Rows, fixed_point, multiply, narrowed, pack
from arcloom.parser.network.scorer import EDGES, HIDDEN_UNIT
from arcloom.parser.tagging.columns import NOT_GIVEN, UNCHANGED, analysis_cells, tag_keys

MOST_ANALYSES = 1 << 12
_SCORE_UNIT = 128.0
# Agreeing with one more given column outweighs any score.
_AGREEMENT = 1 << 18
_WORDS_AT_ONCE = 768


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
    best, agreeing = np.full((2, len(type_of)), UNCHANGED, np.int32)
    return Choices(given, type_of, wanted, best, agreeing)


class Tagger:
    """The output layer, over vectors in which `input_unit` stands for 1."""

    def __init__(
        self, weights: Weights, analyses: Sequence[tuple[str, str, str]], input_unit: float
    ) -> None:
        self._output = pack(weights["tagger.output"], _SCORE_UNIT / input_unit)
        self._bias = fixed_point(weights["tagger.output_bias"], _SCORE_UNIT)[0, : len(analyses)]
        self._keys = tag_keys(analysis_cells(analyses))

    def choose(self, vectors: Rows, words: Ints, choices: Choices) -> None:
        """Choose for some words, given a vector for each."""
        for first in range(0, len(words), _WORDS_AT_ONCE):
            part = words[first : first + _WORDS_AT_ONCE]
            shape = (len(part) + TILE_ROWS, len(self._output.scales))
            scores = workspace.array("tag scores", shape, np.int16)
            rows = Rows(vectors.values[first:], vectors.scales[first:])
            multiply(rows, len(part), self._output, scores)
            _choose(scores, self._bias, self._keys, part, choices)


class WindowTagger:
    """A hidden layer that sums one tabled vector for each word of a window."""

    def __init__(
        self, embedding: Embedding, weights: Weights, analyses: Sequence[tuple[str, str, str]]
    ) -> None:
        self._encoder = LinearEncoder(embedding, weights, "tagger.")
        self._bias = fixed_point(weights["tagger.bias"], HIDDEN_UNIT)
        self._reach = len(weights["tagger.slots"]) // 2
        self._tagger = Tagger(weights, analyses, HIDDEN_UNIT)

    def choose(self, tokens: Tokens, words: Ints, choices: Choices) -> None:
        """Choose for some words, which are listed in order."""
        encoded = self._encoder.encode(tokens)
        for first in range(0, len(words), _WORDS_AT_ONCE):
            part = words[first : first + _WORDS_AT_ONCE]
            hidden = workspace.array("tag hidden", (len(part), self._bias.shape[1]), np.int16)
            sentence = int(np.searchsorted(tokens.starts, part[0], side="right")) - 1
            _sum_windows(encoded, self._bias, self._reach, part, sentence, hidden)
            self._tagger.choose(narrowed(hidden), part, choices)


@kernel
def _sum_windows(
    encoded: Encoded, bias: ShortRows, reach: int, words: Ints, sentence: int, hidden: ShortRows
) -> None:
    """Beyond the ends of its sentence, a window sees the table's first vector."""
    slots, width, starts = 2 * reach + 1, hidden.shape[1], encoded.starts
    for row in range(len(words)):
        while starts[sentence + 1] <= words[row]:
            sentence += 1
        for column in range(0, width, simd.WIDTH):
            lanes = simd.load(bias, column)
            for slot in range(slots):
                word, vector = words[row] + slot - reach, 0
                if starts[sentence] <= word < starts[sentence + 1]:
                    vector = EDGES + encoded.vector_of[word]
                at = (vector * slots + slot) * width + column
                lanes = simd.add(lanes, simd.load(encoded.table, at))
            simd.store(hidden, row * width + column, simd.relu(lanes))


@routine
def _best(scores: Shorts, bias: Shorts) -> int:
    """The analysis is kept in the low bits of its score, so that one vector loop finds both."""
    highest = np.int32(-(1 << 31))
    for analysis in range(len(bias)):
        score = np.int32(scores[analysis] + bias[analysis])
        highest = max(highest, np.int32(score * MOST_ANALYSES + analysis))
    return int(highest & (MOST_ANALYSES - 1))


@routine
def _best_agreeing(scores: Shorts, bias: Shorts, keys: HashRows, given: Hashes) -> int:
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
            given, agrees = choices.given[choices.type_of[word]], True
            for column in range(len(given)):
                agrees &= given[column] == NOT_GIVEN or given[column] == keys[best, column]
            choices.agreeing[word] = (
                best if agrees else _best_agreeing(scores[row], bias, keys, given)
            )
