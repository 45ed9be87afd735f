"""Arc-eager (Nivre 2003), with the static and the dynamic oracle of Goldberg and Nivre (2012).

A right dependent is attached at once, and stays on the stack until it is reduced. The derivation
ends with the buffer. As defined, that may leave words without a head; a guarded state prevents it.
"""

from arcloom.parser.compiler.arrays import IntRows, Ints
from arcloom.parser.compiler.kernels import routine
from arcloom.parser.transitions import given as arcs
from arcloom.parser.transitions.costs import Chart
from arcloom.parser.transitions.given import awaits_left, awaits_right, may_govern
from arcloom.parser.transitions.gold import FIRST_DEPENDENT, HEAD, NEXT_SIBLING, needs_no_preparing
from arcloom.parser.transitions.state import (
    BUFFER,
    COUNT,
    END,
    GUARDED,
    HAS_HEAD,
    HEADLESS,
    LEFT,
    LEFT_ARC,
    LENGTH,
    NEXT,
    NO_WORD,
    REDUCE,
    RIGHT,
    RIGHT_ARC,
    ROOT,
    SHIFT,
    SINGLE_ROOT,
    STACK,
    WORD,
    across,
    attach,
    between,
    pop,
    push,
)
from arcloom.parser.transitions.system import ARC_MOVES, EXACT, Outcome, Position, System


def transition(position: Position, move: str, single_root: bool) -> Outcome | None:
    """The definition."""
    stack, buffer, attached = position
    if move == "shift" and buffer:
        return Position(stack + buffer[:1], buffer[1:], attached), None
    if move == "left-arc" and buffer and stack[-1] != 0 and stack[-1] not in attached:
        return Position(stack[:-1], buffer, attached), (buffer[0], stack[-1])
    if move == "right-arc" and buffer:
        after = Position(stack + buffer[:1], buffer[1:], attached | {buffer[0]})
        return after, (stack[-1], buffer[0])
    if move == "reduce" and stack[-1] in attached:
        return Position(stack[:-1], buffer, attached - {stack[-1]}), None
    return None


SYSTEM = System("arc-eager", (*ARC_MOVES, "reduce"), transition, costs=EXACT, ends_with_buffer=True)
focus, prepare_oracle = across, needs_no_preparing


@routine
def is_final(cells: IntRows, state: int) -> bool:
    """Whether the buffer is empty."""
    return bool(cells[state, BUFFER] == END)


@routine
def is_legal(cells: IntRows, state: int, move: int) -> bool:
    """Guarded, the last word leaves the buffer only with a head, and once all others have theirs.

    A single root word stays on the stack, so that the root gets no second dependent.
    """
    top, front, following = across(cells, state)
    is_guarded = bool(cells[state, GUARDED])
    if front == END:
        return False
    if move == LEFT_ARC:
        return bool(cells[top, WORD] != ROOT and not cells[top, HAS_HEAD])
    if move == REDUCE:
        is_kept = bool(
            is_guarded and cells[state, SINGLE_ROOT] and cells[cells[top, NEXT], WORD] == ROOT
        )
        return bool(cells[top, HAS_HEAD] and not is_kept)
    return not is_guarded or following != END or (move == RIGHT_ARC and cells[state, HEADLESS] == 0)


@routine
def arc_of(cells: IntRows, state: int, move: int) -> tuple[int, int]:
    """The head and the dependent word."""
    top, front, _ = across(cells, state)
    return between(cells, top, front, move)


@routine
def keeps(cells: IntRows, state: int, given: IntRows, move: int) -> bool:
    """After Nivre, Goldberg and McDonald (2014). Besides, no word can get a head from its right
    once a word is pushed whose given descendants reach the sentence's end."""
    top, front, _ = across(cells, state)
    word, coming = cells[top, WORD], cells[front, WORD]
    if move == LEFT_ARC or move == REDUCE:
        is_whole = not awaits_right(cells, given, word, front)
        return is_whole and (move == REDUCE or may_govern(given, coming, word))
    last, head = coming, given[coming, arcs.HEAD]
    while given[last, arcs.RIGHTMOST] > last:
        last = given[last, arcs.RIGHTMOST]
    is_last = last == cells[state, LENGTH]
    if awaits_left(cells, given, coming, top):
        return False
    if move == SHIFT:
        return bool((head == NO_WORD or head > coming) and not is_last)
    is_taken = word == ROOT and head == NO_WORD and given[ROOT, arcs.RIGHTMOST] > ROOT
    strands = is_last and cells[state, HEADLESS] > 0
    return may_govern(given, word, coming) and not (
        strands or (is_taken and cells[state, SINGLE_ROOT] > 0)
    )


@routine
def apply(cells: IntRows, state: int, move: int, label: int) -> None:
    """Left-arc and reduce pop the stack. Right-arc and shift push the buffer's front."""
    top, front, _ = across(cells, state)
    if move == LEFT_ARC:
        attach(cells, state, front, top, LEFT, label)
    elif move == RIGHT_ARC:
        attach(cells, state, top, front, RIGHT, label)
        cells[front, HAS_HEAD] = True
    if move == LEFT_ARC or move == REDUCE:
        pop(cells, state, STACK)
    else:
        push(cells, state, STACK, pop(cells, state, BUFFER))
    cells[state, HEADLESS] += (move == SHIFT) - (move == LEFT_ARC)


@routine
def static_move(cells: IntRows, state: int, gold: IntRows) -> int:
    """Build a gold arc at once. Reduce only if the front has an arc to a word below the top."""
    top, front, _ = across(cells, state)
    word, coming = cells[top, WORD], cells[front, WORD]
    if gold[word, HEAD] == coming:
        return LEFT_ARC
    if gold[coming, HEAD] == word:
        return RIGHT_ARC
    lefts, dependent = 0, gold[coming, FIRST_DEPENDENT]
    while ROOT < dependent < coming:
        lefts, dependent = lefts + 1, gold[dependent, NEXT_SIBLING]
    return REDUCE if gold[coming, HEAD] < word or lefts > cells[front, LEFT + COUNT] else SHIFT


@routine
def move_costs(cells: IntRows, state: int, gold: IntRows, chart: Chart, costs: Ints) -> None:
    """A popped word loses its arcs to the buffer, and a pushed one those to the stack."""
    top, front, _ = across(cells, state)
    word, coming = cells[top, WORD], cells[front, WORD]
    in_buffer = on_the_stack = 0
    for other in range(coming, cells[state, LENGTH] + 1):
        in_buffer += gold[other, HEAD] == word
    item, has_head_below = top, False
    while item != END:
        on_the_stack += gold[cells[item, WORD], HEAD] == coming and not cells[item, HAS_HEAD]
        has_head_below |= gold[coming, HEAD] == cells[item, WORD]
        item = cells[item, NEXT]
    can_get_head = has_head_below or gold[coming, HEAD] > coming
    costs[LEFT_ARC] = in_buffer + (gold[word, HEAD] > coming)
    costs[REDUCE] = in_buffer
    costs[SHIFT] = on_the_stack + has_head_below
    costs[RIGHT_ARC] = on_the_stack + (can_get_head and gold[coming, HEAD] != word)
