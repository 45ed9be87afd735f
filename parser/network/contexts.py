"""From words to the table of slot vectors that the scorer sums."""

import os
import threading
from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple

import numpy as np

from arcloom.parser.compiler.arrays import Ints, ShortRows, Weights, aligned, workspace
from arcloom.parser.compiler.threads import check_stop
from arcloom.parser.features.tokens import Tokens, batches_by_length, gather_runs
from arcloom.parser.features.word_types import new_type_table
from arcloom.parser.network import lstm
from arcloom.parser.network.embedding import EMBEDDING_UNIT, Embedding
from arcloom.parser.network.matrices import (
    TILE_ROWS,
    Rows,
    fixed_point,
    multiply,
    narrowed,
    pack,
    padded,
)
from arcloom.parser.network.quantization import exact
from arcloom.parser.network.scorer import EDGES, HIDDEN_UNIT

_LSTM_BATCH_WORDS = 1024
_CACHED_TYPES, _CACHED_BYTES = 30_000, 3 << 20


class SlotVectors(NamedTuple):
    """Some sentences of a `Tokens`, ready to decode. Valid until the thread encodes again.

    `words` are their places in the `Tokens`. Word `i` of them has, for slot `s` of `n`, the row
    `(EDGES + vector_of[i]) * n + s` of `table`.
    """

    words: Ints
    starts: Ints
    vector_of: Ints
    table: ShortRows


class Projection:
    """The last step: from a word's vector to one vector for each slot."""

    def __init__(self, weights: Weights, input_unit: float, is_finest: bool) -> None:
        slots, edges = exact(weights, "slots"), weights["edges"]
        hidden = slots.shape[1]
        self._hidden = padded(hidden)
        slots = np.pad(slots, ((0, 0), (0, self._hidden - hidden), (0, 0)))
        self._slots = pack(slots.reshape(-1, slots.shape[2]), HIDDEN_UNIT / input_unit, is_finest)
        self._edges = fixed_point(edges.reshape(-1, hidden), HIDDEN_UNIT).reshape(EDGES, -1)

    def shape(self, vectors: int) -> tuple[int, int]:
        """That of a table for so many vectors."""
        return EDGES + vectors + TILE_ROWS, self._edges.shape[1]

    def fill(self, vectors: Rows, count: int, table: ShortRows, first: int) -> None:
        """Put `count` vectors into the table, from its vector `first` on."""
        if not first:
            table[:EDGES] = self._edges
        multiply(vectors, count, self._slots, table[EDGES + first :])

    def by_slot(self, table: ShortRows) -> ShortRows:
        """The table with a row for each vector and slot."""
        return table.reshape(-1, self._hidden)

    def encoded(self, states: "States") -> SlotVectors:
        """The slot vectors of a batch of the BiLSTM's."""
        count = len(states.words)
        table = workspace.array("table", self.shape(count), np.int16)
        self.fill(states.vectors, count, table, 0)
        vector_of = np.arange(count, dtype=np.int32)
        return SlotVectors(states.words, states.starts, vector_of, self.by_slot(table))


class LinearSlots:
    """A word's slot vectors depend on its type alone, so all threads share a table of them.

    It only grows, and is replaced by an empty one when full: no row changes under a reader.
    `on_new` may add to new rows before any reader gets them.
    """

    _count: int
    _table: ShortRows

    def __init__(
        self,
        embedding: Embedding,
        weights: Weights,
        is_finest: bool = False,
        on_new: Callable[[ShortRows], object] = len,
    ) -> None:
        self._on_new = on_new
        self._embedding = embedding
        self._projection = Projection(weights, EMBEDDING_UNIT, is_finest)
        self._lock, self._process = threading.Lock(), os.getpid()
        self._clear(0, 0)

    def encode(self, tokens: Tokens) -> SlotVectors:
        """Encode all sentences at once."""
        numbers = np.empty(tokens.types.count(b"\n"), np.int32)
        if self._process != os.getpid():  # a fork may have caught another thread in here
            if self._lock.locked():
                self._clear(0, 0)
            self._lock, self._process = threading.Lock(), os.getpid()
        with self._lock:
            has_room = self._types.has_room(self._count, len(numbers), len(tokens.types))
            if self._count > _CACHED_TYPES or not has_room:
                self._clear(len(numbers), len(tokens.types))
            known, table = self._count, self._table
            try:
                self._count = self._types.number(tokens.types, known, numbers)
                if self._count > known:
                    vectors = self._embedding.vectors(self._types.lines(known, self._count))
                    self._projection.fill(narrowed(vectors), len(vectors), table, known)
                    self._on_new(table[EDGES + known : EDGES + self._count])
            except BaseException:  # such as Ctrl-C, which would leave types without vectors
                self._clear(0, 0)
                raise
        words = np.arange(len(tokens.type_of), dtype=np.int32)
        return SlotVectors(
            words, tokens.starts, numbers[tokens.type_of], self._projection.by_slot(table)
        )

    def _clear(self, types: int, size: int) -> None:
        """Start anew, with room for so many types and bytes. Unused rows take no memory."""
        most = max(types, 2 * _CACHED_TYPES)
        self._types, self._count = new_type_table(most, max(size, _CACHED_BYTES)), 0
        self._table = aligned(self._projection.shape(most), np.int16)


class States(NamedTuple):
    """The BiLSTM's vectors for some sentences. `words` are their places in the `Tokens`."""

    words: Ints
    starts: Ints
    vectors: Rows


class BiLstmStack:
    """A word's vector is the sum of its states in all layers of a BiLSTM.

    If the model has a bottleneck, whatever reads that sum reads it through a narrower matrix.
    """

    def __init__(self, weights: Weights, prefix: str, layers: int, is_finest: bool = False) -> None:
        self._layers, unit = [], EMBEDDING_UNIT
        for layer in range(layers):
            names = [f"{prefix}lstm.{layer}.{direction}" for direction in lstm.DIRECTIONS]
            self._layers.append(
                [lstm.load_direction(weights, name, unit, is_finest) for name in names]
            )
            unit = lstm.STATE_UNIT
        self._width = 2 * len(self._layers[0][0].bias) // lstm.GATES
        names = [lstm.bottleneck_of(prefix, layer) for layer in range(layers)]
        self._bottlenecks = [pack(exact(weights, name), 1) for name in names if name in weights]

    def encode(
        self, vectors: ShortRows, type_of: Ints, all_starts: Ints, added: ShortRows | None = None
    ) -> Iterator[States]:
        """Read the sentences in batches of like length, given a vector for each word type.

        What is `added` to each word's states bypasses the BiLSTM.
        """
        # The first layer's input products depend on a word's type alone.
        by_type = lstm.input_products(self._layers[0], vectors, "products by type")
        for words, starts in _batches(all_starts):
            check_stop()
            total = workspace.array("total", (len(words), self._width), np.int16)
            total.fill(0)
            step = lstm.new_step(self._layers[0][0], len(starts) - 1)
            lstm.run_layer(self._layers[0], by_type, type_of[words], starts, step, total)
            own_row = np.arange(len(words), dtype=np.int32)
            for below, directions in enumerate(self._layers[1:]):
                products = lstm.input_products(directions, self._read(total, below), "products")
                lstm.run_layer(directions, products, own_row, starts, step, total)
            if added is not None:
                total += added[words, : self._width]
            yield States(words, starts, narrowed(self._read(total, -1)))

    def _read(self, total: ShortRows, layer: int) -> ShortRows:
        if not self._bottlenecks:
            return total
        matrix = self._bottlenecks[layer]
        result = workspace.array(
            "bottleneck", (len(total) + TILE_ROWS, len(matrix.scales)), np.int16
        )
        multiply(narrowed(total), len(total), matrix, result)
        return result[: len(total)]


def _batches(starts: Ints) -> Iterable[tuple[Ints, Ints]]:
    """The words of each batch, and where its sentences start among them."""
    if len(starts) == 2:
        return [(np.arange(starts[1], dtype=np.int32), starts)]
    lengths = np.diff(starts)
    longest_first = np.argsort(-lengths, kind="stable").astype(np.int32)[
        : np.count_nonzero(lengths)
    ]
    return (
        gather_runs(starts, batch)
        for batch in batches_by_length(longest_first, lengths, _LSTM_BATCH_WORDS)
    )
