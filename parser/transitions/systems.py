"""The transition systems by name, and the one interface through which all code runs them.

A new system is a file, as `system` describes it, and its place in MODULES.
"""

from arcloom.convert.core.errors import UsageError, unknown
from arcloom.parser.compiler.arrays import IntRows, Ints
from arcloom.parser.compiler.kernels import routine
from arcloom.parser.transitions import (
    arc_eager,
    arc_hybrid,
    arc_hybrid_swap,
    arc_standard,
    arc_standard_queue,
    swap,
)
from arcloom.parser.transitions.costs import ILLEGAL, UNEXPLORED, Chart
from arcloom.parser.transitions.gold import load_gold
from arcloom.parser.transitions.state import (
    ARC_DEPENDENT,
    ARC_HEAD,
    LEFT_ARC,
    MOVES,
    NO_MOVE,
    NO_WORD,
    RIGHT_ARC,
    START,
    SYSTEM,
    UNLIMITED_SWAPS,
    begin,
)
from arcloom.parser.transitions.system import System

MODULES = (arc_standard, arc_standard_queue, swap, arc_eager, arc_hybrid, arc_hybrid_swap)
SYSTEMS: dict[str, System] = {
    module.SYSTEM.name: module.SYSTEM._replace(code=code) for code, module in enumerate(MODULES)
}


def find_system(name: str) -> System:
    """The system of that name."""
    if not isinstance(name, str) or name not in SYSTEMS:
        raise UsageError(unknown("system", str(name), SYSTEMS))
    return SYSTEMS[name]


@routine
def focus(cells: IntRows, state: int) -> tuple[int, int, int]:
    """The left and the right item that the network looks at, and the next item to come."""
    left, right, coming = MODULES[cells[state, SYSTEM]].focus(cells, state)
    return left, right, coming


@routine
def is_final(cells: IntRows, state: int) -> bool:
    """Whether the derivation is over."""
    return bool(MODULES[cells[state, SYSTEM]].is_final(cells, state))


@routine
def is_legal(cells: IntRows, state: int, move: int) -> bool:
    """Whether a move may be made. In a guarded state, any legal moves end in a tree."""
    return bool(MODULES[cells[state, SYSTEM]].is_legal(cells, state, move))


@routine
def keeps(cells: IntRows, state: int, given: IntRows, move: int) -> bool:
    """Whether a legal move leaves all the given arcs within reach."""
    return bool(MODULES[cells[state, SYSTEM]].keeps(cells, state, given, move))


@routine
def is_arc(move: int) -> bool:
    """Whether a move builds an arc."""
    return move == LEFT_ARC or move == RIGHT_ARC


@routine
def arc_of(cells: IntRows, state: int, move: int) -> tuple[int, int]:
    """The head and the dependent word that an arc move would join."""
    head, dependent = MODULES[cells[state, SYSTEM]].arc_of(cells, state, move)
    return head, dependent


@routine
def apply(cells: IntRows, state: int, move: int, label: int) -> None:
    """Make a legal move, in place."""
    cells[state, ARC_HEAD] = cells[state, ARC_DEPENDENT] = NO_WORD
    MODULES[cells[state, SYSTEM]].apply(cells, state, move, label)


@routine
def begin_oracle(
    cells: IntRows, gold: IntRows, heads: Ints, system: int, lazy: bool, single_root: bool
) -> None:
    """Load a gold tree, and make START the first state of its derivation."""
    load_gold(gold, heads)
    begin(cells, system, len(heads), single_root, UNLIMITED_SWAPS)
    MODULES[system].prepare_oracle(cells, START, gold, lazy)
    if lazy:  # which may have used the state up
        begin(cells, system, len(heads), single_root, UNLIMITED_SWAPS)


@routine
def oracle_move(cells: IntRows, state: int, gold: IntRows) -> int:
    """The static oracle's move, or NO_MOVE when the derivation is over or stuck."""
    if is_final(cells, state):
        return NO_MOVE
    move = int(MODULES[cells[state, SYSTEM]].static_move(cells, state, gold))
    return move if is_legal(cells, state, move) else NO_MOVE


@routine
def move_costs(cells: IntRows, state: int, gold: IntRows, chart: Chart, costs: Ints) -> None:
    """The gold arcs by which each move is worse than the best; or ILLEGAL, or UNEXPLORED."""
    MODULES[cells[state, SYSTEM]].move_costs(cells, state, gold, chart, costs)
    least = UNEXPLORED
    for move in range(MOVES):
        if is_legal(cells, state, move):
            least = min(least, costs[move])
        else:
            costs[move] = ILLEGAL
    for move in range(MOVES):
        if costs[move] != ILLEGAL and costs[move] != UNEXPLORED:
            costs[move] -= least
