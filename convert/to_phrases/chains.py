"""Stage 2, DS+ to PS+: a projection chain for each word, with its dependents attached."""

from typing import NamedTuple

from arcloom.convert.core.phrase import EMPTY_TAG
from arcloom.convert.core.sentence import BLANK, Word
from arcloom.convert.formats.escapes import escape_tag, escape_word
from arcloom.convert.to_phrases.nodes import (
    COLUMN_SEPARATOR,
    LIFTED_TRACE,
    MOVED_UP,
    PHANTOM,
    Node,
    trace_of,
)
from arcloom.convert.to_phrases.tables import (
    CLAUSE,
    COORDINATED,
    COORDINATION,
    FREE,
    LIFTED,
    PHRASE,
    PREDICATE,
    SUBORDINATE,
    WH,
    Projection,
)
from arcloom.convert.trees.heads import dependents_of, top_down

WRAPPER = "ROOT"
PUNCTUATION = "punctuation"
# Stands for whichever level a chain ends at.
_TOP = COORDINATION + 1


class _Dependent(NamedTuple):
    level: int
    node: Node


class Builder:
    """Builds one tree. `words` have their original heads; `lifted` has those of DS+.

    `before` has leaves that go before those of some words.
    """

    def __init__(
        self,
        projection: Projection,
        words: list[Word],
        is_phantom: list[bool],
        lifted: list[int],
        all_columns: bool,
        before: dict[int, str],
    ) -> None:
        self._projection, self._table = projection, projection.table
        self._words, self._is_phantom, self._lifted = words, is_phantom, lifted
        self._all_columns, self._before = all_columns, before
        self._dependents = dependents_of(lifted)
        # The top of each chain exists from the start, so that traces can point at it.
        self._tops = [Node(WRAPPER), *(Node("") for _ in words)]
        self._lifted_from: dict[int, list[int]] = {}
        for number, word in enumerate(words, 1):
            if word.head != lifted[number - 1]:
                self._lifted_from.setdefault(word.head or 0, []).append(number)

    def build(self) -> Node:
        """PS+, under a wrapper that holds the root word's phrase."""
        for number in reversed(top_down(self._lifted)[1:]):
            self._project(number)
        for number in self._dependents[0]:
            top, word = self._tops[number], self._words[number - 1]
            if word.head:
                top.link = LIFTED
            elif word.deprel != self._table.root:
                top.link = self._projection.attachment(word.deprel).tag
            self._tops[0].children.append(top)
        return self._tops[0]

    def _project(self, number: int) -> None:
        word = self._words[number - 1]
        left = [other for other in reversed(self._dependents[number]) if other < number]
        right = [other for other in self._dependents[number] if other > number]
        traced = self._lifted_from.get(number, [])
        sides = [
            self._side(number, left, [other for other in reversed(traced) if other < number]),
            self._side(number, right, [other for other in traced if other > number]),
        ]
        levels = sorted({PHRASE, *(level for side in sides for level, _ in side)} - {_TOP})
        node = Node("", leaf=self._before.get(number, "") + self._leaf(number))
        category = self._projection.category(word)
        for level in levels:
            reach = (level, _TOP) if level == levels[-1] else (level,)
            before, after = ([other for at, other in side if at in reach] for side in sides)
            parent = self._tops[number] if level == levels[-1] else Node("")
            parent.head, parent.children = node, [*reversed(before), node, *after]
            if level == CLAUSE and category != self._table.verb_phrase:
                node.marks.add(PREDICATE)
            elif level == COORDINATION:
                parent.marks.add(COORDINATED)
            elif level == PHRASE and self._projection.is_wh(word):
                parent.marks.add(WH)
            category = {CLAUSE: self._table.clause, SUBORDINATE: self._table.subordinate}.get(
                level, category
            )
            parent.category, node = category, parent

    def _side(self, head: int, dependents: list[int], traced: list[int]) -> list[_Dependent]:
        """One side's dependents from the head outwards, each as low as word order allows."""
        placed: list[_Dependent] = []
        floor, free = PHRASE, list[Node]()
        for number in dependents:
            word, node = self._words[number - 1], self._tops[number]
            node.link, level, node.role = self._projection.attachment(word.deprel)
            if word.head != head:
                node.link, level = LIFTED, floor
            if level == FREE:
                node.role = node.role or PUNCTUATION
                free.append(self._bare_or_phrase(number, head))
                continue
            if level < floor:
                placed.append(_Dependent(level, trace_of(node, MOVED_UP, node.link)))
            elif word.head == head:
                node = self._bare_or_phrase(number, head)
            floor = max(floor, level)
            placed += [_Dependent(floor, other) for other in (*free, node)]
            free.clear()
        for number in traced:
            link, level, _ = self._projection.attachment(self._words[number - 1].deprel)
            placed.append(
                _Dependent(max(level, PHRASE), trace_of(self._tops[number], LIFTED_TRACE, link))
            )
        return placed + [_Dependent(_TOP, node) for node in free]

    def _bare_or_phrase(self, number: int, head: int) -> Node:
        """A word alone needs no phrase if its tag implies its link, and its head's tag does not."""
        word, node = self._words[number - 1], self._tops[number]
        tag, head_tag = (self._projection.tags(self._words[n - 1])[0] for n in (number, head))
        is_alone = len(node.children) == 1 and node.children[0].leaf and not node.marks
        if (
            is_alone
            and self._table.bare.get(tag) == word.deprel
            and head_tag not in self._table.bare
        ):
            node.children[0].role = node.role
            return node.children[0]
        return node

    def _leaf(self, number: int) -> str:
        word = self._words[number - 1]
        columns = [*self._projection.tags(word)]
        if self._all_columns:
            columns += [word.lemma, word.feats, word.misc]
        while len(columns) > 1 and columns[-1] == BLANK:
            columns.pop()
        text = escape_word(word.form)
        if self._is_phantom[number - 1]:
            text = f"({EMPTY_TAG} {PHANTOM}{'' if word.form == BLANK else text})"
        return f"({COLUMN_SEPARATOR.join(map(escape_tag, columns))} {text})"
