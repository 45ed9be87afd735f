"""The encoder's vectors as one more input to a model's networks."""

from __future__ import annotations

import itertools
from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from arcloom.parser.compiler.arrays import ByteRows, Floats, Ints, Shapes, ShortRows, Weights
from arcloom.parser.compiler.kernels import kernel
from arcloom.parser.compiler.threads import lazy
from arcloom.parser.encoder.record import UNIT, Context, EncoderRecord, Forms
from arcloom.parser.features.spelling import normalised
from arcloom.parser.network.matrices import (
    REACH,
    SHORT_LIMIT,
    TILE_ROWS,
    Rows,
    as_input,
    multiply,
    pack,
    padded,
)
from arcloom.parser.network.quantization import exact

if TYPE_CHECKING:
    from arcloom.parser.encoder.encoder import Encoder

# What stands for one standard deviation in a standardised vector.
DEVIATION = 16.0
CENTRE, GAIN = "pretrained.centre", "pretrained.gain"
# What a map may add to a BiLSTM's states, which have 16 bits.
MOST_ADDED = 4.0
_REACH = np.float32(REACH)


def forms_of(types: bytes, type_of: Ints, starts: Ints) -> list[Forms]:
    """Some sentences as the encoder takes them."""
    forms = [line.partition("\t")[0] for line in normalised(types).split("\n")]
    words, bounds = [forms[number] for number in type_of.tolist()], starts.tolist()
    return [tuple(words[first:stop]) for first, stop in itertools.pairwise(bounds)]


def standardised(vectors: ShortRows, weights: Weights) -> ByteRows:
    """In seven bits, with the spare rows that a product reads. Training sees these very numbers."""
    centre, gain = (weights[name].astype(np.float32) for name in (CENTRE, GAIN))
    rows = np.zeros((len(vectors) + TILE_ROWS, padded(len(gain))), np.uint8)
    _standardise(vectors, centre * np.float32(UNIT), gain * np.float32(DEVIATION / UNIT), rows)
    return rows


class Input:
    """A model's encoder, which is opened on first use."""

    def __init__(self, record: EncoderRecord, weights: Weights, context: Context) -> None:
        self._record, self._weights, self._context = record, weights, context

    @lazy
    def encoder(self) -> Encoder:
        """It may have to be downloaded."""
        from arcloom.parser.encoder.encoder import encoder_of

        return encoder_of(self._record)

    def read(self, sentences: Sequence[Forms], cache: bool = False) -> tuple[Rows, Ints]:
        """A row for each word, and the words' `Split.edges`. `cache` is that of `Encoder.read`."""
        vectors, edges = self.encoder.read(sentences, self._context, cache=cache)
        rows = standardised(vectors, self._weights)
        return Rows(rows, np.full(len(rows), 1 / DEVIATION, np.float32)), edges


class Map:
    """From an `Input` to vectors in which `unit` stands for 1, and that stay within `limit`."""

    def __init__(
        self, weights: Weights, name: str, unit: float, limit: float = SHORT_LIMIT
    ) -> None:
        self._matrix = pack(exact(weights, name), unit)
        self._limit = int(min(limit * unit, SHORT_LIMIT // 2))

    def __call__(self, rows: Rows) -> ShortRows:
        results = np.empty((len(rows.scales), len(self._matrix.scales)), np.int16)
        multiply(rows, len(results) - TILE_ROWS, self._matrix, results)
        return results[:-TILE_ROWS].clip(-self._limit, self._limit)


@kernel
def _standardise(vectors: ShortRows, centre: Floats, gain: Floats, rows: ByteRows) -> None:
    for word in range(len(vectors)):
        vector, row = vectors[word], rows[word]
        for column in range(len(gain)):
            row[column] = as_input(
                min(max((vector[column] - centre[column]) * gain[column], -_REACH), _REACH)
            )


def shapes(width: int, embedding: int, lstm: int) -> Shapes:
    """The tensors that bring an encoder's vectors into a BiLSTM."""
    maps = {"pretrained.incoming": (embedding, width), "pretrained.outgoing": (2 * lstm, width)}
    return {CENTRE: (width,), GAIN: (width,), **maps}
