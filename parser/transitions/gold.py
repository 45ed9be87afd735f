"""What oracles know of the gold tree: an array `gold` with a row for the root and each word."""

import numpy as np

from arcloom.parser.compiled.arrays import IntRows, Ints
from arcloom.parser.compiled.compiling import routine
from arcloom.parser.transitions.state import COUNT, LEFT, NO_WORD, RIGHT, ROOT, WORD

# ORDER is the place in the projective order, COMPONENT the top of the word's maximal projective
# component. The last two columns are a list of dependents, left to right.
HEAD, DEPENDENTS, ORDER, COMPONENT, FIRST_DEPENDENT, NEXT_SIBLING = range(6)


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
def can_attach(cells: IntRows, gold: IntRows, head: int, dependent: int) -> bool:
    """Whether the arc between two items is gold, and the dependent has all its own dependents."""
    word = cells[dependent, WORD]
    if word <= ROOT or gold[word, HEAD] != cells[head, WORD]:
        return False
    attached = cells[dependent, LEFT + COUNT] + cells[dependent, RIGHT + COUNT]
    return bool(attached == gold[word, DEPENDENTS])
