"""Arc-hybrid (Kuhlmann, Gómez-Rodríguez and Satta 2011), with the oracles of Goldberg and Nivre
(2013). The top of the stack gets its head: the buffer's front, or the second item of the stack.
"""

from arcloom.parser.compiler.arrays import IntRows, Ints
from arcloom.parser.compiler.kernels import routine
from arcloom.parser.transitions import arc_standard
from arcloom.parser.transitions import given as arcs
from arcloom.parser.transitions.costs import GONE, IN_BUFFER, Chart, find_places
from arcloom.parser.transitions.given import awaits_left, awaits_right, may_govern
from arcloom.parser.transitions.gold import HEAD, ORDER, can_attach, needs_no_preparing
from arcloom.parser.transitions.state import (
    BUFFER,
    END,
    GUARDED,
    LEFT,
    LEFT_ARC,
    LENGTH,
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
    on_stack,
    pop,
    push,
)
from arcloom.parser.transitions.system import ARC_MOVES, EXACT, Outcome, Position, System


def transition(position: Position, move: str, single_root: bool) -> Outcome | None:
    """The definition. It lets the root take several dependents."""
    stack, buffer, _ = position
    if move == "shift" and buffer:
        return Position(stack + buffer[:1], buffer[1:]), None
    if move == "left-arc" and buffer and len(stack) > 1:
        return Position(stack[:-1], buffer), (buffer[0], stack[-1])
    if move == "right-arc" and len(stack) > 1:
        return Position(stack[:-1], buffer), (stack[-2], stack[-1])
    return None


SYSTEM = System("arc-hybrid", ARC_MOVES, transition, costs=EXACT)
focus, is_final, prepare_oracle = on_stack, arc_standard.is_final, needs_no_preparing


@routine
def is_legal(cells: IntRows, state: int, move: int) -> bool:
    """Guarded, a single root word is attached last."""
    second, _, front = on_stack(cells, state)
    if move == RIGHT_ARC:
        must_wait = bool(cells[state, GUARDED] and cells[state, SINGLE_ROOT] and front != END)
        return cells[second, WORD] > ROOT or (second != END and not must_wait)
    return front != END and (move == SHIFT or (move == LEFT_ARC and second != END))


@routine
def arc_of(cells: IntRows, state: int, move: int) -> tuple[int, int]:
    """The head and the dependent word."""
    second, top, front = on_stack(cells, state)
    return cells[front if move == LEFT_ARC else second, WORD], cells[top, WORD]


@routine
def keeps(cells: IntRows, state: int, given: IntRows, move: int) -> bool:
    """A shifted word gets no more dependents on its left, and no head there but the top."""
    _, top, front = on_stack(cells, state)
    if move == SHIFT:
        word = cells[front, WORD]
        loses_head = NO_WORD < given[word, arcs.HEAD] < cells[top, WORD]
        return not (loses_head or awaits_left(cells, given, word, top))
    head, word = arc_of(cells, state, move)
    is_whole = not awaits_right(cells, given, word, front)
    return move != SWAP and is_whole and may_govern(given, head, word)


@routine
def apply(cells: IntRows, state: int, move: int, label: int) -> None:
    """Shift moves the buffer's front to the stack. An arc pops its dependent."""
    if move == SHIFT:
        push(cells, state, STACK, pop(cells, state, BUFFER))
        return
    second, _, front = on_stack(cells, state)
    head, side = (front, LEFT) if move == LEFT_ARC else (second, RIGHT)
    attach(cells, state, head, pop(cells, state, STACK), side, label)


@routine
def static_move(cells: IntRows, state: int, gold: IntRows) -> int:
    """Give the top its head as soon as it is whole."""
    second, top, front = on_stack(cells, state)
    if can_attach(cells, gold, front, top):
        return LEFT_ARC
    return RIGHT_ARC if can_attach(cells, gold, second, top) else SHIFT


@routine
def _is_open(gold: IntRows, places: Ints, word: int, settled: int) -> bool:
    """Whether a word can still get its gold head.

    On the stack, it must lie right on top of its head, unless the upper of the two will yet be
    swapped back. No word will be that comes before `settled` in the projective order.
    """
    head = gold[word, HEAD]
    if places[word] == GONE or places[head] == GONE:
        return False
    if places[word] == IN_BUFFER or places[head] == IN_BUFFER:
        return True
    upper = word if places[word] < places[head] else head
    return bool(places[word] + 1 == places[head] or gold[upper, ORDER] > settled)


@routine
def move_costs(cells: IntRows, state: int, gold: IntRows, chart: Chart, costs: Ints) -> None:
    """A popped word loses its open arcs. A pushed one loses those to the stack, but for a head
    on top, unless it will be swapped back. Without swap, the projective order is the text's."""
    second, top, front = on_stack(cells, state)
    word, coming, places = cells[top, WORD], cells[front, WORD], chart.places
    length = cells[state, LENGTH]
    find_places(cells, state, places)
    settled = length + 1
    for other in range(1, length + 1):
        settled = min(settled, gold[other, ORDER]) if places[other] == IN_BUFFER else settled
    popped = pushed = 0
    for other in range(1, length + 1):
        popped += gold[other, HEAD] == word and _is_open(gold, places, other, settled)
        pushed += gold[other, HEAD] == coming and places[other] >= 0
    if word != ROOT:
        is_open = _is_open(gold, places, word, settled)
        costs[LEFT_ARC] = popped + (is_open and gold[word, HEAD] != coming)
        costs[RIGHT_ARC] = popped + (is_open and gold[word, HEAD] != cells[second, WORD])
    if front != END:
        stays = gold[coming, ORDER] == settled
        costs[SHIFT] = stays * (pushed + (places[gold[coming, HEAD]] > 0))
