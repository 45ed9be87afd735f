"""Arc-standard with swap (Nivre 2009), which reorders words and so derives every tree.

The lazy oracle is that of Nivre, Kuhlmann and Hall (2009).
"""

from arcloom.parser.compiled.arrays import IntRows
from arcloom.parser.compiled.compiling import routine
from arcloom.parser.transitions import arc_standard
from arcloom.parser.transitions.gold import (
    COMPONENT,
    FIRST_DEPENDENT,
    HEAD,
    NEXT_SIBLING,
    ORDER,
)
from arcloom.parser.transitions.state import (
    ARC_DEPENDENT,
    ARC_HEAD,
    BUFFER,
    END,
    LENGTH,
    NO_LABEL,
    NO_WORD,
    ROOT,
    SHIFT,
    STACK,
    START,
    SWAPS_LEFT,
    WORD,
    pop,
    push,
)

_UNPLACED = -1


@routine
def can_swap(cells: IntRows, state: int) -> bool:
    """Two words are swapped only out of their original order, so that every derivation ends."""
    second, top, _ = arc_standard.focus(cells, state)
    return bool(ROOT < cells[second, WORD] < cells[top, WORD] and cells[state, SWAPS_LEFT] > 0)


@routine
def apply_swap(cells: IntRows, state: int) -> None:
    """Move the second item of the stack back to the buffer."""
    top = pop(cells, state, STACK)
    push(cells, state, BUFFER, pop(cells, state, STACK))
    push(cells, state, STACK, top)
    cells[state, SWAPS_LEFT] -= 1


@routine
def should_swap(cells: IntRows, state: int, gold: IntRows) -> bool:
    """Swap words that are out of projective order, unless the top's component goes on.

    For the eager oracle, every word is a component of its own.
    """
    second, top, front = arc_standard.focus(cells, state)
    if second == END or gold[cells[top, WORD], ORDER] > gold[cells[second, WORD], ORDER]:
        return False
    return front == END or gold[cells[top, WORD], COMPONENT] != gold[cells[front, WORD], COMPONENT]


@routine
def find_projective_order(gold: IntRows, length: int) -> None:
    """Number the words by an inorder walk, which uses up the lists of dependents."""
    for word in range(length + 1):
        gold[word, ORDER] = _UNPLACED
    word, placed = ROOT, 0
    while word != NO_WORD:
        dependent = gold[word, FIRST_DEPENDENT]
        if gold[word, ORDER] == _UNPLACED and (dependent == NO_WORD or dependent > word):
            gold[word, ORDER] = placed
            placed += 1
        if dependent == NO_WORD:
            word = gold[word, HEAD]
        else:
            gold[word, FIRST_DEPENDENT] = gold[dependent, NEXT_SIBLING]
            word = dependent


@routine
def find_components(cells: IntRows, gold: IntRows) -> None:
    """Find the maximal projective components: what the oracle builds from START without swap."""
    while True:
        second, top, front = arc_standard.focus(cells, START)
        move = arc_standard.gold_move(cells, gold, second, top)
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
