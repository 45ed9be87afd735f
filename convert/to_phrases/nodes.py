"""The nodes of a projected tree, and how they are printed."""

from __future__ import annotations

from dataclasses import dataclass, field

from arcloom.convert.core.phrase import EMPTY_TAG, Branching
from arcloom.convert.to_phrases.tables import COORDINATED, PREDICATE, WH

MOVED_UP, LIFTED_TRACE, WH_TRACE, PHANTOM = "*", "*NP2P*", "*T*", "*?*"
COLUMN_SEPARATOR = "^"


@dataclass(slots=True, eq=False)
class Node(Branching):
    """A phrase, a word (`leaf` is its text in brackets), or a trace of its `antecedent`.

    A dependent has the function tag of its `link`. The head child, which is `head`, has none.
    """

    category: str
    children: list[Node] = field(default_factory=list)
    head: Node | None = None
    leaf: str = ""
    link: str = ""
    role: str = ""
    marks: set[str] = field(default_factory=set)
    antecedent: Node | None = None

    def chain(self) -> list[Node]:
        """This node and the head children below it, down to the word."""
        found = [self]
        while found[-1].head:
            found.append(found[-1].head)
        return found


def trace_of(antecedent: Node, kind: str, link: str) -> Node:
    """An empty phrase that stands for another."""
    return Node(antecedent.category, leaf=kind, link=link, antecedent=antecedent)


def to_text(top: Node) -> str:
    """The tree on one line. Antecedents are numbered from left to right."""
    nodes = top.nodes()
    antecedents = {node.antecedent for node in nodes}
    index = {node: n for n, node in enumerate((n for n in nodes if n in antecedents), 1)}
    pieces = []
    waiting: list[Node | None] = [top]
    while waiting:
        node = waiting.pop()
        if node is None:
            pieces.append(")")
        elif node.antecedent:
            trace = f"({EMPTY_TAG} {node.leaf}-{index[node.antecedent]})"
            pieces.append(f" ({node.antecedent.category}-{node.link} {trace})")
        elif node.leaf:
            pieces.append(f" {node.leaf}")
        else:
            marks = [mark for mark in (COORDINATED, PREDICATE, WH) if mark in node.marks]
            parts = [node.category, *marks, node.link, str(index.get(node, ""))]
            pieces.append(" (" + "-".join(filter(None, parts)))
            waiting += [None, *node.children[::-1]]
    return "".join(pieces)[1:]
