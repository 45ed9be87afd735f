"""Setting up the readers of CoNLL, tables and tagged text, from the start of their file."""

from collections.abc import Callable, Iterator

from arcloom.convert.core.errors import DataError, log
from arcloom.convert.formats import conll, tagged
from arcloom.convert.formats.format import Item, LineReader, ReaderOptions
from arcloom.convert.formats.markup import Structure
from arcloom.convert.formats.tagger_tables.delimiters import (
    find_delimiter,
    sample_with_tabs,
    with_tabs,
)
from arcloom.convert.formats.tagger_tables.inference import DoubtError
from arcloom.convert.formats.tagger_tables.layout import Sample, declared_attributes
from arcloom.convert.formats.tagger_tables.reader import TableReader
from arcloom.convert.io.source import Source


class Tabular:
    """A word a line. Without a `reader` for fixed columns, the file or the user tells them."""

    def __init__(self, reader: Callable[[str, bool, str], conll.ConllReader] | None = None) -> None:
        self._fixed = reader

    def read(self, source: Source, options: ReaderOptions) -> Iterator[Item]:
        """The sentences of a file."""
        delimiter = find_delimiter(source.head())
        reader = self._reader(source, options, delimiter)
        yield from reader.read(with_tabs(source.lines(), delimiter))

    def line_reader(self, source: Source, options: ReaderOptions) -> LineReader | None:
        """None unless tabs part the columns, and structures may lose their tags."""
        has_tabs = find_delimiter(source.head()) == "\t" and not options.keeps_markup
        return self._reader(source, options, "\t") if has_tabs else None

    def _reader(self, source: Source, options: ReaderOptions, delimiter: str) -> LineReader:
        sample = sample_with_tabs(source.head(), delimiter)
        if self._fixed and not options.columns:
            reader = self._fixed(source.name, options.check_heads, sample)
            reader.pipe = source.pipe
            return reader
        try:
            layout = Sample(sample).layout(options.columns or declared_attributes(sample))
        except DoubtError as doubt:
            raise _asking_for_columns(source, doubt) from None
        _announce(
            source,
            f"the columns {layout}",
            layout.is_usual or bool(declared_attributes(sample)),
            options,
        )
        return TableReader(
            source.name, layout, Structure(sample, options.keeps_markup), options.check_heads
        )


def tagged_reader(source: Source, options: ReaderOptions) -> LineReader:
    """That for the file's dialect."""
    try:
        dialect = tagged.find_dialect(source.head(), options.columns)
    except DoubtError as doubt:
        raise _asking_for_columns(source, doubt) from None
    _announce(source, str(dialect), dialect.is_usual, options)
    return tagged.TaggedReader(source.name, dialect, Structure(source.head()))


def read_tagged(source: Source, options: ReaderOptions) -> Iterator[Item]:
    """The sentences of a file of `word/TAG`."""
    yield from tagged_reader(source, options).read(source.lines())


def _asking_for_columns(source: Source, doubt: DoubtError) -> DataError:
    cause = f"{doubt}: name all columns with --columns, as in --columns form,lemma,xpos,_"
    return source.failure(cause, line=1)


def _announce(source: Source, layout: str, is_usual: bool, options: ReaderOptions) -> None:
    if not (is_usual or options.columns or layout in options.said):
        options.said.add(layout)
        log.info("%s: read as %s. --columns overrides this.", source.name, layout)
