"""Collecting a morphology's edits, tags, sets of readings and rules, each once."""

from collections.abc import Iterable

import msgspec
import numpy as np

from arcloom.convert.core.errors import UsageError
from arcloom.parser.compiler.arrays import starts_of
from arcloom.parser.compiler.unicode import lowered
from arcloom.parser.tagger.constraints import RANK
from arcloom.parser.tagger.edits import MOST_VALUES, Rule, packed_rules
from arcloom.parser.tagger.lemmas import AS_IT_IS, CAPITALISED, CAPITALS, SMALL
from arcloom.parser.tagger.morphology.record import Morphology, Record, Tag
from arcloom.parser.training.components.edit_list import EditList

NO_EDIT = ("", "", "", "")
# The numbers of an edit and of a tag, and a rank.
Row = tuple[int, int, int]


def empty_morphology(record: Record) -> Morphology:
    """One that knows no word yet."""
    readings = np.zeros((0, RANK + 1), np.int32)
    return Morphology(record, packed_rules({}), np.zeros(1, np.int32), readings)


def case_in(lemma: str) -> int:
    """That of a lemma which is known, whatever its form's capitals are."""
    if lemma == lowered(lemma):
        return SMALL
    if lemma[1:] == lowered(lemma[1:]):
        return CAPITALISED
    return CAPITALS if lemma.isupper() else AS_IT_IS


class Builder:
    """It adds to a morphology."""

    def __init__(self, old: Morphology) -> None:
        self._old, record = old, old.record
        self._letters = str.maketrans(record.letters | {"’": "'"})
        listed = EditList(record.edits)
        self.edits, self.edit, self.tags = listed.edits, listed.number, list(record.tags)
        self._tags = {tag: number for number, tag in enumerate(self.tags)}
        self._sets: dict[tuple[Row, ...], int] = {}
        self.rules: list[tuple[Rule, int]] = []

    def plain(self, word: str) -> str:
        """A word as it is looked up."""
        return lowered(word).translate(self._letters)

    def tag(self, tag: Tag) -> int:
        """Its number."""
        if tag not in self._tags:
            self._tags[tag] = len(self.tags)
            self.tags.append(tag)
        return self._tags[tag]

    def add(self, rule: Rule, rows: Iterable[Row]) -> None:
        """Let a rule lead to some readings."""
        first = len(self._old.starts) - 1
        self.rules.append((rule, self._sets.setdefault(tuple(rows), first + len(self._sets))))

    def finished(self) -> Morphology:
        """The old morphology with all that was added."""
        old = self._old
        if any(value >= MOST_VALUES for _, value in self.rules):
            raise UsageError("the dictionary has too many irregular words: leave out its rare ones")
        rows = np.array([row for rows in self._sets for row in rows], np.int32)
        return Morphology(
            msgspec.structs.replace(old.record, edits=list(self.edits), tags=list(self.tags)),
            np.sort(np.concatenate([old.rules, packed_rules(self.rules)])),
            np.concatenate([old.starts[:-1], old.starts[-1] + starts_of(map(len, self._sets))]),
            np.concatenate([old.readings, rows.reshape(-1, RANK + 1)]),
        )
