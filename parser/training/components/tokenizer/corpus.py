"""A treebank as the segmenter should cut it."""

import itertools
import unicodedata
from typing import NamedTuple

import numpy as np

from arcloom.convert.core.notation import surface
from arcloom.convert.core.sentence import Sentence
from arcloom.convert.core.surface import opens_paragraph
from arcloom.convert.trees.punctuation import marks_around
from arcloom.parser.compiler.arrays import Bytes, Ints, starts_of
from arcloom.parser.compiler.unicode import code_points
from arcloom.parser.encoder.record import Context
from arcloom.parser.languages.facts import Clitics
from arcloom.parser.tokenizer.cuts import GLUED, PARAGRAPH, SPACE, Pieces
from arcloom.parser.tokenizer.encoder_words import open_gaps
from arcloom.parser.tokenizer.multiword import Expander

_FEW_SPACES, _MANY_JOINS, _MANY_SLIPS = 0.2, 0.08, 0.001


class Piece(NamedTuple):
    """A token, or a part of one that holds a space. `words` are those of a multiword token.
    It `is_open` if the network decides the gap before it."""

    form: str
    space_after: bool
    joins_next: bool = False
    words: tuple[str, ...] = ()
    is_open: bool = False


class Line(NamedTuple):
    """A sentence."""

    pieces: list[Piece]
    opens_paragraph: bool


class Corpus(NamedTuple):
    """The lines of one language, and what the segmenter has for it: its `clitics`, the `context`
    of its encoder, and the `expander` of its multiword tokens."""

    lines: list[Line]
    clitics: Clitics
    context: Context
    expander: Expander


def lines_of(sentences: list[Sentence], splits_tokens: bool = False) -> list[Line]:
    """Where nearly every sentence opens a paragraph, the marks say nothing and are ignored.
    If it `splits_tokens`, a multiword token that its words spell out becomes a piece for each."""
    marks = list(map(opens_paragraph, sentences))
    are_telling = sum(marks) < 0.8 * len(marks)
    lines = (
        Line(_pieces(s, splits_tokens), mark and are_telling)
        for s, mark in zip(sentences, marks, strict=True)
    )
    return _run_together([line for line in lines if line.pieces])


def with_capitals(lines: list[Line], share: float) -> list[Line]:
    """A share of the sentences are each followed by their copy in capitals."""
    result = []
    for number, line in enumerate(lines):
        result.append(line)
        if int(share * (number + 1)) > int(share * number):
            pieces = [piece._replace(form=piece.form.upper()) for piece in line.pieces]
            result += [line._replace(pieces=pieces)] * (pieces != line.pieces)
    return result


def laid_out(lines: list[Line]) -> tuple[Ints, Pieces]:
    """The pieces as the cutter gives them, in a text without its white space."""
    pieces = [piece for line in lines for piece in line.pieces]
    bounds = starts_of(len(piece.form) for piece in pieces)
    gaps = np.array([SPACE if piece.space_after else GLUED for piece in pieces], np.uint8)
    firsts = starts_of(len(line.pieces) for line in lines)[1:-1]
    gaps[firsts[np.array([line.opens_paragraph for line in lines[1:]], np.bool_)] - 1] = PARAGRAPH
    return code_points("".join(piece.form for piece in pieces)), Pieces(
        bounds[:-1], bounds[1:], gaps
    )


def in_characters(lines: list[Line], classes: Bytes, clitics: Clitics) -> list[Line]:
    """The pieces cut at all the gaps that are open to a network with an encoder."""
    spelled = [piece.form + " " * piece.space_after for line in lines for piece in line.pieces]
    is_open = open_gaps(code_points("".join(spelled)), classes, clitics).tolist()
    begins, result, is_glued = iter(starts_of(map(len, spelled)).tolist()), [], False
    for line in lines:
        pieces = []
        for piece, begin in zip(line.pieces, begins, strict=False):
            inner = range(1, len(piece.form)) if not piece.words else ()
            cuts = [0, *(gap for gap in inner if is_open[begin + gap])]
            parts = [
                Piece(piece.form[a:b], False, True, (), True) for a, b in itertools.pairwise(cuts)
            ]
            parts.append(piece._replace(form=piece.form[cuts[-1] :], is_open=True))
            pieces += [parts[0]._replace(is_open=is_glued and is_open[begin]), *parts[1:]]
            is_glued = not piece.space_after
        result.append(line._replace(pieces=pieces))
    return result


def has_hard_boundaries(lines: list[Line], classes: Bytes, clitics: Clitics) -> bool:
    """Whether spaces often fail to show the words, as in Chinese, Japanese and Vietnamese."""
    joins = [
        piece.joins_next for line in in_characters(lines, classes, clitics) for piece in line.pieces
    ]
    return sum(joins) > _MANY_JOINS * len(joins)


def has_cut_words(lines: list[Line]) -> bool:
    """Whether more than a few slips of the pen end a token between a letter and a small one."""
    cuts = [
        not word.space_after and word.form[-1].isalpha() and following.form[0].islower()
        for line in lines
        for word, following in itertools.pairwise(line.pieces)
    ]
    return sum(cuts) > _MANY_SLIPS * len(cuts)


def _run_together(lines: list[Line]) -> list[Line]:
    """A language without spaces has none after a full stop either, whatever its treebank says."""
    inner = [piece.space_after for line in lines for piece in line.pieces[:-1]]
    if sum(inner) < _FEW_SPACES * len(inner):
        for pieces, _ in lines:
            if unicodedata.category(pieces[-1].form[-1])[0] not in "LMN":
                pieces[-1] = pieces[-1]._replace(space_after=False)
    return lines


def _pieces(sentence: Sentence, splits_tokens: bool) -> list[Piece]:
    """Punctuation that a treebank keeps in MISC, as GBI does, is put back as tokens."""
    pieces: list[Piece] = []
    for token in surface(sentence):
        words, parts = sentence.words[token.first : token.stop], token.form.split()
        before, after = marks_around(words[0])
        token_pieces = [Piece(mark, False) for mark in before]
        token_pieces += [Piece(part, True, joins_next=True) for part in parts[:-1]]
        forms = tuple(word.form for word in words) if len(words) > 1 and len(parts) == 1 else ()
        if splits_tokens and "".join(forms) == token.form:
            token_pieces += [Piece(form, False) for form in forms]
        else:
            token_pieces += [Piece(part, False, words=forms) for part in parts[-1:]]
        token_pieces += [Piece(mark, False) for mark in after]
        pieces += token_pieces[:-1] + [
            last._replace(space_after=token.space_after) for last in token_pieces[-1:]
        ]
    return pieces
