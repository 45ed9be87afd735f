"""The one kernel that runs any plan over a batch, by backtracking."""

from typing import NamedTuple

from arcloom.convert.grew.request import Op
from arcloom.parser.compiler.arrays import FlagRows, Flags, IntRows, Ints
from arcloom.parser.compiler.kernels import kernel, routine
from arcloom.parser.corpus_search.batch import MISSING, Edges

# The columns of a step: its slots; then a row of a table, or the two ends of a range, or two rows.
OP, FIRST, SECOND, THIRD, LOW, HIGH, COLUMNS = range(7)
MOST_STEPS, MOST_MATCHES = 200_000_000, 100_000
DONE, FULL, EXPLODED = range(3)
# The entries of `State.counts`.
SENTENCE, ROWS, STEPS = range(3)
_NODE, _EDGE, _OUT, _IN, _FEATURES, _LABEL, _HAS_OUT, _HAS_IN, _SAME, _DIFFERENT = map(
    int, [*Op][:10]
)
_SAME_LABEL, _OTHER_LABEL, _DELTA, _LENGTH, _ABOVE, _CROSSES, _COVERED, _APART = map(
    int, [*Op][10:18]
)
_UNDER, _SENTENCE, _LESS, _AT_MOST = map(int, [*Op][18:22])
# The bits of an edge step's HIGH: which of its ends it binds.
BINDS_SOURCE, BINDS_TARGET = 1, 2
_FREE = _FRESH = -1


class Program(NamedTuple):
    """Block `b` is the steps from `blocks[b]` on. The first is the pattern, and each other one a
    filter that `is_wanted` or not. A row of a table is a test's result for each of its kind."""

    steps: IntRows
    blocks: Ints
    is_wanted: Flags
    is_alone: Flags
    of_nodes: FlagRows
    of_labels: FlagRows
    of_sentences: FlagRows
    values: IntRows


class Graphs(NamedTuple):
    """Sentence `s` has the nodes from `starts[s]` on."""

    starts: Ints
    heads: Ints
    edges: Edges


class State(NamedTuple):
    """What each slot is bound to, and the candidate that each step has reached."""

    bound: Ints
    cursors: Ints
    counts: Ints


@routine
def _bind(program: Program, bound: Ints, slot: int, node: int) -> bool:
    for other in range(len(bound) * program.is_alone[slot]):
        if bound[other] == node and program.is_alone[other]:
            return False
    bound[slot] = node
    return True


@routine
def _release(step: Ints, bound: Ints) -> None:
    if step[OP] == _NODE:
        bound[step[FIRST]] = _FREE
    elif step[OP] <= _IN:
        if step[HIGH] & BINDS_SOURCE:
            bound[step[SECOND]] = _FREE
        if step[HIGH] & BINDS_TARGET:
            bound[step[THIRD]] = _FREE


@routine
def _next_candidate(program: Program, graphs: Graphs, number: int, state: State) -> bool:
    """Bind the next node or edge that fits, if there is one."""
    step, bound, edges = program.steps[number], state.bound, graphs.edges
    sentence = state.counts[SENTENCE]
    begin, stop = int(graphs.starts[sentence]), int(graphs.starts[sentence + 1])
    if step[OP] == _EDGE:
        begin, stop = int(edges.ins[begin]), int(edges.ins[stop])
    elif step[OP] == _IN:
        begin, stop = int(edges.ins[bound[step[THIRD]]]), int(edges.ins[bound[step[THIRD]] + 1])
    elif step[OP] == _OUT:
        begin, stop = int(edges.outs[bound[step[SECOND]]]), int(edges.outs[bound[step[SECOND]] + 1])
    _release(step, bound)
    for cursor in range(max(begin, state.cursors[number] + 1), stop):
        state.cursors[number] = cursor
        if step[OP] == _NODE:
            if _bind(program, bound, step[FIRST], cursor):
                return True
            continue
        edge = int(edges.by_source[cursor]) if step[OP] == _OUT else cursor
        if program.of_labels[step[LOW], edges.labels[edge]]:
            source, target, bound[step[FIRST]] = edges.sources[edge], edges.targets[edge], edge
            if step[HIGH] & BINDS_SOURCE:
                _bind(program, bound, step[SECOND], source)
            if step[HIGH] & BINDS_TARGET:
                _bind(program, bound, step[THIRD], target)
            if bound[step[SECOND]] == source and bound[step[THIRD]] == target:
                return True
            _release(step, bound)
    return False


@routine
def _has_edge(program: Program, edges: Edges, step: Ints, node: int) -> bool:
    starts = edges.ins if step[OP] == _HAS_IN else edges.outs
    for cursor in range(starts[node], starts[node + 1]):
        edge = cursor if step[OP] == _HAS_IN else int(edges.by_source[cursor])
        if program.of_labels[step[LOW], edges.labels[edge]]:
            return True
    return False


@routine
def _is_above(heads: Ints, upper: int, node: int, longest: int) -> bool:
    for _ in range(longest):
        node = int(heads[node])
        if node == MISSING or node == upper:
            return node == upper
    return False


@routine
def _span(edges: Edges, edge: int) -> tuple[int, int]:
    source, target = int(edges.sources[edge]), int(edges.targets[edge])
    return min(source, target), max(source, target)


@routine
def _lie_so(op: int, edges: Edges, one: int, other: int) -> bool:
    left, right = _span(edges, other)
    if op == _UNDER:
        return left < one < right
    begin, end = _span(edges, one)
    if op == _CROSSES:
        return begin < left < end < right or left < begin < right < end
    if op == _COVERED:
        return left <= begin and end <= right
    return end <= left or right <= begin


@routine
def _compare(op: int, left: int, right: int) -> bool:
    if left == MISSING or right == MISSING:
        return False
    if op == _LESS or op == _AT_MOST:
        return left < right or (left == right and op == _AT_MOST)
    return (left == right) == (op == _SAME or op == _SAME_LABEL)


@routine
def _holds(program: Program, graphs: Graphs, step: Ints, state: State) -> bool:
    op, low, high, edges = step[OP], step[LOW], step[HIGH], graphs.edges
    if op == _SENTENCE:
        return bool(program.of_sentences[low, state.counts[SENTENCE]])
    one, other = int(state.bound[step[FIRST]]), int(state.bound[step[SECOND]])
    if op == _FEATURES:
        return bool(program.of_nodes[low, one])
    if op == _LABEL:
        return bool(program.of_labels[low, edges.labels[one]])
    if op == _HAS_IN or op == _HAS_OUT:
        return _has_edge(program, edges, step, one)
    if op == _SAME_LABEL or op == _OTHER_LABEL:
        one, other = int(edges.labels[one]), int(edges.labels[other])
    if _SAME <= op <= _OTHER_LABEL or op == _LESS or op == _AT_MOST:
        return _compare(op, program.values[low, one], program.values[high, other])
    if op == _DELTA or op == _LENGTH:
        return bool(low <= (other - one if op == _DELTA else abs(other - one)) <= high)
    if op == _ABOVE:
        return _is_above(graphs.heads, one, other, len(graphs.heads))
    return _lie_so(op, edges, one, other)


@routine
def _solve(program: Program, graphs: Graphs, block: int, state: State, goes_on: bool) -> bool:
    """Find a block's first solution, or if it `goes_on`, its next. If none, nothing is bound."""
    first, stop = program.blocks[block], program.blocks[block + 1]
    number, is_forward = int(stop - 1 if goes_on else first), not goes_on
    while first <= number < stop and state.counts[STEPS] < MOST_STEPS:
        state.counts[STEPS] += 1
        if program.steps[number, OP] <= _IN:
            if is_forward:
                state.cursors[number] = _FRESH
            is_forward = _next_candidate(program, graphs, number, state)
        else:
            is_forward = is_forward and _holds(program, graphs, program.steps[number], state)
        number += 1 if is_forward else -1
    return number >= stop and is_forward


@routine
def _passes(program: Program, graphs: Graphs, state: State) -> bool:
    for block in range(1, len(program.blocks) - 1):
        is_found = _solve(program, graphs, block, state, False)
        for number in range(program.blocks[block], program.blocks[block + 1]):
            _release(program.steps[number], state.bound)
        if is_found != program.is_wanted[block]:
            return False
    return True


@kernel
def run(program: Program, graphs: Graphs, state: State, rows: IntRows) -> int:
    """Go on from the state's sentence. Each match is a row: its sentence, and then the pattern's
    slots. A sentence whose matches do not all fit is left for the next run."""
    counts = state.counts
    counts[ROWS] = 0
    while counts[SENTENCE] < len(graphs.starts) - 1:
        count, goes_on, counts[STEPS] = int(counts[ROWS]), False, 0
        for slot in range(len(state.bound)):
            state.bound[slot] = _FREE
        while _solve(program, graphs, 0, state, goes_on):
            goes_on = True
            if _passes(program, graphs, state):
                if count - counts[ROWS] == MOST_MATCHES:
                    return EXPLODED
                if count == len(rows):
                    return FULL
                rows[count, 0] = counts[SENTENCE]
                for slot in range(rows.shape[1] - 1):
                    rows[count, slot + 1] = state.bound[slot]
                count += 1
        if counts[STEPS] >= MOST_STEPS:
            return EXPLODED
        counts[ROWS] = count
        counts[SENTENCE] += 1
    return DONE
