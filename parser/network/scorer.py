"""Scoring a state: sum one vector a slot, apply ReLU, score the moves, then an arc's labels."""

import functools
import math
import threading
from typing import Annotated, Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from arcloom.parser.compiler import simd
from arcloom.parser.compiler.arrays import (
    CACHE_LINE,
    Bytes,
    Elements,
    Floats,
    IntRows,
    Ints,
    Shapes,
    ShortRows,
    Shorts,
    aligned,
    ints,
    starts_of,
)
from arcloom.parser.compiler.kernels import routine
from arcloom.parser.features.slots import MARK_SLOTS, SLOT_COUNT, SLOTS, WORD_SLOTS, fill_slots
from arcloom.parser.network.matrices import PADDING, SHORT_LIMIT, fixed_point, in_panels, padded
from arcloom.parser.transitions.state import MOVES, NO_MOVE, ROOT
from arcloom.parser.transitions.systems import is_legal

HIDDEN_UNIT = 256.0
# Arcs fall into three groups. Each can take only the labels that it had in training.
LEFTWARD, RIGHTWARD, FROM_ROOT = range(3)
# A table of slot vectors starts with the vectors for an empty slot and for the root.
EDGES = 2


class Layout(NamedTuple):
    """Which slots a model reads, and what its outputs after the moves mean.

    Group `g` has the outputs `group_starts[g]` to `group_starts[g + 1]`; output `o` stands for
    the label `label_of[o]`.
    """

    word_slots: Bytes
    mark_slots: Bytes
    mark_values: int
    group_starts: Ints
    label_of: Ints


class Scorer(NamedTuple):
    """The weights that do not depend on the text. Row 0 of `marks` is the hidden bias.

    Moves are scored one by one, and labels a panel at a time: those of group `g` by the panels
    from `first_panel[g]` on.
    """

    layout: Layout
    marks: ShortRows
    moves: ShortRows
    labels: Annotated[NDArray[np.int16], Elements(np.int16, 4)]
    first_panel: Ints
    output_scales: Floats
    output_bias: Floats


class Scratch(NamedTuple):
    """Working memory for one state. `rows` are the table rows that its slots select."""

    values: Ints
    rows: Ints
    hidden: Shorts
    scores: Floats


def make_layout(slots: list[str], mark_values: int, groups: list[list[int]]) -> Layout:
    """The layout for the named slots and the labels of each group of arcs."""
    return Layout(
        np.array([SLOTS.index(slot) for slot in slots if slot in WORD_SLOTS], np.uint8),
        np.array([SLOTS.index(slot) for slot in slots if slot in MARK_SLOTS], np.uint8),
        mark_values,
        starts_of(map(len, groups)) + np.int32(MOVES),
        ints([0] * MOVES + [label for group in groups for label in group]),
    )


def output_units(weights: NDArray[Any]) -> Floats:
    """For each row, the largest with which no product with a 16-bit layer overflows 32 bits."""
    sizes = np.abs(weights.astype(np.float32))
    by_sum = (2 * SHORT_LIMIT - sizes.shape[1]) / (sizes.sum(axis=1) + 1e-6)
    return np.asarray(np.minimum(by_sum, SHORT_LIMIT / (sizes.max(axis=1) + 1e-6)))


def make_scorer(layout: Layout, weights: dict[str, NDArray[Any]]) -> Scorer:
    """Prepare a model's weights."""
    exact = weights["output"].astype(np.float32)
    units = output_units(exact)
    moves, *groups = np.split(fixed_point(exact, units[:, None]), layout.group_starts[:-1])
    firsts = starts_of(padded(len(group)) // simd.SUMS for group in groups)
    rows = np.concatenate([np.pad(g, ((0, -len(g) % PADDING), (0, 0))) for g in groups])
    return Scorer(
        layout,
        fixed_point(weights["marks"], HIDDEN_UNIT),
        moves,
        in_panels(rows, rows.shape[1], 2),
        firsts,
        np.pad(1 / (units * HIDDEN_UNIT), (0, PADDING)).astype(np.float32),
        weights["output_bias"].astype(np.float32),
    )


def scratch_for(scorer: Scorer) -> Scratch:
    """This thread's working memory."""
    slots = len(scorer.layout.word_slots) + len(scorer.layout.mark_slots)
    return _scratch(threading.get_ident(), slots, scorer.marks.shape[1], len(scorer.output_scales))


@functools.lru_cache
def _scratch(thread: int, slots: int, hidden: int, outputs: int) -> Scratch:
    return Scratch(
        np.zeros(SLOT_COUNT, np.int32),
        np.zeros(slots, np.int32),
        aligned((hidden,), np.int16),
        np.zeros(outputs, np.float32),
    )


@routine
def select_rows(
    layout: Layout, cells: IntRows, state: int, vector_of: Ints, values: Ints, rows: Ints
) -> None:
    """Find a state's rows: in the table for each word slot, then in `marks` for each mark slot.

    `vector_of` tells which of the table's vectors belongs to each word of the sentence.
    """
    fill_slots(cells, state, values)
    word_slots = len(layout.word_slots)
    marks = rows[word_slots:]
    for slot in range(word_slots):
        word = values[layout.word_slots[slot]]
        vector = vector_of[max(word - 1, 0)] + EDGES
        rows[slot] = (vector if word > ROOT else word + 1) * word_slots + slot
    for slot in range(len(layout.mark_slots)):
        marks[slot] = 1 + slot * layout.mark_values + values[layout.mark_slots[slot]]


@routine
def activate(
    scorer: Scorer, table: ShortRows, cells: IntRows, state: int, vector_of: Ints, scratch: Scratch
) -> None:
    """Compute a state's hidden layer."""
    select_rows(scorer.layout, cells, state, vector_of, scratch.values, scratch.rows)
    word_slots, width, rows = len(scorer.layout.word_slots), len(scratch.hidden), scratch.rows
    marks = rows[word_slots:]
    for column in range(0, width, simd.WIDTH):
        lanes = simd.load(scorer.marks, column)
        for slot in range(word_slots):
            lanes = simd.add(lanes, simd.load(table, rows[slot] * width + column))
        for slot in range(len(marks)):
            lanes = simd.add(lanes, simd.load(scorer.marks, marks[slot] * width + column))
        simd.store(scratch.hidden, column, simd.relu(lanes))


@routine
def prefetch_word(scorer: Scorer, table: ShortRows, vector: int) -> None:
    """Start to load a word's slot vectors, which would otherwise come from memory one by one."""
    size = len(scorer.layout.word_slots) * table.shape[1]
    for at in range(0, size, CACHE_LINE // table.itemsize):
        simd.prefetch(table, (EDGES + vector) * size + at)


@routine
def _score_move(scorer: Scorer, move: int, scratch: Scratch) -> None:
    sums, width = simd.zero_sums(), len(scratch.hidden)
    for column in range(0, width, simd.WIDTH):
        weights = simd.load(scorer.moves, move * width + column)
        sums = simd.multiply_add(sums, weights, simd.load(scratch.hidden, column))
    product = np.float32(simd.total(sums)) * scorer.output_scales[move]
    scratch.scores[move] = product + scorer.output_bias[move]


@routine
def best_move(scorer: Scorer, cells: IntRows, state: int, scratch: Scratch) -> int:
    """Score the moves of the activated state, the illegal ones at minus infinity."""
    best = NO_MOVE
    for move in range(MOVES):
        scratch.scores[move] = -np.inf
        if is_legal(cells, state, move):
            _score_move(scorer, move, scratch)
            if best == NO_MOVE or scratch.scores[move] > scratch.scores[best]:
                best = move
    return best


@routine
def group_of(head: int, dependent: int) -> int:
    """The group of an arc."""
    return FROM_ROOT if head == ROOT else LEFTWARD if dependent < head else RIGHTWARD


@routine
def _score_two_panels(scorer: Scorer, panel: int, output: int, scratch: Scratch) -> None:
    """ReLU leaves most pairs of hidden units at zero. Their weights are never read."""
    hidden, size = scratch.hidden, scorer.labels.shape[1] * simd.WIDTH
    low = high = simd.zero_sums()
    for column in range(0, len(hidden), simd.WIDTH):
        active = simd.nonzero_pairs(simd.load(hidden, column))
        while active:
            unit = column + 2 * simd.lowest_bit(active)
            pair, at = simd.load_repeated(hidden, unit), panel * size + unit * simd.SUMS
            low = simd.multiply_add(low, simd.load(scorer.labels, at), pair)
            high = simd.multiply_add(high, simd.load(scorer.labels, at + size), pair)
            active &= active - 1
    scores, scales = scratch.scores, scorer.output_scales
    simd.store_scaled(scores, output, low, scales, output, 1)
    simd.store_scaled(scores, output + simd.SUMS, high, scales, output + simd.SUMS, 1)


@routine
def best_output(scorer: Scorer, group: int, scratch: Scratch) -> int:
    """Score the labels of one group for the activated state."""
    first, stop = scorer.layout.group_starts[group], scorer.layout.group_starts[group + 1]
    for output in range(first, stop, 2 * simd.SUMS):
        panel = scorer.first_panel[group] + (output - first) // simd.SUMS
        _score_two_panels(scorer, panel, output, scratch)
    scores, biases = scratch.scores[first:stop], scorer.output_bias[first:stop]
    best, highest = 0, np.float32(-np.inf)
    for label in range(len(scores)):
        scores[label] = score = scores[label] + biases[label]
        best, highest = label if score > highest else best, max(highest, score)
    return int(first + best)


@routine
def log_total(scores: Floats, best: float) -> float:
    """The logarithm of softmax's denominator, given the best score."""
    total = 0.0
    for score in scores:
        total += math.exp(score - best)
    return best + math.log(total)


def shapes(layout: Layout, width: int, hidden: int) -> Shapes:
    """The tensors that score a state, given the width of a word's vector."""
    slots, outputs = len(layout.word_slots), len(layout.label_of)
    return {
        "slots": (slots, hidden, width),
        "edges": (EDGES, slots, hidden),
        "marks": (1 + len(layout.mark_slots) * layout.mark_values, hidden),
        "output": (outputs, hidden),
        "output_bias": (outputs,),
    }
