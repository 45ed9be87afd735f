"""The texts of a file of documents, each with the comments that open it."""

from collections.abc import Iterator

from arcloom.convert.errors import DataError, log
from arcloom.convert.files.source import Source
from arcloom.convert.formats.documents import choosing
from arcloom.convert.formats.documents.records import Records, records_of
from arcloom.convert.formats.format import ReaderOptions, Text
from arcloom.convert.formats.tables.inference import DoubtError
from arcloom.convert.text.metadata import newdoc


def texts_of(
    format: str, source: Source, options: ReaderOptions, name: str
) -> Iterator[Text | DataError]:
    """The file has a `name` if it is one of several."""
    records = records_of(source, format, (options.text_column, options.id_column))
    if not records.sample:
        faults = [row for row in records.rows if isinstance(row, DataError)]
        yield from faults or [source.failure("the table has no rows", line=1)] * bool(source.head())
        return
    text, id = _places(source, records, options)
    keys, prefix, empty = list[tuple[int, str]](), f"{name}:" * bool(name), 0
    for number, row in enumerate(records.rows, 1):
        if isinstance(row, DataError):
            yield row
            continue
        line, cells = row
        if len(cells) <= text or not cells[text].strip():
            empty += bool(cells)
            continue
        if len(keys) + 1 + (id is not None) != len(cells):
            others = (at for at in range(len(cells)) if at not in (text, id))
            keys = [(at, "_".join(records.names[at].replace("=", " ").split())) for at in others]
        own = cells[id].strip() if id is not None and id < len(cells) else ""
        heading = newdoc(own or f"{prefix}{'row-' * (id is not None)}{number}")
        for at, key in keys:
            if value := cells[at].split():
                heading += f"# meta::{key} = {' '.join(value)}\n"
        yield Text(cells[text], heading, line)
    if empty:
        rows = "1 row has" if empty == 1 else f"{empty:,} rows have"
        log.warning("%s: %s no text in the column %s", source.name, rows, records.names[text])


def _places(source: Source, records: Records, options: ReaderOptions) -> tuple[int, int | None]:
    names, _, sample = records
    try:
        if options.text_column is None:
            text = choosing.text_place(names, sample)
        else:
            text = choosing.place_of(options.text_column, names)
        if options.id_column is None:
            id = choosing.id_place(names, [row for row in sample if row[text].strip()], text)
        else:
            id = choosing.place_of(options.id_column, names)
    except DoubtError as doubt:
        raise source.failure(str(doubt), line=1) from None
    ids = "the rows' numbers" if id is None else f"the column {names[id]}"
    message = f"the texts are in the column {names[text]}, and their ids are {ids}"
    if None in (options.text_column, options.id_column) and message not in options.said:
        options.said.add(message)
        log.info("%s: %s. --text-column and --id-column override this.", source.name, message)
    return text, id
