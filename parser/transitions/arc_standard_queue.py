"""Arc-standard as it is often taught: arcs join the stack's top and the queue's front.

The derivation ends with an empty stack and the root alone in the queue, after 2n - 1 moves.
"""

from arcloom.parser.compiled.arrays import IntRows
from arcloom.parser.compiled.compiling import routine
from arcloom.parser.transitions.state import (
    BUFFER,
    LEFT,
    LEFT_ARC,
    NEXT,
    RIGHT,
    SHIFT,
    STACK,
    attach,
    pop,
    push,
)


@routine
def focus(cells: IntRows, state: int) -> tuple[int, int, int]:
    """The left and the right item that an arc would join, and the next item to come.

    Seen so, moves are legal as in arc-standard, and the queue never runs empty.
    """
    front = cells[state, BUFFER]
    return cells[state, STACK], front, cells[front, NEXT]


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
