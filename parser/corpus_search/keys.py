"""The keys by which matches are counted: Grew's clustering keys, phrases, and metadata."""

import math
import re
from collections.abc import Callable, Iterable
from typing import NamedTuple

import numpy as np

from arcloom.convert.core.errors import UsageError, quoted, unknown
from arcloom.convert.core.sentence import BLANK
from arcloom.convert.core.units import DOCUMENT
from arcloom.convert.grew.feature_tests import DISTANCES, KEY, STRUCTURES
from arcloom.convert.grew.labels import label_parts
from arcloom.convert.grew.lexer import NAME, Text
from arcloom.convert.grew.request import number_in
from arcloom.parser.corpus_search.search import Hits, Search

Value = str | int
_Values = Callable[[Hits], Iterable[Value]]
_DISTANCE = re.compile(r"(length|delta)\(\s*(\S+?)\s*,\s*(\S+?)\s*\)")
_RELATION = re.compile(rf"({NAME})\s*(<?->)\s*({NAME})")
_FEATURES = re.compile(rf"({KEY}(?:/{KEY})*)(?:\[(.*)\])?")
_OF_DOCUMENT = ("doc", "document", DOCUMENT)
_UNRELATED = "__none__"


class Key(NamedTuple):
    """It gives each match's value. It may be a key of `metadata`, or a feature of one `node`."""

    values: _Values
    metadata: str | None = None
    node: str | None = None
    needs_metadata: bool = False


def key_of(search: Search, key: str) -> Key:
    """That which a user has written."""
    name, _, feature = key.partition(".")
    if key.startswith("{"):
        return Key(_whether(search, f"with {key}"), needs_metadata=True)
    if name in ("global", "meta") and feature.replace("is_not_", "is_") in STRUCTURES:
        return Key(_whether(search, f"global {{ {feature} }}"))
    if found := _DISTANCE.fullmatch(key):
        return Key(_distance(search, *found.groups()))
    if found := _RELATION.fullmatch(key):
        return Key(_relation(search, *found.groups()))
    if "#" in key and not feature:
        return Key(_order(search, [part.strip() for part in key.split("#")]))
    if name in ("global", "meta") or not feature:
        return _of_metadata(search, key, DOCUMENT if key in _OF_DOCUMENT else feature or name)
    if name in search.edges:
        return Key(_of_edge(search, name, feature))
    _column(search, name)
    if feature == "phrase":
        return Key(lambda hits: (match.phrase(name) for match in search.matches(hits)), node=name)
    return Key(_of_node(search, name, feature), node=name)


def _column(search: Search, name: str) -> int:
    """That of a node among the rows of hits."""
    if name not in search.nodes:
        raise UsageError("--by: " + unknown("node or edge", name, search.nodes + search.edges))
    return search.nodes.index(name) + 1


def _of_metadata(search: Search, written: str, key: str) -> Key:
    if written in search.nodes + search.edges:
        raise UsageError(f"--by {written} needs a feature, as in {written}.lemma")
    search.absences.want_feature(key, is_metadata=True)
    return Key(
        lambda hits: (hits.metadata[n].get(key, BLANK) for n in hits.rows[:, 0].tolist()),
        metadata=key,
        needs_metadata=True,
    )


def _of_node(search: Search, name: str, written: str) -> _Values:
    """Of several features with / between them, the first that the node has."""
    if not (found := _FEATURES.fullmatch(written)):
        raise UsageError(f"--by: {quoted(written)} is no feature")
    column, features = _column(search, name), found[1].split("/")
    binned = None if found[2] is None else _bins(found[2])
    search.absences.want_feature(features[-1], is_metadata=False)

    def values(hits: Hits) -> Iterable[str]:
        chosen, names = np.full(len(hits.rows), -1), list[str]()
        for feature in features:
            numbers, more = hits.batch.values(feature)
            numbers = numbers[hits.rows[:, column]]
            chosen = np.where((chosen < 0) & (numbers >= 0), numbers + len(names), chosen)
            names += map(binned, more) if binned else more
        return map([*names, BLANK].__getitem__, chosen.tolist())

    return values


def _bins(written: str) -> Callable[[str], str]:
    """The interval of a number, for settings such as gap=100, min=0, max=500."""
    pairs = (part.partition("=") for part in written.split(","))
    given = {key.strip(): number_in(number.strip()) for key, _, number in pairs}
    numbers = {key: number for key, number in given.items() if number is not None}
    if numbers != given or numbers.get("gap", 0) <= 0 or numbers.keys() - {"gap", "min", "max"}:
        raise UsageError(
            "--by: write intervals as X.Duration[gap=100], and layered features as X.Number__psor"
        )
    gap, start = numbers["gap"], numbers.get("min", 0)

    def interval(value: str) -> str:
        if (number := number_in(value)) is None:
            return BLANK
        if number < numbers.get("min", -math.inf):
            return f"]-∞, {start:g}["
        if number >= (most := numbers.get("max", math.inf)):
            return f"[{most:g}, +∞["
        low = start + gap * math.floor((number - start) / gap)
        return f"[{low:g}, {min(low + gap, most):g}["

    return interval


def _of_edge(search: Search, name: str, feature: str) -> _Values:
    if feature in DISTANCES:
        edge = next(edge for edge in search.requests[0].pattern.edges if edge.name == name)
        return _distance(search, feature, edge.source, edge.target)
    column = 1 + len(search.nodes) + search.edges.index(name)
    search.absences.want_label_feature(feature)

    def values(hits: Hits) -> Iterable[str]:
        names = [label_parts(label).get(feature, BLANK) for label in hits.labels]
        return map(names.__getitem__, hits.rows[:, column].tolist())

    return values


def _distance(search: Search, kind: str, first: str, second: str) -> _Values:
    one, other = _column(search, first), _column(search, second)
    measure: Callable[[int], int] = abs if kind == "length" else int
    return lambda hits: map(measure, (hits.rows[:, other] - hits.rows[:, one]).tolist())


def _order(search: Search, names: list[str]) -> _Values:
    columns = [_column(search, name) for name in names]
    return lambda hits: (
        " << ".join(map(names.__getitem__, order))
        for order in np.argsort(hits.rows[:, columns], kind="stable").tolist()
    )


def _relation(search: Search, source: str, arrow: str, target: str) -> _Values:
    """The label of the basic edge. With <->, one in the other direction has a minus before it."""
    columns = [_column(search, source), _column(search, target)]

    def values(hits: Hits) -> Iterable[str]:
        heads, (numbers, names) = hits.batch.heads, hits.batch.values("deprel")
        labels = [*names, BLANK]
        for one, other in hits.rows[:, columns].tolist():
            if heads[other] == one:
                yield labels[numbers[other]]
            else:
                is_reversed = arrow == "<->" and heads[one] == other
                yield "-" + labels[numbers[one]] if is_reversed else _UNRELATED

    return values


def _whether(search: Search, item: str) -> _Values:
    """Yes for the matches that remain if the request gets one more item."""
    if len(search.requests) > 1:
        raise UsageError("--by: a condition needs a request without or")
    narrowed = Search(Text(f"{search.text.content}\n{item}", "<request and key>"))
    width = 1 + len(search.nodes)

    def values(hits: Hits) -> Iterable[str]:
        runs = narrowed.hits_in(None, hits.batch, hits.metadata)
        kept = {tuple(row) for run in runs for row in run.rows[:, :width].tolist()}
        return ("Yes" if tuple(row) in kept else "No" for row in hits.rows[:, :width].tolist())

    return values
