"""Finding a request's matches in a graph that changes: each step of its plan as a function."""

import itertools
from collections.abc import Callable, Iterable, Iterator
from operator import attrgetter
from typing import Any, cast

from arcloom.convert.grew.feature_tests import STRUCTURES
from arcloom.convert.grew.graph import Edge, Graph, Node
from arcloom.convert.grew.lexicons import Row
from arcloom.convert.grew.plan import Plan, Step
from arcloom.convert.grew.request import Features, Labels, Lookup, Op, Test, number_in
from arcloom.convert.grew.structure import has_structure

# A node or an edge for each slot.
Bound = list[Any]
# Is given a graph and what is bound so far, and tells whether the search is over.
Rest = Callable[[Graph, Bound], bool]
Candidates = Callable[[Graph, Bound], Iterable[Any]]
_POSITION, _TARGET_POSITION = attrgetter("position"), attrgetter("target.position")


def walker(plan: Plan, at_match: Rest) -> Rest:
    """A search that calls `at_match` for each match, until that says that it is over."""
    return _chain(plan.pattern, _alone(plan), [], _filtered(plan, at_match))


def sweeper(plan: Plan, apply: Rest) -> Callable[[Graph, bool], Iterator[None]]:
    """One pass over a graph, forwards or backwards, that pauses after each application of a rule.
    The pass goes on from the node or the edge at which the last match began."""
    alone, last = _alone(plan), _filtered(plan, apply)
    place = next((n for n, step in enumerate(plan.pattern) if step.op <= Op.IN), None)
    if place is None:
        search = walker(plan, apply)
        return lambda graph, _: (None for _ in iter(lambda: search(graph, []), False))
    step, start = plan.pattern[place], len(plan.names)
    # The first step finds its one candidate in an extra slot.
    search = _chain(plan.pattern, alone, [], last, start)
    candidates = _candidates(step, [])

    def sweep(graph: Graph, backwards: bool) -> Iterator[None]:
        found = list(candidates(graph, []))
        for candidate in reversed(found) if backwards else found:
            while search(graph, [*[None] * start, candidate]):
                yield

    return sweep


def _alone(plan: Plan) -> list[int]:
    return [slot for slot, is_alone in enumerate(plan.is_alone) if is_alone]


def _filtered(plan: Plan, at_match: Rest) -> Rest:
    alone = _alone(plan)
    outer = [slot for slot in alone if slot < plan.width]
    filters = [
        (wanted, _chain(steps, alone, outer, lambda *_: True)) for wanted, steps in plan.filters
    ]

    def filtered(graph: Graph, bound: Bound) -> bool:
        for is_wanted, search in filters:
            if search(graph, bound) != is_wanted:
                return False
        return at_match(graph, bound)

    return filtered


def _chain(
    steps: list[Step], alone: list[int], taken: list[int], last: Rest, given: int | None = None
) -> Rest:
    """`taken` are the slots, bound already, whose nodes no other may have. The first step that
    binds may be `given` its only candidate in a slot."""
    if not steps:
        return last
    step = steps[0]
    fresh = [slot for slot in step.fresh if slot in alone]
    rest = _chain(steps[1:], alone, taken + fresh, last, given if step.op > Op.IN else None)
    if step.op > Op.IN:
        holds = _check(step)
        return lambda graph, bound: holds(graph, bound) and rest(graph, bound)
    pairs = [(slot, other) for n, slot in enumerate(fresh) for other in taken + fresh[:n]]
    candidates = _candidates(step, steps[1:]) if given is None else _given(step, given)
    return (_nodes if step.op == Op.NODE else _edges)(step, candidates, pairs, rest)


def _candidates(step: Step, later: list[Step]) -> Candidates:
    """The nodes or edges that a step tries, in the order of the sentence."""
    if step.op == Op.NODE:
        for check in itertools.takewhile(lambda other: other.op > Op.IN, later):
            if check.op == Op.ABOVE and len(set(check.slots)) == 2:
                upper, lower = check.slots
                known, related = (upper, _below) if lower in step.slots else (lower, _above)
                return lambda _, bound: sorted(related(bound[known]), key=_POSITION)
        return lambda graph, _: graph.nodes
    (_, source, target), labels, op = step.slots, cast(Labels, step.detail), step.op
    is_open = source in step.fresh

    def edges(graph: Graph, bound: Bound) -> list[Edge]:
        if op == Op.IN:
            ins = bound[target].ins if is_open else graph.between(bound[source], bound[target])
            return [edge for edge in ins if labels[edge.label]]
        found = (graph.edges if op == Op.EDGE else bound[source].outs).labelled(labels)
        if len(found) > 1:
            found.sort(key=_TARGET_POSITION)
        return found

    return edges


def _given(step: Step, slot: int) -> Candidates:
    """The node or edge in a slot, unless a rule has meanwhile removed or relabelled it."""

    def candidate(graph: Graph, bound: Bound) -> list[Any]:
        found = bound[slot]
        if isinstance(found, Node):
            return [found] * (graph.nodes[found.position : found.position + 1] == [found])
        return [found] * (found in found.target.ins and cast(Labels, step.detail)[found.label])

    return candidate


def _nodes(step: Step, candidates: Candidates, apart: list[tuple[int, int]], rest: Rest) -> Rest:
    (slot,) = step.slots

    def search(graph: Graph, bound: Bound) -> bool:
        for node in candidates(graph, bound):
            bound[slot] = node
            if not (apart and any(bound[a] is bound[b] for a, b in apart)) and rest(graph, bound):
                return True
        return False

    return search


def _edges(step: Step, candidates: Candidates, apart: list[tuple[int, int]], rest: Rest) -> Rest:
    slot, source, target = step.slots
    binds_source, binds_target = source in step.fresh, target in step.fresh and source != target

    def search(graph: Graph, bound: Bound) -> bool:
        for edge in candidates(graph, bound):
            bound[slot] = edge
            if binds_source:
                bound[source] = edge.source
            if binds_target:
                bound[target] = edge.target
            fits = bound[source] is edge.source and bound[target] is edge.target
            if fits and not any(bound[a] is bound[b] for a, b in apart) and rest(graph, bound):
                return True
        return False

    return search


def _check(step: Step) -> Rest:
    op, (one, other, *_), detail = step.op, (*step.slots, 0, 0), step.detail
    if isinstance(detail, list):
        return lambda _, bound: _has(bound[one], detail)
    if isinstance(detail, Test):
        return lambda graph, _: detail.holds(_of_sentence(graph, detail.key))
    if isinstance(detail, Lookup):
        return lambda _, bound: bool(rows_found(step, bound))
    if op == Op.ABOVE:
        return lambda _, bound: bound[one] in _above(bound[other])
    if isinstance(detail, Labels):
        if op == Op.HAS_OUT:
            return lambda _, bound: bound[one].outs.has(detail)
        if op == Op.HAS_IN:
            return lambda _, bound: any(detail[edge.label] for edge in bound[one].ins)
        return lambda _, bound: detail[bound[one].label]
    return lambda _, bound: _are_related(op, bound[one], bound[other], detail)


def rows_found(step: Step, bound: Bound) -> list[Row]:
    """Those of its lexicon that a step's lookup leaves."""
    _, lexicon, fields, keys = cast(Lookup, step.detail)
    values = [bound[slot].get(key) for slot, key in zip(step.slots, keys, strict=True)]
    return lexicon.rows_with(fields, values)


def _has(node: Node, alternatives: Features) -> bool:
    for tests in alternatives:
        for test in tests:
            if not test.holds(node.get(test.key)):
                break
        else:
            return True
    return False


def _of_sentence(graph: Graph, key: str) -> str | None:
    if key not in STRUCTURES:
        return graph.metadata.get(key)
    heads = [[edge.source.position for edge in node.ins if edge.is_basic] for node in graph.nodes]
    return "" if has_structure(key, heads) else None


def _above(node: Node) -> set[Node]:
    return _reached(node, lambda lower: (edge.source for edge in lower.ins if edge.is_basic))


def _below(node: Node) -> set[Node]:
    return _reached(node, lambda upper: (edge.target for edge in upper.outs if edge.is_basic))


def _reached(start: Node, neighbours: Callable[[Node], Iterable[Node]]) -> set[Node]:
    found, waiting = set[Node](), [start]
    while waiting:
        fresh = set(neighbours(waiting.pop())) - found
        found |= fresh
        waiting += fresh
    return found


def _span(edge: Edge) -> list[int]:
    return sorted((edge.source.position, edge.target.position))


def _are_related(op: Op, one: Any, other: Any, detail: Any) -> bool:
    if op in (Op.DELTA, Op.LENGTH):
        delta = other.position - one.position
        return bool(detail[0] <= (delta if op == Op.DELTA else abs(delta)) <= detail[1])
    if op in (Op.SAME, Op.DIFFERENT, Op.SAME_LABEL, Op.OTHER_LABEL):
        values = one.get(detail[0]), other.get(detail[1])
        return None not in values and (values[0] == values[1]) == (op in (Op.SAME, Op.SAME_LABEL))
    if op in (Op.LESS, Op.AT_MOST):
        less, more = number_in(one.get(detail[0])), number_in(other.get(detail[1]))
        if less is None or more is None:
            return False
        return less < more if op == Op.LESS else less <= more
    left, right = _span(other)
    if op == Op.UNDER:
        return bool(left < one.position < right)
    begin, end = _span(one)
    if op == Op.CROSSES:
        return begin < left < end < right or left < begin < right < end
    return left <= begin and end <= right if op == Op.COVERED else end <= left or right <= begin
