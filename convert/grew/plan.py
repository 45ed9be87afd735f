"""The order in which a request's nodes and edges are bound and checked."""

from typing import NamedTuple

from arcloom.convert.grew.request import Block, Check, Detail, Op, Request


class Step(NamedTuple):
    """`slots` are those of the names in its clause; for an edge, of itself, its source and its
    target. `fresh` are the nodes among them that it binds."""

    op: Op
    slots: tuple[int, ...]
    detail: Detail = None
    fresh: tuple[int, ...] = ()


class Plan(NamedTuple):
    """Each node and edge has a slot, by its place in `names`. The pattern's come first.

    A node that `is_alone` must differ from all others that are.
    """

    names: list[str]
    is_alone: list[bool]
    pattern: list[Step]
    filters: list[tuple[bool, list[Step]]]
    width: int

    def steps(self) -> list[Step]:
        """Those of the pattern, and then those of each filter."""
        return self.pattern + [step for _, steps in self.filters for step in steps]


def plan_of(request: Request) -> Plan:
    """Each check comes as early as it can, and each edge from a node that is bound already."""
    names, is_alone = list[str](), list[bool]()

    def planned(block: Block, outer: dict[str, int]) -> tuple[list[Step], dict[str, int]]:
        slots = dict(outer)
        for name in block.nodes + [edge.name for edge in block.edges]:
            if name not in outer or name not in block.nodes:
                slots[name] = len(names)
                names.append(name)
                is_alone.append(name in block.nodes and name[-1] != "$")
        return _steps(block, slots, {name for name in outer if outer[name] == slots[name]}), slots

    pattern, slots = planned(request.pattern, {})
    filters = [(is_wanted, planned(block, slots)[0]) for is_wanted, block in request.filters]
    return Plan(names, is_alone, pattern, filters, len(slots))


def _steps(block: Block, slots: dict[str, int], bound: set[str]) -> list[Step]:
    steps = list[Step]()
    edges = list(block.edges)
    checks = sorted(block.checks, key=lambda check: check.op)
    while True:
        ready = [check for check in checks if bound.issuperset(check.names)]
        steps += [
            Step(op, tuple(slots[name] for name in names), detail) for op, names, detail in ready
        ]
        checks = [check for check in checks if not bound.issuperset(check.names)]
        free = [name for name in block.nodes if name not in bound]
        if not (edges or free):
            return steps
        edge = max(
            edges,
            key=lambda candidate: (
                candidate.target in bound,
                candidate.source in bound,
                bool(candidate.labels.tests),
            ),
            default=None,
        )
        rare = next((check.names[0] for check in checks if _names_words(check)), None)
        if edge and (edge.source in bound or edge.target in bound or not rare):
            ends = dict.fromkeys((edge.source, edge.target))
            op = Op.IN if edge.target in bound else Op.OUT if edge.source in bound else Op.EDGE
            fresh = tuple(slots[name] for name in ends if name not in bound)
            steps.append(Step(op, tuple(slots[name] for name in edge[:3]), edge.labels, fresh))
            bound.update(edge[:3])
            edges = [other for other in edges if other is not edge]
        else:
            bound.add(name := rare or free[0])
            steps.append(Step(Op.NODE, (slots[name],), None, (slots[name],)))


def _names_words(check: Check) -> bool:
    """Few nodes have a certain form or lemma, so a search best starts there."""
    return isinstance(check.detail, list) and all(
        any(test.key in ("form", "lemma") and test.values and not test.is_negated for test in tests)
        for tests in check.detail
    )
