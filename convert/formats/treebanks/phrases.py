"""Phrase trees whose nodes name their parents. Their phrases need not be continuous."""

from dataclasses import dataclass, field

from arcloom.convert.core.errors import DataError, quoted
from arcloom.convert.core.phrase import Phrase
from arcloom.convert.formats.treebanks.arcs import numbers_of
from arcloom.convert.trees.heads import tree_fault
from arcloom.convert.trees.word_order import sort_children

# What these formats write for "none", and what they call the node above all others.
NOTHING, _TOPS = ("", "-", "--"), ("VROOT", "ROOT", "TOP")


@dataclass
class Node:
    """A leaf or a phrase. `secondary` edges are a parent and a label."""

    name: str
    phrase: Phrase
    line: int
    parent: str | None = None
    secondary: list[tuple[str, str]] = field(default_factory=list)


def given(value: str) -> str:
    """A label, or the empty string for the sign that there is none."""
    return "" if value in NOTHING else value


def assembled(nodes: list[Node]) -> Phrase:
    """One wrapper above all nodes that have no parent."""
    if not any(node.phrase.word for node in nodes):
        raise DataError("a sentence without words")
    numbers = numbers_of([node.name for node in nodes], [node.line for node in nodes])

    def number(name: str, node: Node) -> int:
        if name not in numbers:
            raise DataError(f"the parent {quoted(name)} names no phrase", line=node.line)
        return numbers[name]

    parents = [0 if node.parent is None else number(node.parent, node) for node in nodes]
    if fault := tree_fault(parents):
        raise DataError("the phrases form a cycle", line=nodes[fault[0] - 1].line)
    phrases = [top := Phrase("ROOT"), *(node.phrase for node in nodes)]
    for node, parent in zip(nodes, parents, strict=True):
        if phrases[parent].word:
            raise DataError(f"the parent {quoted(node.parent or '')} is a word", line=node.line)
        phrases[parent].children.append(node.phrase)
        node.phrase.secondary = tuple(
            (phrases[number(name, node)], label or "dep") for name, label in node.secondary
        )
    for node in nodes:
        if not (node.phrase.word or node.phrase.children):
            raise DataError(f"{quoted(node.phrase.label)} has no word in it", line=node.line)
    top.children = [
        node
        for child in top.children
        for node in (child.children if child.label.upper() in _TOPS and not child.word else [child])
    ]
    sort_children(top)
    return top


def rules_for(functions: list[str]) -> str:
    """Alpino writes its functions in small letters, and the German treebanks in capitals."""
    return "alpino" if 2 * sum(map(str.islower, functions)) > len(functions) else "tiger"
