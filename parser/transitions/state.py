"""Parser states, as rows of one integer array called `cells`.

The stack and the buffer are linked lists of items. An item is a word with what is known of its
dependents. A state is a row that points at the two lists, so that beam search can `fork` one in
constant time. Words count from 1, and the root is word 0.
"""

import numpy as np

from arcloom.parser.compiler.arrays import IntRows
from arcloom.parser.compiler.kernels import routine

SHIFT, LEFT_ARC, RIGHT_ARC = range(3)
# A system may have one more move.
SWAP = REDUCE = 3
MOVES = 4
NO_MOVE = -1

ROOT, NO_WORD, NO_LABEL = 0, -1, -1
UNLIMITED_SWAPS = 2**31 - 1

# Columns of an item. Each side has its outermost dependent, the next one, their labels, a count.
WORD, NEXT = 0, 1
LEFT, RIGHT = 2, 7
OUTER, INNER, OUTER_LABEL, INNER_LABEL, COUNT = range(5)
# RELATIONS is for the decoders, which note there what kinds of dependents the word has.
HAS_HEAD, RELATIONS = 12, 13
COLUMNS = 14
# Columns of a state. ARC_HEAD and ARC_DEPENDENT are the arc that the last move built.
STACK, BUFFER, SYSTEM, LENGTH, SINGLE_ROOT, SWAPS_LEFT, ARC_HEAD, ARC_DEPENDENT = range(8)
# Beam search also keeps that arc's label, the state before the move, and the move.
ARC_LABEL, PREVIOUS, LAST_MOVE = 8, 9, 12
# A GUARDED state allows only moves after which a tree can still be finished. HEADLESS counts the
# words on the stack that have no head, in systems that keep attached words there.
GUARDED, HEADLESS = 10, 11
# Rows. END closes both lists, and is an item without a word that is followed by itself.
END, START, FIRST_ITEM = 0, 1, 2
ROWS_PER_FORK = 4


def new_cells(words: int, forks: int = 0) -> IntRows:
    """Room for a sentence of up to `words` words."""
    return np.empty((FIRST_ITEM + words + 1 + forks * ROWS_PER_FORK, COLUMNS), np.int32)


@routine
def _new_item(cells: IntRows, item: int, word: int, following: int) -> None:
    cells[item, WORD], cells[item, NEXT] = word, following
    cells[item, HAS_HEAD], cells[item, RELATIONS] = False, 0
    for side in (LEFT, RIGHT):
        cells[item, side + OUTER] = cells[item, side + INNER] = NO_WORD
        cells[item, side + OUTER_LABEL] = cells[item, side + INNER_LABEL] = NO_LABEL
        cells[item, side + COUNT] = 0


@routine
def begin(cells: IntRows, system: int, length: int, single_root: bool, swaps: int) -> None:
    """Make row START the first state: the root on the stack, every word in the buffer."""
    _new_item(cells, END, NO_WORD, END)
    for word in range(length + 1):
        item = FIRST_ITEM + word
        _new_item(cells, item, word, item + 1 if ROOT < word < length else END)
    cells[START, STACK] = FIRST_ITEM
    cells[START, BUFFER] = FIRST_ITEM + 1 if length else END
    cells[START, SYSTEM], cells[START, LENGTH] = system, length
    cells[START, SINGLE_ROOT], cells[START, SWAPS_LEFT] = single_root, swaps
    cells[START, GUARDED], cells[START, HEADLESS] = True, 0
    cells[START, ARC_HEAD] = cells[START, ARC_DEPENDENT] = NO_WORD


@routine
def on_stack(cells: IntRows, state: int) -> tuple[int, int, int]:
    """The second and the top item of the stack, and the front of the buffer."""
    top = cells[state, STACK]
    return cells[top, NEXT], top, cells[state, BUFFER]


@routine
def across(cells: IntRows, state: int) -> tuple[int, int, int]:
    """The top of the stack, the front of the buffer, and the item after that."""
    front = cells[state, BUFFER]
    return cells[state, STACK], front, cells[front, NEXT]


@routine
def between(cells: IntRows, left: int, right: int, move: int) -> tuple[int, int]:
    """The head and the dependent word of an arc between two items."""
    if move == LEFT_ARC:
        return cells[right, WORD], cells[left, WORD]
    return cells[left, WORD], cells[right, WORD]


@routine
def pop(cells: IntRows, state: int, which: int) -> int:
    """Take the first item off STACK or BUFFER."""
    item: int = cells[state, which]
    cells[state, which] = cells[item, NEXT]
    return item


@routine
def push(cells: IntRows, state: int, which: int, item: int) -> None:
    """Put an item first on STACK or BUFFER."""
    cells[item, NEXT] = cells[state, which]
    cells[state, which] = item


@routine
def attach(cells: IntRows, state: int, head: int, dependent: int, side: int, label: int) -> None:
    """Build the arc between two items."""
    cells[head, side + INNER] = cells[head, side + OUTER]
    cells[head, side + INNER_LABEL] = cells[head, side + OUTER_LABEL]
    cells[head, side + OUTER] = cells[dependent, WORD]
    cells[head, side + OUTER_LABEL] = label
    cells[head, side + COUNT] += 1
    cells[state, ARC_HEAD] = cells[head, WORD]
    cells[state, ARC_DEPENDENT] = cells[dependent, WORD]


@routine
def _copy_row(cells: IntRows, source: int, target: int) -> int:
    if source == END:
        return END
    for column in range(COLUMNS):
        cells[target, column] = cells[source, column]
    return target


@routine
def fork(cells: IntRows, state: int, free: int) -> int:
    """Copy a state into ROWS_PER_FORK rows from `free` on, so that one move leaves it intact.

    A move changes at most the top two items of the stack and the front of the buffer.
    """
    copy = _copy_row(cells, state, free)
    top = _copy_row(cells, cells[state, STACK], free + 1)
    cells[top, NEXT] = _copy_row(cells, cells[top, NEXT], free + 2)
    cells[copy, STACK] = top
    cells[copy, BUFFER] = _copy_row(cells, cells[state, BUFFER], free + 3)
    return copy


def words_in(cells: IntRows, state: int, which: int) -> list[int]:
    """The words of the buffer from its front, or of the stack from its bottom."""
    words, item = [], cells[state, which]
    while item != END:
        words.append(int(cells[item, WORD]))
        item = cells[item, NEXT]
    return words[::-1] if which == STACK else words
