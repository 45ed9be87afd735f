"""The units that a sentence lies in, and the metadata that it has from them.

CoNLL-U describes a document or a paragraph only on its first sentence: the one in comments such as
`# meta::author`, the other in comments such as `# par::who`. What lies between the two, such as a
chapter or a speech, is told by each of its paragraphs.
"""

import os
import re
import unicodedata
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from arcloom.convert.core.sentence import Sentence

Metadata = dict[str, str]
DOCUMENT = "doc_id"
_COMMENT = re.compile(
    r"^(#[ \t]*(?:meta::)?([^=\n]*?)[ \t]*(?:=[ \t]*(.*?))?[ \t]*)$", re.MULTILINE
)
_OF_PARAGRAPH = re.compile(r"newpar.*|par::.*")
# All other comments on a document's first sentence describe the document.
_OF_SENTENCE = re.compile(
    r"sent_id|text(?:_.*)?|translit|s_.*|speaker.*|addressee|transition|markup|line"
)


class Unit(NamedTuple):
    """A document or a paragraph: its number in the corpus, and the comments that describe it."""

    number: int = 0
    comments: tuple[str, ...] = ()


class Place(NamedTuple):
    """The units that a sentence lies in."""

    document: Unit = Unit()
    paragraph: Unit = Unit()


def _key(comment: str) -> str:
    found = _COMMENT.match(comment)
    return found[2] if found else ""


def _values(comments: Iterable[tuple[str, str, str]]) -> Metadata:
    found = {key: unicodedata.normalize("NFC", value) for _, key, value in comments}
    return found | {key[5:]: value for key, value in found.items() if key[:5] == "par::"}


class Units:
    """Is given the comments of every sentence of a corpus, in order. `place` is the last one's."""

    def __init__(self) -> None:
        self._count = 0
        self.open_file("")

    def open_file(self, name: str, is_document: bool = False) -> None:
        """Another file begins. Its `name` is the `doc_id` of sentences that have no other. If it
        `is_document`, a subset says so even where the file does not."""
        self._count, self._name, self._documents = self._count + 1, name, 0
        self.place = Place(
            Unit(self._count, (f"# newdoc id = {name}",) * (is_document and bool(name)))
        )
        self._of_document = self._inherited = {DOCUMENT: name}

    def metadata(self, comments: str) -> Metadata:
        """That of the next sentence, from its lines. Of the same key, the innermost counts."""
        lines = _COMMENT.findall(comments)
        of_sentence, self._count = _values(lines), self._count + 1
        if "newdoc" in of_sentence or "newdoc id" in of_sentence:
            self._open_document(lines)
        if "newpar" in of_sentence or "newpar id" in of_sentence:
            kept = [line for line in lines if _OF_PARAGRAPH.fullmatch(line[1])]
            paragraph = Unit(self._count, tuple(line[0] for line in kept))
            self.place = self.place._replace(paragraph=paragraph)
            self._inherited = self._of_document | _values(c for c in kept if c[1][:5] == "par::")
        return self._inherited | of_sentence

    def _open_document(self, lines: list[tuple[str, str, str]]) -> None:
        kept = [
            (line, key, value)
            for line, key, value in lines
            if "meta::" in line[:9]
            or not (_OF_SENTENCE.fullmatch(key) or _OF_PARAGRAPH.fullmatch(key))
        ]
        self._documents += 1
        self.place = Place(Unit(self._count, tuple(line[0] for line in kept)))
        values = _values(kept)
        is_first = self._documents == 1 and self._name
        unnamed = self._name if is_first else f"{self._name}#{self._documents}".removeprefix("#")
        self._of_document = self._inherited = values | {
            DOCUMENT: values.get("newdoc id") or unnamed
        }

    def place_of(self, comments: str) -> Place:
        """The place of the next sentence."""
        self.metadata(comments)
        return self.place


def placed(sentences: Iterable[Sentence], names_files: bool) -> Iterator[tuple[Sentence, Place]]:
    """Each sentence of a corpus with its place. With `names_files`, each file is a document."""
    units, path = Units(), None
    for sentence in sentences:
        if sentence.path != path:
            path = sentence.path
            units.open_file(os.path.basename(path), names_files)
        yield sentence, units.place_of("\n".join(sentence.comments))


def as_subset(chosen: Iterable[tuple[Sentence, Place]]) -> Iterator[Sentence]:
    """Some sentences of a corpus. One that now opens a unit is copied, and gets the unit's
    comments."""
    before = Place()
    for sentence, place in chosen:
        keys = set(map(_key, sentence.comments))
        opened = [unit for unit, last in zip(place, before, strict=True) if unit != last]
        lines = [line for unit in opened for line in unit.comments if _key(line) not in keys]
        if "newdoc" in keys:
            lines = [line for line in lines if _key(line) != "newdoc id"]
        if lines:
            original, sentence = sentence, sentence.copy()
            sentence.comments, sentence.tree = lines + sentence.comments, original.tree
        before = place
        yield sentence
