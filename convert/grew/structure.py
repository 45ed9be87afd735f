"""The shape of a whole graph: whether it is projective, a tree, a forest or cyclic."""

from collections.abc import Iterable, Sequence


def has_crossing(edges: Iterable[tuple[int, int]]) -> bool:
    """Whether any two edges cross, each given by the positions of its ends."""
    ends: list[int] = []
    for left, right in sorted((min(edge), -max(edge)) for edge in edges):
        while ends and ends[-1] <= left:
            ends.pop()
        if ends and ends[-1] < -right:
            return True
        ends.append(-right)
    return False


def has_structure(key: str, heads: Sequence[Sequence[int]]) -> bool:
    """Whether a graph is as one of the STRUCTURES says. It is given as the heads of each node."""
    if key == "is_projective":
        return not has_crossing((head, node) for node, above in enumerate(heads) for head in above)
    settled, size = set[int](), -1
    while size < len(settled):
        size = len(settled)
        settled.update(node for node, head in enumerate(heads) if settled.issuperset(head))
    if key == "is_cyclic":
        return size < len(heads)
    is_forest = size == len(heads) and all(len(head) < 2 for head in heads)
    return is_forest and (key == "is_forest" or sum(not head for head in heads) == 1)
