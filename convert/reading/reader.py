"""The stages of reading, put together."""

import itertools
import os
from collections.abc import Callable, Iterable, Iterator
from typing import Any

from arcloom.convert.errors import DataError
from arcloom.convert.files.inputs import Inputs
from arcloom.convert.formats.registry import Wishes
from arcloom.convert.reading.faults import Faults
from arcloom.convert.reading.files import File, Files
from arcloom.convert.reading.items import Items
from arcloom.convert.reading.options import Name, Reading
from arcloom.convert.reading.sentences import Conversion
from arcloom.convert.sentence import Sentence

Sentences = Inputs | Iterable[Sentence]


class Reader:
    """Without `check_heads`, bad heads are no errors. `on_invalid` collects all errors."""

    def __init__(
        self,
        reading: Reading | None = None,
        *,
        check_heads: bool = True,
        on_invalid: Callable[[DataError], None] | None = None,
    ) -> None:
        self.reading = reading = reading or Reading()
        self.faults = Faults(reading.skip_invalid, on_invalid)
        self.conversion = Conversion(reading, self.faults)
        rules = self.conversion.head_rules
        self.files = Files(reading, rules.encoding if rules else None, self.faults)
        wishes = Wishes(check_heads, bool(rules and rules.file.lemmas))
        self.items = Items(self.files, wishes, self.faults)

    def of(self, file: File) -> Iterator[Sentence]:
        """The sentences of an open file."""
        return self.conversion.of(self.items.of(file))

    def sentences(self, inputs: Inputs) -> Iterator[Sentence]:
        """The sentences of files and folders."""
        for file in self.files.of(inputs):
            yield from self.of(file)
        self.faults.report()

    def trees(self, inputs: Inputs) -> Iterator[Sentence]:
        """The sentences, for work that needs their heads. One without is invalid."""
        for sentence in self.sentences(inputs):
            try:
                sentence.require_heads()
            except DataError as error:
                self.faults.reject(error)
            else:
                yield sentence

    def given(self, data: Sentences) -> Iterator[Sentence]:
        """Sentences as they are, or those of files."""
        items: Iterator[Any] = iter([data] if isinstance(data, str | os.PathLike) else data)
        for first in items:
            everything = itertools.chain([first], items)
            yield from everything if isinstance(first, Sentence) else self.sentences(everything)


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
    reading = Reading(
        format=format,
        rules=rules,
        projection=projection,
        encoding=encoding,
        drop_punct=drop_punct,
        skip_invalid=skip_invalid,
    )
    return Reader(reading).sentences(inputs)
