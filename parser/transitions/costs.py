"""What the dynamic oracles share."""

from typing import NamedTuple

import numpy as np

from arcloom.parser.compiler.arrays import IntBlocks, IntRows, Ints
from arcloom.parser.compiler.kernels import routine
from arcloom.parser.transitions.state import BUFFER, END, LENGTH, MOVES, NEXT, STACK, WORD

# A word's place is its depth in the stack, with 0 for the top, or one of these.
GONE, IN_BUFFER = -2, -1
# The cost of an illegal move, and of a wrong one that exploration must not follow.
ILLEGAL, UNEXPLORED = -1, 1 << 20


class Chart(NamedTuple):
    """Scratch space: two numbers a word, and two square tables."""

    words: Ints
    places: Ints
    loss: IntBlocks


def new_chart(words: int) -> Chart:
    """Room for a sentence of up to `words` words."""
    size = words + 2
    return Chart(
        np.empty(size, np.int32), np.empty(size, np.int32), np.empty((2, size, size), np.int32)
    )


@routine
def find_places(cells: IntRows, state: int, places: Ints) -> None:
    """Note the place of the root and of each word."""
    for word in range(cells[state, LENGTH] + 1):
        places[word] = GONE
    item, depth = cells[state, STACK], 0
    while item != END:
        places[cells[item, WORD]] = depth
        item, depth = cells[item, NEXT], depth + 1
    item = cells[state, BUFFER]
    while item != END:
        places[cells[item, WORD]], item = IN_BUFFER, cells[item, NEXT]


@routine
def no_costs(cells: IntRows, state: int, gold: IntRows, chart: Chart, costs: Ints) -> None:
    """The `move_costs` of a system without a dynamic oracle."""
    for move in range(MOVES):
        costs[move] = 0
