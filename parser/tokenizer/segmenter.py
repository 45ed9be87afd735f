"""From text to tokens and sentences.

The text is cut into pieces, and `network` says how they make up tokens and sentences. Rules
overrule both steps.
"""

import threading
from collections.abc import Sequence
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from arcloom.convert.core.limits import LONGEST_LINE_SENTENCE, LONGEST_TEXT_SENTENCE
from arcloom.parser.compiler.arrays import Bytes, Flags, Ints, Weights
from arcloom.parser.compiler.kernels import kernel
from arcloom.parser.compiler.unicode import constant, put_bytes, put_character
from arcloom.parser.encoder.inputs import Input
from arcloom.parser.features.word_types import SLACK, TypeTable, intern, new_type_table
from arcloom.parser.network.embedding import Embedding
from arcloom.parser.spelling.respeller import Respeller
from arcloom.parser.tagger.columns import cells_of
from arcloom.parser.tagger.edits import Edit
from arcloom.parser.tokenizer import cuts as cutting
from arcloom.parser.tokenizer.affixed_clitics import goes_on, shared_words
from arcloom.parser.tokenizer.constraints import CUT, MAY_START, NO_CUT, NO_START, STARTS, WHOLE
from arcloom.parser.tokenizer.cuts import GLUED, LINE, LONGEST_PIECE, PARAGRAPH, Pieces
from arcloom.parser.tokenizer.encoder_words import open_gaps
from arcloom.parser.tokenizer.first_pass import FirstPass, first_pass_of
from arcloom.parser.tokenizer.multiword import Expander, Expansions
from arcloom.parser.tokenizer.network import (
    DECISIONS,
    ENDS_SENTENCE,
    IS_MULTIWORD,
    JOINS_NEXT,
    Decider,
)
from arcloom.parser.tokenizer.sentence_ends import Gaps
from arcloom.parser.tokenizer.spacing import usual_spacing

if TYPE_CHECKING:
    from arcloom.parser.tokenizer.prepared_text import Preparer

# Only a rule decides this.
_IS_ONE_WORD = DECISIONS
ONE_WORD = -1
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
        preparer: "Preparer",
        respeller: Respeller,
        pretrained: Input | None = None,
        certainty: float = 0,
        cuts_words: bool = True,
        has_first_pass: bool = False,
    ) -> None:
        self._cutter = cutting.cutter_of(weights, embedding.variants, cuts_words)
        self._preparer, self._respeller = preparer, respeller
        self._memory, self._has_encoder = _Memory(), pretrained is not None
        self._has_first_pass = has_first_pass
        self._decider = Decider(embedding, weights, self._cutter, pretrained, certainty)
        self._expander = Expander(weights["segmenter.multiword"], edits)

    def segment(self, original: str, by_lines: bool) -> Segments:
        """With `by_lines`, each line is a sentence."""
        text, origins, rules, multiword = self._preparer.prepare(original, by_lines)
        is_open, cuts = np.zeros(len(rules), np.bool_), rules
        if self._has_encoder:
            is_open = open_gaps(text, self._cutter.classes, self._preparer.clitics) & (
                rules & NO_CUT == 0
            )
            cuts = rules | is_open * np.uint8(CUT)
        pieces = cutting.cut(self._cutter, text, cuts, self._memory.stretches)
        count = len(pieces.gaps)
        types, type_of = _types_of(text, pieces)
        spaced = usual_spacing(text, pieces, self._cutter.classes)
        gaps = Gaps(text, pieces, type_of, spaced, LINE if by_lines else PARAGRAPH)
        cells = cells_of(types)
        expansions = self._expander.expansions(cells)
        seen = self._respeller.pieces(types, cells)

        def first_pass(first: Bytes) -> FirstPass:
            _overrule(pieces, rules, is_open, first)
            ends, joins, is_multiword = (first >> number & 1 > 0 for number in range(DECISIONS))
            # An end before a small letter is left to the encoder: the dot may be an ordinal's.
            ends[:-1] &= np.array([not chr(c).islower() for c in text[pieces.begins[1:]]], np.bool_)
            is_end = (pieces.gaps >= gaps.hard_gap) | (ends & ~joins & (not by_lines))
            return first_pass_of(
                seen,
                type_of,
                expansions,
                is_multiword,
                is_end,
                is_open[pieces.begins] & np.roll(pieces.gaps == GLUED, 1),
            )

        if self._has_encoder:
            decisions = self._decider.with_encoder(
                seen, gaps, first_pass if self._has_first_pass else None
            )
        else:
            read = cells if seen == types else cells_of(seen)
            decisions = self._decider.decisions(read, gaps, expansions.is_doubtful[type_of])
        _overrule(pieces, rules, is_open, decisions)
        begins, ends, expansion_of, starts = np.zeros((4, count + 1), np.int32)
        opens = np.zeros(count + 1, np.bool_)
        found = Segments(text, origins, begins, ends, expansion_of, expansions, starts, opens)
        sentences = _join(pieces, type_of, decisions, by_lines, found)
        tokens = starts[sentences]
        found = Segments(
            text, origins, begins[:tokens], ends[:tokens], expansion_of[:tokens], expansions,
            starts[: sentences + 1], opens[:sentences],
        )  # fmt: skip
        if words := self._preparer.clitic_rules.words_of(cells, np.diff(expansions.starts) > 0):
            multiword = _with_clitics(found, pieces, type_of, rules, words) | multiword
        if self._preparer.clitics.share_token:
            found, shared = _sharing_tokens(found, self._cutter.classes)
            multiword |= shared
        if not multiword:
            return found
        places = np.searchsorted(found.begins, list(multiword))
        has_words = ["\t" in token_words for token_words in multiword.values()]
        numbers = len(expansions.is_doubtful) + np.arange(len(places))
        found.expansion_of[places] = np.where(has_words, numbers, ONE_WORD)
        return found._replace(expansions=expansions.extended(list(multiword.values())))


def _sharing_tokens(found: Segments, classes: Bytes) -> tuple[Segments, dict[int, str]]:
    """Make one token of each word and its clitics. Also give the words of these tokens."""
    is_further = goes_on(found.text, found.begins, found.ends, found.starts, classes)
    kept = np.flatnonzero(~is_further)
    joined = found._replace(
        begins=found.begins[kept],
        ends=found.ends[~np.roll(is_further, -1)],
        expansion_of=found.expansion_of[kept],
        starts=np.searchsorted(kept, found.starts).astype(np.int32),
    )
    return joined, shared_words(found.text, found.begins, found.ends, is_further)


def _is_capitalised(word: str) -> bool:
    return word[0].isupper() and not word.isupper()


def _with_clitics(
    found: Segments, pieces: Pieces, type_of: Ints, rules: Bytes, words: dict[int, str]
) -> dict[int, str]:
    """The `words` of some types, by where their tokens start. A token that a rule keeps whole is
    left alone. One with a capital after a word is a name, and so one word."""
    is_cut = np.zeros(type_of.max() + 1, np.bool_)
    is_cut[list(words)] = True
    chosen = np.flatnonzero(is_cut[type_of])
    begins = pieces.begins[chosen]
    tokens = np.searchsorted(found.begins, begins, "right") - 1
    is_token = (found.begins[tokens] == begins) & (found.ends[tokens] == pieces.ends[chosen])
    is_token &= rules[begins] & WHOLE == 0
    is_first = found.starts[np.searchsorted(found.starts, tokens)] == tokens
    before = found.text[found.ends[tokens - 1] - 1]
    rows = np.stack([begins, type_of[chosen], is_first, before])[:, is_token].T.tolist()
    return {
        begin: ""
        if not first and _is_capitalised(words[word_type]) and chr(last).isalnum()
        else words[word_type]
        for begin, word_type, first, last in rows
    }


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
        word_type = type_of[piece]
        has_words = (
            piece == first and expansions.starts[word_type] < expansions.starts[word_type + 1]
        )
        has_words &= not decision >> _IS_ONE_WORD & 1
        is_multiword = has_words and (
            bool(decision >> IS_MULTIWORD & 1) or not expansions.is_doubtful[word_type]
        )
        found.begins[tokens], found.ends[tokens] = pieces.begins[first], pieces.ends[piece]
        found.expansion_of[tokens] = word_type if is_multiword else ONE_WORD
        tokens, first = tokens + 1, piece + 1
        is_full = tokens - found.starts[sentences] == longest
        if is_last or is_full or (decision >> ENDS_SENTENCE & 1 and not by_lines):
            sentences += 1
            found.starts[sentences], found.opens_paragraph[sentences] = tokens, gap == PARAGRAPH
    return sentences
