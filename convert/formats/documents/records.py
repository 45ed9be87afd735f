"""CSV, TSV, JSON Lines and Parquet, each as names of columns and a stream of rows."""

import itertools
import json
from collections.abc import Iterator
from typing import Any, NamedTuple

from arcloom.convert.errors import DataError, log
from arcloom.convert.files.source import Source
from arcloom.convert.formats.documents import delimited
from arcloom.convert.formats.documents.choosing import is_text_name, is_title, prose_columns
from arcloom.convert.formats.documents.delimited import Row
from arcloom.convert.formats.documents.libraries import library

_SAMPLE_ROWS, _BATCH_ROWS = 200, 2000


class Records(NamedTuple):
    """Rows have a cell for each name, or none at all. JSON Lines add names as they come.

    `sample` is the first sound rows. Parquet has no lines, so there a row's own number stands in.
    """

    names: list[str]
    rows: Iterator[Row | DataError]
    sample: list[list[str]]


def records_of(source: Source, format: str, named: tuple[str | None, ...] = ()) -> Records:
    """`named` are columns that the user has named, which shows that there is a header."""
    if format in ("csv", "tsv"):
        names, rows = _delimited(source, format, named)
    else:
        rows = (_json_rows if format == "jsonl" else _parquet_rows)(source, names := list[str]())
    start = list(itertools.islice(rows, _SAMPLE_ROWS))
    sound = (row[1] for row in start if not isinstance(row, DataError) and row[1])
    sample = [cells + [""] * (len(names) - len(cells)) for cells in sound]
    return Records(names, itertools.chain(start, rows), sample)


def has_header(rows: list[list[str]]) -> bool:
    """Whether the first row names the columns: it has no number, and no prose above prose."""
    first = [cell.strip() for cell in rows[0]]
    below = prose_columns(first, [row for row in rows[1:] if len(row) == len(first)])
    if any(is_text_name(cell) and is_title(cell) for cell in first):
        return len(first) > 1 or " " not in first[0]
    if len(first) == 1:
        return bool(below) and first[0].isidentifier()
    return all(is_title(first[place]) for place in below or range(len(first))) and not any(
        cell.replace(".", "").isdigit() for cell in first
    )


def _delimited(
    source: Source, format: str, named: tuple[str | None, ...]
) -> tuple[list[str], Iterator[Row | DataError]]:
    titles, head = delimited.from_header(source.head())
    separator = delimited.likely_separators(head)[0]
    if format == "tsv":
        separator = "\t"
    sample = [row for row in delimited.sample_rows(head, separator) if row]
    if not sample:
        return [], iter(())
    rows, names = delimited.rows_in(source.text(), separator, source.name), [""] * len(sample[0])
    first = {cell.strip().casefold() for cell in sample[0]}
    if has_header(sample) or any(n and not n.isdecimal() and n.casefold() in first for n in named):
        for row in rows:
            if isinstance(row, DataError):
                raise source.failure(row.cause, row.line)
            names = [cell.strip() for cell in row[1]]
            if row[1] == sample[0] if titles else any(names):
                break
        if titles:
            log.warning("%s: the lines above the header are passed over", source.name)
    names = [name or str(number) for number, name in enumerate(names, 1)]
    return names, (_fitted(source, row, len(names)) for row in rows)


def _fitted(source: Source, row: Row | DataError, width: int) -> Row | DataError:
    if isinstance(row, DataError):
        return row
    line, cells = row
    if source.damaged and (cause := source.damage("".join(cells))):
        return DataError(cause, source.name, line)
    if not "".join(cells).strip():
        return line, []
    if len(cells) < width or any(map(str.strip, cells[width:])):
        cause = (
            f"the row has {len(cells)} cell{'s' * (len(cells) > 1)}, but the table has {width} "
            "columns. A text with the separator or a line break in it needs quotation marks"
        )
        return DataError(cause, source.name, line)
    return line, cells[:width]


def _json_rows(source: Source, names: list[str]) -> Iterator[Row | DataError]:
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
        for name in found.keys() - places.keys() and found:
            if places.setdefault(name, len(names)) == len(names):
                names.append(name)
        yield number, [found.get(name, "") for name in names] if found else []


def _flattened(record: dict[str, Any], prefix: str) -> Iterator[tuple[str, str]]:
    """A field inside another is called `outer.inner`."""
    for name, value in record.items():
        if isinstance(value, dict):
            yield from _flattened(value, f"{prefix}{name}.")
        else:
            yield prefix + name, _as_cell(value)


def _as_cell(value: object) -> str:
    if isinstance(value, str):
        return value
    if value is None or value != value:
        return ""
    if isinstance(value, list | dict | bool):
        return json.dumps(value, ensure_ascii=False, default=str)
    return str(value)


def _parquet_rows(source: Source, names: list[str]) -> Iterator[Row | DataError]:
    arrow, parquet = library("pyarrow", "Parquet"), library("pyarrow.parquet", "Parquet")
    numbers = itertools.count(1)
    try:
        file = parquet.ParquetFile(source.whole_file(), buffer_size=1 << 20)
        names += file.schema_arrow.names
        for batch in file.iter_batches(_BATCH_ROWS, use_threads=False):
            columns = (
                own.cast(arrow.string()) if own.type == arrow.binary() and _is_text(own) else own
                for own in batch.columns
            )
            cells = (map(_as_cell, own.to_pylist()) for own in columns)
            for row in zip(*cells, strict=True):
                yield next(numbers), list(row)
    except (arrow.ArrowException, OSError, ValueError) as error:
        cause = f"the Parquet file is damaged or cut off: {' '.join(str(error).split())}"
        raise DataError(cause, source.name, skippable=False) from None


def _is_text(column: Any) -> bool:
    """Older programs store text as plain bytes."""
    try:
        b"".join(filter(None, column.to_pylist())).decode()
    except UnicodeError:
        return False
    return True
