"""The segmenter's network: a small BiLSTM over the pieces of each paragraph.

It says of a piece whether it ends a sentence, forms one token with the next, or stands for several
words.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from arcloom.parser.compiler.arrays import (
    Bytes,
    Flags,
    Ints,
    Shapes,
    ShortRows,
    Shorts,
    Weights,
    workspace,
)
from arcloom.parser.compiler.kernels import kernel
from arcloom.parser.encoder.inputs import Input, forms_of
from arcloom.parser.network.contexts import BiLstmStack
from arcloom.parser.network.embedding import EMBEDDING_UNIT, Embedding
from arcloom.parser.network.lstm import STATE_UNIT
from arcloom.parser.network.lstm import shapes as lstm_shapes
from arcloom.parser.network.matrices import SHORT_LIMIT, TILE_ROWS, fixed_point, multiply, pack
from arcloom.parser.tagger.columns import UNCHANGED, Cells, cells_of, pairs_of, rewritten
from arcloom.parser.tokenizer import cuts, sentence_ends
from arcloom.parser.tokenizer.encoder_words import CUTTER_WEIGHT, EDGE_KINDS, EncoderInput, margins
from arcloom.parser.tokenizer.first_pass import FirstPass
from arcloom.parser.tokenizer.sentence_ends import (
    ENDS,
    IN_DOUBT,
    SCREEN_WEIGHT,
    Gaps,
    around,
    screen,
)
from arcloom.parser.tokenizer.windows import pieces_to_read, windows

ENDS_SENTENCE, JOINS_NEXT, IS_MULTIWORD = range(3)
DECISIONS = 3
# The bias of a decision that is never made.
NEVER = -120.0
_SCORE_UNIT = 256.0
_PER_MARGIN = CUTTER_WEIGHT * _SCORE_UNIT / cuts.WEIGHT_UNIT
_PER_END = SCREEN_WEIGHT * _SCORE_UNIT / sentence_ends.WEIGHT_UNIT
# The first pass ends a sentence only at these log-odds. Elsewhere the encoder sees both sides.
FIRST_PASS_CAUTION = 1.5


class _Votes(NamedTuple):
    """A linear model's score for each piece, which is added to the network's for one decision."""

    decision: int
    scores: Ints
    weight: float


_NO_VOTES = _Votes(DECISIONS, np.zeros(0, np.int32), 0.0)
# What the encoder adds to the network's input and to its states, for the pieces of some windows.
_Help = Callable[[Ints, Ints], tuple[ShortRows, ShortRows]]


class Decider:
    """Threads may share it. `certainty` is that of `screen`."""

    def __init__(
        self,
        embedding: Embedding,
        weights: Weights,
        cutter: cuts.Cutter,
        pretrained: Input | None,
        certainty: float,
    ) -> None:
        self._embedding, self._cutter = embedding, cutter
        self._encoder_input = pretrained and EncoderInput(pretrained, weights)
        self._encoder = BiLstmStack(weights, "segmenter.", 1)
        self._joins = bool(weights["segmenter.output"][JOINS_NEXT].any())
        self._ends, self._certainty = weights.get("segmenter.ends"), certainty
        self._spacing = fixed_point(weights["segmenter.spacing"], EMBEDDING_UNIT)
        self._output = pack(weights["segmenter.output"], _SCORE_UNIT / STATE_UNIT)
        self._thresholds = -fixed_point(weights["segmenter.output_bias"], _SCORE_UNIT)[
            0, :DECISIONS
        ]

    def with_encoder(
        self, lines: bytes, gaps: Gaps, first_pass: Callable[[Bytes], FirstPass] | None
    ) -> Bytes:
        """The `decisions`, for types that are `lines`. The encoder reads the sentences that
        `first_pass` makes of a first round of decisions, or else the network's own windows."""
        encoder = self._encoder_input
        assert encoder
        votes = _Votes(JOINS_NEXT, margins(self._cutter, gaps.text, gaps.pieces), -_PER_MARGIN)
        every = (
            cells_of(lines),
            gaps,
            np.arange(len(gaps.type_of), dtype=np.int32),
            gaps.pieces.gaps,
        )

        def helped(pieces: Ints, starts: Ints) -> tuple[ShortRows, ShortRows]:
            if first_pass is None:
                return encoder.vectors(forms_of(lines, gaps.type_of[pieces], starts), False)
            sentences, firsts = first_pass(self._decide(*every, votes, caution=FIRST_PASS_CAUTION))
            incoming, added = encoder.vectors(sentences, True)
            return incoming[firsts[pieces]], added[firsts[pieces]]

        return self._decide(*every, votes, helped)

    def decisions(self, types: Cells, gaps: Gaps, is_doubtful: Flags) -> Bytes:
        """A mask of decisions for each piece. The network reads no more of them than it must."""
        text, pieces, count = gaps.text, gaps.pieces, len(gaps.type_of)
        if self._joins:
            return self._decide(
                types, gaps, np.arange(count, dtype=np.int32), pieces.gaps, _NO_VOTES
            )
        if self._ends is None or not self._certainty:
            read = pieces_to_read(text, pieces, self._cutter.classes, is_doubtful, gaps.hard_gap)
            return self._decide(types, gaps, read, pieces.gaps[read], _NO_VOTES)
        verdicts, scores = screen(self._cutter, self._ends, self._certainty, gaps)
        read, after = around(is_doubtful, verdicts)
        decisions = self._decide(types, gaps, read, after, _Votes(ENDS_SENTENCE, scores, _PER_END))
        _keep_sure(verdicts, decisions)
        return decisions

    def _decide(
        self,
        types: Cells,
        gaps: Gaps,
        read: Ints,
        after: Bytes,
        votes: _Votes,
        helped: _Help | None = None,
        caution: float = 0,
    ) -> Bytes:
        """From the pieces that are `read`, and the gap `after` each."""
        decisions, thresholds = np.zeros(len(gaps.type_of), np.uint8), self._thresholds.copy()
        thresholds[ENDS_SENTENCE] = min(
            int(thresholds[ENDS_SENTENCE]) + int(caution * _SCORE_UNIT), SHORT_LIMIT
        )
        if not len(read):
            return decisions
        places, starts, is_core = windows(after, gaps.hard_gap)
        pieces = read[places]
        pairs = pairs_of(gaps.type_of[pieces], gaps.spaced[pieces].astype(np.int32))
        bare = pairs._replace(analyses=np.full_like(pairs.analyses, UNCHANGED))
        lines = rewritten(types, bare, types, None, keep_given=True)
        vectors = self._embedding.vectors(lines) + self._spacing[pairs.analyses]
        row_of, added = pairs.pair_of, None
        if helped:
            incoming, added = helped(pieces, starts)
            vectors, row_of = vectors[row_of] + incoming, np.arange(len(pieces), dtype=np.int32)
        for states in self._encoder.encode(vectors, row_of, starts, added):
            shape = (len(states.words) + TILE_ROWS, len(self._output.scales))
            scores: ShortRows = workspace.array("segment scores", shape, np.int16)
            multiply(states.vectors, len(states.words), self._output, scores)
            _note(scores, thresholds, votes, states.words, pieces, is_core, decisions)
        return decisions


@kernel
def _note(
    scores: ShortRows,
    thresholds: Shorts,
    votes: _Votes,
    rows: Ints,
    pieces: Ints,
    is_core: Flags,
    decisions: Bytes,
) -> None:
    for row in range(len(rows)):
        for decision in range(DECISIONS * is_core[rows[row]]):
            piece = pieces[rows[row]]
            least = int(thresholds[decision])
            if decision == votes.decision:
                least -= int(votes.scores[piece] * votes.weight)
            decisions[piece] |= (scores[row, decision] > least) << decision


@kernel
def _keep_sure(verdicts: Bytes, decisions: Bytes) -> None:
    for piece in range(len(verdicts)):
        if verdicts[piece] != IN_DOUBT:
            decisions[piece] -= decisions[piece] & 1 << ENDS_SENTENCE
            decisions[piece] |= (verdicts[piece] == ENDS) << ENDS_SENTENCE


def shapes(embedding: int, size: int, encoder: int) -> Shapes:
    """The tensors of the segmenter's network, given the width of the `encoder` that helps, or 0."""
    found = lstm_shapes("segmenter.", embedding, size, 1)
    if encoder:
        found["segmenter.pretrained.incoming"] = (embedding, encoder)
        found["segmenter.pretrained.outgoing"] = (2 * size, encoder)
        found["segmenter.edges"] = (EDGE_KINDS, embedding)
    return found | {
        "segmenter.spacing": (2, embedding),
        "segmenter.output": (DECISIONS, 2 * size),
        "segmenter.output_bias": (1, DECISIONS),
    }
