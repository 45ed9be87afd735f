"""Noticing rules that were written for another treebank."""

import re
from collections import Counter

from arcloom.convert.core.errors import log
from arcloom.convert.to_dependencies.rules import FALLBACK, Decision, Rules, category_in

_ENOUGH, _FEWEST = 500, 2
_ALARMING_FALLBACK, _ALARMING_STRANGERS = 0.15, 0.12


class Fit:
    """Warns, once, if the rules often fall back and do not even mention many of the categories."""

    def __init__(self, name: str, rules: Rules | None) -> None:
        self._name, self._decisions, self._fallbacks = name, 0, 0
        self._categories = Counter[str]()
        self._mentioned = set(re.split(r"[\s|;@]+", " ".join(rules.patterns()))) if rules else set()
        self._is_watching = bool(rules and (rules.file.table or rules.file.heuristics))

    def note(self, parent: str, children: tuple[str, ...], decision: Decision) -> None:
        """Count one phrase."""
        if self._is_watching:
            self._categories.update(map(category_in, [parent, *children]))
            self._decisions += 1
            self._fallbacks += decision.rule == FALLBACK
            if self._decisions == _ENOUGH:
                self.judge()

    def judge(self) -> None:
        """Decide on the phrases so far."""
        if not self._is_watching or self._decisions < _FEWEST:
            return
        self._is_watching, counts = False, self._categories
        strangers = Counter({name: n for name, n in counts.items() if name not in self._mentioned})
        if (
            self._fallbacks > _ALARMING_FALLBACK * self._decisions
            and strangers.total() > _ALARMING_STRANGERS * counts.total()
        ):
            log.warning(
                "the rules %s do not fit these trees: they leave %d%% of the phrases to the "
                "fallback, and never mention %s. `arcloom grammar` shows more",
                self._name,
                round(100 * self._fallbacks / self._decisions),
                " ".join(name for name, _ in strangers.most_common(8)),
            )
