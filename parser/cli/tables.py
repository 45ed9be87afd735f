"""Tables of results, for the terminal or for a paper."""

import csv
import sys
from collections.abc import Callable, Sequence

from arcloom.convert.core.errors import UsageError, unknown
from arcloom.convert.drawing.printable import printable
from arcloom.parser.cli.console import print_table

Table = Sequence[Sequence[object]]
_LATEX = {mark: "\\" + mark for mark in "&%$#_{}"} | {
    "\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}",
    "<": "$<$", ">": "$>$", "|": r"\textbar{}",
}  # fmt: skip


def _cells(row: Sequence[object]) -> list[str]:
    return [f"{cell:.2f}" if isinstance(cell, float) else printable(str(cell)) for cell in row]


def _markdown(table: Table) -> None:
    head, *rows = ([cell.replace("|", "\\|") for cell in _cells(row)] for row in table)
    for row in (head, ["---", *["---:"] * (len(head) - 1)], *rows):
        print(f"| {' | '.join(row)} |")


def _csv(table: Table) -> None:
    csv.writer(sys.stdout, lineterminator="\n").writerows(map(_cells, table))


def _latex(table: Table) -> None:
    head, *rows = (
        " & ".join(cell.translate(str.maketrans(_LATEX)) for cell in _cells(row)) + r" \\"
        for row in table
    )
    opening = rf"\begin{{tabular}}{{l{'r' * (len(table[0]) - 1)}}}"
    print(opening, r"\hline", head, r"\hline", *rows, r"\hline", r"\end{tabular}", sep="\n")


STYLES = {"text": print_table, "markdown": _markdown, "csv": _csv, "latex": _latex}


def table_printer(style: str | None) -> Callable[[Sequence[Table]], None]:
    """A function that prints tables, with a blank line between them."""
    if (style := style or "text") not in STYLES:
        raise UsageError(unknown("style of table", style, STYLES))

    def print_all(tables: Sequence[Table]) -> None:
        for number, table in enumerate(table for table in tables if len(table) > 1):
            print(end="\n" * (number > 0))
            STYLES[style](table)

    return print_all
