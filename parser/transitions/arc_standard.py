"""Arc-standard (Nivre 2004): arcs join the top two items of the stack."""

from arcloom.parser.compiled.arrays import IntRows
from arcloom.parser.compiled.compiling import routine
from arcloom.parser.transitions.gold import can_attach
from arcloom.parser.transitions.state import (
    BUFFER,
    END,
    LEFT,
    LEFT_ARC,
    NEXT,
    RIGHT,
    RIGHT_ARC,
    ROOT,
    SHIFT,
    SINGLE_ROOT,
    STACK,
    WORD,
    attach,
    pop,
    push,
)


@routine
def focus(cells: IntRows, state: int) -> tuple[int, int, int]:
    """The left and the right item that an arc would join, and the next item to come."""
    top = cells[state, STACK]
    return cells[top, NEXT], top, cells[state, BUFFER]


@routine
def is_legal(cells: IntRows, state: int, move: int, left: int, coming: int) -> bool:
    """The root is never a dependent, and a single root word is attached last."""
    if move == SHIFT:
        return coming != END
    if move == RIGHT_ARC and cells[left, WORD] == ROOT:
        return coming == END or not cells[state, SINGLE_ROOT]
    return (move == LEFT_ARC or move == RIGHT_ARC) and cells[left, WORD] > ROOT


@routine
def apply(cells: IntRows, state: int, move: int, label: int) -> None:
    """Shift moves the buffer's front to the stack. An arc leaves its head on the stack."""
    if move == SHIFT:
        push(cells, state, STACK, pop(cells, state, BUFFER))
        return
    top = pop(cells, state, STACK)
    second = pop(cells, state, STACK)
    head, dependent, side = (top, second, LEFT) if move == LEFT_ARC else (second, top, RIGHT)
    attach(cells, state, head, dependent, side, label)
    push(cells, state, STACK, head)


@routine
def gold_move(cells: IntRows, gold: IntRows, left: int, right: int) -> int:
    """The static oracle: build a gold arc between two items as soon as its dependent is whole."""
    if can_attach(cells, gold, right, left):
        return LEFT_ARC
    if can_attach(cells, gold, left, right):
        return RIGHT_ARC
    return SHIFT
