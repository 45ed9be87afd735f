"""Inducing a head table from trees and their gold dependencies.

Each category's row is a decision list. The search that errs least on the productions still open
comes next, and closes those to which it applies.
"""

import functools
import json
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from typing import Any

import msgspec

from arcloom.convert.core.phrase import Phrase
from arcloom.convert.core.sentence import Sentence
from arcloom.convert.to_dependencies.dependencies import HeadWords, productions
from arcloom.convert.to_dependencies.rules import Rules, Step, category_in
from arcloom.convert.to_dependencies.schema import RuleFile
from arcloom.convert.trees.word_order import in_text_order

# How often each sequence of children had each child as its head.
Evidence = Counter[tuple[tuple[str, ...], int]]
_SEEDS = 3
_CHOOSING_KEYS = ("overrides", "never", "heuristics", "table")


def learn_table(pairs: Iterable[tuple[Phrase, Sentence]], base: Rules) -> str:
    """The text of a rule file. All that does not choose heads is taken over from `base`."""
    evidence: defaultdict[str, Evidence] = defaultdict(Counter)
    for top, gold in pairs:
        for parent, children, head in _gold_heads(top, gold.heads, base):
            evidence[parent][children, head] += 1
    defaults = msgspec.to_builtins(RuleFile())
    kept = {
        key: value
        for key, value in msgspec.to_builtins(base.file).items()
        if key not in _CHOOSING_KEYS and value != defaults[key]
    }
    lines = ["# Head rules learned by `arcloom grammar --learn`."]
    lines += [f"{key} = {_toml(value)}" for key, value in kept.items()]
    lines += ["", "[table]"]
    lines += [f"{_toml(parent)} = {_toml(_row(evidence[parent]))}" for parent in sorted(evidence)]
    return "\n".join(lines) + "\n"


def _toml(value: Any) -> str:
    if isinstance(value, dict):
        given = ((key, item) for key, item in value.items() if item not in ("", "any"))
        return "{ " + ", ".join(f"{_toml(key)} = {_toml(item)}" for key, item in given) + " }"
    if isinstance(value, list):
        return "[\n" + "".join(f"    {_toml(item)},\n" for item in value) + "]"
    return json.dumps(value, ensure_ascii=False)


def _gold_heads(
    top: Phrase, heads: list[int], rules: Rules
) -> Iterator[tuple[str, tuple[str, ...], int]]:
    """The productions in which one child's head word governs those of all the others."""
    head_word = HeadWords(in_text_order(top))
    for phrase, parent, children, places in productions(top, rules):
        words = [head_word[phrase.children[place]] for place in places]
        siblings = set(words)
        outward = [n for n, word in enumerate(words) if heads[word - 1] not in siblings]
        head_word[phrase] = words[outward[0]]
        if len(outward) == 1 and len(children) > 1:
            yield category_in(parent), tuple(map(category_in, children)), outward[0]


def _row(evidence: Evidence) -> str:
    ends = (Step(False, ()), Step(True, ()))
    last = max(ends, key=lambda step: _tally(step, evidence)[0])
    steps = []
    while step := _best_step(evidence):
        steps.append(step)
        evidence = Counter(
            {key: n for key, n in evidence.items() if set(key[0]).isdisjoint(step.categories)}
        )
    return "; ".join(map(str, [*steps, last]))


def _categories(evidence: Evidence) -> list[str]:
    """The categories that are heads and that a row can spell."""
    heads = {children[head] for children, head in evidence}
    return sorted(category for category in heads if category and not {";", "|"} & set(category))


def _tally(step: Step, evidence: Evidence) -> tuple[int, int]:
    """How many heads a step gets right, and how many wrong."""
    right = wrong = 0
    for (children, head), count in evidence.items():
        found = step.find(children, range(len(children)))
        right += count * (found == head)
        wrong += count * (found is not None and found != head)
    return right, wrong


def _best_step(evidence: Evidence) -> Step | None:
    """Grow the most promising single categories into sets, for as long as that removes errors."""

    @functools.cache
    def judged(step: Step) -> tuple[float, int]:
        right, wrong = _tally(step, evidence)
        return right / (right + wrong + 0.5), wrong

    categories = _categories(evidence)
    singles = [Step(side, (category,)) for category in categories for side in (False, True)]
    frequent = sorted(singles, key=lambda step: -_tally(step, evidence)[0])[:_SEEDS]
    grown = []
    for step in [*sorted(singles, key=judged)[-_SEEDS:], *frequent]:
        while True:
            wider = [Step(step.from_right, (*step.categories, extra)) for extra in categories]
            better = [other for other in wider if judged(other)[1] < judged(step)[1]]
            if not better:
                break
            step = max(better, key=judged)
        grown.append(step)
    return max(grown, key=judged, default=None)
