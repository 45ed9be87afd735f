"""Asking the compiled dynamic oracle from Python."""

import numpy as np

from arcloom.parser.compiled.arrays import IntRows, Ints
from arcloom.parser.compiled.compiling import kernel
from arcloom.parser.transitions.dynamic import ILLEGAL, Chart, move_costs, new_chart
from arcloom.parser.transitions.gold import load_gold, new_gold
from arcloom.parser.transitions.machine import Machine
from arcloom.parser.transitions.state import MOVES, START


def costs_of(machine: Machine, heads: Ints) -> dict[int, int]:
    """The cost of each legal move in a machine's state."""
    costs = np.empty(MOVES, np.int32)
    _costs(machine.cells, heads, new_gold(len(heads)), new_chart(len(heads)), costs)
    return {move: cost for move, cost in enumerate(costs.tolist()) if cost != ILLEGAL}


@kernel
def _costs(cells: IntRows, heads: Ints, gold: IntRows, chart: Chart, costs: Ints) -> None:
    load_gold(gold, heads)
    move_costs(cells, START, gold, chart, costs)
