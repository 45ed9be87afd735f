"""Reading sentences from any files in any format."""

from __future__ import annotations

import itertools
import os
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any

from arcloom.convert.errors import DataError, UsageError, log, unknown
from arcloom.convert.files.inputs import Include, Inputs, as_paths, files_in
from arcloom.convert.files.source import Source
from arcloom.convert.formats.conll import to_conllu
from arcloom.convert.formats.detection import detect_format
from arcloom.convert.formats.registry import READERS, Item, Wishes
from arcloom.convert.formats.tagged import NO_TAGS
from arcloom.convert.heads.dependencies import cleaned, to_dependencies
from arcloom.convert.heads.rules import Rules
from arcloom.convert.sentence import Sentence
from arcloom.convert.settings import shipped
from arcloom.convert.structure.phrase import Tree
from arcloom.convert.structure.punctuation import without_punctuation

if TYPE_CHECKING:
    from arcloom.convert.projection.tables import Projection

Name = str | os.PathLike[str]
Sentences = Inputs | Iterable[Sentence]


@dataclass
class Reader:
    """How to read, and the count of what was skipped. `read` explains the options."""

    format: str | None = None
    rules: Name | None = None
    projection: Name | None = None
    encoding: str | None = None
    drop_punct: bool = False
    skip_invalid: bool = False
    check_heads: bool = True
    on_invalid: Callable[[DataError], None] | None = None
    skipped: int = 0

    def __post_init__(self) -> None:
        if self.format is not None and self.format not in READERS:
            raise UsageError(unknown("input format", self.format, READERS))
        self.head_rules = None if self.rules is None else Rules.load(self.rules)

    def sentences(self, inputs: Inputs) -> Iterator[Sentence]:
        """The sentences of files and folders."""
        for source, format in self.files(inputs):
            yield from self.converted(source, format)
        self.report()

    def trees(self, inputs: Inputs) -> Iterator[Sentence]:
        """The sentences, for work that needs their heads. One without is invalid."""
        for source, format in self.files(inputs):
            for sentence in self.converted(source, format):
                try:
                    sentence.require_heads()
                except DataError as error:
                    self.reject(error)
                else:
                    yield sentence
        self.report()

    def given(self, data: Sentences) -> Iterator[Sentence]:
        """Sentences as they are, or those of files."""
        items: Iterator[Any] = iter([data] if isinstance(data, str | os.PathLike) else data)
        for first in items:
            everything = itertools.chain([first], items)
            yield from everything if isinstance(first, Sentence) else self.sentences(everything)

    def files(self, inputs: Inputs) -> Iterator[tuple[Source, str]]:
        """Each file, open, with its format. A folder's files in no format are passed over."""
        for path in as_paths(inputs):
            self._seen: set[str] = set()
            if not os.path.isdir(path):
                yield from self._opened(path, in_folder=False)
                continue
            found = 0
            for file in files_in(path):
                for opened in self._opened(file, in_folder=True):
                    found += 1
                    yield opened
            if not found:
                self.reject(DataError("no file in this folder can be read", path, skippable=False))

    def converted(
        self, source: Source, format: str, items: Iterable[Item] | None = None
    ) -> Iterator[Sentence]:
        """The sentences of an open file, or of some `items` read from it."""
        for item in self.items(source, format, items):
            try:
                sentence = self._from_tree(item) if isinstance(item, Tree) else item
                if sentence is not None and self.drop_punct:
                    sentence = without_punctuation(sentence)
            except DataError as error:
                self.reject(error)
                continue
            if sentence:
                yield sentence
            else:
                log.warning("%s:%d: left out, since no word remains", item.path, item.line)

    def items(
        self, source: Source, format: str, items: Iterable[Item] | None = None
    ) -> Iterator[Sentence | Tree]:
        """What a file holds, unconverted, with the files that it includes."""
        wishes = Wishes(self.check_heads, bool(self.head_rules and self.head_rules.file.lemmas))
        try:
            for item in READERS[format](source, wishes) if items is None else items:
                if isinstance(item, Include):
                    for included in self._opened(item.path, in_folder=False):
                        yield from self.items(*included)
                elif error := item if isinstance(item, DataError) else _damage(source, item):
                    self.reject(error)
                elif not isinstance(item, DataError):
                    yield item
        except DataError as error:
            if error.skippable or not self.on_invalid:
                raise
            self.on_invalid(error)

    def reject(self, error: DataError) -> None:
        """Hand an error to `on_invalid`, skip its sentence, or raise it."""
        if self.on_invalid:
            self.on_invalid(error)
        elif self.skip_invalid and error.skippable:
            self.skipped += 1
            log.warning("skipped %s", error)
        else:
            raise error

    def report(self) -> None:
        """Say how many sentences were skipped, and start counting anew."""
        if self.skipped:
            log.warning("skipped %d invalid sentence%s", self.skipped, "s" * (self.skipped > 1))
        self.skipped = 0

    def rules_for(self, tree: Tree) -> Rules:
        """The rules that were named, or else the marks of a tree that has them."""
        if self.head_rules:
            return self.head_rules
        if tree.top.head is None:
            raise UsageError(
                f"{tree.path} holds bracketed trees, which need --rules ("
                f"{', '.join(name for name in shipped('rules') if 'gbi' not in name)} or a file), "
                "or the --projection that wrote them"
            )
        return self._marks

    @cached_property
    def _marks(self) -> Rules:
        return Rules.load("gbi")

    @cached_property
    def _projection(self) -> Projection:
        from arcloom.convert.projection.tables import Projection

        return Projection.load(self.projection or "")

    def _from_tree(self, tree: Tree) -> Sentence | None:
        if self.projection is not None and self.rules is None and tree.top.head is None:
            from arcloom.convert.projection.recovery import recover

            return recover(tree, self._projection)
        rules = self.rules_for(tree)
        top = cleaned(tree, rules, self.drop_punct)
        return None if top is None else to_dependencies(tree, top, rules)

    def _opened(self, path: str, in_folder: bool) -> Iterator[tuple[Source, str]]:
        """The file, unless a master file or its folder has already led to it."""
        if (real := os.path.realpath(path)) in self._seen and not os.path.islink(path):
            return
        self._seen.add(real)
        legacy = self.head_rules.encoding if self.head_rules else None
        with Source(path, self.encoding, legacy) as source:
            try:
                sample = source.head()
            except DataError as error:
                self.reject(error)
                return
            if not sample:
                log.warning("%s: the file is empty", source.name)
            if format := self.format or detect_format(sample):
                yield source, format
            elif in_folder:
                log.warning("%s: passed over, since it is in no known format", source.name)
            else:
                self.reject(source.failure(_unrecognised(sample), line=1))


def _unrecognised(sample: str) -> str:
    if sample.startswith(("<", "{")):
        return f"the format is none of {', '.join(READERS)}"
    lines = [line for line in sample.split("\n")[:20] if line and line[0] != "#"]
    if any(all(line.count(mark) >= 2 for line in lines) for mark in "\t;") or all(
        "," in line and " " not in line for line in lines
    ):
        return "a table in no known format: columns are parted by tabs, and heads are whole numbers"
    return f"the text has no tags. {NO_TAGS}. If it is tagged, name its format with --from"


def _damage(source: Source, item: Sentence | Tree) -> DataError | None:
    """An error if the item holds bytes that could not be decoded."""
    if not source.damaged:
        return None
    if isinstance(item, Tree):
        lemmas = [leaf.word.lemma for leaf in item.top.leaves() if leaf.word]
        text = "".join([*item.comments, *lemmas, *item.top.pieces()])
    else:
        text = to_conllu(item)
    if not (cause := source.damage(text)):
        return None
    error = item.error(cause)
    error.line = source.damaged_line(item.line)
    return error


def read(
    inputs: Inputs,
    format: str | None = None,
    *,
    rules: Name | None = None,
    projection: Name | None = None,
    encoding: str | None = None,
    drop_punct: bool = False,
    skip_invalid: bool = False,
) -> Iterator[Sentence]:
    """Stream the sentences of files, folders, or `-` for standard input.

    Format and encoding are recognised unless given. Bracketed trees need head `rules`, or the
    `projection` that wrote them. A bad sentence raises `DataError`; with `skip_invalid` it is
    named on the `arcloom` logger instead.
    """
    return Reader(format, rules, projection, encoding, drop_punct, skip_invalid).sentences(inputs)
