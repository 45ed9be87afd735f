"""The rows of CSV and TSV, as spreadsheets and scripts write them. A cell may span lines."""

import csv
import io
import itertools
import re
from collections import Counter, deque
from collections.abc import Iterable, Iterator

from arcloom.convert.errors import DataError
from arcloom.convert.formats.documents.choosing import is_text_name, is_title
from arcloom.convert.limits import MAX_LINE_BYTES

# A row's first line and its cells. A blank line has none.
Row = tuple[int, list[str]]
# The separator of a table that has one column.
NO_SEPARATOR = "\x1f"
_DECLARED = re.compile(r'"?sep=(.)"?[\t,;]*\r?(\n|\r|\Z)')
_SAMPLE_ROWS, _MOST_TITLE_LINES = 200, 6


def declared_separator(sample: str) -> str | None:
    """That of a first line such as `sep=;`, which Excel understands."""
    found = _DECLARED.match(sample)
    return found[1] if found else None


def from_header(sample: str) -> tuple[int, str]:
    """How many lines of titles stand above a header that names a column of texts; and the rest."""
    lines = sample.split("\n", _MOST_TITLE_LINES + 1)
    for count, line in enumerate(lines[:-1]):
        cells = [cell.strip('"') for cell in re.split("[\t;,|]", line)]
        if any(is_text_name(cell) and cell[0] != " " for cell in cells):
            is_header = len(cells) > 1 and all(map(is_title, cells))
            if count and is_header and not declared_separator(sample):
                return count, "\n".join(lines[count:])
            break
    return 0, sample


def sample_rows(sample: str, separator: str) -> list[list[str] | None]:
    """The first rows with content, and None for each that is faulty."""
    found = itertools.islice(rows_in([sample], separator), _SAMPLE_ROWS)
    rows = [None if isinstance(row, DataError) else row[1] for row in found]
    return [row for row in rows if row is None or any(map(str.strip, row))]


def likely_separators(sample: str) -> list[str]:
    """Those that part the first row, by how many rows then have its width; at last, none."""
    if declared := declared_separator(sample):
        return [declared]
    fits = Counter[str]()
    for separator in "\t;,|":
        rows = sample_rows(sample, separator) if separator in sample else []
        if rows and rows[0] and len(rows[0]) > 1:
            fitting = sum(row is not None and len(row) == len(rows[0]) for row in rows)
            fits[separator] = 100 * fitting // len(rows)
    return [separator for separator, _ in fits.most_common()] or [NO_SEPARATOR]


def rows_in(pieces: Iterable[str], separator: str, name: str = "") -> Iterator[Row | DataError]:
    """A faulty row costs only its first line. Between tabs, a stray quotation mark is text."""
    csv.field_size_limit(max(csv.field_size_limit(), MAX_LINE_BYTES))
    lines, again, number = _lines(pieces, name), deque[str](), 1

    def following(taken: list[str]) -> Iterator[str]:
        yield taken[0]
        while line := again.popleft() if again else next(lines, ""):
            taken.append(line)
            yield line

    while line := again.popleft() if again else next(lines, ""):
        taken = [line]
        if number == 1 and declared_separator(line):
            pass
        elif '"' not in line:
            yield number, line.rstrip("\r\n").split(separator)
        else:
            try:
                cells = _quoted_cells(following(taken), line, separator)
            except csv.Error:
                again.extendleft(reversed(taken[1:]))
                del taken[1:]
                if separator not in ("\t", NO_SEPARATOR):
                    cause = "a cell opens with a quotation mark, but does not end with one"
                    yield DataError(cause, name, number)
                else:
                    yield number, line.rstrip("\r\n").split(separator)
            else:
                yield number, cells
        number += len(taken)


def _quoted_cells(lines: Iterator[str], first: str, separator: str) -> list[str]:
    is_padded = separator in ",;" and f'{separator} "' in first and f'{separator}"' not in first
    is_padded &= first[0] != '"'
    return next(csv.reader(lines, delimiter=separator, strict=True, skipinitialspace=is_padded))


def _lines(pieces: Iterable[str], name: str) -> Iterator[str]:
    """With their ends. Only LF, CRLF and CR end a line."""
    rest, count = "", 0
    for piece in pieces:
        *whole, rest = io.StringIO(rest + piece, newline="").readlines() or [""]
        yield from whole
        count += len(whole)
        if len(rest) > MAX_LINE_BYTES:
            cause = f"the line is longer than the limit of {MAX_LINE_BYTES >> 20} MB"
            raise DataError(cause, name, count + 1, skippable=False)
    if rest := rest.rstrip("\x1a"):
        yield rest
