"""Greedy decoding: always the best legal move."""

from typing import NamedTuple

from arcloom.parser.compiled.arrays import Bytes, IntRows, Ints, ShortRows
from arcloom.parser.compiled.compiling import kernel, routine
from arcloom.parser.features.tokens import longest
from arcloom.parser.network.contexts import SlotVectors
from arcloom.parser.network.scorer import (
    Scorer,
    Scratch,
    activate,
    best_move,
    best_output,
    group_of,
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
    """A model as the decoders see it."""

    scorer: Scorer
    system: int
    single_root: bool


class Arcs(NamedTuple):
    """Each word's head within its sentence, and the number of its label.

    Unless `moves` is empty, a sentence's go there, from MOVES_PER_WORD times its first word on.
    """

    heads: Ints
    labels: Ints
    moves: Bytes


def decode_greedily(search: Search, encoded: SlotVectors, arcs: Arcs) -> None:
    """Parse the encoded sentences into their places in `arcs`."""
    cells = new_cells(longest(encoded.starts))
    _decode(search, encoded, cells, scratch_for(search.scorer), arcs)


@routine
def begin_search(search: Search, cells: IntRows, length: int) -> None:
    """Make START the first state of a sentence."""
    begin(cells, search.system, length, search.single_root, SWAPS_PER_WORD * length)


@routine
def best_step(
    scorer: Scorer, table: ShortRows, cells: IntRows, vector_of: Ints, scratch: Scratch
) -> tuple[int, int]:
    """The best move in the state START, and its label if it builds an arc."""
    activate(scorer, table, cells, START, vector_of, scratch)
    move, label = best_move(scorer, cells, START, scratch), NO_LABEL
    if is_arc(move):
        head, dependent = arc_of(cells, START, move)
        label = scorer.layout.label_of[best_output(scorer, group_of(head, dependent), scratch)]
    return move, label


@kernel
def _decode(
    search: Search, encoded: SlotVectors, cells: IntRows, scratch: Scratch, arcs: Arcs
) -> None:
    scorer, starts = search.scorer, encoded.starts
    for sentence in range(len(starts) - 1):
        vector_of = encoded.vector_of[starts[sentence] : starts[sentence + 1]]
        ahead = starts[sentence] + _WORDS_AHEAD
        begin_search(search, cells, len(vector_of))
        step = MOVES_PER_WORD * encoded.words[starts[sentence]] if len(vector_of) else 0
        while not is_final(cells, START):
            move, label = best_step(scorer, encoded.table, cells, vector_of, scratch)
            if is_arc(move):
                head, dependent = arc_of(cells, START, move)
                word = encoded.words[starts[sentence] + dependent - 1]
                arcs.heads[word], arcs.labels[word] = head, label
            elif ahead < len(encoded.vector_of):
                prefetch_word(scorer, encoded.table, encoded.vector_of[ahead])
                ahead += 1
            if len(arcs.moves):
                arcs.moves[step], step = move, step + 1
            apply(cells, START, move, label)
