"""Arc-standard (Nivre 2004): arcs join the top two items of the stack."""

from arcloom.parser.compiler.arrays import IntRows, Ints
from arcloom.parser.compiler.kernels import routine
from arcloom.parser.transitions import given as arcs
from arcloom.parser.transitions.costs import Chart
from arcloom.parser.transitions.given import awaits_left, awaits_right, may_govern
from arcloom.parser.transitions.gold import HEAD, gold_arc, needs_no_preparing
from arcloom.parser.transitions.state import (
    BUFFER,
    END,
    FIRST_ITEM,
    LEFT,
    LEFT_ARC,
    LENGTH,
    MOVES,
    NEXT,
    NO_LABEL,
    NO_WORD,
    RIGHT,
    RIGHT_ARC,
    ROOT,
    SHIFT,
    SINGLE_ROOT,
    STACK,
    SWAP,
    WORD,
    attach,
    between,
    fork,
    on_stack,
    pop,
    push,
)
from arcloom.parser.transitions.system import ARC_MOVES, EXACT, Outcome, Position, System
from arcloom.parser.transitions.tabulation import future_loss


def transition(position: Position, move: str, single_root: bool) -> Outcome | None:
    """The definition."""
    stack, buffer, _ = position
    if move == "shift" and buffer:
        return Position(stack + buffer[:1], buffer[1:]), None
    if move == "left-arc" and len(stack) > 2:
        return Position(stack[:-2] + stack[-1:], buffer), (stack[-1], stack[-2])
    if move == "right-arc" and len(stack) > (2 if single_root and buffer else 1):
        return Position(stack[:-1], buffer), (stack[-2], stack[-1])
    return None


SYSTEM = System("arc-standard", ARC_MOVES, transition, costs=EXACT)
focus, prepare_oracle = on_stack, needs_no_preparing


@routine
def is_final(cells: IntRows, state: int) -> bool:
    """Whether the root is all that is left."""
    second, _, front = on_stack(cells, state)
    return second == END and front == END


@routine
def allows(cells: IntRows, state: int, move: int, left: int, coming: int) -> bool:
    """The root is never a dependent, and a single root word is attached last."""
    if move == SHIFT:
        return coming != END
    if move == RIGHT_ARC and cells[left, WORD] == ROOT:
        return coming == END or not cells[state, SINGLE_ROOT]
    return (move == LEFT_ARC or move == RIGHT_ARC) and cells[left, WORD] > ROOT


@routine
def is_legal(cells: IntRows, state: int, move: int) -> bool:
    """Whether a move may be made."""
    second, _, front = on_stack(cells, state)
    return allows(cells, state, move, second, front)


@routine
def _may_shift(cells: IntRows, given: IntRows, left: int, right: int, word: int) -> bool:
    """An item with an arc yet to build on its left must get to the top again, and so take in all
    that is shifted on top of it. The word must be free to go below the highest such item."""
    item, before, owner = right, left, ROOT
    while cells[item, WORD] > ROOT and owner == ROOT:
        item_word = cells[item, WORD]
        if NO_WORD < given[item_word, arcs.HEAD] < item_word or awaits_left(
            cells, given, item_word, before
        ):
            owner = item_word
        item, before = before, cells[before, NEXT]
    if owner == ROOT:
        return True
    while word > owner:
        if given[word, arcs.LEFTMOST] <= owner:
            return False
        word = given[word, arcs.HEAD]
    return word == owner or word == NO_WORD


@routine
def keeps_between(
    cells: IntRows, given: IntRows, move: int, left: int, right: int, coming: int
) -> bool:
    """An arc's dependent must have all its given dependents, and no other given head."""
    if move == SHIFT:
        return _may_shift(cells, given, left, right, cells[coming, WORD])
    head, word = between(cells, left, right, move)
    before = cells[left, NEXT] if move == LEFT_ARC else left
    after = right if move == LEFT_ARC else coming
    awaits = awaits_left(cells, given, word, before) or awaits_right(cells, given, word, after)
    return may_govern(given, head, word) and not awaits


@routine
def keeps(cells: IntRows, state: int, given: IntRows, move: int) -> bool:
    """The given arcs cross no other, so none of them needs a swap."""
    second, top, front = on_stack(cells, state)
    return move != SWAP and keeps_between(cells, given, move, second, top, front)


@routine
def arc_of(cells: IntRows, state: int, move: int) -> tuple[int, int]:
    """The head and the dependent word."""
    second, top, _ = on_stack(cells, state)
    return between(cells, second, top, move)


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
def static_move(cells: IntRows, state: int, gold: IntRows) -> int:
    """Build a gold arc as soon as its dependent is whole."""
    second, top, _ = on_stack(cells, state)
    return gold_arc(cells, gold, second, top)


@routine
def move_costs(cells: IntRows, state: int, gold: IntRows, chart: Chart, costs: Ints) -> None:
    """Try each move on a fork, for which `cells` needs room after its items."""
    for move in range(MOVES):
        if is_legal(cells, state, move):
            head, dependent = arc_of(cells, state, move)
            is_wrong = move != SHIFT and gold[dependent, HEAD] != head
            trial = fork(cells, state, FIRST_ITEM + cells[state, LENGTH] + 1)
            apply(cells, trial, move, NO_LABEL)
            costs[move] = future_loss(cells, trial, gold, chart) + is_wrong
