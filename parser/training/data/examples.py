"""The states to learn from: along the static oracle's path, or along the model's own."""

import math
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np

from arcloom.parser.compiler.arrays import FlagRows, Floats, IntRows, Ints, ShortRows
from arcloom.parser.compiler.kernels import kernel, routine
from arcloom.parser.features.slots import SLOT_COUNT
from arcloom.parser.network.scorer import (
    Layout,
    Scorer,
    Scratch,
    activate,
    best_move,
    best_output,
    group_of,
    scratch_for,
    select_rows,
)
from arcloom.parser.transitions.costs import UNEXPLORED, Chart, new_chart
from arcloom.parser.transitions.gold import HEAD, new_gold
from arcloom.parser.transitions.state import MOVES, NO_LABEL, NO_WORD, START, new_cells
from arcloom.parser.transitions.systems import (
    apply,
    arc_of,
    begin_oracle,
    is_arc,
    is_final,
    is_legal,
    move_costs,
    oracle_move,
)

NO_OUTPUT = -100
# The dynamic oracle takes cubic time a state in the worst case.
LONGEST_EXPLORED = 200
# Sampling from a flatter distribution than the model's visits more mistakes.
_SHARPNESS = 0.5


class Trees(NamedTuple):
    """A batch's gold trees. Word `i` has the vector `vector_of[i]` in the batch's table.

    A tree is partial if it has NO_WORD among its heads, or NO_OUTPUT. `guided` takes those.
    """

    starts: Ints
    heads: Ints
    outputs: Ints
    vector_of: Ints


class Examples(NamedTuple):
    """For each state: its table rows, its legal and its correct moves, the output of its label."""

    rows: IntRows
    legal: FlagRows
    correct: FlagRows
    outputs: Ints


def _room(layout: Layout, states: int) -> Examples:
    return Examples(
        np.empty((states, len(layout.word_slots) + len(layout.mark_slots)), np.int32),
        np.empty((states, MOVES), np.bool_),
        np.zeros((states, MOVES), np.bool_),
        np.full(states, NO_OUTPUT, np.int32),
    )


def follow_oracle(
    layout: Layout, trees: Trees, system: int, lazy: bool, single_root: bool
) -> Examples:
    """The states of the static oracle's derivations."""
    longest = int(np.diff(trees.starts).max())
    memory = (new_cells(longest), new_gold(longest), np.empty(SLOT_COUNT, np.int32))
    return recorded(
        layout, trees, partial(_follow, layout, trees, system, lazy, single_root, *memory)
    )


def explore(
    scorer: Scorer, table: ShortRows, trees: Trees, system: int, chances: Floats
) -> Examples:
    """The states of derivations sampled from the model, given some random numbers."""
    longest = int(np.diff(trees.starts).max())
    memory = (new_cells(longest, forks=1), new_gold(longest), new_chart(longest))
    scratch = (np.empty(MOVES, np.int32), scratch_for(scorer))
    run = partial(_explore, scorer, table, trees, system, chances, *memory, *scratch)
    return recorded(scorer.layout, trees, run)


def recorded(layout: Layout, trees: Trees, run: Callable[[Examples], int]) -> Examples:
    """With swap, the number of states is known only afterwards. Too little room takes more runs."""
    states = 3 * len(trees.heads)
    while (count := run(examples := _room(layout, states))) > states:
        states = max(count, 2 * states)
    return Examples._make(array[:count] for array in examples)


@routine
def is_partial(trees: Trees, sentence: int) -> bool:
    """Whether a head or a label is unknown."""
    is_unknown = False
    for word in range(trees.starts[sentence], trees.starts[sentence + 1]):
        is_unknown |= trees.heads[word] == NO_WORD or trees.outputs[word] == NO_OUTPUT
    return is_unknown


@kernel
def _follow(
    layout: Layout,
    trees: Trees,
    system: int,
    lazy: bool,
    single_root: bool,
    cells: IntRows,
    gold: IntRows,
    values: Ints,
    examples: Examples,
) -> int:
    """Record as many states as there is room for, and count them all."""
    count = 0
    for sentence in range(len(trees.starts) - 1):
        first, stop = trees.starts[sentence], trees.starts[sentence + 1]
        if is_partial(trees, sentence):
            continue
        begin_oracle(cells, gold, trees.heads[first:stop], system, lazy, single_root)
        while not is_final(cells, START):
            move = oracle_move(cells, START, gold)
            output, label = NO_OUTPUT, NO_LABEL
            if is_arc(move):
                output = trees.outputs[first + arc_of(cells, START, move)[1] - 1]
                label = layout.label_of[output]
            if count < len(examples.rows):
                vector_of = trees.vector_of[first:stop]
                select_rows(layout, cells, START, vector_of, values, examples.rows[count])
                for other in range(MOVES):
                    examples.legal[count, other] = is_legal(cells, START, other)
                examples.correct[count, move], examples.outputs[count] = True, output
            apply(cells, START, move, label)
            count += 1
    return count


@routine
def _sample(scores: Floats, costs: Ints, chance: float) -> int:
    best = 0
    for move in range(MOVES):
        scores[move] = -np.inf if costs[move] == UNEXPLORED else scores[move]
        best = move if scores[move] > scores[best] else best
    total = 0.0
    for move in range(MOVES):
        total += math.exp(_SHARPNESS * (scores[move] - scores[best]))
    total *= chance
    for move in range(MOVES):
        total -= math.exp(_SHARPNESS * (scores[move] - scores[best]))
        if total < 0:
            return move
    return best


@kernel
def _explore(
    scorer: Scorer,
    table: ShortRows,
    trees: Trees,
    system: int,
    chances: Floats,
    cells: IntRows,
    gold: IntRows,
    chart: Chart,
    costs: Ints,
    scratch: Scratch,
    examples: Examples,
) -> int:
    """Record states and count them, or stop with a count that there is no room for."""
    count = 0
    for sentence in range(len(trees.starts) - 1):
        first, stop = trees.starts[sentence], trees.starts[sentence + 1]
        if is_partial(trees, sentence):
            continue
        begin_oracle(cells, gold, trees.heads[first:stop], system, False, True)
        while not is_final(cells, START):
            if count == len(examples.rows):
                return count + 1
            activate(scorer, table, cells, START, trees.vector_of[first:stop], scratch)
            for slot in range(len(scratch.rows)):
                examples.rows[count, slot] = scratch.rows[slot]
            move_costs(cells, START, gold, chart, costs)
            for move in range(MOVES):
                examples.legal[count, move] = is_legal(cells, START, move)
                examples.correct[count, move] = costs[move] == 0
                head, dependent = arc_of(cells, START, move)
                if is_arc(move) and costs[move] == 0 and gold[dependent, HEAD] == head:
                    examples.outputs[count] = trees.outputs[first + dependent - 1]
            best_move(scorer, cells, START, scratch)
            move = _sample(scratch.scores, costs, chances[count % len(chances)])
            label = NO_LABEL
            if is_arc(move):
                head, dependent = arc_of(cells, START, move)
                output = best_output(scorer, group_of(head, dependent), scratch)
                label = scorer.layout.label_of[output]
            apply(cells, START, move, label)
            count += 1
    return count
