"""Arc-hybrid with swap, and its static-dynamic oracle (de Lhoneux, Stymne and Nivre 2017).

It derives every tree, and can be trained with exploration: swap is right exactly when the top and
the front are out of projective order, and otherwise the other moves have their dynamic costs.
"""

from arcloom.parser.compiler.arrays import IntRows, Ints
from arcloom.parser.compiler.kernels import routine
from arcloom.parser.transitions import arc_hybrid
from arcloom.parser.transitions.costs import UNEXPLORED, Chart
from arcloom.parser.transitions.gold import ORDER, find_projective_order
from arcloom.parser.transitions.state import (
    BUFFER,
    END,
    LENGTH,
    MOVES,
    ROOT,
    STACK,
    SWAP,
    SWAPS_LEFT,
    WORD,
    on_stack,
    pop,
    push,
)
from arcloom.parser.transitions.system import ARC_MOVES, STATIC_DYNAMIC, Outcome, Position, System


def transition(position: Position, move: str, single_root: bool) -> Outcome | None:
    """The definition."""
    stack, buffer, _ = position
    if move == "swap" and buffer and 0 < stack[-1] < buffer[0]:
        return Position(stack[:-1], buffer[:1] + stack[-1:] + buffer[1:]), None
    return arc_hybrid.transition(position, move, single_root)


SYSTEM = System(
    "arc-hybrid-swap", (*ARC_MOVES, "swap"), transition, costs=STATIC_DYNAMIC, projective=False
)
focus, is_final, arc_of = on_stack, arc_hybrid.is_final, arc_hybrid.arc_of
keeps = arc_hybrid.keeps


@routine
def is_legal(cells: IntRows, state: int, move: int) -> bool:
    """Two words are swapped only out of their original order, so that every derivation ends."""
    if move != SWAP:
        return arc_hybrid.is_legal(cells, state, move)
    _, top, front = on_stack(cells, state)
    return bool(ROOT < cells[top, WORD] < cells[front, WORD] and cells[state, SWAPS_LEFT] > 0)


@routine
def apply(cells: IntRows, state: int, move: int, label: int) -> None:
    """Swap moves the top of the stack to the buffer, behind its front."""
    if move != SWAP:
        arc_hybrid.apply(cells, state, move, label)
        return
    front = pop(cells, state, BUFFER)
    push(cells, state, BUFFER, pop(cells, state, STACK))
    push(cells, state, BUFFER, front)
    cells[state, SWAPS_LEFT] -= 1


@routine
def prepare_oracle(cells: IntRows, state: int, gold: IntRows, lazy: bool) -> None:
    """Number the words in projective order."""
    find_projective_order(gold, cells[state, LENGTH])


@routine
def _must_swap(cells: IntRows, state: int, gold: IntRows) -> bool:
    _, top, front = on_stack(cells, state)
    return bool(front != END and gold[cells[top, WORD], ORDER] > gold[cells[front, WORD], ORDER])


@routine
def static_move(cells: IntRows, state: int, gold: IntRows) -> int:
    """Swap if that is due, and otherwise do as arc-hybrid does."""
    return SWAP if _must_swap(cells, state, gold) else arc_hybrid.static_move(cells, state, gold)


@routine
def move_costs(cells: IntRows, state: int, gold: IntRows, chart: Chart, costs: Ints) -> None:
    """Exploration never departs from the static oracle's swaps."""
    arc_hybrid.move_costs(cells, state, gold, chart, costs)
    must_swap = _must_swap(cells, state, gold)
    for move in range(MOVES):
        if (move == SWAP) != must_swap:
            costs[move] = UNEXPLORED
        elif must_swap:
            costs[move] = 0
