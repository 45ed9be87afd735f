"""Noticing the labels and features that a request asks for and the corpus never has."""

import difflib
import re

from arcloom.convert.core.errors import log
from arcloom.convert.core.units import Metadata
from arcloom.convert.core.user_regex import UserRegex
from arcloom.convert.grew.labels import label_parts
from arcloom.convert.grew.request import Test
from arcloom.parser.corpus_search.batch import Batch
from arcloom.parser.corpus_search.matcher import Matcher

_LABEL, _FEATURE, _METADATA = "label", "feature", "metadata"
_OPEN = ("form", "lemma")
# A kind, a key, and a value or None for any.
_Wanted = tuple[str, str, str | None]


class Absences:
    """Threads may share it. A shipped request names rare labels on purpose, so it `is_quiet`."""

    def __init__(self, matchers: list[Matcher], is_quiet: bool) -> None:
        self._is_enhanced = any(matcher.is_enhanced for matcher in matchers)
        self._missing: dict[_Wanted, set[str]] = {}
        self._has_words = self._has_trees = False
        self._needs_trees = any(matcher.labels for matcher in matchers)
        for matcher in [] if is_quiet else matchers:
            self._want(_LABEL, [test for labels in matcher.labels for test in labels.tests])
            self._want(_FEATURE, matcher.node_tests)
            self._want(_METADATA, matcher.metadata_tests)

    def want_feature(self, key: str, is_metadata: bool) -> None:
        """Look out for one more."""
        self._missing[_METADATA if is_metadata else _FEATURE, key, None] = set()

    def want_label_feature(self, key: str) -> None:
        """The same for a feature of edges."""
        self._missing[_LABEL, key, None] = set()

    def _want(self, kind: str, tests: list[Test]) -> None:
        for key, values, _ in tests:
            is_closed = isinstance(values, frozenset) and key not in _OPEN and kind != _METADATA
            for value in sorted(values) if isinstance(values, frozenset) and is_closed else [None]:
                self._missing[kind, key, value] = set()
            if isinstance(values, UserRegex) and re.search(r"\\\|", values.pattern):
                log.warning('in re"…", a bar means "or" only after a backslash; /…/ needs none')

    def note(self, batch: Batch, metadata: list[Metadata]) -> None:
        """Look at one more batch."""
        edges, labels = batch.edges(self._is_enhanced)
        self._has_words, self._has_trees = True, self._has_trees or bool(len(edges.sources))
        for (kind, key, value), seen in list(self._missing.items()):
            if kind == _LABEL:
                found = {label_parts(label).get(key, "") for label in labels} - {""}
            elif kind == _FEATURE:
                found = set(batch.values(key).names) - {"_"}
            else:
                found = {entry[key] for entry in metadata if key in entry}
            if value in found or (value is None and found):
                self._missing.pop((kind, key, value), None)
            elif len(seen) < 1000:
                seen |= found

    def report(self) -> None:
        """Warn of each."""
        if self._has_words and self._needs_trees and not self._has_trees:
            log.warning("the input has no trees: parse it first, or add a model with -m")
            return
        for (kind, key, value), seen in self._missing.items() if self._has_words else ():
            name = (
                value
                if key == "label" and value
                else key
                if value is None or not seen
                else f"{key}={value}"
            )
            near = difflib.get_close_matches(value or "", seen, 1) or [
                other for other in seen if value and other.lower() == value.lower()
            ]
            hint = f". Did you mean {near[0]}?" if near else ""
            log.warning("the corpus never has the %s %s%s", kind, name, hint)
