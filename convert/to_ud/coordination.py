"""Giving each coordination a phrase of its own, which its first conjunct heads.

A later conjunct gets the function `CONJ`, and takes the conjunction and the comma before it.
"""

import itertools

from arcloom.convert.core.phrase import Phrase
from arcloom.convert.to_dependencies.rules import FIRST, LAST, Rules, fits
from arcloom.convert.to_dependencies.schema import Coordination

CONJUNCT = "CONJ"


def group_conjuncts(top: Phrase, rules: Rules, wanted: Coordination) -> None:
    """In every phrase that has a conjunction between two other children."""
    for node in top.nodes() if wanted.conjunctions else ():
        at = 1
        while at < len(node.children) - 1 and not node.rule:
            if fits(wanted.conjunctions, rules.seen(node.children[at])):
                at = _Row(node, rules, wanted).group(at)
            at += 1


def like(model: Phrase, rules: Rules, children: list[Phrase], rule: str) -> Phrase:
    """A new phrase, which the rules take for what the model is."""
    label = "-".join((rules.category(model), *rules.functions(model)))
    return Phrase(label, children, rule=rule)


class _Row:
    """The children of one phrase."""

    def __init__(self, node: Phrase, rules: Rules, wanted: Coordination) -> None:
        self._children, self._rules, self._wanted = node.children, rules, wanted
        self._seen = [rules.seen(child) for child in node.children]
        self._kinds = [rules.category(child) for child in node.children]

    def _is(self, pattern: str, at: int) -> bool:
        return bool(pattern) and fits(pattern, self._seen[at])

    def _is_mark(self, at: int) -> bool:
        return all(map(self._rules.is_punctuation, self._children[at].leaves()))

    def _parts(self, at: int) -> bool:
        return self._is(self._wanted.conjunctions, at) or self._is(self._wanted.separators, at)

    def _are_alike(self, one: int, other: int) -> bool:
        return self._kinds[one] == self._kinds[other] or any(
            self._is(kind, one) and self._is(kind, other) for kind in self._wanted.alike
        )

    def _stretch(self, start: int, step: int) -> list[int]:
        """The children from the next that parts nothing, up to one that does."""
        found: list[int] = []
        for at in range(start, len(self._seen) if step > 0 else -1, step):
            if self._parts(at):
                if any(not self._is(self._wanted.asides, pattern) for pattern in found):
                    break
                if found and self._is(self._wanted.conjunctions, at):
                    break
            elif not self._is_mark(at):
                found.append(at)
        return found

    def _without_asides(self, stretch: list[int]) -> list[int]:
        return [at for at in stretch if not self._is(self._wanted.asides, at)] or stretch

    def _partner(self, left: int, conjunction: int) -> int | None:
        """The conjunct after a conjunction."""
        stretch = self._stretch(conjunction + 1, 1)
        alike = [at for at in stretch if self._are_alike(left, at)]
        for pattern in self._wanted.closing:
            if self._is(pattern, left) and (
                closing := [at for at in stretch if self._is(pattern, at)]
            ):
                return next(at for at in closing if at + 1 not in closing)
        same = [at for at in alike if self._kinds[at] == self._kinds[left]]
        next_ones = self._without_asides(stretch)
        if alike and not self._children[left].word:
            return alike[0]
        return next(iter(same or next_ones), None)

    def _conjuncts(self, conjunction: int) -> list[int]:
        before, after = self._stretch(conjunction - 1, -1), self._stretch(conjunction + 1, 1)
        if not (before and after):
            return []
        is_pair = self._are_alike(before[0], after[0])
        found = [before[0] if is_pair else self._without_asides(before)[0]]
        while (right := self._partner(found[-1], conjunction)) is not None:
            found.append(right)
            following = self._stretch(right + 1, 1)
            between = range(right + 1, following[0] if following else 0)
            more = [at for at in between if self._is(self._wanted.conjunctions, at)]
            if not more:
                break
            conjunction = more[0]
        while (earlier := self._earlier(found)) is not None:
            found.insert(0, earlier)
        return found

    def _earlier(self, found: list[int]) -> int | None:
        """The conjunct before a separator. Only words may stand between that and the next one."""
        at = found[0] - 1
        while at >= 0 and not self._parts(at):
            is_part = self._children[at].word and self._children[found[0]].word
            if not (is_part or self._is_mark(at) or self._is(self._wanted.asides, at)):
                return None
            at -= 1
        before = self._stretch(at, -1) if at > 0 else []
        is_alike = before and any(self._are_alike(before[0], conjunct) for conjunct in found)
        return before[0] if is_alike else None

    def group(self, conjunction: int) -> int:
        """Give the index from which to look for further conjunctions."""
        found, children = self._conjuncts(conjunction), self._children
        if len(found) < 2:
            return conjunction
        group = like(children[found[0]], self._rules, [children[found[0]]], FIRST)
        for before, at in itertools.pairwise(found):
            start = next(
                number
                for number in range(before + 1, at + 1)
                if number == at or self._parts(number)
            )
            later = like(children[at], self._rules, children[start : at + 1], LAST)
            later.edge = CONJUNCT
            group.children += [*children[before + 1 : start], later]
        children[found[0] : found[-1] + 1] = [group]
        return found[0]
