"""Small trees, and the truth about any position, by search over a system's plain definition."""

import functools
from collections.abc import Iterator, Sequence

from arcloom.parser.transitions.system import Outcome, Position, System, Words

# With swap, only a search shows that the tree is within reach. Past this size it is assumed.
_SEARCH_BUDGET = 20_000


def all_trees(length: int, heads: Words = ()) -> Iterator[Words]:
    """Every assignment of heads with one root and no cycle that starts with `heads`."""
    word = len(heads) + 1
    if word > length:
        yield heads
        return
    for head in range(0 in heads, length + 1):
        ancestor = head
        while 0 < ancestor < word:
            ancestor = heads[ancestor - 1]
        if ancestor != word:
            yield from all_trees(length, (*heads, head))


def is_projective(heads: Words) -> bool:
    """Whether no two arcs cross."""
    spans = [(min(arc), max(arc)) for arc in enumerate(heads, 1)]
    return not any(a < c < b < d for a, b in spans for c, d in spans)


class Search:
    """One system with one gold tree, in which `heads[i]` governs word `i + 1`."""

    def __init__(self, system: System, heads: Sequence[int]) -> None:
        self._system, self._heads = system, heads
        self.single_root = list(heads).count(0) == 1
        self._gains = functools.cache(self._gains_of)

    def successors(self, position: Position) -> dict[str, Outcome]:
        """The legal moves with their outcomes."""
        return self._system.successors(position, self.single_root)

    def costs(self, position: Position) -> dict[str, int]:
        """The gold arcs by which each move is worse than the best, over all continuations."""
        gains = self._gains(position)
        return {move: max(gains.values()) - gain for move, gain in gains.items()}

    def _gains_of(self, position: Position) -> dict[str, int]:
        return {
            move: self.is_gold(arc) + max(self._gains(after).values(), default=0)
            for move, (after, arc) in self.successors(position).items()
        }

    def is_gold(self, arc: tuple[int, int] | None) -> bool:
        """Whether there is an arc, and it is one of the tree's."""
        return arc is not None and self._heads[arc[1] - 1] == arc[0]

    def is_complete(self, position: Position) -> bool:
        """Whether the derivation is over, and every word has a head."""
        return self._system.is_over(position) and position.attached.issuperset(position.stack[1:])

    def stranded(self, position: Position) -> int:
        """A word without a head whose gold head is gone, or 0."""
        present = {*position.stack, *position.buffer}
        waiting = present - position.attached - {0}
        return min((word for word in waiting if self._heads[word - 1] not in present), default=0)

    def is_lost(self, position: Position) -> bool:
        """Whether no continuation builds the tree, all arcs so far being gold."""
        waiting, seen = [position] * (not self.stranded(position)), {hash(position)}
        while waiting and len(seen) < _SEARCH_BUDGET:
            if self.is_complete(position := waiting.pop()):
                return False
            outcomes = self.successors(position).values()
            sound = [
                o
                for o in outcomes
                if (o[1] is None or self.is_gold(o[1])) and not self.stranded(o[0])
            ]
            # A gold arc that strands nothing never does harm.
            for after, _ in [outcome for outcome in sound if outcome[1]] or sound[::-1]:
                if hash(after) not in seen:
                    seen.add(hash(after))
                    waiting.append(after)
        return not waiting

    def keeps_tree(self, outcome: Outcome) -> bool:
        """Whether the tree is still within reach after a move, if it was before."""
        return (outcome[1] is None or self.is_gold(outcome[1])) and not self.is_lost(outcome[0])
