"""Word boundaries with a pretrained encoder, for languages in which they are hard.

In a script without spaces, each character becomes a piece of its own. The segmenter's network,
which sees the encoder's vectors, says which pieces join. The cutter's score is added to its own.
"""

from collections.abc import Sequence

import numpy as np

from arcloom.parser.compiler.arrays import Bytes, Flags, IntRows, Ints, ShortRows, Weights
from arcloom.parser.compiler.kernels import kernel
from arcloom.parser.encoder.inputs import MOST_ADDED, Input, Map
from arcloom.parser.encoder.record import Forms
from arcloom.parser.languages.facts import Clitics
from arcloom.parser.network.embedding import EMBEDDING_UNIT
from arcloom.parser.network.lstm import STATE_UNIT
from arcloom.parser.network.matrices import fixed_point
from arcloom.parser.spelling.characters import is_mark
from arcloom.parser.spelling.tables import is_unspaced
from arcloom.parser.tokenizer import cuts
from arcloom.parser.tokenizer.affixed_clitics import clitic_gaps
from arcloom.parser.tokenizer.cuts import (
    ALL_FOLDS,
    GLUED,
    Cutter,
    Pieces,
    gap_features,
    view_stretch,
)

# Whether one of the encoder's subwords starts with a piece, and whether one ends with it.
EDGE_KINDS = 4
# How much the cutter's log-odds count beside the network's.
CUTTER_WEIGHT = 0.5


def open_gaps(text: Ints, classes: Bytes, clitics: Clitics) -> Flags:
    """For each gap, the text's end included, whether the network decides it: those beside a
    character of a script without spaces, except before a combining mark; and those at `clitics`."""
    codes, places = np.unique(text, return_inverse=True)
    unspaced = np.array([is_unspaced(chr(code)) for code in codes.tolist()], np.bool_)[places]
    gaps = np.zeros(len(text) + 1, np.bool_)
    marks = np.array([is_mark(classes, code) for code in codes.tolist()], np.bool_)[places]
    gaps[1:-1] = (unspaced[1:] | unspaced[:-1]) & ~marks[1:]
    if clitics.prefixes or clitics.suffixes:
        gaps[clitic_gaps("".join(map(chr, text.tolist())), clitics)] = True
    return gaps


class EncoderInput:
    """Threads may share it."""

    def __init__(self, pretrained: Input, weights: Weights) -> None:
        self._pretrained = pretrained
        self._edges = fixed_point(weights["segmenter.edges"], EMBEDDING_UNIT)
        self._incoming = Map(weights, "segmenter.pretrained.incoming", EMBEDDING_UNIT)
        self._outgoing = Map(weights, "segmenter.pretrained.outgoing", STATE_UNIT, MOST_ADDED)

    def vectors(self, sentences: Sequence[Forms], cache: bool) -> tuple[ShortRows, ShortRows]:
        """What the encoder adds to the network's input and to its states, for each word."""
        rows, edges = self._pretrained.read(sentences, cache)
        return self._incoming(rows) + self._edges[edges], self._outgoing(rows)


def margins(cutter: Cutter, text: Ints, pieces: Pieces) -> Ints:
    """The cutter's score for a cut after each piece that is glued to the next, and else 0."""
    scores = np.zeros(len(pieces.gaps), np.int32)
    _score(
        cutter,
        text,
        pieces,
        cuts.new_view(len(text)),
        np.empty(cuts.FEATURES, np.int32),
        scores,
    )
    return scores


@kernel
def _score(
    cutter: Cutter, text: Ints, pieces: Pieces, view: IntRows, features: Ints, scores: Ints
) -> None:
    first = 0
    for last in range(len(scores)):
        if pieces.gaps[last] != GLUED or last + 1 == len(scores):
            begin = pieces.begins[first]
            view_stretch(cutter, text[begin : pieces.ends[last]], ALL_FOLDS, view)
            for piece in range(first, last):
                count = gap_features(
                    view, pieces.ends[piece] - begin, features, len(cutter.weights)
                )
                for row in features[:count]:
                    scores[piece] += cutter.weights[row]
            first = last + 1
