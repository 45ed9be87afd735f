"""The texts of a file of documents, each with the comments that open it.

Each row becomes one document, or is named: in an error, or as a row without text.
"""

import unicodedata
from collections.abc import Iterator

from arcloom.convert.core.errors import DataError, log, unknown
from arcloom.convert.core.ids import Ids
from arcloom.convert.core.metadata import meta_key, newdoc, one_line
from arcloom.convert.formats.documents import text_column
from arcloom.convert.formats.documents.layout import Hints
from arcloom.convert.formats.documents.records import Records, records_of
from arcloom.convert.formats.format import ReaderOptions, Text
from arcloom.convert.formats.tagger_tables.inference import DoubtError
from arcloom.convert.io.source import UNDECODED, Source

_MOST_NAMED = 100


def texts_of(
    format: str, source: Source, options: ReaderOptions, name: str
) -> Iterator[Text | DataError]:
    """The file has a `name` if it is one of several."""
    hints = Hints(options.header, options.quoting, (options.text_column, options.id_column))
    records = records_of(source, format, hints)
    text, id = _places(source, records, options) if records.sample else (-1, None)
    language = _language_place(source, records, options) if records.sample else None
    keys, prefix, number = _Keys(records.names), f"{name}:" * bool(name), 0
    empty, repeated = _Lines(format), _Lines(format)
    for number, row in enumerate(records.rows, 1):
        if isinstance(row, DataError):
            yield row
            continue
        line, cells = row
        content, cell_id = cells.get(text, ""), "" if id is None else cells.get(id, "").strip()
        if format == "parquet" and UNDECODED.search(content + cell_id):
            yield DataError("the row has bytes that are not UTF-8", source.name, line)
        elif _is_blank(content):
            if cells:
                empty.add(line)
        else:
            if cell_id and not options.ids.add(cell_id):
                repeated.add(line)
            heading = newdoc(cell_id or f"{prefix}{'row-' * (id is not None)}{number}")
            for at, cell in cells.items():
                is_kept = at not in (id, text) or records.names[at] in options.kept_columns
                if is_kept and (value := _value(cell)):
                    heading += f"# meta::{keys[at]} = {value}\n"
            yield Text(content, heading, line, "" if language is None else cells.get(language, ""))
    if not number and source.head():
        log.warning("%s: the table has no rows", source.name)
    if empty.count:
        column = f" in the column {one_line(records.names[text])}" if text >= 0 else ""
        log.warning("%s: %s no text%s: %s", source.name, empty.subject, column, empty)
    if repeated.count:
        log.warning("%s: %s the id of an earlier row: %s", source.name, repeated.subject, repeated)


def _is_blank(text: str) -> bool:
    return all(
        letter.isspace() or letter in "\0\u034f" or unicodedata.category(letter) == "Cf"
        for letter in text
    )


def _value(cell: str) -> str:
    if not cell.isascii() and UNDECODED.search(cell):  # a picture or the like
        return f"({len(cell.encode('utf-8', 'surrogateescape'))} bytes)"
    return one_line(cell)


class _Keys(dict[int, str]):
    """A distinct key for each column, without white space or `=`."""

    def __init__(self, names: list[str]) -> None:
        self._names, self._taken = names, Ids()

    def __missing__(self, place: int) -> str:
        for at in range(len(self), place + 1):
            key = meta_key(self._names[at])
            self[at] = self._taken.unique(key or str(at + 1), "_")
        return self[place]


class _Lines:
    """Some rows of a file, to be named in a message."""

    def __init__(self, format: str) -> None:
        self._unit, self._runs = "row" if format == "parquet" else "line", list[list[int]]()
        self.count = self._unnamed = 0

    def add(self, line: int) -> None:
        self.count += 1
        if self._runs and self._runs[-1][1] == line - 1:
            self._runs[-1][1] = line
        elif len(self._runs) < _MOST_NAMED:
            self._runs.append([line, line])
        else:
            self._unnamed += 1

    @property
    def subject(self) -> str:
        return "1 row has" if self.count == 1 else f"{self.count:,} rows have"

    def __str__(self) -> str:
        runs = ", ".join(f"{a}-{b}" if a < b else str(a) for a, b in self._runs)
        more = f" and {self._unnamed:,} more" * bool(self._unnamed)
        return f"{self._unit}{'s' * (self.count > 1)} {runs}{more}"


def _language_place(source: Source, records: Records, options: ReaderOptions) -> int | None:
    """The columns that are to be kept are looked for too."""
    try:
        for name in options.kept_columns:
            if name not in records.names:
                raise DoubtError(unknown("column", name, records.names))
        named = options.language_column
        return None if named is None else text_column.place_of(named, records.names)
    except DoubtError as doubt:
        raise source.failure(str(doubt), line=1) from None


def _places(source: Source, records: Records, options: ReaderOptions) -> tuple[int, int | None]:
    names, _, sample = records
    try:
        if options.text_column is None:
            text = text_column.text_place(names, sample)
        else:
            text = text_column.place_of(options.text_column, names)
        if options.id_column is None:
            id = text_column.id_place(names, [row for row in sample if row[text].strip()], text)
        else:
            id = text_column.place_of(options.id_column, names)
    except DoubtError as doubt:
        raise source.failure(str(doubt), line=1) from None
    ids = "the rows' numbers" if id is None else f"the column {one_line(names[id])}"
    message = f"the texts are in the column {one_line(names[text])}, and their ids are {ids}"
    flags = "--text-column and --id-column"
    if names == [str(number + 1) for number in range(len(names))] and options.header is None:
        message, flags = f"there is no header, {message}", f"--header, {flags}"
    if None in (options.text_column, options.id_column) and message not in options.said:
        options.said.add(message)
        log.info("%s: %s. %s override this.", source.name, message, flags)
    return text, id
