"""The states to learn from in a partial tree. A move is right if it loses no known arc, and the
model itself chooses among the right moves."""

from functools import partial

import numpy as np

from arcloom.parser.compiler.arrays import IntRows, ShortRows
from arcloom.parser.compiler.kernels import kernel, routine
from arcloom.parser.network.scorer import (
    Layout,
    Scorer,
    Scratch,
    activate,
    best_move,
    best_output,
    group_of,
    scratch_for,
)
from arcloom.parser.training.data.examples import NO_OUTPUT, Examples, Trees, is_partial, recorded
from arcloom.parser.transitions.given import HEAD, load_given, new_given
from arcloom.parser.transitions.state import (
    LEFT_ARC,
    MOVES,
    NO_LABEL,
    NO_MOVE,
    START,
    begin,
    new_cells,
)
from arcloom.parser.transitions.systems import apply, arc_of, is_arc, is_final, is_legal, keeps


def guide(
    scorer: Scorer, table: ShortRows, trees: Trees, system: int, single_root: bool
) -> Examples:
    """Those of a batch's partial trees."""
    longest = int(np.diff(trees.starts).max())
    memory = new_cells(longest), new_given(longest), scratch_for(scorer)
    run = partial(_guide, scorer, table, trees, system, single_root, *memory)
    return recorded(scorer.layout, trees, run)


@routine
def _in_group(layout: Layout, output: int, group: int) -> int:
    """The output for the same label among those of a group of arcs, or NO_OUTPUT."""
    if output != NO_OUTPUT:
        for other in range(layout.group_starts[group], layout.group_starts[group + 1]):
            if layout.label_of[other] == layout.label_of[output]:
                return other
    return NO_OUTPUT


@routine
def _is_due(cells: IntRows, given: IntRows) -> bool:
    """A known leftward arc gains nothing by waiting."""
    if not (is_legal(cells, START, LEFT_ARC) and keeps(cells, START, given, LEFT_ARC)):
        return False
    head, dependent = arc_of(cells, START, LEFT_ARC)
    return bool(given[dependent, HEAD] == head)


@kernel
def _guide(
    scorer: Scorer,
    table: ShortRows,
    trees: Trees,
    system: int,
    single_root: bool,
    cells: IntRows,
    given: IntRows,
    scratch: Scratch,
    examples: Examples,
) -> int:
    """A word takes two moves at most, so there is always room."""
    count, layout = 0, scorer.layout
    for sentence in range(len(trees.starts) - 1):
        first, stop = trees.starts[sentence], trees.starts[sentence + 1]
        if not is_partial(trees, sentence):
            continue
        load_given(given, trees.heads[first:stop])
        begin(cells, system, stop - first, single_root, 0)
        while not is_final(cells, START):
            activate(scorer, table, cells, START, trees.vector_of[first:stop], scratch)
            for slot in range(len(scratch.rows)):
                examples.rows[count, slot] = scratch.rows[slot]
            best_move(scorer, cells, START, scratch)
            best, label, is_due = NO_MOVE, NO_LABEL, _is_due(cells, given)
            for move in range(MOVES):
                is_right = is_legal(cells, START, move)
                examples.legal[count, move] = is_right
                if is_right:
                    is_right = move == LEFT_ARC if is_due else keeps(cells, START, given, move)
                examples.correct[count, move] = is_right
                if is_right and (best == NO_MOVE or scratch.scores[move] > scratch.scores[best]):
                    best = move
            if is_arc(best):
                head, dependent = arc_of(cells, START, best)
                group = group_of(head, dependent)
                output = _in_group(layout, trees.outputs[first + dependent - 1], group)
                examples.outputs[count] = output
                if output == NO_OUTPUT:
                    output = best_output(scorer, group, scratch)
                label = layout.label_of[output]
            apply(cells, START, best, label)
            count += 1
    return count
