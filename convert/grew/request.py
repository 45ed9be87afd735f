"""What a request says, once it is read."""

import re
from dataclasses import dataclass, field
from enum import IntEnum
from typing import NamedTuple

from arcloom.convert.core.user_regex import UserRegex

# The form of the node on which a root hangs.
ANCHOR = "__0__"
# What the label of an edge starts with, if the edge is only in the enhanced graph.
ENHANCED = "E:"


class Test(NamedTuple):
    """Of one feature. Without `values`, any will do. If it `is_negated`, the value must be another;
    or without `values`, there must be none."""

    key: str
    values: frozenset[str] | UserRegex | None
    is_negated: bool = False

    def holds(self, value: str | None) -> bool:
        """The value is None if the feature is missing."""
        values = self.values
        if value is None or values is None:
            return (value is None) == (values is None and self.is_negated)
        is_listed = value in values if isinstance(values, frozenset) else values.accepts(value)
        return is_listed != self.is_negated


def label_parts(label: str) -> dict[str, str]:
    """Grew's features of an edge, and the whole as `label`."""
    rest, _, deep = label.removeprefix(ENHANCED).partition("@")
    first, _, second = rest.partition(":")
    parts = {"1": first, "2": second, "deep": deep, "enhanced": "yes" * label.startswith(ENHANCED)}
    return {key: value for key, value in parts.items() if value} | {"label": label}


def label_of(parts: dict[str, str]) -> str:
    """The label that has some features."""
    marks = (("1", ""), ("2", ":"), ("deep", "@"))
    value = "".join(mark + parts[key] for key, mark in marks if parts.get(key))
    return ENHANCED * ("enhanced" in parts) + (value or "_")


class Labels(dict[str, bool]):
    """Whether each label passes some tests. Enhanced edges do only if a test speaks of them, or
    if the edge `is_bound` already."""

    def __init__(self, tests: list[Test], is_bound: bool = False) -> None:
        self._is_bound = is_bound
        self.tests, self.are_enhanced = tests, any(map(_is_of_enhanced, tests))

    def __missing__(self, label: str) -> bool:
        parts = label_parts(label)
        is_seen = self._is_bound or self.are_enhanced or "enhanced" not in parts
        self[label] = is_seen and all(test.holds(parts.get(test.key)) for test in self.tests)
        return self[label]


def _is_of_enhanced(test: Test) -> bool:
    texts = [test.values.pattern] if isinstance(test.values, UserRegex) else test.values or ()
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


# Alternatives, each a list of tests that must all hold.
Features = list[list[Test]]
# The least and the most of a distance, or two features' names.
Detail = Features | Labels | Test | tuple[int, int] | tuple[str, str] | None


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


def written_key(key: str) -> str:
    """Grew writes `Number[psor]` as `Number__psor`."""
    return re.sub(r"^([^\W_]+)__([^\W_]+)$", r"\1[\2]", key)
