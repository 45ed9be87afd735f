"""The metadata of sentences: their own comments, and those of their document."""

import re
from collections.abc import Iterable, Sequence

from arcloom.convert.core.subsets import OF_SENTENCE

DOCUMENT = "doc_id"
_COMMENT = re.compile(r"^#[ \t]*([^=\n]*?)[ \t]*(?:=[ \t]*(.*?))?[ \t]*$", re.MULTILINE)
Metadata = dict[str, str]


class Documents:
    """Is given the sentences of one file in order. A document's metadata are the comments of its
    first sentence. `name` is the id of the sentences before any `# newdoc`."""

    def __init__(self, name: str = "") -> None:
        self._name, self._count, self._shared = name, 0, {DOCUMENT: name}

    def metadata(self, comments: str) -> Metadata:
        """That of the next sentence, from its lines. A key loses a `meta::` before it."""
        node_heads = {
            key.removeprefix("meta::"): value for key, value in _COMMENT.findall(comments)
        }
        if "newdoc id" in node_heads or "newdoc" in node_heads:
            self._count += 1
            unnamed = (
                self._name if self._count == 1 and self._name else f"{self._name}#{self._count}"
            )
            self._shared = {
                key: node_heads[key] for key in node_heads if not OF_SENTENCE.fullmatch(key)
            }
            self._shared[DOCUMENT] = node_heads.get("newdoc id") or unnamed.removeprefix("#")
        return self._shared | node_heads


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
        return not has_crossing((head, node) for node, check in enumerate(heads) for head in check)
    settled, size = set[int](), -1
    while size < len(settled):
        size = len(settled)
        settled.update(node for node, head in enumerate(heads) if settled.issuperset(head))
    if key == "is_cyclic":
        return size < len(heads)
    is_forest = size == len(heads) and all(len(head) < 2 for head in heads)
    return is_forest and (key == "is_forest" or sum(not head for head in heads) == 1)
