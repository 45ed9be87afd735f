"""The rows of a Parquet file, a batch at a time."""

import itertools
from collections.abc import Iterator
from contextlib import suppress
from typing import Any

from arcloom.convert.core.errors import DataError
from arcloom.convert.formats.documents.cells import Record, as_cell
from arcloom.convert.formats.documents.libraries import library
from arcloom.convert.io.source import Source

_BATCH_ROWS, _BATCH_CELLS = 2000, 100_000


def rows_in(source: Source, names: list[str]) -> Iterator[Record | DataError]:
    """`names` gets those of the columns. A field inside another is called `outer.inner`."""
    arrow, parquet = library("pyarrow", "Parquet"), library("pyarrow.parquet", "Parquet")
    numbers = itertools.count(1)
    try:
        # Reading ahead would hold the whole file in memory, on threads that outlive an error.
        file = parquet.ParquetFile(source.whole_file(), buffer_size=1 << 20, pre_buffer=False)
        size = min(_BATCH_ROWS, 1 + _BATCH_CELLS // max(len(file.schema_arrow), 1))
        for batch in file.iter_batches(size, use_threads=False):
            table = arrow.Table.from_batches([batch])
            while any(arrow.types.is_struct(field.type) for field in table.schema):
                table = table.flatten()
            names[:] = table.column_names
            cells = (map(as_cell, _values(column, arrow)) for column in table.columns)
            for row in zip(*cells, strict=True):
                yield next(numbers), dict(enumerate(row))
    except DataError:
        raise
    except (arrow.ArrowException, OSError, ValueError) as error:
        cause = f"the Parquet file is damaged or cut off: {' '.join(str(error).split())}"
        raise DataError(cause, source.name, skippable=False) from None


def _values(column: Any, arrow: Any) -> list[Any]:
    """Python cannot hold every value, such as a date after 9999, or text with bad bytes."""
    faults = (arrow.ArrowException, ValueError, OverflowError, KeyError)
    with suppress(*faults):
        return list(column.to_pylist())
    for kind in (arrow.large_binary(), arrow.large_string()):
        with suppress(*faults):
            return list(column.cast(kind).to_pylist())
    values = [None] * len(column)
    for at, value in enumerate(column):
        with suppress(*faults):
            values[at] = value.as_py()
    return values
