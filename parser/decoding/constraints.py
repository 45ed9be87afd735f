"""Which moves and labels are allowed. Greedy search, the beam and confidence all ask here."""

from typing import NamedTuple

import numpy as np

from arcloom.parser.compiler.arrays import Flags, IntRows, Ints
from arcloom.parser.compiler.kernels import routine
from arcloom.parser.decoding.ud_rules import BARRED_BY_DEPENDENT, BARRED_BY_HEAD, GIVES
from arcloom.parser.network.scorer import Scorer, Scratch, best_output, group_of
from arcloom.parser.transitions.given import load_given
from arcloom.parser.transitions.state import (
    FIRST_ITEM,
    MOVES,
    NO_LABEL,
    NO_MOVE,
    NO_WORD,
    RELATIONS,
    WORD,
)
from arcloom.parser.transitions.systems import arc_of, focus, keeps

# What it costs an arc, in log-probability, that none of its labels is allowed.
_NO_LABEL_LOSS = 10.0


class Limits(NamedTuple):
    """`rules` are those for the decoder's labels, and `bits` those that each word starts with.

    Each word has one of `heads` or NO_WORD, and one of `labels` or NO_LABEL; or else both arrays
    are empty. Those labels are plain ones, as `plain` numbers the decoder's. `given` is room for
    the arcs of one sentence.
    """

    rules: IntRows
    bits: Ints
    heads: Ints
    labels: Ints
    plain: Ints
    is_lifted: Flags
    given: IntRows


@routine
def begin_limits(limits: Limits, cells: IntRows, first: int, length: int) -> bool:
    """Call this on the first state of the sentence that starts at word `first`. It tells whether
    that has given heads."""
    if len(limits.rules):
        for word in range(length):
            cells[FIRST_ITEM + word + 1, RELATIONS] = limits.bits[first + word]
    return len(limits.heads) > 0 and load_given(limits.given, limits.heads[first : first + length])


@routine
def best_keeping(limits: Limits, cells: IntRows, state: int, scratch: Scratch) -> int:
    """Once the moves are scored, set those that lose a given arc at minus infinity."""
    scores, best = scratch.scores, NO_MOVE
    for move in range(MOVES):
        if scores[move] > -np.inf and not keeps(cells, state, limits.given, move):
            scores[move] = -np.inf
        if best == NO_MOVE or scores[move] > scores[best]:
            best = move
    return best


@routine
def _item_of(cells: IntRows, state: int, word: int) -> int:
    left, right, coming = focus(cells, state)
    return left if cells[left, WORD] == word else right if cells[right, WORD] == word else coming


@routine
def _is_allowed(limits: Limits, label: int, word: int, dependent_bits: int, above: int) -> bool:
    """`own` and `above` are the bits of the dependent and of its head."""
    if len(limits.heads):
        if limits.is_lifted[label] and limits.heads[word] != NO_WORD:
            return False
        if limits.labels[word] != NO_LABEL:
            return bool(limits.plain[label] == limits.labels[word])
    if len(limits.rules) == 0:
        return True
    barred = dependent_bits & limits.rules[label, BARRED_BY_DEPENDENT]
    return bool(barred | (above & limits.rules[label, BARRED_BY_HEAD]) == 0)


@routine
def best_label(
    scorer: Scorer,
    limits: Limits,
    cells: IntRows,
    state: int,
    first: int,
    move: int,
    scratch: Scratch,
) -> tuple[int, int, float]:
    """For an arc from the activated state: its best output, the best allowed one, and by how much
    that is worse."""
    head, dependent = arc_of(cells, state, move)
    group, layout, scores = group_of(head, dependent), scorer.layout, scratch.scores
    best, word = best_output(scorer, group, scratch), first + dependent - 1
    if len(limits.rules) + len(limits.heads) == 0:
        return best, best, 0.0
    dependent_bits = cells[_item_of(cells, state, dependent), RELATIONS]
    above = cells[_item_of(cells, state, head), RELATIONS]
    if _is_allowed(limits, layout.label_of[best], word, dependent_bits, above):
        return best, best, 0.0
    allowed = best
    for output in range(layout.group_starts[group], layout.group_starts[group + 1]):
        is_better = allowed == best or scores[output] > scores[allowed]
        if is_better and _is_allowed(limits, layout.label_of[output], word, dependent_bits, above):
            allowed = output
    return best, allowed, _NO_LABEL_LOSS if allowed == best else scores[best] - scores[allowed]


@routine
def note_label(limits: Limits, cells: IntRows, state: int, move: int, label: int) -> None:
    """Call this just before an arc is built."""
    if len(limits.rules):
        head = _item_of(cells, state, arc_of(cells, state, move)[0])
        cells[head, RELATIONS] |= limits.rules[label, GIVES]
