"""Arc-standard with swap (Nivre 2009), which reorders words and so derives every tree.

The lazy oracle is that of Nivre, Kuhlmann and Hall (2009).
"""

from arcloom.parser.compiler.arrays import IntRows
from arcloom.parser.compiler.kernels import routine
from arcloom.parser.transitions import arc_standard
from arcloom.parser.transitions.costs import no_costs
from arcloom.parser.transitions.gold import COMPONENT, ORDER, find_projective_order, gold_arc
from arcloom.parser.transitions.state import (
    ARC_DEPENDENT,
    ARC_HEAD,
    BUFFER,
    END,
    LENGTH,
    NO_LABEL,
    ROOT,
    SHIFT,
    STACK,
    START,
    SWAP,
    SWAPS_LEFT,
    WORD,
    on_stack,
    pop,
    push,
)
from arcloom.parser.transitions.system import ARC_MOVES, Outcome, Position, System


def transition(position: Position, move: str, single_root: bool) -> Outcome | None:
    """The definition."""
    stack, buffer, _ = position
    if move == "swap" and len(stack) > 2 and stack[-2] < stack[-1]:
        return Position(stack[:-2] + stack[-1:], stack[-2:-1] + buffer), None
    return arc_standard.transition(position, move, single_root)


SYSTEM = System("swap", (*ARC_MOVES, "swap"), transition, ("lazy", "eager"), projective=False)
focus, is_final, arc_of, move_costs = on_stack, arc_standard.is_final, arc_standard.arc_of, no_costs
keeps = arc_standard.keeps


@routine
def is_legal(cells: IntRows, state: int, move: int) -> bool:
    """Two words are swapped only out of their original order, so that every derivation ends."""
    if move != SWAP:
        return arc_standard.is_legal(cells, state, move)
    second, top, _ = on_stack(cells, state)
    return bool(ROOT < cells[second, WORD] < cells[top, WORD] and cells[state, SWAPS_LEFT] > 0)


@routine
def apply(cells: IntRows, state: int, move: int, label: int) -> None:
    """Swap moves the second item of the stack back to the buffer."""
    if move != SWAP:
        arc_standard.apply(cells, state, move, label)
        return
    top = pop(cells, state, STACK)
    push(cells, state, BUFFER, pop(cells, state, STACK))
    push(cells, state, STACK, top)
    cells[state, SWAPS_LEFT] -= 1


@routine
def prepare_oracle(cells: IntRows, state: int, gold: IntRows, lazy: bool) -> None:
    """For the eager oracle, every word is a component of its own."""
    find_projective_order(gold, cells[state, LENGTH])
    if lazy:
        _find_components(cells, gold)


@routine
def static_move(cells: IntRows, state: int, gold: IntRows) -> int:
    """Swap words that are out of projective order, unless the top's component goes on."""
    second, top, front = on_stack(cells, state)
    move, word = gold_arc(cells, gold, second, top), cells[top, WORD]
    if move != SHIFT or second == END or gold[word, ORDER] > gold[cells[second, WORD], ORDER]:
        return move
    goes_on = front != END and gold[word, COMPONENT] == gold[cells[front, WORD], COMPONENT]
    return SHIFT if goes_on else SWAP


@routine
def _find_components(cells: IntRows, gold: IntRows) -> None:
    """Find the maximal projective components: what the oracle builds from START without swap."""
    while True:
        second, top, front = on_stack(cells, START)
        move = gold_arc(cells, gold, second, top)
        if move == SHIFT and front == END:
            break
        arc_standard.apply(cells, START, move, NO_LABEL)
        if move != SHIFT:
            gold[cells[START, ARC_DEPENDENT], COMPONENT] = cells[START, ARC_HEAD]
    for word in range(cells[START, LENGTH] + 1):
        top = word
        while gold[top, COMPONENT] != top:
            top = gold[top, COMPONENT]
        member = word
        while member != top:
            above = gold[member, COMPONENT]
            gold[member, COMPONENT] = top
            member = above
