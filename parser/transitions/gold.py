"""What oracles know of the gold tree: an array `gold` with a row for the root and each word."""

import numpy as np

from arcloom.parser.compiler.arrays import IntRows, Ints
from arcloom.parser.compiler.kernels import routine
from arcloom.parser.transitions.state import (
    COUNT,
    LEFT,
    LEFT_ARC,
    NO_WORD,
    RIGHT,
    RIGHT_ARC,
    ROOT,
    SHIFT,
    WORD,
)

# ORDER is the place in the projective order, COMPONENT the top of the word's maximal projective
# component. The last two columns are a list of dependents, left to right.
HEAD, DEPENDENTS, ORDER, COMPONENT, FIRST_DEPENDENT, NEXT_SIBLING = range(6)
_UNPLACED = -1


def new_gold(words: int) -> IntRows:
    """Room for a sentence of up to `words` words."""
    return np.empty((words + 1, NEXT_SIBLING + 1), np.int32)


@routine
def load_gold(gold: IntRows, heads: Ints) -> None:
    """Fill in the tree in which `heads[i]` governs word `i + 1`."""
    for word in range(len(heads) + 1):
        gold[word, HEAD] = NO_WORD if word == ROOT else heads[word - 1]
        gold[word, DEPENDENTS] = 0
        gold[word, ORDER] = gold[word, COMPONENT] = word
        gold[word, FIRST_DEPENDENT] = NO_WORD
    for word in range(len(heads), ROOT, -1):
        head = gold[word, HEAD]
        gold[head, DEPENDENTS] += 1
        gold[word, NEXT_SIBLING] = gold[head, FIRST_DEPENDENT]
        gold[head, FIRST_DEPENDENT] = word


@routine
def needs_no_preparing(cells: IntRows, state: int, gold: IntRows, lazy: bool) -> None:
    """The `prepare_oracle` of a system whose oracles need only the tree."""


@routine
def gold_arc(cells: IntRows, gold: IntRows, left: int, right: int) -> int:
    """The gold arc between two items as soon as its dependent is whole, or else SHIFT."""
    if can_attach(cells, gold, right, left):
        return LEFT_ARC
    return RIGHT_ARC if can_attach(cells, gold, left, right) else SHIFT


@routine
def can_attach(cells: IntRows, gold: IntRows, head: int, dependent: int) -> bool:
    """Whether the arc between two items is gold, and the dependent has all its own dependents."""
    word = cells[dependent, WORD]
    if word <= ROOT or gold[word, HEAD] != cells[head, WORD]:
        return False
    attached = cells[dependent, LEFT + COUNT] + cells[dependent, RIGHT + COUNT]
    return bool(attached == gold[word, DEPENDENTS])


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
