"""A language's own rules for marks: ordinals, dialogue dashes, apostrophes and gender marks."""

import re
from collections.abc import Callable
from typing import Any

from arcloom.parser.languages.facts import Language, MarkRule
from arcloom.parser.tokenizer.constraints import Constraints

_REACH = 40
_SPACE = re.compile(r"\s*")


class MarkRules:
    """Threads may share it."""

    def __init__(self, language: Language, compiled: Callable[[str], Any]) -> None:
        rules = list(language.marks)
        if gender := language.gender_pattern():
            rules += [
                MarkRule(
                    match=f"{re.escape(mark)}{gender.pattern.partition(']')[2]}", token="inside"
                )
                for mark in language.gender_marks
            ]
        self._rules = [
            (compiled(rule.match), rule.before and compiled(f"(?:{rule.before})\\Z"), rule)
            for rule in rules
        ]

    def mark(self, text: str, constraints: Constraints) -> None:
        """Apply them in their order. None cuts into a token that an earlier rule has made."""
        for pattern, before, rule in self._rules:
            for found in pattern.finditer(text):
                begin, end = found.span()
                if begin < end and (
                    not before or before.search(text, max(begin - _REACH, 0), begin)
                ):
                    _apply(rule, text, begin, end, constraints)


def _apply(rule: MarkRule, text: str, begin: int, end: int, constraints: Constraints) -> None:
    if rule.token == "alone":
        if not constraints.token(begin, end):
            return
    elif rule.token:
        for gap in range(begin, end + (rule.token == "inside")):
            constraints.join(gap)
        if rule.token == "last":
            constraints.cut(end)
    space = _SPACE.match(text, end)
    following = space.end() if space else end
    if rule.sentence == "ends":
        constraints.go_on(begin, begin)
        constraints.start(following, is_sure=following > end)
    elif rule.sentence:
        constraints.go_on(begin + 1, following)
