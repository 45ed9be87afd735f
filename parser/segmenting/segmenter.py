"""From text to tokens and sentences.

The text is cut into pieces. A small BiLSTM then reads each paragraph's pieces, and says of each
whether it ends a sentence, forms one token with the next, or stands for several words. Rules
overrule both steps.
"""

import threading
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from arcloom.convert.limits import LONGEST_LINE_SENTENCE, LONGEST_TEXT_SENTENCE
from arcloom.parser.compiled.arrays import Bytes, Flags, Ints, ShortRows, Shorts, Weights, workspace
from arcloom.parser.compiled.compiling import kernel
from arcloom.parser.compiled.unicode import constant, put_bytes, put_character
from arcloom.parser.features.interning import SLACK, TypeTable, intern, new_type_table
from arcloom.parser.network.embedding import EMBEDDING_UNIT, Embedding
from arcloom.parser.network.encoder import RecurrentEncoder
from arcloom.parser.network.lstm import STATE_UNIT
from arcloom.parser.network.matrices import TILE_ROWS, fixed_point, multiply, pack
from arcloom.parser.pretrained.inputs import Input
from arcloom.parser.segmenting import cutting
from arcloom.parser.segmenting.constraints import CUT, MAY_START, NO_CUT, NO_START, STARTS, WHOLE
from arcloom.parser.segmenting.cutting import GLUED, LINE, LONGEST_PIECE, PARAGRAPH, Pieces
from arcloom.parser.segmenting.multiword import Expander, Expansions
from arcloom.parser.segmenting.preparing import Preparer
from arcloom.parser.segmenting.refining import CUTTER_WEIGHT, Refiner, margins, open_gaps
from arcloom.parser.segmenting.spacing import usual_spacing
from arcloom.parser.segmenting.windows import pieces_to_read, windows
from arcloom.parser.tagging.columns import cells_of
from arcloom.parser.tagging.edits import Edit
from arcloom.parser.text.words import Respeller

ENDS_SENTENCE, JOINS_NEXT, IS_MULTIWORD = range(3)
DECISIONS = 3
# Only a rule decides this.
_IS_ONE_WORD = DECISIONS
ONE_WORD = -1
_SCORE_UNIT = 256.0
_PER_MARGIN = CUTTER_WEIGHT * _SCORE_UNIT / cutting.WEIGHT_UNIT
_NO_COLUMNS = constant("\t_\t_\t_\t_")


class Segments(NamedTuple):
    """Where each token begins and ends in a canonical text, and each sentence's first token.

    `origins` lead back to the original text, unless they are empty because nothing has moved.
    A token has the words `expansion_of[token]` of `expansions`, unless that is ONE_WORD.
    """

    text: Ints
    origins: Ints
    begins: Ints
    ends: Ints
    expansion_of: Ints
    expansions: Expansions
    starts: Ints
    opens_paragraph: Flags

    def original(self, places: Ints) -> Ints:
        """Where some places of the text are in the original."""
        return self.origins[places] if len(self.origins) else places


class _Memory(threading.local):
    def __init__(self) -> None:
        self.stretches = cutting.new_memory()


class Segmenter:
    """Threads may share it."""

    def __init__(
        self,
        embedding: Embedding,
        weights: Weights,
        edits: Sequence[Edit],
        preparer: Preparer,
        respeller: Respeller,
        pretrained: Input | None = None,
    ) -> None:
        tables = (weights[f"segmenter.{name}"] for name in ("cuts", "lexicon", "classes"))
        self._cutter, self._embedding = cutting.make_cutter(*tables), embedding
        self._preparer, self._respeller = preparer, respeller
        self._memory, self._refiner = _Memory(), pretrained and Refiner(pretrained, weights)
        self._expander = Expander(weights["segmenter.multiword"], edits)
        self._encoder = RecurrentEncoder(weights, "segmenter.", 1)
        self._joins = bool(weights["segmenter.output"][JOINS_NEXT].any())
        self._spacing = fixed_point(weights["segmenter.spacing"], EMBEDDING_UNIT)
        self._output = pack(weights["segmenter.output"], _SCORE_UNIT / STATE_UNIT)
        self._thresholds = -fixed_point(weights["segmenter.output_bias"], _SCORE_UNIT)[
            0, :DECISIONS
        ]

    def segment(self, original: str, by_lines: bool) -> Segments:
        """With `by_lines`, each line is a sentence."""
        text, origins, rules, multiword = self._preparer.prepare(original, by_lines)
        is_open, cuts = np.zeros(len(rules), np.bool_), rules
        if self._refiner:
            is_open = open_gaps(text, self._cutter.classes) & (rules & NO_CUT == 0)
            cuts = rules | is_open * np.uint8(CUT)
        pieces = cutting.cut(self._cutter, text, cuts, self._memory.stretches)
        count = len(pieces.gaps)
        types, type_of = _types_of(text, pieces)
        spaced = usual_spacing(text, pieces, self._cutter.classes)
        hard_gap = LINE if by_lines else PARAGRAPH
        cells, decisions = cells_of(types), np.zeros(count, np.uint8)
        expansions, read = self._expander.expansions(cells), np.arange(count, dtype=np.int32)
        handicaps = np.zeros(count, np.int32)
        if self._refiner:
            handicaps[:] = margins(self._cutter, text, pieces) * _PER_MARGIN
        elif not self._joins:
            is_doubtful = expansions.is_doubtful[type_of]
            read = pieces_to_read(text, pieces, self._cutter.classes, is_doubtful, hard_gap)
        seen = self._respeller.pieces(types, cells)
        decisions[read] = self._decide(
            seen, type_of[read], pieces.gaps[read], spaced[read], handicaps[read], hard_gap
        )
        _overrule(pieces, rules, is_open, decisions)
        begins, ends, expansion_of, starts = np.zeros((4, count + 1), np.int32)
        opens = np.zeros(count + 1, np.bool_)
        found = Segments(text, origins, begins, ends, expansion_of, expansions, starts, opens)
        sentences = _join(pieces, type_of, decisions, by_lines, found)
        tokens = starts[sentences]
        if multiword:
            places = np.searchsorted(begins[:tokens], list(multiword))
            expansion_of[places] = len(expansions.is_doubtful) + np.arange(len(places))
            expansions = expansions.extended(list(multiword.values()))
        return Segments(
            text, origins, begins[:tokens], ends[:tokens], expansion_of[:tokens], expansions,
            starts[: sentences + 1], opens[:sentences],
        )  # fmt: skip

    def _decide(
        self,
        types: bytes,
        type_of: Ints,
        gaps: Bytes,
        spaced: Flags,
        handicaps: Ints,
        hard_gap: int,
    ) -> Bytes:
        """A mask of decisions for each piece. To join, its score must also make up its handicap."""
        decisions = np.zeros(len(gaps), np.uint8)
        if not len(gaps):
            return decisions
        plain = self._embedding.vectors(types)
        vectors = np.concatenate([plain + spacing for spacing in self._spacing])
        row_of = (type_of + len(plain) * spaced).astype(np.int32)
        pieces, starts, is_core = windows(gaps, hard_gap)
        row_of, added = row_of[pieces], None
        if self._refiner:
            incoming, added = self._refiner.vectors(types, type_of[pieces], starts)
            vectors, row_of = vectors[row_of] + incoming, np.arange(len(pieces), dtype=np.int32)
        for states in self._encoder.encode(vectors, row_of, starts, added):
            shape = (len(states.words) + TILE_ROWS, len(self._output.scales))
            scores: ShortRows = workspace.array("segment scores", shape, np.int16)
            multiply(states.vectors, len(states.words), self._output, scores)
            _note(scores, self._thresholds, handicaps, states.words, pieces, is_core, decisions)
        return decisions


def _types_of(text: Ints, pieces: Pieces) -> tuple[bytes, Ints]:
    """The pieces as untagged word types, and each one's type."""
    count, row = len(pieces.gaps), len(_NO_COLUMNS) + 1
    types = new_type_table(count, 4 * len(text) + row * count)
    type_of, line = np.empty(count, np.int32), np.zeros(4 * LONGEST_PIECE + row + SLACK, np.uint8)
    return types.lines(0, _number_pieces(text, pieces, line, types, type_of)), type_of


@kernel
def _number_pieces(text: Ints, pieces: Pieces, line: Bytes, types: TypeTable, type_of: Ints) -> int:
    count = 0
    for piece in range(len(type_of)):
        size = 0
        for code in text[pieces.begins[piece] : pieces.ends[piece]]:
            size = put_character(line, size, code)
        type_of[piece] = intern(types, count, line, 0, put_bytes(line, size, _NO_COLUMNS))
        count = max(count, type_of[piece] + 1)
    return count


@kernel
def _note(
    scores: ShortRows,
    thresholds: Shorts,
    handicaps: Ints,
    rows: Ints,
    pieces: Ints,
    is_core: Flags,
    decisions: Bytes,
) -> None:
    for row in range(len(rows)):
        for decision in range(DECISIONS * is_core[rows[row]]):
            piece = pieces[rows[row]]
            least = thresholds[decision] + handicaps[piece] * (decision == JOINS_NEXT)
            decisions[piece] |= (scores[row, decision] > least) << decision


@kernel
def _overrule(pieces: Pieces, rules: Bytes, is_open: Flags, decisions: Bytes) -> None:
    """A cut without a space stands, unless its gap is open to the network."""
    ends, joins = 1 << ENDS_SENTENCE, 1 << JOINS_NEXT
    for piece in range(len(decisions)):
        decision = int(decisions[piece])
        decision |= (rules[pieces.begins[piece]] & WHOLE != 0) << _IS_ONE_WORD
        if piece + 1 < len(decisions):
            following = rules[pieces.begins[piece + 1]]
            if pieces.gaps[piece] == GLUED and not is_open[pieces.ends[piece]]:
                decision -= decision & joins
            elif following & NO_CUT:
                decision |= joins
            elif (following | rules[pieces.ends[piece]]) & (CUT | MAY_START):
                decision -= decision & joins
            if following & NO_START:
                decision -= decision & ends
            elif following & (STARTS | MAY_START):
                decision |= ends
        decisions[piece] = decision


@kernel
def _join(pieces: Pieces, type_of: Ints, decisions: Bytes, by_lines: bool, found: Segments) -> int:
    """Make tokens and sentences, and count the sentences."""
    hard_gap, longest = (
        (LINE, LONGEST_LINE_SENTENCE) if by_lines else (PARAGRAPH, LONGEST_TEXT_SENTENCE)
    )
    expansions, tokens, sentences, first = found.expansions, 0, 0, 0
    for piece in range(len(type_of)):
        decision, gap = decisions[piece], pieces.gaps[piece]
        is_last = gap >= hard_gap or piece == len(type_of) - 1
        is_short = pieces.ends[piece] - pieces.begins[first] < LONGEST_PIECE
        if decision >> JOINS_NEXT & 1 and is_short and not is_last:
            continue
        own = type_of[piece]
        has_words = piece == first and expansions.starts[own] < expansions.starts[own + 1]
        has_words &= not decision >> _IS_ONE_WORD & 1
        is_multiword = has_words and (
            bool(decision >> IS_MULTIWORD & 1) or not expansions.is_doubtful[own]
        )
        found.begins[tokens], found.ends[tokens] = pieces.begins[first], pieces.ends[piece]
        found.expansion_of[tokens] = own if is_multiword else ONE_WORD
        tokens, first = tokens + 1, piece + 1
        is_full = tokens - found.starts[sentences] == longest
        if is_last or is_full or (decision >> ENDS_SENTENCE & 1 and not by_lines):
            sentences += 1
            found.starts[sentences], found.opens_paragraph[sentences] = tokens, gap == PARAGRAPH
    return sentences
