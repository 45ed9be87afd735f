"""The chance that a word's head and label are right.

A derivation is replayed, and each move's doubt, minus its log-probability, is charged to the words
that it concerned. A logistic regression over these doubts is fitted to the dev data.
"""

from collections.abc import Sequence

import numpy as np

from arcloom.parser.compiler.arrays import Flags, FloatRows, Floats, IntRows, Ints
from arcloom.parser.compiler.kernels import kernel
from arcloom.parser.decoding.constraints import Limits, best_keeping, best_label, note_label
from arcloom.parser.decoding.greedy import MOVES_PER_WORD, Arcs, Search, begin_search
from arcloom.parser.features.tokens import longest
from arcloom.parser.network.contexts import SlotVectors
from arcloom.parser.network.scorer import (
    Scratch,
    activate,
    best_move,
    group_of,
    log_total,
    scratch_for,
)
from arcloom.parser.transitions.state import MOVES, NO_LABEL, ROOT, START, WORD, new_cells
from arcloom.parser.transitions.systems import apply, arc_of, focus, is_arc, is_final

# The doubts of a word's own arc and label, and of all other moves made while it was s1, s0 and b0.
_ARC, _LABEL, _AS_LEFT, _AS_RIGHT, _AS_COMING = range(5)
DOUBTS = 5
_MEASURES = DOUBTS + 4
CLUES = 2 * _MEASURES + 3
_LEAST_DOUBT, _MOST_DOUBT = 1e-4, 3.0


def note_doubts(
    search: Search, limits: Limits, encoded: SlotVectors, arcs: Arcs, doubts: FloatRows
) -> None:
    """Fill in the rows of the encoded words, whose `arcs` have their moves."""
    _replay(
        search,
        limits,
        encoded,
        new_cells(longest(encoded.starts)),
        scratch_for(search.scorer),
        arcs,
        doubts,
    )


def clues(doubts: FloatRows, heads: Ints, starts: Ints, is_tagged: Flags) -> FloatRows:
    """What the regression sees of each word: `[word, CLUES]`."""
    lengths = np.diff(starts)
    firsts = np.repeat(starts[:-1], lengths)
    sentence_of = np.repeat(np.arange(len(lengths)), lengths)
    words = np.arange(len(heads))
    total = doubts[:, :_LABEL].sum(axis=1) + doubts[:, _AS_LEFT:].sum(axis=1)
    governor = np.where(heads > 0, firsts + heads - 1, words)
    in_sentence = (np.bincount(sentence_of, total, len(lengths)) / lengths.clip(1))[sentence_of]
    measures = np.column_stack(
        [doubts, total + doubts[:, _LABEL], total[governor], doubts[governor, _LABEL], in_sentence]
    )
    span = np.log1p(np.abs(governor - words))
    parts = [np.log(measures.clip(0) + _LEAST_DOUBT), measures.clip(max=_MOST_DOUBT)]
    return np.column_stack([*parts, span, is_tagged, np.ones(len(heads))]).astype(np.float32)


def chances(word_clues: FloatRows, labels: Ints, calibration: Sequence[float]) -> Floats:
    """`calibration` has a weight for each clue, then for each label. Without it, the chance is
    the product of the probabilities of the word's moves."""
    if not calibration:
        return np.exp(-word_clues[:, _MEASURES + DOUBTS])
    weights = np.array(calibration)
    scores = (word_clues * weights[:CLUES]).sum(axis=1) + weights[CLUES:][labels]
    return np.asarray(0.5 + 0.5 * np.tanh(0.5 * scores), np.float32)


def hundredths(odds: Floats) -> Ints:
    """Chances as they are written."""
    return np.rint(100 * odds).astype(np.int32)


@kernel
def _replay(
    search: Search,
    limits: Limits,
    encoded: SlotVectors,
    cells: IntRows,
    scratch: Scratch,
    arcs: Arcs,
    doubts: FloatRows,
) -> None:
    scorer, starts, scores = search.scorer, encoded.starts, scratch.scores
    for sentence in range(len(starts) - 1):
        vector_of = encoded.vector_of[starts[sentence] : starts[sentence + 1]]
        first = encoded.words[starts[sentence]] if len(vector_of) else 0
        has_given = begin_search(search, limits, cells, first, len(vector_of))
        step = MOVES_PER_WORD * first
        while not is_final(cells, START):
            activate(scorer, encoded.table, cells, START, vector_of, scratch)
            best, move = best_move(scorer, cells, START, scratch), arcs.moves[step]
            if has_given:
                best = best_keeping(limits, cells, START, scratch)
            doubt = log_total(scores[:MOVES], scores[best]) - scores[move]
            label = NO_LABEL
            dependent = ROOT
            if is_arc(move):
                head, dependent = arc_of(cells, START, move)
                group, word_doubts = group_of(head, dependent), doubts[first + dependent - 1]
                top, output, _ = best_label(scorer, limits, cells, START, first, move, scratch)
                bounds = scorer.layout.group_starts
                rivals = scores[bounds[group] : bounds[group + 1]]
                label = scorer.layout.label_of[output]
                word_doubts[_ARC], word_doubts[_LABEL] = (
                    doubt,
                    log_total(rivals, scores[top]) - scores[output],
                )
                note_label(limits, cells, START, move, label)
            role = _AS_LEFT
            for item in focus(cells, START):
                if cells[item, WORD] > ROOT and cells[item, WORD] != dependent:
                    doubts[first + cells[item, WORD] - 1, role] += doubt
                role += 1
            apply(cells, START, move, label)
            step += 1
