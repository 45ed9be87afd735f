"""The grammar of a constituency treebank, and how much of it a rule set decides."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from arcloom.convert.core.phrase import Phrase
from arcloom.convert.to_dependencies.dependencies import productions
from arcloom.convert.to_dependencies.rules import APART, FALLBACK, Rules, category_in


@dataclass(frozen=True)
class Entry:
    """A production with several children, its head, the rule that chose it, and its frequency."""

    parent: str
    children: tuple[str, ...]
    head: int
    rule: str
    count: int

    def __str__(self) -> str:
        marked = ("@" * (n == self.head) + child for n, child in enumerate(self.children))
        return f"{self.parent} <- {' '.join(marked)}"


@dataclass(frozen=True)
class Grammar:
    """Productions, the most frequent first."""

    productions: list[Entry]

    @property
    def undecided(self) -> list[Entry]:
        """Those that fell to the fallback."""
        return [entry for entry in self.productions if entry.rule == FALLBACK]

    def coverage(self) -> dict[str, dict[str, float]]:
        """For types and for occurrences: the total, and the percent by rule and by fallback."""
        totals = {
            "types": (len(self.productions), len(self.undecided)),
            "occurrences": tuple(
                sum(e.count for e in s) for s in (self.productions, self.undecided)
            ),
        }
        return {
            unit: {
                "total": total,
                "by_rule": 100 * (total - fallback) / max(total, 1),
                "by_fallback": 100 * fallback / max(total, 1),
            }
            for unit, (total, fallback) in totals.items()
        }

    def to_dict(self) -> dict[str, Any]:
        """What `arcloom grammar --json` prints."""
        lists = {"undecided": self.undecided, "productions": self.productions}
        return self.coverage() | {
            name: [{"production": str(entry)} | vars(entry) for entry in entries]
            for name, entries in lists.items()
        }


def count_productions(tops: Iterable[Phrase], rules: Rules) -> Grammar:
    """Extract the grammar of cleaned trees."""
    counts = Counter(
        (
            category_in(production.parent),
            tuple(child.replace(APART, "-") for child in production.children),
            *production.decide(rules),
        )
        for top in tops
        for production in productions(top, rules)
        if len(production.children) > 1
    )
    ranked = sorted(counts.items(), key=lambda item: (-item[1], item[0]))
    return Grammar([Entry(*key, count) for key, count in ranked])
