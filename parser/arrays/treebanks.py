"""Treebanks in bulk: CoNLL-U whose trees are read too."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from arcloom.convert.core.sentence import Sentence
from arcloom.convert.io.inputs import Inputs
from arcloom.convert.reader.files import File
from arcloom.convert.reader.reader import Reader
from arcloom.parser.arrays.arcs import NO_HEAD, Trees, trees_of
from arcloom.parser.arrays.blocks import Ahead, Run, in_batches, runs
from arcloom.parser.arrays.objects import sentences_in
from arcloom.parser.arrays.scanner import Scanned


@dataclass(frozen=True)
class ScannedTrees:
    """Scanned sentences with their trees, and where they start."""

    scanned: Scanned
    trees: Trees
    path: str
    line: int

    def __iter__(self) -> Iterator[Sentence]:
        return sentences_in(self.scanned.text(), self.path, self.line)

    def sentences(self, numbers: list[int]) -> Iterator[Sentence]:
        """Some of them as objects."""
        for number in numbers:
            line = self.line + int(np.searchsorted(self._line_ends, self.scanned.offsets[number]))
            yield from sentences_in(self.scanned.text(number, number + 1), self.path, line)

    @cached_property
    def _line_ends(self) -> NDArray[np.intp]:
        return np.flatnonzero(self.scanned.data == ord("\n"))


def trees_in(
    reader: Reader, inputs: Inputs, needs_heads: bool
) -> Iterator[ScannedTrees | list[Sentence]]:
    """The sentences of files: as arrays where they are clean CoNLL-U, and else as objects."""
    for file in reader.open(inputs):
        is_bulk = file.format == "conllu" and file.source.is_long()
        yield from (
            trees_in_file(reader, file, needs_heads) if is_bulk else in_batches(reader.of(file))
        )


def trees_in_file(
    reader: Reader, file: File, needs_heads: bool, ahead: Ahead | None = None
) -> Iterator[ScannedTrees | list[Sentence]]:
    """Those of one file of CoNLL-U."""
    found: list[Trees] = []

    def has_trees(scanned: Scanned) -> bool:
        trees = trees_of(scanned)
        found[:] = [] if trees is None or (needs_heads and NO_HEAD in trees.heads) else [trees]
        return bool(found)

    for run in runs(reader, file, has_trees, ahead=ahead):
        yield (
            ScannedTrees(run.scanned, found[0], file.source.name, run.line)
            if isinstance(run, Run)
            else run
        )
