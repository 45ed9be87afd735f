"""Arcs that a derivation must build: an array `given`, with a row for the root and for each word.

One projective tree must be able to hold them all. Each system has a routine `keeps`, which tells
whether a legal move leaves them all within reach, if they were before.
"""

from collections.abc import Iterable

import numpy as np

from arcloom.parser.compiler.arrays import IntRows, Ints
from arcloom.parser.compiler.kernels import routine
from arcloom.parser.transitions.state import END, NO_WORD, ROOT, WORD

# A word's head or NO_WORD; and its outermost dependent on each side, or else the word itself.
HEAD, LEFTMOST, RIGHTMOST = range(3)


def new_given(words: int) -> IntRows:
    """Room for a sentence of up to `words` words."""
    return np.empty((words + 1, RIGHTMOST + 1), np.int32)


def head_numbers(heads: Iterable[int | None]) -> list[int]:
    """With NO_WORD for None."""
    return [NO_WORD if head is None else head for head in heads]


@routine
def load_given(given: IntRows, heads: Ints) -> bool:
    """Fill in the arcs in which `heads[i]` governs word `i + 1`. Tell whether there are any."""
    has_any = False
    for word in range(len(heads) + 1):
        given[word, HEAD] = NO_WORD if word == ROOT else heads[word - 1]
        given[word, LEFTMOST] = given[word, RIGHTMOST] = word
    for word in range(1, len(heads) + 1):
        head = given[word, HEAD]
        if head != NO_WORD:
            given[head, LEFTMOST] = min(given[head, LEFTMOST], word)
            given[head, RIGHTMOST] = max(given[head, RIGHTMOST], word)
            has_any = True
    return has_any


@routine
def may_govern(given: IntRows, head: int, dependent: int) -> bool:
    """Whether a word's head is that one, or is not given."""
    return bool(given[dependent, HEAD] == NO_WORD or given[dependent, HEAD] == head)


@routine
def awaits_left(cells: IntRows, given: IntRows, word: int, before: int) -> bool:
    """Whether a word has yet to get a dependent on its left, given the item before it."""
    return bool(before != END and given[word, LEFTMOST] <= cells[before, WORD])


@routine
def awaits_right(cells: IntRows, given: IntRows, word: int, after: int) -> bool:
    """The same on its right, given the item after it."""
    return bool(after != END and given[word, RIGHTMOST] >= cells[after, WORD])
