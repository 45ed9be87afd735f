"""From words to the table of slot vectors that the scorer sums."""

import threading
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from arcloom.parser.compiled import simd
from arcloom.parser.compiled.arrays import Ints, Shorts, Weights, aligned, workspace
from arcloom.parser.compiled.compiling import kernel
from arcloom.parser.features.interning import new_type_table
from arcloom.parser.features.spelling import spell
from arcloom.parser.features.tokens import Tokens, batches_by_length, gather_runs
from arcloom.parser.features.vocabulary import UNKNOWN, Vocabulary
from arcloom.parser.network import lstm
from arcloom.parser.network.matrices import TILE_ROWS, fixed_point, multiply, narrowed, pack, padded
from arcloom.parser.network.scorer import EDGES, HIDDEN_UNIT

_EMBEDDING_UNIT = 1024.0
_LSTM_BATCH_WORDS = 2048
_CACHED_TYPES, _CACHED_BYTES = 50_000, 1 << 23


class Encoded(NamedTuple):
    """Some sentences of a `Tokens`, ready to decode. Valid until the thread encodes again.

    `words` are their places in the `Tokens`. Word `i` of them has, for slot `s` of `n`, the row
    `(EDGES + vector_of[i]) * n + s` of `table`.
    """

    words: Ints
    starts: Ints
    vector_of: Ints
    table: Shorts


def make_encoder(
    weights: Weights, layers: int, vocabulary: Vocabulary
) -> "LinearEncoder | RecurrentEncoder":
    """The encoder for a network with so many BiLSTM layers."""
    return (RecurrentEncoder if layers else LinearEncoder)(weights, layers, vocabulary)


class _Encoder:
    """The first step, summing a word's embeddings, and the last, projecting to every slot."""

    def __init__(self, weights: Weights, layers: int, vocabulary: Vocabulary) -> None:
        hidden = weights["slots"].shape[1]
        self._vocabulary, self._hidden = vocabulary, padded(hidden)
        self._embeddings = fixed_point(weights["embeddings"], _EMBEDDING_UNIT)
        slots = np.pad(weights["slots"], ((0, 0), (0, self._hidden - hidden), (0, 0)))
        unit = lstm.STATE_UNIT if layers else _EMBEDDING_UNIT
        self._slots = pack(slots.reshape(-1, slots.shape[2]), HIDDEN_UNIT / unit)
        edges = fixed_point(weights["edges"].reshape(-1, hidden), HIDDEN_UNIT)
        self._edges = edges.reshape(EDGES, -1)

    def _embed(self, types: bytes) -> Shorts:
        spelling = spell(types)
        shape = (len(spelling.starts) - 1, self._embeddings.shape[1])
        vectors = workspace.array("vectors", shape, np.int16)
        features = self._vocabulary.numbers(spelling)
        _sum_embeddings(self._embeddings, features, spelling.starts, vectors)
        return vectors

    def _table_shape(self, vectors: int) -> tuple[int, int]:
        return EDGES + vectors + TILE_ROWS, self._edges.shape[1]

    def _project(self, vectors: Shorts, table: Shorts, first: int) -> None:
        """Fill in the table's vectors from `first` on."""
        if not first:
            table[:EDGES] = self._edges
        multiply(narrowed(vectors), len(vectors), self._slots, table[EDGES + first :])


class LinearEncoder(_Encoder):
    """A word's slot vectors depend on its type alone, so all threads share a table of them.

    It only grows, and is replaced by an empty one when full: no row changes under a reader.
    """

    _count: int
    _table: Shorts

    def __init__(self, weights: Weights, layers: int, vocabulary: Vocabulary) -> None:
        super().__init__(weights, layers, vocabulary)
        self._lock = threading.Lock()
        self._clear(0, 0)

    def encode(self, tokens: Tokens) -> Iterator[Encoded]:
        """Encode all sentences at once."""
        numbers = np.empty(tokens.type_of.max() + 1, np.int32)
        with self._lock:
            if not self._types.has_room(self._count, len(numbers), len(tokens.types)):
                self._clear(len(numbers), len(tokens.types))
            known, table = self._count, self._table
            try:
                self._count = self._types.number(tokens.types, known, numbers)
                if self._count > known:
                    self._project(self._embed(self._types.lines(known, self._count)), table, known)
            except BaseException:  # such as Ctrl-C, which would leave types without vectors
                self._clear(0, 0)
                raise
        words = np.arange(len(tokens.type_of), dtype=np.int32)
        yield Encoded(
            words, tokens.starts, numbers[tokens.type_of], table.reshape(-1, self._hidden)
        )

    def _clear(self, types: int, size: int) -> None:
        """Start anew, with room for at least so many types and bytes."""
        most = max(types, _CACHED_TYPES)
        self._types, self._count = new_type_table(most, max(size, _CACHED_BYTES)), 0
        self._table = aligned(self._table_shape(most), np.int16)


class RecurrentEncoder(_Encoder):
    """A word's vector is the sum of its states in all layers of the BiLSTM."""

    def __init__(self, weights: Weights, layers: int, vocabulary: Vocabulary) -> None:
        super().__init__(weights, layers, vocabulary)
        self._layers, self._width, unit = [], weights["slots"].shape[2], _EMBEDDING_UNIT
        for layer in range(layers):
            names = [f"lstm.{layer}.{direction}" for direction in lstm.DIRECTIONS]
            self._layers.append([lstm.load_direction(weights, name, unit) for name in names])
            unit = lstm.STATE_UNIT

    def encode(self, tokens: Tokens) -> Iterator[Encoded]:
        """Encode all sentences, in batches of like length."""
        vectors = self._embed(tokens.types)
        longest_first = np.argsort(-tokens.lengths, kind="stable").astype(np.int32)
        for sentences in batches_by_length(longest_first, tokens.lengths, _LSTM_BATCH_WORDS):
            words, starts = gather_runs(tokens.starts, sentences)
            inputs = vectors[tokens.type_of[words]]
            total = workspace.array("total", (len(words), self._width), np.int16)
            total.fill(0)
            for directions in self._layers:
                lstm.run_layer(directions, narrowed(inputs), starts, total)
                inputs = total
            table = workspace.array("table", self._table_shape(len(words)), np.int16)
            self._project(total, table, 0)
            vector_of = np.arange(len(words), dtype=np.int32)
            yield Encoded(words, starts, vector_of, table.reshape(-1, self._hidden))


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
