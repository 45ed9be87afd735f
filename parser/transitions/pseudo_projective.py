"""Pseudo-projective parsing with the Head scheme of Nivre and Nilsson (2005).

A lifted arc is labelled `own↑head's`: its own label, and that of the head that it was lifted
from. After parsing, the arc is lowered to the nearest word below with that label.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from arcloom.convert.trees.heads import lift
from arcloom.parser.compiler.arrays import IntRows, Ints, ints
from arcloom.parser.compiler.kernels import kernel, routine
from arcloom.parser.transitions.gold import FIRST_DEPENDENT, NEXT_SIBLING, load_gold, new_gold
from arcloom.parser.transitions.state import NO_LABEL, NO_WORD, ROOT

LIFTED = "↑"


def encode(heads: Sequence[int], labels: Sequence[str]) -> tuple[list[int], list[str]]:
    """A projective tree whose labels record the lifts."""
    lifted = lift(heads)
    return lifted, [
        label if new == old else f"{label}{LIFTED}{labels[old - 1]}"
        for label, old, new in zip(labels, heads, lifted, strict=True)
    ]


class Lowering(NamedTuple):
    """For each encoded label: the plain label, and the head's label or NO_LABEL, by number."""

    plain: Ints
    wanted: Ints


def split_labels(labels: Sequence[str]) -> tuple[list[str], Lowering]:
    """The plain labels behind encoded ones, and how to get from one to the other."""
    parts = [label.partition(LIFTED)[::2] for label in labels]
    names = sorted({name for pair in parts for name in pair if name})
    number = {name: index for index, name in enumerate(names)} | {"": NO_LABEL}
    return names, Lowering(
        ints(number[label] for label, _ in parts), ints(number[head] for _, head in parts)
    )


def decode(lowering: Lowering, starts: Ints, heads: Ints, labels: Ints) -> None:
    """Lower the lifted arcs of several sentences in place, and make the labels plain."""
    longest = int(np.diff(starts).max(initial=0))
    queues = np.empty((2, longest + 1), np.int32)
    _decode(lowering, starts, heads, labels, new_gold(longest), queues)


@routine
def _breadth_first(tree: IntRows, top: int, avoid: int, queue: Ints) -> int:
    """List `top` and its descendants, except for the subtree of `avoid`. Count them."""
    queue[0], visited, count = top, 0, 1
    while visited < count:
        word = tree[queue[visited], FIRST_DEPENDENT]
        visited += 1
        while word != NO_WORD:
            if word != avoid:
                queue[count] = word
                count += 1
            word = tree[word, NEXT_SIBLING]
    return count


@kernel
def _decode(
    lowering: Lowering,
    starts: Ints,
    all_heads: Ints,
    all_labels: Ints,
    tree: IntRows,
    queues: IntRows,
) -> None:
    for sentence in range(len(starts) - 1):
        heads = all_heads[starts[sentence] : starts[sentence + 1]]
        labels = all_labels[starts[sentence] : starts[sentence + 1]]
        load_gold(tree, heads)
        for word in queues[0, 1 : _breadth_first(tree, ROOT, NO_WORD, queues[0])]:
            wanted = lowering.wanted[labels[word - 1]]
            if wanted == NO_LABEL:
                continue
            for below in queues[1, 1 : _breadth_first(tree, heads[word - 1], word, queues[1])]:
                if lowering.plain[labels[below - 1]] == wanted:
                    heads[word - 1] = below
                    load_gold(tree, heads)
                    break
        for word in range(len(labels)):
            labels[word] = lowering.plain[labels[word]]


def decode_tree(heads: Sequence[int], labels: Sequence[str]) -> list[int]:
    """The heads of one encoded tree, lowered."""
    lowered = ints(heads)
    decode(split_labels(labels)[1], ints([0, len(heads)]), lowered, ints(range(len(heads))))
    return [int(head) for head in lowered]
