"""A word type's vector: the sum of the embeddings of its features."""

import numpy as np

from arcloom.parser.compiled import simd
from arcloom.parser.compiled.arrays import Ints, Shorts, Weights, workspace
from arcloom.parser.compiled.compiling import kernel
from arcloom.parser.features.spelling import spell
from arcloom.parser.features.vocabulary import UNKNOWN, Vocabulary
from arcloom.parser.network.matrices import fixed_point

EMBEDDING_UNIT = 1024.0


class Embedding:
    """The parser, the tagger and the segmenter of a model share one."""

    def __init__(self, weights: Weights, vocabulary: Vocabulary, joiner: str) -> None:
        self._vocabulary, self._joiner = vocabulary, joiner.encode()
        self._embeddings = fixed_point(weights["embeddings"], EMBEDDING_UNIT)

    def vectors(self, types: bytes) -> Shorts:
        """A row for each line of `Tokens.types`. Valid until the thread asks again."""
        spelling = spell(types.replace(b" ", self._joiner) if self._joiner else types)
        shape = (len(spelling.starts) - 1, self._embeddings.shape[1])
        vectors = workspace.array("vectors", shape, np.int16)
        features = self._vocabulary.numbers(spelling)
        _sum_embeddings(self._embeddings, features, spelling.starts, vectors)
        return vectors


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
