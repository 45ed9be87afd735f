"""The stages of reading, put together."""

from collections.abc import Callable, Container, Iterable, Iterator
from dataclasses import replace
from typing import Any, Self

from arcloom.convert.core.errors import DataError
from arcloom.convert.core.metadata import Naming
from arcloom.convert.core.sentence import Sentence
from arcloom.convert.core.type_checks import typed
from arcloom.convert.formats.format import ReaderOptions, Text
from arcloom.convert.formats.registry import INPUTS
from arcloom.convert.formats.tagger_tables.columns import parse_columns
from arcloom.convert.io.inputs import Inputs, as_paths, has_several_files
from arcloom.convert.reader.conversion import Conversion
from arcloom.convert.reader.faults import Faults
from arcloom.convert.reader.files import File, Files
from arcloom.convert.reader.inputs import Sentences, as_files, names_or_sentences
from arcloom.convert.reader.items import Found, Items
from arcloom.convert.reader.lengths import Lengths
from arcloom.convert.reader.options import TEXT_OPTIONS, Reading, takes_reading


class Reader:
    """Without `check_heads`, bad heads are no errors; with `needs_heads`, missing ones are too.

    `on_invalid` collects all errors. Sentences of the formats in `names` get `sent_id` and `text`.
    """

    def __init__(
        self,
        reading: Reading | None = None,
        *,
        check_heads: bool = True,
        needs_heads: bool = False,
        takes_text: bool | str = False,
        names: Container[str] | None = None,
        on_invalid: Callable[[DataError], None] | None = None,
    ) -> None:
        self.reading = reading = reading or Reading()
        self.faults = Faults(reading.skip_invalid, on_invalid)
        self.conversion = Conversion(reading, needs_rules=check_heads)
        rules = self.conversion.head_rules
        self.files = Files(reading, rules.encoding if rules else None, self.faults, takes_text)
        columns = None if reading.columns is None else parse_columns(reading.columns)
        options = ReaderOptions(
            check_heads=check_heads,
            lemmas=bool(rules and rules.file.lemmas),
            columns=columns,
            text_column=reading.text_column,
            id_column=reading.id_column,
            header=reading.header,
            quoting=reading.quoting,
            bunsetsu=reading.bunsetsu,
        )
        self.items = Items(self.files, options)
        self._needs_heads, self._naming = needs_heads, Naming(several=False)
        converted = {name for name, format in INPUTS.items() if format.lacks_ids}
        if reading.projection is not None and not rules:
            # Trees that a projection wrote come back with the very comments that they had.
            converted.remove("brackets")
        self._names = converted if names is None else names

    def for_output(
        self, format: str, language_column: str | None = None, kept: tuple[str, ...] = ()
    ) -> Self:
        """Also read what an output in this format needs: markup, or more columns of a table."""
        self.items.options = replace(
            self.items.options,
            keeps_markup=format == "vertical",
            language_column=language_column,
            kept_columns=kept,
        )
        return self

    def open(self, inputs: Inputs) -> Iterator[File]:
        """The files of one run, which ends with its summary."""
        paths = as_paths(inputs)
        self._naming = Naming(several=has_several_files(paths))
        yield from self.files.of(paths)
        self.conversion.judge()
        self.faults.report()

    def of(self, file: File) -> Iterator[Sentence]:
        """The sentences of an open file."""
        lengths, sentences = Lengths(file.source.name), self.sound(self.items.of(file))
        for sentence in self._naming.named(sentences) if file.format in self._names else sentences:
            lengths.add(1, len(sentence))
            yield sentence
        lengths.judge()

    def texts(self, file: File) -> Iterator[Text]:
        """Those of an open file of documents."""
        assert file.record.texts
        found = file.record.texts(file.source, self.items.options, file.name)
        return self.faults.sift(found, from_start=False)

    def sound(self, items: Iterable[Found], from_start: bool = True) -> Iterator[Sentence]:
        """The sentences for some items, which may begin in the middle of their file."""
        results = self.conversion.of(items)
        return self.faults.sift(
            map(_with_heads, results) if self._needs_heads else results, from_start
        )

    def sentences(self, inputs: Inputs) -> Iterator[Sentence]:
        """The sentences of files and folders."""
        for file in self.open(inputs):
            yield from self.of(file)

    def given(self, data: Sentences) -> Iterator[Sentence]:
        """Sentences as they are, or those of files."""
        names, sentences = names_or_sentences(data)
        return self.sentences(names) if names else sentences


def _with_heads(result: Sentence | DataError) -> Sentence | DataError:
    try:
        if isinstance(result, Sentence):
            result.require_heads()
    except DataError as error:
        return error
    return result


@typed
@takes_reading(*TEXT_OPTIONS)
def read(
    inputs: Sentences,
    format: str | None = None,
    **reading: Any,
) -> Iterator[Sentence]:
    """Stream the sentences of files, folders, open files, NLTK's trees, or `-` for standard input.

    Bracketed trees need head `rules`, or the `projection` that wrote them.
    """
    return Reader(Reading(format=format, **reading)).sentences(as_files(inputs))
