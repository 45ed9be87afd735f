"""Trees of which only some heads are known. The others are None."""

from collections.abc import Sequence

Heads = Sequence[int | None]


def projective_part(heads: Heads) -> list[int | None]:
    """Known heads that one projective tree can have together. Roots and short arcs come first."""
    kept: list[int | None] = [None] * (len(heads) + 1)
    # For each word, the ends of the kept arcs at it.
    lowest, highest = list(range(len(heads) + 1)), list(range(len(heads) + 1))
    arcs = [(word, head) for word, head in enumerate(heads, 1) if head is not None]
    for word, head in sorted(arcs, key=lambda arc: arc[1] and abs(arc[0] - arc[1])):
        left, right = sorted((word, head))
        inside = slice(left + 1, right)
        crosses = min(lowest[inside], default=left) < left
        crosses |= max(highest[inside], default=right) > right
        # An arc must not span the head of its head, whichever of the two was kept first.
        spans_above = left < (kept[head] or 0) < right
        is_spanned = any(
            kept[end] == word and min(end, word) < head < max(end, word)
            for end in (lowest[word], highest[word])
        )
        if not (head and (crosses or spans_above or is_spanned)):
            kept[word] = head
            lowest[right], highest[left] = min(lowest[right], left), max(highest[left], right)
    return kept[1:]


def with_heads(heads: Sequence[int], known: Heads) -> list[int]:
    """A tree with the known heads, and otherwise as like the given one as that allows. Where a
    known arc would close a cycle, a word on it takes the place that the dependent had."""
    found = [0, *heads]
    for word, head in enumerate(known, 1):
        if head is None or found[word] == head:
            continue
        path = [head]
        while path[-1] not in (0, word):
            path.append(found[path[-1]])
        if path[-1] == word:
            found[next(node for node in path if found[node] != known[node - 1])] = found[word]
        found[word] = head
    return found[1:]
