"""The rows of CSV and TSV, as spreadsheets and scripts write them. A cell may span lines.

Spreadsheets quote a cell that holds a quotation mark. Scripts often just join the cells, and then a
text may start with a quotation mark that no rule of CSV closes. Each row is read in the way that
fits the table.
"""

import csv
import io
import re
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple

from arcloom.convert.core.errors import DataError
from arcloom.convert.core.limits import MAX_LINE_BYTES

# A row's first line and its cells. A blank line has none.
Row = tuple[int, list[str]]
# The separator of a table that has one column.
NO_SEPARATOR = "\x1f"
NUMBER, WORD, ANYTHING = "number", "word", ""
_DECLARED = re.compile(r'"?sep=(.)"?[\t,;]*\r*(\n|\r|\Z)')
_NUMBER = re.compile(r"[-+]?\d[\d.,:/T -]*(e[-+]?\d+)?Z?")
_LONGEST_FAULTY_ROW = 200


class Dialect(NamedTuple):
    """`kinds` has what each column holds, and is empty if the columns are not yet known.

    `quotes` is what the sample suggests: above 0 that cells are quoted, and below that quotation
    marks are text. The user's `quoting` overrules it.
    """

    separator: str
    kinds: tuple[str, ...] = ()
    quotes: int = 0
    quoting: bool | None = None

    def split(self, line: str) -> list[str]:
        """A line's cells, if quotation marks are text."""
        line = line.rstrip("\r\n")
        return line.split(self.separator) if line else []

    def fits(self, cells: list[str]) -> bool:
        """Whether they are as many as the columns."""
        return len(cells) == len(self.kinds) or not self.kinds

    def looks_like_row(self, line: str) -> bool:
        """Commas are common in prose, so between them more than the number of cells must fit."""
        cells = self.split(line)
        if len(cells) != len(self.kinds):
            return False
        pairs = [
            (kind, kind_of(cell)) for kind, cell in zip(self.kinds, cells, strict=True) if kind
        ]
        if any(cell_kind not in (kind, NUMBER, None) for kind, cell_kind in pairs):
            return False
        is_prose = not pairs or any(cell[:1] == " " for cell in cells[1:])
        return self.quotes < 0 or (len(cells) > 1 and (self.separator == "\t" or not is_prose))


def kind_of(cell: str) -> str | None:
    """None for an empty cell."""
    if not (cell := cell.strip()):
        return None
    if len(cell) > 100:
        return ANYTHING
    return NUMBER if _NUMBER.fullmatch(cell) else ANYTHING if " " in cell else WORD


def declared_separator(sample: str) -> str | None:
    """That of a first line such as `sep=;`, which Excel understands."""
    found = _DECLARED.match(sample)
    return found[1] if found else None


class Rows:
    """A faulty row costs only itself. `say` is told of each guess, with its line."""

    def __init__(
        self,
        pieces: Iterable[str],
        dialect: Dialect,
        name: str = "",
        say: Callable[[int, str], None] = lambda *_: None,
    ) -> None:
        csv.field_size_limit(max(csv.field_size_limit(), MAX_LINE_BYTES))
        self._lines, self._ahead = _lines(pieces, name), deque[str]()
        self._dialect, self._name, self._say = dialect, name, say
        self._lone_backslash = re.compile(rf'(\\[\\"\r\n{re.escape(dialect.separator)}])|\\')
        self._escapes, self._number = False, 1

    def __iter__(self) -> Iterator[Row | DataError]:
        dialect = self._dialect
        while line := self._peek(0):
            cells, count = dialect.split(line), 1
            is_odd = '"' in line or ("\\" in line and (self._escapes or not dialect.fits(cells)))
            if self._number == 1 and declared_separator(line):
                pass
            elif dialect.quoting is False or not is_odd:
                yield self._number, cells
            else:
                found, count = self._row(cells)
                yield found if isinstance(found, DataError) else (self._number, found)
            for _ in range(count):
                self._ahead.popleft()
            self._number += count

    def _peek(self, place: int) -> str:
        if place == len(self._ahead) and (line := next(self._lines, "")):
            self._ahead.append(line)
        return self._ahead[place] if place < len(self._ahead) else ""

    def _row(self, plain: list[str]) -> tuple[list[str] | DataError, int]:
        """The row that starts here, and its number of lines."""
        dialect, (cells, count) = self._dialect, self._unquoted()
        may_be_plain = dialect.quoting is None and dialect.fits(plain)
        is_tabbed = dialect.separator in ("\t", NO_SEPARATOR)
        if cells is None:
            fault, count = self._fault()
            runs_on = count > 1 and len(plain) > 1
            if runs_on or not (may_be_plain and (is_tabbed or dialect.quotes < 0)):
                return fault, count
        elif cells == plain or not may_be_plain:
            return cells, count
        elif count == 1:
            if dialect.quotes >= 0 and dialect.fits(cells):
                return cells, count
        else:
            others = [line for line in list(self._ahead)[1:count] if line.strip()]
            are_rows = 2 * sum(map(dialect.looks_like_row, others)) > len(others)
            if not are_rows or (dialect.quotes > 0 and dialect.fits(cells)):
                if are_rows or (len(plain) == 1 and dialect.quotes <= 0):
                    cause = f"a quoted cell runs on to line {self._number + count - 1}"
                    self._say(self._number, f"{cause}. If those are rows, say --no-quoting")
                return cells, count
        self._say(self._number, "quotation marks are taken as text. If they are not, say --quoting")
        return plain, 1

    def _unquoted(self) -> tuple[list[str] | None, int]:
        """As CSV has it; or with a backslash before a quotation mark, as R and Spark write."""
        cells, count = self._read(self._escapes)
        if cells is None or not self._dialect.fits(cells):
            is_escaped = any("\\" in self._ahead[at] for at in range(count))
            other, other_rows = self._read(not self._escapes) if is_escaped else (None, 0)
            if other is not None and self._dialect.fits(other) and self._dialect.quotes >= 0:
                self._escapes ^= True
                return other, other_rows
        return cells, count

    def _read(self, escapes: bool) -> tuple[list[str] | None, int]:
        first, separator, count = self._ahead[0], self._dialect.separator, 0

        def lines() -> Iterator[str]:
            nonlocal count
            while line := self._peek(count):
                count += 1
                yield self._lone_backslash.sub(lambda m: m[1] or "\\\\", line) if escapes else line

        is_padded = separator in ",;" and f'{separator} "' in first and f'{separator}"' not in first
        reader = csv.reader(
            lines(),
            delimiter=separator,
            strict=True,
            skipinitialspace=is_padded and first[0] != '"',
            escapechar="\\" if escapes else None,
        )
        try:
            return next(reader), count
        except csv.Error:
            return None, count

    def _fault(self) -> tuple[DataError, int]:
        """The row goes on through lines that are no rows, if one of them closes its cell."""
        count, separator = 1, self._dialect.separator
        for at in range(1, _LONGEST_FAULTY_ROW if self._dialect.kinds else 0):
            cells = self._dialect.split(line := self._peek(at))
            opens = any(cell[:1] == '"' and len(cell) > 1 for cell in cells)
            if not line or opens or self._dialect.looks_like_row(line):
                break
            if line.rstrip().endswith('"') or f'"{separator}' in line:
                count = at + 1
                break
        cause = "a cell opens with a quotation mark, but does not end with one"
        cause += f". Its row ends on line {self._number + count - 1}" * (count > 1)
        cause += ". If quotation marks are text, say --no-quoting"
        return DataError(cause, self._name, self._number), count


def _lines(pieces: Iterable[str], name: str) -> Iterator[str]:
    """With their ends: LF, CRLF, CR, or the CR CR LF that Python writes on Windows by mistake."""
    rest, count = "", 0
    for piece in pieces:
        text = (rest + piece).replace("\r\r\n", "\r\n")
        held = "\r" * min(len(text) - len(text.rstrip("\r")), 2)
        whole = io.StringIO(text.removesuffix(held), newline="").readlines()
        rest = whole.pop() if whole and not whole[-1].endswith("\n") else ""
        yield from whole
        count, rest = count + len(whole), rest + held
        if len(rest) > MAX_LINE_BYTES:
            cause = f"the line is longer than the limit of {MAX_LINE_BYTES >> 20} MB"
            raise DataError(cause, name, count + 1, skippable=False)
    yield from io.StringIO(rest.rstrip("\x1a"), newline="")
