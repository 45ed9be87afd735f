"""Finding a request's matches in a graph that changes: each step of its plan as a function."""

from collections.abc import Callable, Iterable
from typing import Any, cast

from arcloom.convert.patterns.metadata import has_structure
from arcloom.convert.patterns.plan import Plan, Step
from arcloom.convert.patterns.request import Features, Labels, Op, Test
from arcloom.convert.patterns.syntax import STRUCTURES
from arcloom.convert.rewriting.graph import Edge, Graph, Node

# A node or an edge for each slot.
Bound = list[Any]
# Is given a graph and what is bound so far, and tells whether the search is over.
Rest = Callable[[Graph, Bound], bool]


def walker(plan: Plan, at_match: Rest) -> Rest:
    """A search that calls `at_match` for each match, until that says that it is over."""
    alone = [slot for slot, is_alone in enumerate(plan.is_alone) if is_alone]
    outer = [slot for slot in alone if slot < plan.width]
    filters = [
        (wanted, _chain(steps, alone, outer, lambda *_: True)) for wanted, steps in plan.filters
    ]

    def filtered(graph: Graph, bound: Bound) -> bool:
        for is_wanted, search in filters:
            if search(graph, bound) != is_wanted:
                return False
        return at_match(graph, bound)

    return _chain(plan.pattern, alone, [], filtered)


def _chain(steps: list[Step], alone: list[int], taken: list[int], last: Rest) -> Rest:
    """`taken` are the slots, bound already, whose nodes no other may have."""
    if not steps:
        return last
    step = steps[0]
    fresh = [slot for slot in step.fresh if slot in alone]
    rest = _chain(steps[1:], alone, taken + fresh, last)
    if step.op > Op.IN:
        holds = _check(step)
        return lambda graph, bound: holds(graph, bound) and rest(graph, bound)
    pairs = [(slot, other) for n, slot in enumerate(fresh) for other in taken + fresh[:n]]
    return (_nodes if step.op == Op.NODE else _edges)(step, pairs, rest)


def _nodes(step: Step, apart: list[tuple[int, int]], rest: Rest) -> Rest:
    (slot,) = step.slots

    def search(graph: Graph, bound: Bound) -> bool:
        for bound[slot] in graph.nodes:
            if not (apart and any(bound[a] is bound[b] for a, b in apart)) and rest(graph, bound):
                return True
        return False

    return search


def _edges(step: Step, apart: list[tuple[int, int]], rest: Rest) -> Rest:
    (slot, source, target), labels, op = step.slots, cast(Labels, step.detail), step.op
    binds_source, binds_target = source in step.fresh, target in step.fresh and source != target

    def search(graph: Graph, bound: Bound) -> bool:
        if op == Op.EDGE:
            found = [
                own for label, edges in graph.by_label.items() if labels[label] for own in edges
            ]
        else:
            edges = bound[target].ins if op == Op.IN else bound[source].outs
            found = [own for own in edges if labels[own.label]]
        if len(found) > 1:
            found.sort(key=lambda own: own.target.position)
        for bound[slot] in found:
            edge = bound[slot]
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
    if op == Op.ABOVE:
        return lambda _, bound: bound[one] in _above(bound[other])
    if isinstance(detail, Labels):
        edges: Callable[[Any], Iterable[Edge]] = {
            Op.LABEL: lambda own: [own], Op.HAS_IN: lambda own: own.ins,
            Op.HAS_OUT: lambda own: own.outs,
        }[op]  # fmt: skip
        return lambda _, bound: any(detail[own.label] for own in edges(bound[one]))
    return lambda _, bound: _are_related(op, bound[one], bound[other], detail)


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
    heads = [[own.source.position for own in node.ins if own.is_basic] for node in graph.nodes]
    return "" if has_structure(key, heads) else None


def _above(node: Node) -> list[Node]:
    found = [own.source for own in node.ins if own.is_basic]
    for upper in found:
        found += [own.source for own in upper.ins if own.is_basic and own.source not in found]
    return found


def _span(edge: Edge) -> list[int]:
    return sorted((edge.source.position, edge.target.position))


def _are_related(op: Op, one: Any, other: Any, detail: Any) -> bool:
    if op in (Op.DELTA, Op.LENGTH):
        delta = other.position - one.position
        return bool(detail[0] <= (delta if op == Op.DELTA else abs(delta)) <= detail[1])
    if op in (Op.SAME, Op.DIFFERENT):
        values = one.get(detail[0]), other.get(detail[1])
        return None not in values and (values[0] == values[1]) == (op == Op.SAME)
    if op in (Op.SAME_LABEL, Op.OTHER_LABEL):
        return bool((one.label == other.label) == (op == Op.SAME_LABEL))
    left, right = _span(other)
    if op == Op.UNDER:
        return bool(left < one.position < right)
    begin, end = _span(one)
    if op == Op.CROSSES:
        return begin < left < end < right or left < begin < right < end
    return left <= begin and end <= right if op == Op.COVERED else end <= left or right <= begin
