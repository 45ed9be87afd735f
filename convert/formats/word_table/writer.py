"""Writing the table of words to a file, or making a data frame of it."""

import codecs
import csv
import io
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import IO, Any

from arcloom.convert.core.errors import log
from arcloom.convert.core.sentence import Sentence
from arcloom.convert.formats.documents.libraries import library
from arcloom.convert.formats.word_table.rows import (
    CONFIDENCE,
    WHOLE_NUMBERS,
    Cell,
    RowMaker,
    disarmed,
)

_SAMPLE_SENTENCES, _TEXT_ROWS, _GROUP_ROWS = 100, 2000, 50_000
_SPREADSHEET_ROWS = 1 << 20


class TableWriter:
    """Rows wait until there are enough of them to write."""

    def __init__(self, stream: IO[bytes], format: str, kept: Sequence[str] = ()) -> None:
        self._stream, self._format, self._kept = stream, format, kept
        self._maker: RowMaker | None = None
        # None stands for the end of a file.
        self._waiting: list[Sentence | None] = []
        self._rows: list[list[Cell]] = []
        self._parquet: Any = None
        self._written = 0

    def add(self, sentence: Sentence | None) -> None:
        """Take the next sentence, or None where another file begins."""
        self._waiting.append(sentence)
        if len(self._waiting) >= _SAMPLE_SENTENCES:
            self.flush(_GROUP_ROWS if self._format == "parquet" else _TEXT_ROWS)

    def flush(self, least: int = 1) -> None:
        """Write the rows, if there are so many."""
        if self._maker is None:
            self._maker = RowMaker(filter(None, self._waiting), self._kept)
            self._begin(self._maker.names)
        for sentence in self._waiting:
            if sentence is None:
                self._maker.end_document()
            else:
                self._rows += self._maker.rows(sentence)
        self._waiting = []
        if len(self._rows) >= least:
            (self._write_group if self._parquet else self._write_text)(self._rows)
            self._rows = []

    def hand_on(self) -> None:
        """Let a waiting reader have all rows so far. Parquet is of no use before its end."""
        if self._format != "parquet" and (self._maker or any(self._waiting)):
            self.flush()
            self._stream.flush()

    def close(self) -> None:
        """Parquet ends with an index."""
        for name in sorted(self._maker.unfilled) if self._maker else ():
            log.warning("the column %s is empty: no document has a value for it", name)
        if self._parquet:
            self._parquet.close()

    def _begin(self, names: list[str]) -> None:
        if self._format == "parquet":
            arrow = library("pyarrow", "Parquet")
            kinds = dict.fromkeys(WHOLE_NUMBERS, arrow.int64()) | {CONFIDENCE: arrow.float64()}
            schema = arrow.schema([(name, kinds.get(name, arrow.string())) for name in names])
            self._parquet = library("pyarrow.parquet", "Parquet").ParquetWriter(
                self._stream, schema
            )
        else:
            # Excel reads CSV as UTF-8 only after this mark.
            self._stream.write(codecs.BOM_UTF8 * (self._format == "csv"))
            self._write_text([list(names)])

    def _write_text(self, rows: list[list[Cell]]) -> None:
        text = io.StringIO()
        separator, end = (",", "\r\n") if self._format == "csv" else ("\t", "\n")
        csv.writer(text, delimiter=separator, lineterminator=end).writerows(
            [disarmed(cell) if isinstance(cell, str) else cell for cell in row] for row in rows
        )
        self._stream.write(text.getvalue().encode())
        if self._written <= _SPREADSHEET_ROWS < self._written + len(rows):
            log.warning(
                "the table has more than the %s rows that Excel and LibreOffice can show: "
                "open it with pandas or R, or parse into a folder",
                f"{_SPREADSHEET_ROWS:,}",
            )
        self._written += len(rows)

    def _write_group(self, rows: list[list[Cell]]) -> None:
        table = library("pyarrow", "Parquet").table
        self._parquet.write_table(
            table(list(map(list, zip(*rows, strict=True))), schema=self._parquet.schema)
        )


@contextmanager
def table_writer(stream: IO[bytes], format: str, kept: Sequence[str] = ()) -> Iterator[TableWriter]:
    """A table without words still has its columns."""
    writer = TableWriter(stream, format, kept)
    try:
        yield writer
        writer.flush()
    finally:
        writer.close()
