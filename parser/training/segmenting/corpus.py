"""A treebank as the segmenter should cut it."""

from typing import NamedTuple

from arcloom.convert.sentence import Sentence, attributes
from arcloom.convert.structure.punctuation import AFTER, BEFORE
from arcloom.convert.text.tokens import opens_paragraph, surface


class Piece(NamedTuple):
    """A token, or a part of one that holds a space. `words` are those of a multiword token."""

    form: str
    space_after: bool
    joins_next: bool = False
    words: tuple[str, ...] = ()


class Line(NamedTuple):
    """A sentence."""

    pieces: list[Piece]
    opens_paragraph: bool


def lines_of(sentences: list[Sentence]) -> list[Line]:
    """Where nearly every sentence opens a paragraph, the marks say nothing and are ignored."""
    marks = list(map(opens_paragraph, sentences))
    are_telling = sum(marks) < 0.8 * len(marks)
    lines = (
        Line(_pieces(s), mark and are_telling) for s, mark in zip(sentences, marks, strict=True)
    )
    return [line for line in lines if line.pieces]


def _pieces(sentence: Sentence) -> list[Piece]:
    """Punctuation that a treebank keeps in MISC, as GBI does, is put back as tokens."""
    pieces: list[Piece] = []
    for token in surface(sentence):
        words, parts = sentence.words[token.first : token.stop], token.form.split()
        marks = attributes(words[0].misc) if "Punct" in words[0].misc else {}
        own = [Piece(mark, False) for mark in "".join(marks.get(BEFORE, "").split())]
        own += [Piece(part, True, joins_next=True) for part in parts[:-1]]
        forms = tuple(word.form for word in words) if len(words) > 1 and len(parts) == 1 else ()
        own += [Piece(part, False, words=forms) for part in parts[-1:]]
        own += [Piece(mark, False) for mark in "".join(marks.get(AFTER, "").split())]
        pieces += own[:-1] + [last._replace(space_after=token.space_after) for last in own[-1:]]
    return pieces
