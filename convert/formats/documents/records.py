"""CSV, TSV, JSON Lines and Parquet, each as names of columns and a stream of rows."""

import itertools
import json
from collections.abc import Iterator
from typing import Any, NamedTuple

from arcloom.convert.core.errors import DataError, log, quoted
from arcloom.convert.formats.documents import parquet
from arcloom.convert.formats.documents.cells import Record, as_cell
from arcloom.convert.formats.documents.delimited import Row, Rows
from arcloom.convert.formats.documents.layout import Hints, Layout, layouts, table_start
from arcloom.convert.formats.documents.text_column import is_id_name, is_text_name
from arcloom.convert.io.source import UNDECODED, Source

_SAMPLE_ROWS, _MOST_HELD, _SAMPLE_CHARACTERS, _MOST_GUESSES = 200, 100_000, 1 << 25, 20


class Records(NamedTuple):
    """JSON Lines add names as they come. `sample` is the first sound rows that have content."""

    names: list[str]
    rows: Iterator[Record | DataError]
    sample: list[list[str]]


def records_of(source: Source, format: str, hints: Hints) -> Records:
    """Parquet has no lines, so there a row's own number stands in."""
    names = list[str]()
    if format in ("csv", "tsv"):
        rows = _delimited(source, format, hints, names)
    else:
        rows = (_json_rows if format == "jsonl" else parquet.rows_in)(source, names)
    start, sound, size = [], [], 0
    for row in itertools.islice(rows, _MOST_HELD):
        start.append(row)
        if not isinstance(row, DataError) and any(map(str.strip, row[1].values())):
            sound.append(row[1])
            size += sum(map(len, row[1].values()))
        if len(sound) == _SAMPLE_ROWS or size > _SAMPLE_CHARACTERS:
            break
        if sound and source.pipe.pauses_after(_last_line(row)):
            break
    sample = [[_readable(cells.get(at, "")) for at in range(len(names))] for cells in sound]
    return Records(names, itertools.chain(start, rows), sample)


def _last_line(row: Record | DataError) -> int:
    if isinstance(row, DataError):
        return row.line
    return row[0] + sum(cell.count("\n") for cell in row[1].values())


def _readable(cell: str) -> str:
    return "" if not cell.isascii() and UNDECODED.search(cell) else cell


def _delimited(
    source: Source, format: str, hints: Hints, names: list[str]
) -> Iterator[Record | DataError]:
    said = list[str]()

    def say(line: int, guess: str) -> None:
        if guess not in said and len(said) < _MOST_GUESSES:
            said.append(guess)
            log.warning("%s:%d: %s", source.name, line, guess)

    found = layouts(table_start(source), "\t" if format == "tsv" else "\t;,|", hints)
    if not found:
        return
    layout = found[0]
    rows = iter(Rows(source.text(), layout.dialect, source.name, say))
    names += [name or str(number) for number, name in enumerate(layout.names, 1)]
    if layout.has_header:
        _pass_header(source, rows, layout, is_guess=hints.header is None)
    yield from (_fitted(source, row, len(names)) for row in rows)


def _pass_header(
    source: Source, rows: Iterator[Row | DataError], layout: Layout, is_guess: bool
) -> None:
    filled = (row for row in rows if isinstance(row, DataError) or any(map(str.strip, row[1])))
    header = next(itertools.islice(filled, layout.titles, None), (1, []))
    if isinstance(header, DataError):
        raise source.failure(header.cause, header.line)
    if cause := source.damage("".join(header[1])):
        raise source.failure(cause, header[0])
    if layout.titles:
        log.warning("%s:%d: the lines above the header are passed over", source.name, header[0])
    elif is_guess and not any(is_text_name(name) or is_id_name(name) for name in layout.names):
        log.warning(
            "%s:%d: %s is taken for the header. If it is a row of data, say --no-header",
            source.name, header[0], quoted(", ".join(layout.first)),
        )  # fmt: skip


def _fitted(source: Source, row: Row | DataError, width: int) -> Record | DataError:
    if isinstance(row, DataError):
        return row
    line, cells = row
    if source.damaged and (cause := source.damage("".join(cells))):
        return DataError(cause, source.name, line)
    if not any(map(str.strip, cells)):
        return line, dict.fromkeys(range(width if cells else 0), "")
    if len(cells) < width or any(map(str.strip, cells[width:])):
        cause = (
            f"the row has {len(cells)} cell{'s' * (len(cells) > 1)}, but the table has {width} "
            f"column{'s' * (width > 1)}. "
            "A text with the separator or a line break in it needs quotation marks"
        )
        return DataError(cause, source.name, line)
    return line, dict(enumerate(cells[:width]))


def _json_rows(source: Source, names: list[str]) -> Iterator[Record | DataError]:
    places = dict[str, int]()
    for number, line in source.lines():
        try:
            if cause := source.damage(line):
                raise ValueError(cause)
            record = json.loads(line) if line.strip() else {}
            if not isinstance(record, dict):
                raise ValueError("each line must be a JSON object")
            found = dict(_flattened(record, ""))
            "".join([*found, *found.values()]).encode()
        except (ValueError, RecursionError) as error:
            if isinstance(error, json.JSONDecodeError):
                error = ValueError(f"bad JSON at character {error.colno}: {error.msg}")
            elif isinstance(error, UnicodeError):
                error = ValueError("a \\u escape stands for half a character")
            yield DataError(str(error), source.name, number)
            continue
        for name in found:
            if places.setdefault(name, len(names)) == len(names):
                names.append(name)
        cells = {places[name]: cell for name, cell in found.items()}
        yield number, cells or ({0: ""} if line.strip() else {})


def _flattened(record: dict[str, Any], prefix: str) -> Iterator[tuple[str, str]]:
    """A field inside another is called `outer.inner`."""
    for name, value in record.items():
        if isinstance(value, dict):
            yield from _flattened(value, f"{prefix}{name}.")
        else:
            yield prefix + name, as_cell(value)
