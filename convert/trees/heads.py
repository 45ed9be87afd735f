"""Dependency trees as lists of heads: `heads[i]` governs word `i + 1`, and 0 is the root.

Everything here takes linear time and no recursion.
"""

from collections.abc import Sequence


def dependents_of(heads: Sequence[int]) -> list[list[int]]:
    """The dependents of the root and of each word, left to right."""
    dependents: list[list[int]] = [[] for _ in range(len(heads) + 1)]
    for word, head in enumerate(heads, 1):
        dependents[head].append(word)
    return dependents


def top_down(heads: Sequence[int]) -> list[int]:
    """The root and its descendants in preorder: each subtree is one stretch, its head first."""
    dependents = dependents_of(heads)
    order, waiting = [], [0]
    while waiting:
        word = waiting.pop()
        order.append(word)
        waiting.extend(dependents[word])
    return order


def tree_fault(heads: Sequence[int | None]) -> tuple[int, str] | None:
    """The first word at which the known heads fail to be a forest, and why; None if they are."""
    for word, head in enumerate(heads, 1):
        if head is not None and not 0 <= head <= len(heads):
            return word, f"head {head} is out of range: the sentence has {len(heads)} words"
    walked_from = [0] * (len(heads) + 1)
    for start in range(1, len(heads) + 1):
        word = start
        while word and not walked_from[word]:
            walked_from[word] = start
            word = heads[word - 1] or 0
        if word and walked_from[word] == start:
            return word, _describe_cycle(heads, word)
    return None


def _describe_cycle(heads: Sequence[int | None], start: int) -> str:
    cycle = [start]
    while (word := heads[cycle[-1] - 1] or 0) != start:
        cycle.append(word)
    shown = [*map(str, cycle[:8]), *(["…"] if len(cycle) > 8 else []), str(start)]
    return "the heads form a cycle: " + " -> ".join(shown)


def lift(heads: Sequence[int]) -> list[int]:
    """Make a tree projective: each word goes to its lowest ancestor with a projective arc to it.

    Bottom-up, each word takes the finished spans next to its own for as long as they belong to
    its descendants. A span that it cannot reach waits for an ancestor.

    >>> lift([3, 0, 2])
    [2, 0, 2]
    """
    order = top_down(heads)
    rank, size = [0] * len(order), [1] * len(order)
    for position, word in enumerate(order):
        rank[word] = position
    # A finished span that has no head yet is filed at both its ends: (its top, its other end).
    spans: list[tuple[int, int] | None] = [None] * (len(order) + 1)
    lifted = list(heads)
    for word in reversed(order):
        ends = []
        for step in (-1, 1):
            end = word
            while (span := spans[end + step]) and 0 < rank[span[0]] - rank[word] < size[word]:
                lifted[span[0] - 1] = word
                end = span[1]
            ends.append(end)
        spans[ends[0]], spans[ends[1]] = (word, ends[1]), (word, ends[0])
        if word:
            size[heads[word - 1]] += size[word]
    return lifted


def non_projective(heads: Sequence[int]) -> list[int]:
    """The words whose arc spans a word that its head does not dominate."""
    lifted = lift(heads)
    return [word for word, head in enumerate(heads, 1) if head != lifted[word - 1]]


def crossed_by(heads: Sequence[int], word: int) -> int:
    """A word whose arc crosses that of `word`, or 0 if there is none."""
    left, right = sorted((word, heads[word - 1]))
    for inside in range(left + 1, right):
        if not left <= heads[inside - 1] <= right:
            return inside
    return next(
        (w for w, head in enumerate(heads, 1) if left < head < right and not left <= w <= right), 0
    )


def bypass(
    heads: Sequence[int], removed: Sequence[bool], last_resort: Sequence[bool] = ()
) -> tuple[list[int], list[int]]:
    """Take words out of a tree. The first dependent of each takes its place, and the others.

    A dependent that is a `last_resort` is promoted only if there is no other. The result has,
    for each word that stays, its new head and the word whose place (and label) it now has.
    """
    dependents = dependents_of(heads)
    substitute = list(range(len(heads) + 1))
    for word in reversed(top_down(heads)[1:]):
        if removed[word - 1]:
            heirs = [substitute[below] for below in dependents[word] if substitute[below]]
            preferred = [heir for heir in heirs if not (last_resort and last_resort[heir - 1])]
            substitute[word] = (preferred or heirs or [0])[0]
    new_heads, stand_for = list(heads), list(range(1, len(heads) + 1))
    for word, head in enumerate(heads, 1):
        if (heir := substitute[word]) and heir != substitute[head]:
            new_heads[heir - 1], stand_for[heir - 1] = substitute[head], word
    return new_heads, stand_for
