"""A morphology as it is stored: in a model's file, or in one of its own for a bundled language."""

from pathlib import Path
from typing import NamedTuple

import msgspec
import numpy as np
import safetensors
import safetensors.numpy

from arcloom.convert.core.errors import DataError
from arcloom.convert.core.sentence import UNIVERSAL_TAGS
from arcloom.parser.compiler.arrays import Hashes, IntRows, Ints, Weights
from arcloom.parser.tagger.constraints import EDIT, RANK, TAG
from arcloom.parser.tagger.edits import Edit

BUNDLED = Path(__file__).parents[2] / "models" / "morphology"
CLASSES = sorted(UNIVERSAL_TAGS)
VERBS = ("VERB", "AUX")
# A UPOS, its features, and the case of the lemma. `Case=Acc,Nom` allows either value, and
# `Tense=_` none. A feature that is left out may have any.
Tag = tuple[str, str, int]
TABLES = {"morphology.rules": "I64", "morphology.starts": "I32", "morphology.readings": "I32"}
# A form's shape: its number of capitals, up to two; or ACRONYM, if it is short and has at most one
# small letter.
ACRONYM, SHAPES = 3, 4
LONGEST_ACRONYM = 5
# One more case for a tag: the lemma keeps a capital only from inside a sentence.
KEPT_INSIDE = 4
_KEY = "arcloom.morphology"


class Record(msgspec.Struct, kw_only=True):
    """All of a morphology that is not a table. The first of the `edits` changes nothing.

    `letters` are looked up as others, such as ё as е. With `compounds`, an unknown word may inflect
    as its last part does. `imperative` is that of the language's file. `treebanks` counts the
    words of each that it was fitted to; the readings from a later one outrank the others.

    The rest is by UPOS: the case of an unknown word's lemma, by the word's shape; whether a
    known word's lemma keeps a capital from inside a sentence; whether endings
    guess better than no edit; and the log-odds against a word that is known only as something
    else, in the order of `Constraints.doubts`.
    """

    edits: list[Edit]
    tags: list[Tag]
    letters: dict[str, str] = {}
    compounds: bool = False
    imperative: str = ""
    treebanks: list[int] = []
    cases: dict[str, list[int]] = {}
    keep_capitals: list[str] = []
    guessed: list[str] = []
    doubts: dict[str, tuple[float, float, float, float]] = {}


class Morphology(NamedTuple):
    """`rules` lead to sets of readings: set `s` is the rows of `readings` from `starts[s]` on."""

    record: Record
    rules: Hashes
    starts: Ints
    readings: IntRows

    @classmethod
    def of(cls, record: Record, weights: Weights) -> "Morphology":
        """From the tensors of a file. Raises ValueError unless kernels can rely on them."""
        rules, starts, readings = (weights[name] for name in TABLES)
        morphology = cls(
            record, rules, starts, readings[: len(readings) // 3 * 3].reshape(-1, RANK + 1)
        )
        if not morphology._is_sound():
            raise ValueError("the model is damaged: invalid morphology")
        return morphology

    def tables(self) -> Weights:
        """The tensors, by their names."""
        return dict(zip(TABLES, (self.rules, self.starts, self.readings.ravel()), strict=True))

    def to_bytes(self) -> bytes:
        """The contents of a file of its own."""
        metadata = {_KEY: msgspec.json.encode(self.record).decode()}
        return safetensors.numpy.save(self.tables(), metadata)

    def _is_sound(self) -> bool:
        record, starts, readings = self.record, self.starts, self.readings
        cells = "".join([*map("".join, record.edits), *(feats for _, feats, _ in record.tags)])
        return bool(
            len(starts)
            and np.all(np.diff(starts, prepend=0, append=len(readings)) >= 0)
            and readings.min(initial=0) >= 0
            and readings[:, EDIT].max(initial=-1) < len(record.edits)
            and readings[:, TAG].max(initial=-1) < len(record.tags)
            and not any(mark in cells for mark in "\t\n\r")
            and all(upos in CLASSES for upos, _, _ in record.tags)
            and all(len(case) == SHAPES for case in record.cases.values())
            and all(len(a) == len(b) == 1 and b.isalpha() for a, b in record.letters.items())
            and all(abs(odds) < 100 for doubt in record.doubts.values() for odds in doubt)
        )


def bundled_morphology(language: str) -> Morphology | None:
    """That of a language, by its code, if Arcloom comes with one."""
    path = BUNDLED / f"{language}.safetensors"
    if not (language.isalpha() and path.is_file()):
        return None
    try:
        with safetensors.safe_open(path, "numpy") as file:
            record = msgspec.json.decode(file.metadata()[_KEY], type=Record)
            return Morphology.of(record, {name: file.get_tensor(name) for name in TABLES})
    except (safetensors.SafetensorError, msgspec.MsgspecError, ValueError) as error:
        cause = f"this file of Arcloom's is damaged, so install it again ({error})"
        raise DataError(cause, str(path), skippable=False) from None
