"""Stepping through a compiled system from Python, to trace it or to check it."""

import copy

from arcloom.convert.drawing.steps import Step
from arcloom.parser.compiler.arrays import IntRows
from arcloom.parser.compiler.kernels import kernel
from arcloom.parser.transitions.state import (
    ARC_DEPENDENT,
    ARC_HEAD,
    BUFFER,
    GUARDED,
    MOVES,
    NO_LABEL,
    NO_WORD,
    STACK,
    START,
    UNLIMITED_SWAPS,
    begin,
    new_cells,
    words_in,
)
from arcloom.parser.transitions.system import System
from arcloom.parser.transitions.systems import apply, is_legal, keeps


class Machine:
    """One state of a system, changed in place. Not `guarded`, it is the system as defined."""

    def __init__(
        self,
        system: System,
        length: int,
        single_root: bool = True,
        swaps: int = UNLIMITED_SWAPS,
        guarded: bool = True,
    ) -> None:
        self.cells = new_cells(length, forks=1)
        _begin(self.cells, system.code, length, single_root, swaps)
        self.cells[START, GUARDED], self.system = guarded, system

    def copy(self) -> "Machine":
        """An independent machine in the same state."""
        twin = copy.copy(self)
        twin.cells = self.cells.copy()
        return twin

    def position(self) -> Step:
        """The stack and the buffer."""
        return Step(words_in(self.cells, START, STACK), words_in(self.cells, START, BUFFER))

    def legal_moves(self) -> list[int]:
        """The moves that may be made: none once the derivation is over."""
        return [move for move in range(MOVES) if _is_legal(self.cells, move)]

    def keeping_moves(self, given: IntRows) -> list[int]:
        """The legal moves that leave some given arcs within reach."""
        return [move for move in self.legal_moves() if _keeps(self.cells, given, move)]

    def apply(self, move: int, label: int = NO_LABEL) -> tuple[int, int] | None:
        """Make a legal move. Give the head and the dependent of its arc."""
        _apply(self.cells, move, label)
        head, dependent = int(self.cells[START, ARC_HEAD]), int(self.cells[START, ARC_DEPENDENT])
        return None if dependent == NO_WORD else (head, dependent)

    def step(self, move: int, label: int = NO_LABEL) -> Step:
        """Make a legal move, and describe it with the state before it."""
        before = self.position()
        return before._replace(move=self.system.moves[move], arc=self.apply(move, label))


@kernel
def _begin(cells: IntRows, system: int, length: int, single_root: bool, swaps: int) -> None:
    begin(cells, system, length, single_root, swaps)


@kernel
def _is_legal(cells: IntRows, move: int) -> bool:
    return is_legal(cells, START, move)


@kernel
def _keeps(cells: IntRows, given: IntRows, move: int) -> bool:
    return keeps(cells, START, given, move)


@kernel
def _apply(cells: IntRows, move: int, label: int) -> None:
    apply(cells, START, move, label)
