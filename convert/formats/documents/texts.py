"""The texts of a file of documents, each with the comments that open it."""

from collections.abc import Iterator
from typing import NamedTuple

from arcloom.convert.errors import DataError, log
from arcloom.convert.files.source import Source
from arcloom.convert.formats.documents import choosing
from arcloom.convert.formats.documents.records import Records, records_of
from arcloom.convert.formats.documents.subtitles import spoken_text
from arcloom.convert.formats.tables.inference import DoubtError
from arcloom.convert.text.metadata import newdoc


class Text(NamedTuple):
    """`heading` is whole lines of comments. `line` is where the text stands in its file."""

    text: str
    heading: str
    line: int = 0


class Choice(NamedTuple):
    """The columns that the user has named."""

    text: str | None
    id: str | None


def texts_of(
    source: Source, format: str, choice: Choice, name: str, said: set[str]
) -> Iterator[Text | DataError]:
    """The file has a `name` if it is one of several. What is in `said` is not said again."""
    if format == "subtitles":
        yield Text(spoken_text(source), newdoc(name), 1)
        return
    records = records_of(source, format, choice)
    if not records.sample:
        faults = [row for row in records.rows if isinstance(row, DataError)]
        yield from faults or [source.failure("the table has no rows", line=1)] * bool(source.head())
        return
    text, id = _places(source, records, choice, said)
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


def _places(
    source: Source, records: Records, choice: Choice, said: set[str]
) -> tuple[int, int | None]:
    names, _, sample = records
    try:
        if choice.text is None:
            text = choosing.text_place(names, sample)
        else:
            text = choosing.place_of(choice.text, names)
        if choice.id is None:
            id = choosing.id_place(names, [row for row in sample if row[text].strip()], text)
        else:
            id = choosing.place_of(choice.id, names)
    except DoubtError as doubt:
        raise source.failure(str(doubt), line=1) from None
    ids = "the rows' numbers" if id is None else f"the column {names[id]}"
    message = f"the texts are in the column {names[text]}, and their ids are {ids}"
    if None in choice and message not in said:
        said.add(message)
        log.info("%s: %s. --text-column and --id-column override this.", source.name, message)
    return text, id
