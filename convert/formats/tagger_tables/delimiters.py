"""Tables whose columns a spreadsheet has parted by commas or semicolons."""

import csv
from collections import Counter
from collections.abc import Iterable, Iterator

from arcloom.convert.formats.tagger_tables.cells import is_known_tag
from arcloom.convert.formats.tagger_tables.columns import header_names
from arcloom.convert.io.source import Line

_SAMPLE_LINES = 200


def find_delimiter(sample: str) -> str:
    """The comma or semicolon that gives most lines one width, and no prose; else a tab."""
    lines = [line for line in sample.split("\n")[:_SAMPLE_LINES] if line.strip() and line[0] != "#"]
    if sum("\t" in line for line in lines) * 2 >= len(lines):
        return "\t"
    for delimiter in ";,":
        rows = [_cells(line, delimiter) for line in lines if line.strip(delimiter)[:2] != '"#']
        [(width, count)] = Counter(map(len, rows)).most_common(1) or [(0, 0)]
        if width > 1 and count >= 0.7 * len(rows):
            if _is_padded_table(rows):
                rows = [[cell.strip(" ") for cell in row] for row in rows]
            cells = [cell for row in rows for cell in row]
            if sum(" " in cell for cell in cells) < 0.1 * len(cells):
                return delimiter
    return "\t"


def _is_padded_table(rows: list[list[str]]) -> bool:
    """Prose has spaces after its commas too, but neither a header nor a column of tags."""
    columns = zip(*([cell.strip(" ") for cell in row] for row in rows), strict=False)
    return bool(header_names([cell.strip(" ") for cell in rows[0]])) or any(
        sum(cell.isupper() and is_known_tag(cell) for cell in column) > max(len(column) / 2, 1)
        for column in columns
    )


def with_tabs(lines: Iterable[Line], delimiter: str) -> Iterable[Line]:
    """The lines of such a table, as if tabs parted them."""
    return lines if delimiter == "\t" else _retabbed(lines, delimiter)


def sample_with_tabs(sample: str, delimiter: str) -> str:
    """The same for a sample of a file."""
    return "\n".join(line for _, line in with_tabs(enumerate(sample.split("\n")), delimiter))


def _retabbed(lines: Iterable[Line], delimiter: str) -> Iterator[Line]:
    for number, line in lines:
        cells = _cells(line, delimiter)
        if line.startswith("# ") and any(cells[1:]):
            yield number, line
        elif any(cells[1:]):
            # Quoted again as a spreadsheet would, so that the marks are removed exactly once.
            yield number, "\t".join(_quoted(cell) if '"' in cell else cell for cell in cells)
        else:
            yield number, "".join(cells)


def _quoted(cell: str) -> str:
    return '"' + cell.replace('"', '""') + '"'


def _cells(line: str, delimiter: str) -> list[str]:
    try:
        if f'{delimiter} "' in line:
            reader = csv.reader([line.rstrip(" ")], delimiter=delimiter, skipinitialspace=True)
            return next(reader)
        return next(csv.reader([line], delimiter=delimiter, strict=True), [])
    except csv.Error:
        return line.split(delimiter)
