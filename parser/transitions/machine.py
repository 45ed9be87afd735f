"""Stepping through a compiled system from Python, to trace it or to check it."""

import copy

import numpy as np

from arcloom.convert.drawing.steps import Step
from arcloom.parser.compiled.arrays import Ints
from arcloom.parser.compiled.compiling import kernel
from arcloom.parser.transitions.dynamic import ILLEGAL, Chart, move_costs, new_chart
from arcloom.parser.transitions.gold import load_gold, new_gold
from arcloom.parser.transitions.state import (
    ARC_DEPENDENT,
    ARC_HEAD,
    BUFFER,
    LENGTH,
    MOVE_NAMES,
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
from arcloom.parser.transitions.systems import System, apply, is_legal


class Machine:
    """One state of a system, changed in place."""

    def __init__(
        self, system: System, length: int, single_root: bool = True, swaps: int = UNLIMITED_SWAPS
    ) -> None:
        self.cells = new_cells(length, forks=1)
        _begin(self.cells, system.code, length, single_root, swaps)

    def copy(self) -> "Machine":
        """An independent machine in the same state."""
        return copy.deepcopy(self)

    def position(self) -> Step:
        """The stack and the buffer."""
        return Step(words_in(self.cells, START, STACK), words_in(self.cells, START, BUFFER))

    def legal_moves(self) -> list[int]:
        """The moves that may be made: none once the derivation is over."""
        return [move for move in range(MOVES) if _is_legal(self.cells, move)]

    def apply(self, move: int, label: int = NO_LABEL) -> tuple[int, int] | None:
        """Make a legal move. Give the head and the dependent of its arc."""
        _apply(self.cells, move, label)
        head, dependent = int(self.cells[START, ARC_HEAD]), int(self.cells[START, ARC_DEPENDENT])
        return None if dependent == NO_WORD else (head, dependent)

    def step(self, move: int, label: int = NO_LABEL) -> Step:
        """Make a legal move, and describe it with the state before it."""
        before = self.position()
        return before._replace(move=MOVE_NAMES[move], arc=self.apply(move, label))

    def costs(self, heads: Ints) -> dict[int, int]:
        """The dynamic oracle's cost of each legal move of arc-standard."""
        length, costs = int(self.cells[START, LENGTH]), np.empty(MOVES, np.int32)
        _costs(self.cells, heads, new_gold(length), new_chart(length), costs)
        return {move: cost for move, cost in enumerate(costs.tolist()) if cost != ILLEGAL}


@kernel
def _begin(cells: Ints, system: int, length: int, single_root: bool, swaps: int) -> None:
    begin(cells, system, length, single_root, swaps)


@kernel
def _is_legal(cells: Ints, move: int) -> bool:
    return is_legal(cells, START, move)


@kernel
def _apply(cells: Ints, move: int, label: int) -> None:
    apply(cells, START, move, label)


@kernel
def _costs(cells: Ints, heads: Ints, gold: Ints, chart: Chart, costs: Ints) -> None:
    load_gold(gold, heads)
    move_costs(cells, START, gold, chart, costs)
