"""Beam search for the most probable derivation.

With swap, derivations differ in length. A finished one therefore stays in the beam at its
log-probability, and search ends when it is the best: further moves could only lower the others.
"""

from typing import NamedTuple

import numpy as np

from arcloom.parser.compiler.arrays import Bytes, Doubles, Flags, IntRows, Ints
from arcloom.parser.compiler.kernels import kernel, routine
from arcloom.parser.compiler.threads import check_stop
from arcloom.parser.decoding.constraints import Limits, best_keeping, best_label, note_label
from arcloom.parser.decoding.greedy import (
    MOVES_PER_WORD,
    SWAPS_PER_WORD,
    Arcs,
    Search,
    begin_search,
    decode_greedily,
)
from arcloom.parser.network.contexts import SlotVectors
from arcloom.parser.network.scorer import (
    Scorer,
    Scratch,
    activate,
    best_move,
    group_of,
    log_total,
    scratch_for,
)
from arcloom.parser.transitions.state import (
    ARC_DEPENDENT,
    ARC_HEAD,
    ARC_LABEL,
    FIRST_ITEM,
    LAST_MOVE,
    MOVES,
    NO_LABEL,
    NO_MOVE,
    NO_WORD,
    PREVIOUS,
    ROWS_PER_FORK,
    START,
    fork,
    new_cells,
)
from arcloom.parser.transitions.systems import SYSTEMS, apply, arc_of, is_arc, is_final

WIDEST_BEAM = 64
_STATE, _MOVE, _LABEL = range(3)
# Where a search stands: its sentence, its beam's size or 0 before it starts, the next free row,
# and whether the sentence has given heads.
_SENTENCE, _SIZE, _FREE, _HAS_GIVEN = range(4)
# The kernel pauses after so many states, so that Ctrl-C is heard.
_STATES_AT_ONCE = 50_000
# The least beam for a sentence with given arcs, and for one in which greedy search meets a rule.
AROUND_GIVEN, AROUND_RULE = 16, 4


class _Beam(NamedTuple):
    """Rows of (_STATE, _MOVE, _LABEL), best first: a state, and what is about to be done to it."""

    rows: IntRows
    scores: Doubles


def decode_with_beam(
    search: Search, limits: Limits, encoded: SlotVectors, arcs: Arcs, width: int, is_open: Flags
) -> None:
    """Parse the open ones of the encoded sentences into their places in `arcs`."""
    if not is_open.any():
        return
    longest = int(np.diff(encoded.starts)[is_open].max())
    steps = (
        2 * longest * (1 + SWAPS_PER_WORD * (not list(SYSTEMS.values())[search.system].projective))
    )
    beams = [_Beam(np.empty((width, 3), np.int32), np.empty(width)) for _ in range(2)]
    cells = new_cells(longest, forks=steps * width)
    scratch, place = scratch_for(search.scorer), np.zeros(4, np.int32)
    while place[_SENTENCE] < len(encoded.starts) - 1:
        check_stop()
        _decode(search, limits, encoded, cells, scratch, beams[0], beams[1], arcs, is_open, place)


@routine
def _offer(beam: _Beam, size: int, score: float, state: int, move: int, label: int) -> int:
    """Insert a candidate if it is good enough. Return the beam's new size."""
    place, width = size, len(beam.scores)
    while place > 0 and score > beam.scores[place - 1]:
        if place < width:
            beam.scores[place] = beam.scores[place - 1]
            for column in range(beam.rows.shape[1]):
                beam.rows[place, column] = beam.rows[place - 1, column]
        place -= 1
    if place < width:
        beam.scores[place] = score
        beam.rows[place, _STATE], beam.rows[place, _MOVE] = state, move
        beam.rows[place, _LABEL] = label
    return min(size + 1, width)


@routine
def _expand(
    scorer: Scorer,
    limits: Limits,
    cells: IntRows,
    state: int,
    first: int,
    has_given: bool,
    score: float,
    scratch: Scratch,
    beam: _Beam,
    size: int,
) -> int:
    """Offer each allowed move of the activated state, an arc with its best allowed label. What is
    barred keeps its share of the probability, so that a path which needs barring falls behind."""
    scores, starts = scratch.scores, scorer.layout.group_starts
    best = best_move(scorer, cells, state, scratch)
    score -= log_total(scores[:MOVES], scores[best])
    if has_given:
        best_keeping(limits, cells, state, scratch)
    for move in range(MOVES):
        total, label = score + scores[move], NO_LABEL
        if scores[move] == -np.inf or (size == len(beam.scores) and total <= beam.scores[size - 1]):
            continue
        if is_arc(move):
            head, dependent = arc_of(cells, state, move)
            group = group_of(head, dependent)
            likeliest, output, loss = best_label(scorer, limits, cells, state, first, move, scratch)
            label = scorer.layout.label_of[output]
            rivals = scores[starts[group] : starts[group + 1]]
            total += scores[likeliest] - log_total(rivals, scores[likeliest]) - loss
        size = _offer(beam, size, total, state, move, label)
    return size


@routine
def _advance(
    limits: Limits, cells: IntRows, free: int, candidates: _Beam, size: int, beam: _Beam
) -> int:
    """Make the candidates' moves on forks from row `free` on. Return the next free row."""
    for place in range(size):
        state, move = candidates.rows[place, _STATE], candidates.rows[place, _MOVE]
        if move != NO_MOVE:
            previous, state = state, fork(cells, state, free)
            free += ROWS_PER_FORK
            if is_arc(move):
                note_label(limits, cells, state, move, candidates.rows[place, _LABEL])
            apply(cells, state, move, candidates.rows[place, _LABEL])
            cells[state, PREVIOUS], cells[state, LAST_MOVE] = previous, move
            cells[state, ARC_LABEL] = candidates.rows[place, _LABEL]
        beam.rows[place, _STATE], beam.scores[place] = state, candidates.scores[place]
    return free


@routine
def _note_moves(cells: IntRows, last: int, moves: Bytes) -> None:
    state, count = last, 0
    while state != START:
        state, count = cells[state, PREVIOUS], count + 1
    for step in range(count - 1, -1, -1):
        moves[step], last = cells[last, LAST_MOVE], cells[last, PREVIOUS]


@routine
def _note_arcs(cells: IntRows, state: int, words: Ints, arcs: Arcs) -> None:
    if len(arcs.moves) and state != START:
        _note_moves(cells, state, arcs.moves[MOVES_PER_WORD * words[0] :])
    while state != START:
        if cells[state, ARC_DEPENDENT] != NO_WORD:
            word = words[cells[state, ARC_DEPENDENT] - 1]
            arcs.heads[word], arcs.labels[word] = cells[state, ARC_HEAD], cells[state, ARC_LABEL]
        state = cells[state, PREVIOUS]


@kernel
def _decode(
    search: Search,
    limits: Limits,
    encoded: SlotVectors,
    cells: IntRows,
    scratch: Scratch,
    beam: _Beam,
    candidates: _Beam,
    arcs: Arcs,
    is_open: Flags,
    place: Ints,
) -> None:
    """Go on from a `place` for a while, and leave the new one there."""
    starts, states = encoded.starts, 0
    sentence, size, free = int(place[_SENTENCE]), int(place[_SIZE]), int(place[_FREE])
    while sentence < len(starts) - 1 and states < _STATES_AT_ONCE:
        if not is_open[sentence]:
            sentence += 1
            continue
        vector_of = encoded.vector_of[starts[sentence] : starts[sentence + 1]]
        first = encoded.words[starts[sentence]] if len(vector_of) else 0
        if size == 0:
            place[_HAS_GIVEN] = begin_search(search, limits, cells, first, len(vector_of))
            beam.rows[0, _STATE], beam.scores[0] = START, 0.0
            size, free = 1, FIRST_ITEM + len(vector_of) + 1
        if is_final(cells, beam.rows[0, _STATE]):
            _note_arcs(cells, beam.rows[0, _STATE], encoded.words[starts[sentence] :], arcs)
            sentence, size = sentence + 1, 0
            continue
        offered = 0
        for rank in range(size):
            state, score = beam.rows[rank, _STATE], beam.scores[rank]
            if is_final(cells, state):
                offered = _offer(candidates, offered, score, state, NO_MOVE, NO_LABEL)
            else:
                activate(search.scorer, encoded.table, cells, state, vector_of, scratch)
                offered = _expand(
                    search.scorer, limits, cells, state, first, place[_HAS_GIVEN] > 0,
                    score, scratch, candidates, offered,
                )  # fmt: skip
        size, free, states = (
            offered,
            _advance(limits, cells, free, candidates, offered, beam),
            states + size,
        )
    place[_SENTENCE], place[_SIZE], place[_FREE] = sentence, size, free


def search_batch(
    search: Search, limits: Limits, encoded: SlotVectors, arcs: Arcs, beam: int
) -> None:
    """Parse the encoded sentences into their places in `arcs`."""
    is_open = np.ones(len(encoded.starts) - 1, np.bool_)
    if len(limits.heads):
        given = np.maximum(limits.heads, limits.labels)[encoded.words] >= 0
        is_open = np.diff(np.append(0, np.cumsum(given))[encoded.starts]) == 0
        decode_with_beam(search, limits, encoded, arcs, max(beam, AROUND_GIVEN), ~is_open)
    if beam == 1:
        decode_greedily(search, limits, encoded, arcs, is_open)
    decode_with_beam(search, limits, encoded, arcs, beam if beam > 1 else AROUND_RULE, is_open)
