"""Greedy decoding: always the best allowed move."""

from typing import NamedTuple

from arcloom.parser.compiler.arrays import Bytes, Flags, IntRows, Ints
from arcloom.parser.compiler.kernels import kernel, routine
from arcloom.parser.decoding.constraints import Limits, begin_limits, best_label, note_label
from arcloom.parser.features.tokens import longest
from arcloom.parser.network.contexts import SlotVectors
from arcloom.parser.network.scorer import (
    Scorer,
    Scratch,
    activate,
    best_move,
    prefetch_word,
    scratch_for,
)
from arcloom.parser.transitions.state import NO_LABEL, START, begin, new_cells
from arcloom.parser.transitions.systems import apply, arc_of, is_arc, is_final

# Swap alone could take a quadratic number of moves. With this budget parsing is linear.
SWAPS_PER_WORD = 4
MOVES_PER_WORD = 2 + 2 * SWAPS_PER_WORD
_WORDS_AHEAD = 4


class Search(NamedTuple):
    """A model as the decoders see it. It `retries` with a beam where greedy search meets a rule."""

    scorer: Scorer
    system: int
    single_root: bool
    retries: bool


class Arcs(NamedTuple):
    """Each word's head within its sentence, and the number of its label.

    Unless `moves` is empty, a sentence's go there, from MOVES_PER_WORD times its first word on.
    """

    heads: Ints
    labels: Ints
    moves: Bytes


def decode_greedily(
    search: Search, limits: Limits, encoded: SlotVectors, arcs: Arcs, is_open: Flags
) -> None:
    """Parse the open ones of the encoded sentences into their places in `arcs`. They have no given
    arcs. One stays open if it is to be retried."""
    cells = new_cells(longest(encoded.starts))
    _decode(search, limits, encoded, cells, scratch_for(search.scorer), arcs, is_open)


@routine
def begin_search(search: Search, limits: Limits, cells: IntRows, first: int, length: int) -> bool:
    """Make START the first state of the sentence that starts at word `first`. Tell whether it has
    given heads."""
    begin(cells, search.system, length, search.single_root, SWAPS_PER_WORD * length)
    return begin_limits(limits, cells, first, length)


@routine
def best_step(
    scorer: Scorer, limits: Limits, cells: IntRows, first: int, scratch: Scratch
) -> tuple[int, int, bool]:
    """The best move in the activated state START; if it builds an arc, the best allowed label, and
    whether a better one was barred."""
    move, label, loss = best_move(scorer, cells, START, scratch), NO_LABEL, 0.0
    if is_arc(move):
        _, output, loss = best_label(scorer, limits, cells, START, first, move, scratch)
        label = scorer.layout.label_of[output]
        note_label(limits, cells, START, move, label)
    return move, label, loss > 0


@kernel
def _decode(
    search: Search,
    limits: Limits,
    encoded: SlotVectors,
    cells: IntRows,
    scratch: Scratch,
    arcs: Arcs,
    is_open: Flags,
) -> None:
    scorer, starts = search.scorer, encoded.starts
    for sentence in range(len(starts) - 1):
        if not is_open[sentence]:
            continue
        vector_of = encoded.vector_of[starts[sentence] : starts[sentence + 1]]
        first = encoded.words[starts[sentence]] if len(vector_of) else 0
        begin_search(search, limits, cells, first, len(vector_of))
        ahead, step = starts[sentence] + _WORDS_AHEAD, MOVES_PER_WORD * first
        while not is_final(cells, START):
            activate(scorer, encoded.table, cells, START, vector_of, scratch)
            move, label, is_barred = best_step(scorer, limits, cells, first, scratch)
            if is_barred and search.retries:
                break
            if is_arc(move):
                head, dependent = arc_of(cells, START, move)
                arcs.heads[first + dependent - 1], arcs.labels[first + dependent - 1] = head, label
            elif ahead < len(encoded.vector_of):
                prefetch_word(scorer, encoded.table, encoded.vector_of[ahead])
                ahead += 1
            if len(arcs.moves):
                arcs.moves[step], step = move, step + 1
            apply(cells, START, move, label)
        is_open[sentence] = not is_final(cells, START)
