"""Stage 1, DS to DS+: making a dependency tree projective, and leaving traces."""

from collections.abc import Sequence

from arcloom.convert.core.phrase import EMPTY_TAG
from arcloom.convert.core.sentence import BLANK, Sentence, Word, with_attribute
from arcloom.convert.to_phrases.tables import LIFTED
from arcloom.convert.trees.heads import top_down

# A finished subtree that has no head yet: its top word, and its first and last word.
_Span = tuple[int, int, int]


def lift_over_traces(heads: Sequence[int]) -> list[int]:
    """Lift arcs bottom-up, each to the lowest ancestor that takes it projectively and that also
    ends up above the old head. Without that, a lifted phrase could not c-command its trace.
    """
    order = top_down(heads)
    rank, size = [0] * len(order), [1] * len(order)
    for position, word in enumerate(order):
        rank[word] = position
    at_end: list[_Span | None] = [None] * (len(order) + 1)
    lifted = list(heads)
    for word in reversed(order):
        left: list[_Span] = []
        right: list[_Span] = []
        for step, side in ((-1, left), (1, right)):
            end = word
            while (span := at_end[end + step]) and 0 < rank[span[0]] - rank[word] < size[word]:
                side.append(span)
                end = span[1] if step < 0 else span[2]
        first, last = _keep_closed(heads, word, left, right)
        for top, _, _ in left + right:
            lifted[top - 1] = word
        at_end[first] = at_end[last] = (word, first, last)
        if word:
            size[heads[word - 1]] += size[word]
    return lifted


def _keep_closed(
    heads: Sequence[int], word: int, left: list[_Span], right: list[_Span]
) -> tuple[int, int]:
    """Cut both lists back until every span's old head lies within the rest. Give that stretch."""
    while True:
        first, last = left[-1][1] if left else word, right[-1][2] if right else word
        count = len(left) + len(right)
        for side in (left, right):
            for index, (top, _, _) in enumerate(side):
                if not first <= heads[top - 1] <= last:
                    del side[index:]
                    break
        if count == len(left) + len(right):
            return first, last


def with_traces(nodes: list[Word], lifted: list[int]) -> Sentence:
    """DS+ as a sentence. A trace stands at the edge of its head's subtree, on its word's side."""
    first, last = list(range(len(nodes) + 1)), list(range(len(nodes) + 1))
    order = top_down(lifted)
    for word in reversed(order[1:]):
        head = lifted[word - 1]
        first[head], last[head] = min(first[head], first[word]), max(last[head], last[word])
    rank = {word: position for position, word in enumerate(order)}
    rows, index = [], 0
    for word, (node, head) in enumerate(zip(nodes, lifted, strict=True), 1):
        moved, old = node.copy(), node.head or 0
        rows.append(((word, 0, 0), moved))
        if head != old:
            index += 1
            trace = Word(f"*{LIFTED}*-{index}", xpos=EMPTY_TAG, head=old, deprel=node.deprel)
            place = (first[old], -1, rank[old]) if word < old else (last[old], 1, -rank[old])
            rows.append((place, trace))
            moved.head, moved.deprel = head, LIFTED
            moved.misc = with_attribute(moved.misc, "Index", str(index))
    rows.sort(key=lambda row: row[0])
    number = {0: 0} | {place[0]: n for n, (place, _) in enumerate(rows, 1) if not place[1]}
    for _, row in rows:
        row.head, row.deps = number[row.head or 0], BLANK
    return Sentence([row for _, row in rows])
