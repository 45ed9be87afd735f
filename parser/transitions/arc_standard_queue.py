"""Arc-standard as it is often taught: arcs join the stack's top and the queue's front.

The derivation ends with an empty stack and the root alone in the queue, after 2n - 1 moves.
"""

from arcloom.parser.compiler.arrays import IntRows
from arcloom.parser.compiler.kernels import routine
from arcloom.parser.transitions import arc_standard
from arcloom.parser.transitions.costs import no_costs
from arcloom.parser.transitions.gold import gold_arc, needs_no_preparing
from arcloom.parser.transitions.state import (
    BUFFER,
    END,
    LEFT,
    LEFT_ARC,
    RIGHT,
    SHIFT,
    STACK,
    across,
    attach,
    between,
    pop,
    push,
)
from arcloom.parser.transitions.system import ARC_MOVES, Outcome, Position, System


def transition(position: Position, move: str, single_root: bool) -> Outcome | None:
    """The definition."""
    stack, queue, _ = position
    if move == "shift" and len(queue) > 1:
        return Position(stack + queue[:1], queue[1:]), None
    if move == "left-arc" and len(stack) > 1:
        return Position(stack[:-1], queue), (queue[0], stack[-1])
    if move == "right-arc" and len(stack) > (1 if single_root and len(queue) > 1 else 0):
        return Position(stack[:-1], stack[-1:] + queue[1:]), (stack[-1], queue[0])
    return None


SYSTEM = System("arc-standard-queue", ARC_MOVES, transition)
focus, prepare_oracle, move_costs = across, needs_no_preparing, no_costs


@routine
def is_final(cells: IntRows, state: int) -> bool:
    """Whether the root is all that is left."""
    top, _, following = across(cells, state)
    return top == END and following == END


@routine
def is_legal(cells: IntRows, state: int, move: int) -> bool:
    """As in arc-standard, with the queue's front for the stack's top: it never runs empty."""
    top, _, following = across(cells, state)
    return arc_standard.allows(cells, state, move, top, following)


@routine
def keeps(cells: IntRows, state: int, given: IntRows, move: int) -> bool:
    """As in arc-standard."""
    top, front, following = across(cells, state)
    return arc_standard.keeps_between(cells, given, move, top, front, following)


@routine
def arc_of(cells: IntRows, state: int, move: int) -> tuple[int, int]:
    """The head and the dependent word."""
    top, front, _ = across(cells, state)
    return between(cells, top, front, move)


@routine
def apply(cells: IntRows, state: int, move: int, label: int) -> None:
    """Shift moves the queue's front to the stack. An arc leaves its head in the queue."""
    front = pop(cells, state, BUFFER)
    if move == SHIFT:
        push(cells, state, STACK, front)
        return
    top = pop(cells, state, STACK)
    head, dependent, side = (front, top, LEFT) if move == LEFT_ARC else (top, front, RIGHT)
    attach(cells, state, head, dependent, side, label)
    push(cells, state, BUFFER, head)


@routine
def static_move(cells: IntRows, state: int, gold: IntRows) -> int:
    """Build a gold arc as soon as its dependent is whole."""
    top, front, _ = across(cells, state)
    return gold_arc(cells, gold, top, front)
