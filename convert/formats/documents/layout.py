"""How a CSV or TSV file is laid out, judged by its start: separator, quoting, titles and header."""

import itertools
import re
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from arcloom.convert.core.errors import DataError
from arcloom.convert.core.limits import MAX_LINE_BYTES
from arcloom.convert.formats.documents.delimited import (
    ANYTHING,
    NO_SEPARATOR,
    NUMBER,
    WORD,
    Dialect,
    Rows,
    declared_separator,
    kind_of,
)
from arcloom.convert.formats.documents.text_column import (
    is_id_name,
    is_text_name,
    is_title,
    prose_columns,
)
from arcloom.convert.io.source import Source

_SAMPLE_ROWS, _FEWEST_LINES, _MOST_TITLES = 200, 20, 6
_MISSING = ("na", "n/a", "nan", "null", "none", "-")


class Layout(NamedTuple):
    """`titles` rows with content stand above the `first` row, which may be a header.

    `body` is the sample's rows of data that have the right width, and `share` their part of all.
    """

    dialect: Dialect
    titles: int
    first: list[str]
    has_header: bool
    body: list[list[str]]
    share: float

    @property
    def names(self) -> list[str]:
        """Those in the header. R gives none to the column of the rows' names."""
        names = [cell.strip() for cell in self.first] if self.has_header else []
        return [""] * (len(self.dialect.kinds) - len(names)) + names


class Hints(NamedTuple):
    """What the user has said: whether there is a `header` and `quoting`, and names of columns."""

    header: bool | None = None
    quoting: bool | None = None
    columns: Sequence[str | None] = ()


def table_start(source: Source) -> str:
    """The file's head, or more if that ends within the first rows."""
    sample, size = source.head(), 1 << 20
    while size <= 2 * MAX_LINE_BYTES and (
        sample.count("\n") < _FEWEST_LINES or sample.count('"') % 2
    ):
        if len(longer := source.start(size)) <= len(sample):
            break
        sample, size = longer, 4 * size
    return sample


def layouts(sample: str, separators: str, hints: Hints, has_titles: bool = True) -> list[Layout]:
    """One for each separator that parts the first row, the best first. Else that of one column."""
    declared = declared_separator(sample)
    found = (
        _layout(sample, separator, hints, has_titles)
        for separator in declared or separators
        if separator in sample
    )
    tables = [table for table in found if table and (declared or _is_parted(table))]
    alone = None if tables else _layout(sample, NO_SEPARATOR, hints, False)
    return sorted(tables, key=_merit, reverse=True) or [alone] * bool(alone)  # type: ignore[list-item]


def _merit(layout: Layout) -> tuple[bool, float]:
    return any(map(is_text_name, layout.names)), round(layout.share, 2)


def _is_parted(layout: Layout) -> bool:
    """Unquoted lines of prose may happen to have as many commas."""
    if len(layout.first) < 2 or layout.dialect.separator == "\t":
        return len(layout.first) > 1
    if layout.has_header and not all(cell[:1] == " " for cell in layout.first[1:]):
        return True
    is_keyed = NUMBER in layout.dialect.kinds or any(map(is_text_name, layout.names))
    is_prose = all(row[-1][:1] == " " for row in layout.body) or layout.share < 0.5
    return is_keyed or not is_prose


def _layout(sample: str, separator: str, hints: Hints, has_titles: bool) -> Layout | None:
    rows = _rows(sample, Dialect(separator, quoting=hints.quoting))
    titles = _titles(rows) if has_titles and hints.header is not False else 0
    if not (sound := [row for row in rows[titles:] if row]):
        return None
    width = len(sound[0])
    if len(sound) > 1 and all(len(row) == width + 1 for row in sound[1:]):
        width += width > 1 and len({row[0] for row in sound}) == len(sound) and _is_r(sound)
    lines = [line for line in sample.split("\n", 5000)[:5000] if line]
    kinds = _kinds(lines[titles + 1 :] or lines, separator, width)
    dialect = Dialect(separator, kinds, 0, hints.quoting)
    dialect = dialect._replace(quotes=_quotes(lines, dialect, rows))
    rows = _rows(sample, dialect)[titles:]
    first = next(filter(None, rows), sound[0])
    below = [row for row in rows[1:] if row and len(row) == width]
    is_headed = len(first) < width or _has_header(first, below, hints)
    body = below if is_headed else [first, *below]
    return Layout(dialect, titles, first, is_headed, body, (1 + len(below)) / max(len(rows), 1))


def _is_r(rows: list[list[str]]) -> bool:
    return all(map(is_title, rows[0])) and all(kind_of(row[0]) == NUMBER for row in rows[1:])


def _rows(sample: str, dialect: Dialect) -> list[list[str] | None]:
    """The first rows with content, and None for each that is faulty."""
    rows = (None if isinstance(row, DataError) else row[1] for row in Rows([sample], dialect))
    filled = (row for row in rows if row is None or any(map(str.strip, row)))
    return list(itertools.islice(filled, _SAMPLE_ROWS))


def _kinds(lines: list[str], separator: str, width: int) -> tuple[str, ...]:
    """What each column holds, in the lines that have a cell for each."""
    rows = [cells for line in lines[:_SAMPLE_ROWS] if len(cells := line.split(separator)) == width]
    rows = [row for row in rows if not any('"' in cell for cell in row)] or rows[:1]
    kinds = []
    for place in range(width):
        found = {kind_of(row[place]) if '"' not in row[place] else ANYTHING for row in rows} - {
            None
        }
        kinds.append(
            NUMBER if found == {NUMBER} else WORD if found and ANYTHING not in found else ANYTHING
        )
    return tuple(kinds)


def _quotes(lines: list[str], dialect: Dialect, rows: list[list[str] | None]) -> int:
    """A program that quotes leaves no quotation mark in a bare cell, and no cell half open."""
    quoted = re.compile(r'"(?:[^"\\]|""|\\.)*+"|"(?:[^"]|"")*+"')
    split = [dialect.split(line) for line in lines]
    if any(quoted.fullmatch(cell) for cell in split[0]) and all(map(is_title, split[0])):
        return 1
    marked = [cell for cells in split if dialect.fits(cells) for cell in cells if '"' in cell]
    whole = [cell for cell in marked if quoted.fullmatch(cell.strip())]
    loose = [
        cell
        for cell in marked
        if not quoted.fullmatch(cell.strip()) and '"' in re.sub(r'""|\\"', "", cell.strip()[1:-1])
    ]
    misfits = sum(not dialect.fits(cells) for cells in split)
    mended = max(misfits - sum(not (row and dialect.fits(row)) for row in rows), 0)
    return mended + sum('"' in cell.strip()[1:-1] for cell in whole) - len(loose)


def _titles(rows: list[list[str] | None]) -> int:
    """A header below titles has the table's width, and more cells than any of them."""
    widths = Counter(len(row) for row in rows[1:] if row)
    fullest = 0
    for count, row in enumerate(rows[: _MOST_TITLES + 1]):
        filled = [cell for cell in row or () if cell.strip()]
        names_text = any(is_text_name(cell) and cell[0] != " " for cell in filled)
        if row and count and len(row) > 1 and widths[len(row)] > 1 and all(map(is_title, filled)):
            below = [
                later_row
                for later_row in rows[count + 1 :]
                if later_row and len(later_row) == len(row)
            ]
            is_clear = names_text or (fullest <= 1 and widths[len(row)] == max(widths.values()))
            is_tight = all(cell[0] != " " for cell in filled)
            if len(filled) > fullest and is_clear and is_tight and _has_header(row, below, Hints()):
                return count
        if names_text:
            break
        is_wide = row and len(row) == max(widths, key=widths.__getitem__, default=0)
        fullest = max(fullest, len(filled) if is_wide else 1)
    return 0


def _has_header(first: list[str], below: list[list[str]], hints: Hints) -> bool:
    """Whether the first row differs from the others as names do."""
    if hints.header is not None:
        return hints.header
    first = [cell.strip() for cell in first]
    named = {name.casefold() for name in hints.columns if name and not name.isdecimal()}
    if named & {cell.casefold() for cell in first}:
        return True
    columns = [[row[place].strip() for row in below] for place in range(len(first))]
    is_alike = [
        bool(cell) and _is_like(cell, column) for cell, column in zip(first, columns, strict=True)
    ]
    prose = prose_columns(first, below)
    for place, cell in enumerate(first):
        is_label = is_alike[place] or any(
            not is_title(first[column]) for column in prose if len(prose) == 1 and column != place
        )
        if (is_text_name(cell) or is_id_name(cell)) and is_title(cell) and not is_label:
            return len(first) > 1 or " " not in cell
    if len(first) == 1:
        return bool(prose) and first[0].isidentifier()
    if first in ([*map(str, range(len(first)))], ["", *map(str, range(len(first) - 1))]):
        return True  # as pandas names columns
    for cell, column in zip(first, columns, strict=True):
        is_name = kind_of(cell) in (WORD, ANYTHING) and cell.casefold() not in _MISSING
        if is_name and set(map(kind_of, column)) - {None} == {NUMBER}:
            return True
    if not below or any(is_alike) or NUMBER in map(kind_of, first):
        return False
    return all(is_title(first[place]) for place in prose or range(len(first)))


def _is_like(cell: str, column: list[str]) -> bool:
    """Whether a cell comes again below, perhaps with other digits."""
    shape = re.sub(r"\d+", "0", cell)
    count = sum(
        re.sub(r"\d+", "0", other) == shape for other in column if len(other) < 2 * len(cell) + 9
    )
    return count > (len(column) // 20 if is_text_name(cell) or is_id_name(cell) else 0)
