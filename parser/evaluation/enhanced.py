"""Scores of enhanced graphs, as the IWPT shared tasks and `udeval` count them."""

from arcloom.convert.core.sentence import BLANK, relation
from arcloom.parser.evaluation.alignment import UNALIGNED
from arcloom.parser.evaluation.tables import Rows, WordTable

_ROOT = -2


def _edges(table: WordTable) -> list[list[tuple[int, str]]]:
    """Each word's heads, as rows of the table, with their labels. Empty nodes do not count."""
    found = []
    for number, first in enumerate(table.starts[:-1].tolist()):
        for word in table.sentence(number):
            arcs = (part.partition(":") for part in word.deps.split("|") if word.deps != BLANK)
            basic_arcs = ((int(head), label) for head, _, label in arcs if head.isdecimal())
            found.append(
                [(first + head - 1 if head else _ROOT, label) for head, label in basic_arcs]
            )
    return found


def enhanced_counts(
    gold: WordTable, system: WordTable, partners: Rows
) -> dict[str, tuple[int, int, int]]:
    """For ELAS and EULAS: the edges of either side, and the right ones."""
    right, found, aligned = _edges(gold), _edges(system), dict(enumerate(partners.tolist()))
    aligned[_ROOT], whole, universal = _ROOT, 0, 0
    for word, edges in enumerate(right):
        for head, label in edges if aligned[word] != UNALIGNED else ():
            for other in (
                aligned_head for h, aligned_head in found[aligned[word]] if h == aligned.get(head)
            ):
                whole += other == label
                universal += [*map(relation, other.split(">"))] == [
                    *map(relation, label.split(">"))
                ]
    sizes = sum(map(len, right)), sum(map(len, found))
    return {"ELAS": (*sizes, whole), "EULAS": (*sizes, universal)}
