"""The tagger of a network without a BiLSTM: a hidden layer that sums one tabled vector for each
word of a window.

Scoring every analysis would take longer than parsing does. So each word type has a shortlist: the
analyses that are not far behind the best when the word stands alone. Only those are scored.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from arcloom.parser.compiler import simd
from arcloom.parser.compiler.arrays import (
    CACHE_LINE,
    Floats,
    HashRows,
    Ints,
    ShortRows,
    Shorts,
    Weights,
    workspace,
)
from arcloom.parser.compiler.kernels import kernel, routine
from arcloom.parser.features.tokens import Tokens
from arcloom.parser.network.contexts import LinearSlots, SlotVectors
from arcloom.parser.network.embedding import Embedding
from arcloom.parser.network.matrices import fixed_point, narrowed
from arcloom.parser.network.quantization import exact
from arcloom.parser.network.scorer import EDGES, HIDDEN_UNIT, output_units
from arcloom.parser.tagger.constraints import SCORE_UNIT
from arcloom.parser.tagger.tagger import WORDS_AT_ONCE, Choices, Tagger, stands

_LONGEST_LIST = 63
# How far behind an analysis may be, in the units of its log-probability.
_MARGIN = int(24 * SCORE_UNIT)
_WORDS_AHEAD = 4


class _Layers(NamedTuple):
    reach: int
    bias: ShortRows
    output: ShortRows
    output_scales: Floats
    output_bias: Floats


class WindowTagger:
    """After its slots, a type's row of the table has one more: a count, then its shortlist."""

    def __init__(
        self, embedding: Embedding, weights: Weights, analyses: Sequence[tuple[str, str, str]]
    ) -> None:
        slots, edges, output = (exact(weights, f"tagger.{n}") for n in ("slots", "edges", "output"))
        wider = {
            "slots": np.concatenate([slots, np.zeros_like(slots[:1])]),
            "edges": np.concatenate([edges, np.zeros_like(edges[:, :1])], axis=1),
        }
        self._slots = LinearSlots(embedding, wider, on_new=self._add_shortlists)
        self._tagger, units = Tagger(weights, analyses, HIDDEN_UNIT), output_units(output)
        self._layers = _Layers(
            len(slots) // 2,
            fixed_point(weights["tagger.bias"], HIDDEN_UNIT),
            fixed_point(output, units[:, None]),
            (1 / (units * HIDDEN_UNIT)).astype(np.float32),
            weights["tagger.output_bias"][0].astype(np.float32),
        )

    def choose(self, tokens: Tokens, words: Ints, choices: Choices) -> None:
        """Choose for some words, which are listed in order."""
        encoded, width = self._slots.encode(tokens), self._layers.bias.shape[1]
        # A word whose best analysis does not stand has all analyses scored.
        hidden = workspace.array("tag hidden", (WORDS_AT_ONCE + 1, width), np.int16)
        unsettled, done = workspace.array("unsettled", (WORDS_AT_ONCE + 1,), np.int32), 0
        while done < len(words):
            done += _choose(
                encoded, self._layers, self._tagger.keys, words[done:], choices, hidden, unsettled
            )
            if count := int(unsettled[-1]):
                open_words = unsettled[:count].copy()
                best = choices.best[open_words]
                self._tagger.choose(narrowed(hidden[:count]), open_words, choices)
                choices.best[open_words] = best

    def _add_shortlists(self, rows: ShortRows) -> None:
        width = self._layers.bias.shape[1]
        for first in range(0, len(rows), WORDS_AT_ONCE):
            part = rows[first : first + WORDS_AT_ONCE]
            alone = workspace.array("alone", (len(part), width), np.int16)
            _activate_alone(part, self._layers, alone)
            _shortlist(
                self._tagger.scores(narrowed(alone), len(part)), self._tagger.bias, part, width
            )


@kernel
def _activate_alone(rows: ShortRows, layers: _Layers, hidden: ShortRows) -> None:
    width = hidden.shape[1]
    for row in range(len(rows)):
        for column in range(0, width, simd.WIDTH):
            vector = simd.load(rows, row * rows.shape[1] + layers.reach * width + column)
            simd.store(
                hidden,
                row * width + column,
                simd.relu(simd.add(vector, simd.load(layers.bias, column))),
            )


@kernel
def _shortlist(scores: ShortRows, bias: Shorts, rows: ShortRows, width: int) -> None:
    """If too many analyses are within the margin, it shrinks."""
    room = min(_LONGEST_LIST, width - 1)
    for row in range(len(rows)):
        score, listed = scores[row], rows[row, rows.shape[1] - width :]
        best, count = np.int32(-(1 << 31)), room + 1
        for analysis in range(len(bias)):
            best = max(best, np.int32(score[analysis] + bias[analysis]))
        margin, least = _MARGIN, best
        while count > room and margin:
            least, count, margin = np.int32(best - margin), 0, margin * 7 // 8
            for analysis in range(len(bias)):
                count += int(np.int32(score[analysis] + bias[analysis]) >= least)
        count = 0
        for analysis in range(len(bias)):
            if score[analysis] + bias[analysis] >= least and count < room:
                count += 1
                listed[count] = analysis
        listed[0] = count


@routine
def _activate(
    encoded: SlotVectors, layers: _Layers, word: int, first: int, stop: int, hidden: Shorts
) -> None:
    """Beyond the ends of its sentence, a window sees the table's first vector."""
    slots, width = 2 * layers.reach + 2, len(hidden)
    for column in range(0, width, simd.WIDTH):
        simd.store(hidden, column, simd.load(layers.bias, column))
    for slot in range(slots - 1):
        seen = word + slot - layers.reach
        vector = EDGES + encoded.vector_of[seen] if first <= seen < stop else 0
        for column in range(0, width, simd.WIDTH):
            lanes = simd.load(encoded.table, (vector * slots + slot) * width + column)
            lanes = simd.add(simd.load(hidden, column), lanes)
            simd.store(hidden, column, simd.relu(lanes) if slot == slots - 2 else lanes)


@routine
def _best_listed(layers: _Layers, listed: Shorts, hidden: Shorts) -> int:
    best, highest, width = listed[1], np.float32(-np.inf), len(hidden)
    for analysis in listed[1 : 1 + listed[0]]:
        sums = simd.zero_sums()
        for column in range(0, width, simd.WIDTH):
            weights = simd.load(layers.output, analysis * width + column)
            sums = simd.multiply_add(sums, weights, simd.load(hidden, column))
        score = (
            np.float32(simd.total(sums)) * layers.output_scales[analysis]
            + layers.output_bias[analysis]
        )
        best, highest = analysis if score > highest else best, max(highest, score)
    return int(best)


@kernel
def _choose(
    encoded: SlotVectors,
    layers: _Layers,
    keys: HashRows,
    words: Ints,
    choices: Choices,
    hidden: ShortRows,
    unsettled: Ints,
) -> int:
    """Go on until `unsettled` is full, and count the words. Its last entry says how many it has."""
    slots, width, starts = 2 * layers.reach + 2, hidden.shape[1], encoded.starts
    sentence = waiting = done = 0
    while done < len(words) and waiting < len(unsettled) - 1:
        word, done = int(words[done]), done + 1
        while starts[sentence + 1] <= word:
            sentence += 1
        coming = (
            EDGES
            + encoded.vector_of[min(word + layers.reach + _WORDS_AHEAD, len(encoded.vector_of) - 1)]
        )
        for at in range(0, slots * width, CACHE_LINE // hidden.itemsize):
            simd.prefetch(encoded.table, coming * slots * width + at)
        listed = encoded.table[(EDGES + encoded.vector_of[word] + 1) * slots - 1]
        best = int(listed[1])
        is_settled = listed[0] == 1 and (
            not choices.wanted[word] or stands(choices, keys, word, best)
        )
        if not is_settled:
            _activate(
                encoded, layers, word, starts[sentence], starts[sentence + 1], hidden[waiting]
            )
            best = _best_listed(layers, listed, hidden[waiting])
        choices.best[word] = best
        if choices.wanted[word]:
            choices.agreeing[word], unsettled[waiting] = best, word
            waiting += not (is_settled or stands(choices, keys, word, best))
    unsettled[len(unsettled) - 1] = waiting
    return done
