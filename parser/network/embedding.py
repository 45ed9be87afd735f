"""A word type's vector: the sum of the embeddings of its features."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from arcloom.parser.compiler import simd
from arcloom.parser.compiler.arrays import (
    CACHE_LINE,
    Ints,
    ShortRows,
    Shorts,
    SignedByteRows,
    Weights,
    workspace,
)
from arcloom.parser.compiler.kernels import kernel
from arcloom.parser.features.spelling import spell
from arcloom.parser.features.vocabulary import UNKNOWN, Vocabulary
from arcloom.parser.network.matrices import SHORT_LIMIT, fixed_point, padded

EMBEDDING_UNIT = 1024.0
# Six bits score as well as eight, and the file compresses by a fifth more.
_LIMIT = 31
_TYPES_AHEAD = 2


def stored_embeddings(exact: NDArray[Any]) -> Weights:
    """As format 2 keeps them: in bytes, each row with its step in units of EMBEDDING_UNIT."""
    scaled = exact.astype(np.float32) * EMBEDDING_UNIT
    steps = np.ceil(np.abs(scaled).max(axis=1) / _LIMIT).clip(1, SHORT_LIMIT // _LIMIT)
    rows = np.rint(scaled / steps[:, None]).clip(-_LIMIT, _LIMIT)
    return {"embeddings": rows.astype(np.int8), "embedding_steps": steps.astype(np.int16)}


class Embedding:
    """The parser, the tagger and the segmenter of a model share one."""

    def __init__(self, weights: Weights, vocabulary: Vocabulary, joiner: str) -> None:
        self._vocabulary, self._joiner = vocabulary, joiner.encode()
        self.variants = vocabulary.variants
        self._rows, self._steps = weights["embeddings"], weights.get("embedding_steps")
        if self._steps is None:
            self._rows = fixed_point(self._rows, EMBEDDING_UNIT)

    def vectors(self, types: bytes) -> ShortRows:
        """A row for each line of `Tokens.types`. Valid until the thread asks again."""
        spelling = spell(types.replace(b" ", self._joiner) if self._joiner else types)
        shape = (len(spelling.starts) - 1, padded(self._rows.shape[1]))
        vectors = workspace.array("vectors", shape, np.int16)
        features = self._vocabulary.numbers(spelling)
        if self._steps is None:
            _sum_shorts(self._rows, features, spelling.starts, vectors)
        else:
            _sum_bytes(self._rows, self._steps, features, spelling.starts, vectors)
        return vectors


@kernel
def _sum_bytes(
    embeddings: SignedByteRows, steps: Shorts, features: Ints, starts: Ints, vectors: ShortRows
) -> None:
    width = embeddings.shape[1]
    for word_type in range(len(starts) - 1):
        vector, coming = vectors[word_type], min(word_type + _TYPES_AHEAD, len(starts) - 2)
        for feature in features[starts[coming] : starts[coming + 1]]:
            for at in range(0, width + CACHE_LINE - 1, CACHE_LINE):
                simd.prefetch(embeddings, max(feature, 0) * width + min(at, width - 1))
        for column in range(len(vector)):
            vector[column] = 0
        for feature in features[starts[word_type] : starts[word_type + 1]]:
            if feature != UNKNOWN:
                row, step = embeddings[feature], steps[feature]
                for column in range(len(row)):
                    vector[column] += row[column] * step


@kernel
def _sum_shorts(embeddings: ShortRows, features: Ints, starts: Ints, vectors: ShortRows) -> None:
    """For format 1."""
    width = embeddings.shape[1]
    for word_type in range(len(starts) - 1):
        for column in range(0, width, simd.WIDTH):
            lanes = simd.zero_lanes()
            for feature in features[starts[word_type] : starts[word_type + 1]]:
                if feature != UNKNOWN:
                    lanes = simd.add(lanes, simd.load(embeddings, feature * width + column))
            simd.store(vectors, word_type * width + column, lanes)
