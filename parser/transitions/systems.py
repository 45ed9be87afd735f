"""The transition systems by name, and the one interface through which all code runs them.

Dispatch is by an integer in the state, since kernels take no functions.
"""

from typing import NamedTuple

from arcloom.convert.errors import UsageError, unknown
from arcloom.parser.compiled.arrays import IntRows, Ints
from arcloom.parser.compiled.compiling import routine
from arcloom.parser.transitions import arc_standard, arc_standard_queue, swap
from arcloom.parser.transitions.gold import load_gold
from arcloom.parser.transitions.state import (
    ARC_DEPENDENT,
    ARC_HEAD,
    END,
    LEFT_ARC,
    NO_MOVE,
    NO_WORD,
    RIGHT_ARC,
    SHIFT,
    SWAP,
    SYSTEM,
    UNLIMITED_SWAPS,
    WORD,
    begin,
)

ARC_STANDARD, QUEUE, WITH_SWAP = range(3)


class System(NamedTuple):
    """A transition system with its static oracles, the default first."""

    name: str
    code: int
    oracles: tuple[str, ...]
    projective: bool

    def oracle(self, name: str | None) -> str:
        """Check an oracle's name, or give the default."""
        if name is not None and name not in self.oracles:
            raise UsageError(unknown(f"{self.name} oracle", name, self.oracles))
        return name or self.oracles[0]


SYSTEMS = {
    system.name: system
    for system in (
        System("arc-standard", ARC_STANDARD, ("static",), projective=True),
        System("arc-standard-queue", QUEUE, ("static",), projective=True),
        System("swap", WITH_SWAP, ("lazy", "eager"), projective=False),
    )
}


def find_system(name: str) -> System:
    """The system of that name."""
    if name not in SYSTEMS:
        raise UsageError(unknown("system", name, SYSTEMS))
    return SYSTEMS[name]


@routine
def focus(cells: IntRows, state: int) -> tuple[int, int, int]:
    """The left and the right item that an arc would join, and the next item to come."""
    if cells[state, SYSTEM] == QUEUE:
        return arc_standard_queue.focus(cells, state)
    return arc_standard.focus(cells, state)


@routine
def is_final(cells: IntRows, state: int) -> bool:
    """Whether the root is all that is left."""
    left, _, following = focus(cells, state)
    return left == END and following == END


@routine
def is_legal(cells: IntRows, state: int, move: int) -> bool:
    """Whether a move may be made. Any sequence of legal moves ends in a tree."""
    if move == SWAP:
        return bool(cells[state, SYSTEM] == WITH_SWAP) and swap.can_swap(cells, state)
    left, _, coming = focus(cells, state)
    return arc_standard.is_legal(cells, state, move, left, coming)


@routine
def is_arc(move: int) -> bool:
    """Whether a move builds an arc."""
    return move == LEFT_ARC or move == RIGHT_ARC


@routine
def arc_of(cells: IntRows, state: int, move: int) -> tuple[int, int]:
    """The head and the dependent word that an arc move would join."""
    left, right, _ = focus(cells, state)
    if move == LEFT_ARC:
        return cells[right, WORD], cells[left, WORD]
    return cells[left, WORD], cells[right, WORD]


@routine
def apply(cells: IntRows, state: int, move: int, label: int) -> None:
    """Make a legal move, in place."""
    cells[state, ARC_HEAD] = cells[state, ARC_DEPENDENT] = NO_WORD
    if move == SWAP:
        swap.apply_swap(cells, state)
    elif cells[state, SYSTEM] == QUEUE:
        arc_standard_queue.apply(cells, state, move, label)
    else:
        arc_standard.apply(cells, state, move, label)


@routine
def begin_oracle(
    cells: IntRows, gold: IntRows, heads: Ints, system: int, lazy: bool, single_root: bool
) -> None:
    """Load a gold tree, and make START the first state of its derivation."""
    load_gold(gold, heads)
    if system == WITH_SWAP:
        swap.find_projective_order(gold, len(heads))
        if lazy:
            begin(cells, system, len(heads), single_root, UNLIMITED_SWAPS)
            swap.find_components(cells, gold)
    begin(cells, system, len(heads), single_root, UNLIMITED_SWAPS)


@routine
def oracle_move(cells: IntRows, state: int, gold: IntRows) -> int:
    """The static oracle's move, or NO_MOVE when the derivation is over or stuck."""
    left, right, _ = focus(cells, state)
    move = arc_standard.gold_move(cells, gold, left, right)
    if move == SHIFT and cells[state, SYSTEM] == WITH_SWAP and swap.should_swap(cells, state, gold):
        move = SWAP
    return move if is_legal(cells, state, move) else NO_MOVE
