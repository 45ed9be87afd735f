"""The order of the words in a phrase tree, whose phrases need not be continuous."""

import itertools
from collections.abc import Callable

from arcloom.convert.core.phrase import Phrase


def in_text_order(top: Phrase) -> list[Phrase]:
    """The leaves."""
    return sorted(top.leaves(), key=lambda leaf: leaf.position)


def is_in_order(top: Phrase) -> bool:
    """Whether brackets would show the words as the text has them."""
    return all(a.position <= b.position for a, b in itertools.pairwise(top.leaves()))


def sort_children(top: Phrase) -> None:
    """Order every phrase's children by their first words."""
    first: dict[Phrase, int] = {}
    for node in reversed(top.nodes()):
        head = None if node.head is None else node.children[node.head]
        node.children.sort(key=first.__getitem__)
        node.head = node.children.index(head) if head else None
        first[node] = first[node.children[0]] if node.children else node.position


def parents_in(top: Phrase) -> dict[Phrase, Phrase]:
    """That of each node but the top."""
    return {child: node for node in top.nodes() for child in node.children}


def lower(top: Phrase, is_loose: Callable[[Phrase], bool]) -> None:
    """Move loose leaves from the top to the lowest phrase that has the words on both sides.
    At the ends of the sentence, that is the highest phrase with the next word."""
    loose = {child for child in top.children if child.word and is_loose(child)}
    if not loose or len(loose) == len(top.children):
        return
    leaves, parents = in_text_order(top), parents_in(top)
    top.children = [child for child in top.children if child not in loose]
    runs = [list(run) for _, run in itertools.groupby(leaves, loose.__contains__)]

    def path(node: Phrase) -> list[Phrase]:
        found = [node]
        while found[-1] is not top:
            found.append(parents[found[-1]])
        return found[::-1]

    for number, run in enumerate(runs):
        if run[0] not in loose:
            continue
        sides = [path(run[-1]) for run in runs[max(number - 1, 0) : number]]
        sides += [path(run[0]) for run in runs[number + 1 : number + 2]]
        shared = [a for a, b in zip(sides[0], sides[-1], strict=False) if a is b and not a.word]
        home = shared[-1] if len(sides) == 2 else shared[:2][-1]
        home.children += run
    sort_children(top)
