"""A rule set at work: a label's category, which child is the head, what an arc is called."""

import functools
import os
import re
from collections.abc import Sequence
from typing import NamedTuple

from arcloom.convert.core.errors import UsageError
from arcloom.convert.core.phrase import EMPTY_TAG, WRAPPERS, Phrase
from arcloom.convert.core.user_regex import UserRegex
from arcloom.convert.io.encodings import codec_name
from arcloom.convert.io.settings import checked, read_table
from arcloom.convert.to_dependencies.schema import Condition, RuleFile
from arcloom.convert.trees.punctuation import is_punctuation

FALLBACK = "fallback"
# The names of productions that a conversion has built, and whose head it knows.
FIRST, LAST = "the first child", "the last child"
# Rules that test functions see a node as its category and its functions, with this between them.
APART = "\t"
_REMEMBERED = 1 << 14


class Decision(NamedTuple):
    """The index of the head child, and the rule that chose it."""

    head: int
    rule: str


class Step(NamedTuple):
    """One search of a table's row. With no categories, it takes the first child that it meets."""

    from_right: bool
    categories: tuple[str, ...]

    def __str__(self) -> str:
        return f"{'r' if self.from_right else 'l'} {'|'.join(self.categories)}".strip()

    def find(self, children: Sequence[str], candidates: Sequence[int]) -> int | None:
        """The candidate that this step picks, if any."""
        for index in reversed(candidates) if self.from_right else candidates:
            if not self.categories or _is_among(children[index], self.categories):
                return index
        return None


def _is_among(node: str, choices: Sequence[str]) -> bool:
    if APART not in node:
        return node in choices
    category, *functions = node.split(APART)
    spellings = (f"{prefix}@{function}" for function in functions for prefix in ("", category))
    return category in choices or any(spelling in choices for spelling in spellings)


def fits(pattern: str, node: str) -> bool:
    """Whether a node is among the choices of a pattern. An empty pattern takes any."""
    return not pattern or _is_among(node, pattern.split("|"))


def category_in(node: str) -> str:
    """That of a node as rules see it."""
    return node.partition(APART)[0]


def _matches(condition: Condition, parent: str, children: Sequence[str]) -> list[int]:
    """The children that a condition picks, in its order of search."""
    if not fits(condition.parent, parent) or condition.size not in (0, len(children)):
        return []
    places = {"any": range(len(children)), "first": [0], "last": [len(children) - 1]}
    found = [n for n in places[condition.place] if fits(condition.child, children[n])]
    if condition.unless:
        found = [n for n in found if not fits(condition.unless, children[n])]
    if condition.beside:
        beside = [n for n, child in enumerate(children) if fits(condition.beside, child)]
        found = [n for n in found if beside not in ([], [n])]
    if not condition.at_least <= len(found) <= (condition.at_most or len(children)):
        return []
    return found if condition.search == "left" else found[::-1]


class Rules:
    """A checked rule file. Answers are remembered, since productions repeat."""

    def __init__(self, file: RuleFile, origin: object = "rules") -> None:
        self.file, self.origin = file, str(origin)
        try:
            self._spellings = [(UserRegex(old), new) for old, new in file.categories.items()]
            self._words = [(UserRegex(old), new) for old, new in file.words.items()]
            self._empty = list(map(UserRegex, file.empty_leaves))
            self._table = {parent: _steps(parent, row) for parent, row in file.table.items()}
            self.encoding = codec_name(file.encoding) if file.encoding else None
        except UsageError as error:
            raise UsageError(f"{origin}: {error}") from None
        self._tests_functions = any("@" in pattern for pattern in self.patterns())
        remember = functools.lru_cache(_REMEMBERED)
        self._analyse, self.decide = remember(self._analysis), remember(self._decision)
        self.label, self._of_word = remember(self._label), remember(self._word_category)

    @classmethod
    def load(cls, name: str | os.PathLike[str]) -> "Rules":
        """Shipped rules by name, or a user's by path."""
        return cls(checked(read_table(name, "rules"), RuleFile, name), name)

    def patterns(self) -> list[str]:
        """All of the file's text that names categories."""
        file, conditions = self.file, self.file.never + self.file.heuristics
        found = [file.punctuation, *file.table, *file.table.values(), *file.categories.values()]
        found += [text for c in conditions for text in (c.parent, c.child, c.beside, c.unless)]
        return found + [text for c in file.labels for text in (c.parent, c.child, c.head)]

    def is_empty(self, leaf: Phrase) -> bool:
        """Whether a leaf is an empty category, and no word."""
        form = leaf.word.form if leaf.word else ""
        if leaf.label == EMPTY_TAG or form in self.file.empty_words:
            return True
        return form[:1] in "*0" and any(p.fullmatch(f"{leaf.label} {form}") for p in self._empty)

    def is_note(self, node: Phrase) -> bool:
        """Whether a node holds an editor's note, and no text."""
        return bool(self.file.notes) and fits(self.file.notes, node.label)

    def category(self, node: Phrase) -> str:
        """A node's label without function tags and indices, in its simplified spelling."""
        if self._words and node.word and (word_rule := self._of_word(node.label, node.word.form)):
            return word_rule
        return self._analyse(node.label, node.word is not None)[0]

    def _word_category(self, tag: str, form: str) -> str:
        text = f"{tag} {form.lower()}"
        return next((new for old, new in self._words if old.fullmatch(text)), "")

    def functions(self, node: Phrase) -> tuple[str, ...]:
        """A node's edge label, and its function tags."""
        tags = self._analyse(node.label, node.word is not None)[1]
        return (node.edge, *tags) if node.edge else tags

    def seen(self, node: Phrase) -> str:
        """All that the rules can test of a node."""
        category = self.category(node)
        return APART.join((category, *self.functions(node))) if self._tests_functions else category

    def is_punctuation(self, leaf: Phrase) -> bool:
        """By the file's categories if it lists any, and otherwise as for any word."""
        if leaf.is_bare_mark:
            return True
        if self.file.punctuation:
            return fits(self.file.punctuation, self.category(leaf))
        return leaf.word is not None and is_punctuation(leaf.word)

    def _analysis(self, label: str, is_leaf: bool) -> tuple[str, tuple[str, ...]]:
        is_whole = (is_leaf and not self.file.leaf_functions) or label[:1] == "-"
        category, *rest = [label] if is_whole else re.split("[-=]", label)
        category = category.partition("|")[0] or category
        category = next((new for old, new in self._spellings if old.fullmatch(category)), category)
        tags = (tag.partition(".")[0] for tag in rest)
        return category, tuple(tag for tag in tags if tag and not tag.isdigit())

    def _decision(
        self, parent: str, children: tuple[str, ...], rule: str = "", marked: int | None = None
    ) -> Decision:
        """In order: an override, the only candidate, the heuristics, the table, the mark."""
        if rule in (FIRST, LAST):
            return Decision(0 if rule == FIRST else len(children) - 1, rule)
        if -len(children) <= self.file.overrides.get(rule, len(children)) < len(children):
            return Decision(self.file.overrides[rule] % len(children), f"override {rule}")
        barred = {n for never in self.file.never for n in _matches(never, parent, children)}
        candidates = [n for n in range(len(children)) if n not in barred]
        if len(candidates) == 1:
            return Decision(candidates[0], "only candidate")
        if not candidates:
            candidates, barred = list(range(len(children))), set()
        for number, heuristic in enumerate(self.file.heuristics, 1):
            for index in _matches(heuristic, parent, children):
                if index not in barred:
                    return Decision(index, heuristic.name or f"heuristic {number}")
        parent = category_in(parent)
        for step in self._table.get(parent, ()):
            if (found := step.find(children, candidates)) is not None:
                return Decision(found, f"{parent}: {step}" if step.categories else FALLBACK)
        if parent in WRAPPERS and marked is None:
            for index in candidates:
                if fits(self.file.clauses, children[index].partition("+")[2] or children[index]):
                    return Decision(index, "the clause")
        if marked is not None and marked not in barred:
            return Decision(marked, "marked")
        return Decision(candidates[0 if self.file.fallback == "left" else -1], FALLBACK)

    def _label(
        self, child: str, functions: tuple[str, ...], parent: str, head: str, side: str
    ) -> str:
        """The first label that fits; else the first function tag; else the category."""
        for label in self.file.labels:
            if (
                (not label.function or any(fits(label.function, tag) for tag in functions))
                and fits(label.child, child)
                and fits(label.parent, parent)
                and fits(label.head, head)
                and label.side in ("any", side)
            ):
                return label.name
        return functions[0] if functions else category_in(child) or "dep"


def _steps(parent: str, row: str) -> list[Step]:
    """Read a row such as `r M; l DP DT|OD; l`."""
    steps = []
    for part in filter(str.strip, row.split(";")):
        direction, *groups = part.split()
        if direction not in ("l", "r"):
            raise UsageError(f"in the row for {parent}, {part.strip()!r} must start with l or r")
        searches = [tuple(group.split("|")) for group in groups] or [()]
        steps += [Step(direction == "r", categories) for categories in searches]
    return steps
