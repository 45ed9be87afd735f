"""Keeping a spreadsheet from running a word as a formula."""

import re

_FORMULA = re.compile(r"'*[-=+@\t\r]")
_FIRST = frozenset("'-=+@\t\r")


def disarmed(cell: str) -> str:
    """With an apostrophe before what a spreadsheet would run. `restored` undoes exactly that."""
    return "'" + cell if cell[:1] in _FIRST and _FORMULA.match(cell) else cell


def restored(cell: str) -> str:
    """The cell before it was `disarmed`."""
    return cell[1:] if cell[:1] == "'" and _FORMULA.match(cell) else cell
