"""From words to the table of slot vectors that the scorer sums."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from arcloom.parser import simd
from arcloom.parser.arrays import Ints, Shorts, workspace
from arcloom.parser.compiling import kernel
from arcloom.parser.features.tokens import Tokens, batches_by_length, gather_runs
from arcloom.parser.features.vocabulary import UNKNOWN
from arcloom.parser.model import Model
from arcloom.parser.network import lstm
from arcloom.parser.network.matrices import TILE_ROWS, fixed_point, multiply, pack, padded
from arcloom.parser.network.scorer import EDGES, HIDDEN_UNIT

_EMBEDDING_UNIT = 1024.0
_LSTM_BATCH_WORDS = 1024
_MOST_TABLED_TYPES = 12_000


class Encoded(NamedTuple):
    """Some sentences of a `Tokens`, ready to decode. Valid until the thread encodes again.

    `words` are their places in the `Tokens`. Word `i` of them has, for slot `s` of `n`, the row
    `(EDGES + vector_of[i]) * n + s` of `table`.
    """

    words: Ints
    starts: Ints
    vector_of: Ints
    table: Shorts


class Encoder:
    """Sums a word's embeddings, runs the BiLSTM if there is one, and projects to every slot."""

    def __init__(self, model: Model) -> None:
        weights, hidden = model.weights, model.config.hidden
        self._embeddings = fixed_point(weights["embeddings"], _EMBEDDING_UNIT)
        self._layers, unit = [], _EMBEDDING_UNIT
        for layer in range(model.config.layers):
            names = [f"lstm.{layer}.{direction}" for direction in lstm.DIRECTIONS]
            self._layers.append([lstm.load_direction(weights, name, unit) for name in names])
            unit = lstm.STATE_UNIT
        self._lstm_width = 2 * model.config.lstm
        self._hidden = padded(hidden)
        slots = np.pad(weights["slots"], ((0, 0), (0, self._hidden - hidden), (0, 0)))
        self._slots = pack(slots.reshape(-1, slots.shape[2]), HIDDEN_UNIT / unit)
        edges = fixed_point(weights["edges"].reshape(-1, hidden), HIDDEN_UNIT)
        self._edges = edges.reshape(EDGES, -1)

    def encode(self, tokens: Tokens, features: Ints, feature_starts: Ints) -> Iterator[Encoded]:
        """Encode all sentences, in batches, given the numbered features of their word types."""
        types = len(feature_starts) - 1
        shape = (types + TILE_ROWS, self._embeddings.shape[1])
        vectors = workspace.array("vectors", shape, np.int16)
        _sum_embeddings(self._embeddings, features, feature_starts, vectors)
        if not self._layers and types <= _MOST_TABLED_TYPES:
            words = np.arange(len(tokens.type_of), dtype=np.int32)
            yield Encoded(words, tokens.starts, tokens.type_of, self._table(vectors, types))
            return
        lengths = tokens.lengths
        longest_first = np.argsort(-lengths, kind="stable").astype(np.int32)
        size = _LSTM_BATCH_WORDS if self._layers else _MOST_TABLED_TYPES
        for sentences in batches_by_length(longest_first, lengths, size):
            words, starts = gather_runs(tokens.starts, sentences)
            if self._layers:
                used, vector_of = tokens.type_of[words], np.arange(len(words))
            else:
                used, vector_of = np.unique(tokens.type_of[words], return_inverse=True)
            inputs = vectors[np.pad(used, (0, TILE_ROWS))]
            for number, directions in enumerate(self._layers):
                shape = (len(inputs), self._lstm_width)
                outputs = workspace.array(f"layer {number % 2}", shape, np.int16)
                lstm.run_layer(directions, inputs, starts, outputs)
                inputs = outputs
            table = self._table(inputs, len(used))
            yield Encoded(words, starts, vector_of.astype(np.int32), table)

    def _table(self, vectors: Shorts, count: int) -> Shorts:
        shape = (EDGES + count + TILE_ROWS, self._edges.shape[1])
        table = workspace.array("table", shape, np.int16)
        table[:EDGES] = self._edges
        multiply(vectors, count, self._slots, table[EDGES:])
        return table.reshape(-1, self._hidden)


@kernel
def _sum_embeddings(embeddings: Shorts, features: Ints, starts: Ints, vectors: Shorts) -> None:
    width = embeddings.shape[1]
    for word_type in range(len(starts) - 1):
        for column in range(0, width, simd.WIDTH):
            lanes = simd.zero_lanes()
            for feature in features[starts[word_type] : starts[word_type + 1]]:
                if feature != UNKNOWN:
                    lanes = simd.add(lanes, simd.load(embeddings, feature * width + column))
            simd.store(vectors, word_type * width + column, lanes)
