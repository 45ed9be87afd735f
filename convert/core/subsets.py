"""Taking some sentences out of a corpus, so that each keeps its document and its paragraph.

CoNLL-U describes a unit only on its first sentence. If that one is left out, the next sentence
that is kept must take its comments over.
"""

import os
import re
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from arcloom.convert.core.sentence import Sentence

_KEY = re.compile(r"#[ \t]*(?:meta::)?([^=]*?)[ \t]*(?:=|$)")
_OF_PARAGRAPH = re.compile(r"newpar.*|par::.*")
# All other comments on a document's first sentence describe the document.
OF_SENTENCE = re.compile(
    r"sent_id|text(?:_.*)?|translit|newpar.*|s_.*|speaker.*|addressee|transition|markup|line"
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
    found = _KEY.match(comment)
    return found[1] if found else ""


class Places:
    """Is given the comments of every sentence of a corpus, in order."""

    def __init__(self) -> None:
        self._place, self._count = Place(), 0

    def open_file(self, name: str) -> None:
        """Another file begins. With a `name`, it is a document even if it does not say so."""
        self._count += 1
        self._place = Place(Unit(self._count, (f"# newdoc id = {name}",) if name else ()))

    def of(self, comments: Iterable[str]) -> Place:
        """The place of the next sentence."""
        keyed = [(_key(line), line) for line in comments if line.startswith("#")]
        self._count += 1
        if any(key.startswith("newdoc") for key, _ in keyed):
            lines = (
                line
                for key, line in keyed
                if not (OF_SENTENCE.fullmatch(key) or _OF_PARAGRAPH.fullmatch(key))
            )
            self._place = Place(Unit(self._count, tuple(lines)))
        if any(key.startswith("newpar") for key, _ in keyed):
            lines = (line for key, line in keyed if _OF_PARAGRAPH.fullmatch(key))
            self._place = self._place._replace(paragraph=Unit(self._count, tuple(lines)))
        return self._place


def placed(sentences: Iterable[Sentence], names_files: bool) -> Iterator[tuple[Sentence, Place]]:
    """Each sentence of a corpus with its place. With `names_files`, each file is a document."""
    places, path = Places(), None
    for sentence in sentences:
        if sentence.path != path:
            path = sentence.path
            places.open_file(os.path.basename(path) * names_files)
        yield sentence, places.of(sentence.comments)


def as_subset(chosen: Iterable[tuple[Sentence, Place]]) -> Iterator[Sentence]:
    """The chosen sentences. One that now opens a unit is copied, and gets the unit's comments."""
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
