"""Asking a compiled dynamic oracle from Python."""

import numpy as np

from arcloom.parser.compiler.arrays import IntRows, Ints
from arcloom.parser.compiler.kernels import kernel
from arcloom.parser.transitions.costs import ILLEGAL, Chart, new_chart
from arcloom.parser.transitions.gold import new_gold
from arcloom.parser.transitions.machine import Machine
from arcloom.parser.transitions.state import MOVES, START, new_cells
from arcloom.parser.transitions.system import System
from arcloom.parser.transitions.systems import begin_oracle, move_costs


class DynamicOracle:
    """A system's costs for one gold tree."""

    def __init__(self, system: System, heads: Ints) -> None:
        self._gold, self._chart = new_gold(len(heads)), new_chart(len(heads))
        self._costs = np.empty(MOVES, np.int32)
        _prepare(new_cells(len(heads)), self._gold, heads, system.code)

    def costs(self, machine: Machine) -> dict[int, int]:
        """That of each legal move in a state that is not final."""
        _costs(machine.cells, self._gold, self._chart, self._costs)
        return {move: cost for move, cost in enumerate(self._costs.tolist()) if cost != ILLEGAL}


@kernel
def _prepare(cells: IntRows, gold: IntRows, heads: Ints, system: int) -> None:
    begin_oracle(cells, gold, heads, system, False, True)


@kernel
def _costs(cells: IntRows, gold: IntRows, chart: Chart, costs: Ints) -> None:
    move_costs(cells, START, gold, chart, costs)
