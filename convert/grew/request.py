"""What a request says, once it is read."""

import re
from dataclasses import dataclass, field
from enum import IntEnum
from typing import NamedTuple

from arcloom.convert.core.user_regex import UserRegex
from arcloom.convert.grew.labels import ENHANCED, REPEATED, label_parts
from arcloom.convert.grew.lexicons import Lexicon

# The form of the node on which a root hangs.
ANCHOR = "__0__"
_NUMBER = re.compile(r"-?[0-9]+(?:\.[0-9]*)?")


def number_in(value: str | None) -> float | None:
    """That which a value is, if any."""
    return float(value) if value and _NUMBER.fullmatch(value) else None


class Limit(NamedTuple):
    """The numbers on one side of a `number`, which a `sign` such as <= names."""

    sign: str
    number: float

    def accepts(self, value: str) -> bool:
        """Whether a value is such a number."""
        found = number_in(value)
        if found is None or found == self.number:
            return found is not None and "=" in self.sign
        return (found < self.number) == ("<" in self.sign)


class Test(NamedTuple):
    """Of one feature. Without `values`, any will do. If it `is_negated`, the value must be another;
    or without `values`, there must be none."""

    key: str
    values: frozenset[str] | UserRegex | Limit | None
    is_negated: bool = False

    def holds(self, value: str | None) -> bool:
        """The value is None if the feature is missing."""
        values = self.values
        if value is None or values is None:
            return (value is None) == (values is None and self.is_negated)
        is_listed = value in values if isinstance(values, frozenset) else values.accepts(value)
        return is_listed != self.is_negated


class Labels(dict[str, bool]):
    """Whether each label passes some tests. Enhanced edges do only if a test speaks of them, or
    if the edge `is_bound` already. An edge that is in both the tree and DEPS passes only once."""

    def __init__(self, tests: list[Test], is_bound: bool = False) -> None:
        self._is_bound = is_bound
        self.tests, self.are_enhanced = tests, any(map(_is_of_enhanced, tests))

    def __missing__(self, label: str) -> bool:
        parts = label_parts(label)
        is_seen = self._is_bound or self.are_enhanced or not label.startswith(ENHANCED)
        if label.startswith(REPEATED) and not self._is_bound:
            is_seen &= not self[label.removeprefix(REPEATED)]
        self[label] = is_seen and all(test.holds(parts.get(test.key)) for test in self.tests)
        return self[label]


def _is_of_enhanced(test: Test) -> bool:
    if isinstance(test.values, UserRegex):
        return test.key == "enhanced" or ENHANCED in test.values.pattern
    texts = test.values if isinstance(test.values, frozenset) else ()
    return test.key == "enhanced" or any(ENHANCED in text for text in texts)


class Op(IntEnum):
    """The steps of a search. The first four bind, and the others check."""

    NODE = 0
    EDGE = 1
    OUT = 2
    IN = 3
    FEATURES = 4
    LABEL = 5
    HAS_OUT = 6
    HAS_IN = 7
    SAME = 8
    DIFFERENT = 9
    SAME_LABEL = 10
    OTHER_LABEL = 11
    DELTA = 12
    LENGTH = 13
    ABOVE = 14
    CROSSES = 15
    COVERED = 16
    APART = 17
    UNDER = 18
    SENTENCE = 19
    LESS = 20
    AT_MOST = 21
    LOOKUP = 22


class Lookup(NamedTuple):
    """A lexicon must have a row whose `fields` hold the features `keys` of a check's names."""

    name: str
    lexicon: Lexicon
    fields: tuple[str, ...]
    keys: tuple[str, ...]


# Alternatives, each a list of tests that must all hold.
Features = list[list[Test]]
# The least and the most of a distance, or two features' names.
Detail = Features | Labels | Test | Lookup | tuple[int, int] | tuple[str, str] | None


class Check(NamedTuple):
    """A condition on some nodes or edges, by their names."""

    op: Op
    names: tuple[str, ...]
    detail: Detail = None


class EdgeClause(NamedTuple):
    """One that has no name of its own gets one that starts with #."""

    name: str
    source: str
    target: str
    labels: Labels


@dataclass
class Block:
    """The clauses between two braces."""

    nodes: list[str] = field(default_factory=list)
    edges: list[EdgeClause] = field(default_factory=list)
    checks: list[Check] = field(default_factory=list)


@dataclass
class Request:
    """Each of the `filters` must match if its flag is set, and must not otherwise."""

    pattern: Block = field(default_factory=Block)
    filters: list[tuple[bool, Block]] = field(default_factory=list)

    @property
    def named_edges(self) -> list[str]:
        """Those of the pattern."""
        return [edge.name for edge in self.pattern.edges if edge.name[0] != "#"]

    def without_lexicons(self) -> "Request":
        """One that needs none, and matches wherever this one does."""
        checks = [check for check in self.pattern.checks if check.op != Op.LOOKUP]
        filters = [
            (is_wanted, block)
            for is_wanted, block in self.filters
            if all(check.op != Op.LOOKUP for check in block.checks)
        ]
        return Request(Block(self.pattern.nodes, self.pattern.edges, checks), filters)
