"""The known readings of forms as Python sees them, for the few words that need a closer look."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from arcloom.parser.compiler.arrays import Bytes, Ints, ints
from arcloom.parser.compiler.kernels import kernel
from arcloom.parser.tagger.columns import Cells, bare_types, cells_of
from arcloom.parser.tagger.constraints import EDIT, TAG
from arcloom.parser.tagger.edits import longest_growth
from arcloom.parser.tagger.morphology.best_reading import write_lemma
from arcloom.parser.tagger.morphology.lookup import (
    Found,
    Spelling,
    Tables,
    known_readings,
    longest_form,
    make_tables,
    spell,
)
from arcloom.parser.tagger.morphology.record import Morphology


class Reading(NamedTuple):
    """`feats` are those of a `Tag`."""

    lemma: str
    upos: str
    feats: str


class Lookup:
    """Threads may share it. It makes the morphology's `tables`, unless they are given."""

    def __init__(self, morphology: Morphology, tables: Tables | None = None) -> None:
        self._tables, self._tags = tables or make_tables(morphology), morphology.record.tags
        self._cases = ints(case for _, _, case in self._tags)
        self._growth = longest_growth(morphology.record.edits)

    def knows(self, forms: Sequence[str]) -> list[bool]:
        """Whether each form has a reading."""
        starts = known_readings(self._tables, cells_of(bare_types(forms))).starts
        return list(map(bool, np.diff(starts).tolist()))

    def readings(self, forms: Sequence[str]) -> list[list[Reading]]:
        """Those of each form."""
        types = cells_of(bare_types(forms))
        found = known_readings(self._tables, types)
        sizes = ints(map(len, forms)) + self._growth + 1
        text = np.empty(4 * int(sizes.astype(np.int64) @ np.diff(found.starts)), np.uint8)
        form, lower, lemma = np.empty((3, longest_form(types) + self._growth), np.int32)
        size = _write(self._tables, self._cases, types, found, Spelling(form, lower), lemma, text)
        lemmas = text[:size].tobytes().decode("utf-8", "surrogatepass").split("\n")[:-1]
        tags, starts = found.readings[: len(lemmas), TAG].tolist(), found.starts.tolist()
        rows = [
            Reading(lemma, *self._tags[tag][:2]) for lemma, tag in zip(lemmas, tags, strict=True)
        ]
        return [rows[starts[number] : starts[number + 1]] for number in range(len(forms))]


@kernel
def _write(
    tables: Tables,
    cases: Ints,
    types: Cells,
    found: Found,
    spelling: Spelling,
    lemma: Ints,
    text: Bytes,
) -> int:
    at = 0
    for word_type in range(len(found.is_mark)):
        size = spell(tables, types, word_type, spelling)
        for row in range(found.starts[word_type], found.starts[word_type + 1]):
            edit, case = found.readings[row, EDIT], cases[found.readings[row, TAG]]
            at = write_lemma(tables, spelling, size, edit, 0, case, lemma, text, at)
    return at
