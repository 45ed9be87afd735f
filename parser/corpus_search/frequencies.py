"""A table of how often a request matches, by the values of some keys."""

import re
from collections import Counter
from collections.abc import Callable, Iterable

from arcloom.convert.core.errors import UsageError, unknown
from arcloom.convert.core.sentence import BLANK
from arcloom.convert.grew.metadata import DOCUMENT
from arcloom.convert.grew.request import label_parts
from arcloom.convert.grew.syntax import KEY, LABEL_KEYS
from arcloom.parser.corpus_search.search import Hits, Search

Row = list[str | int | float]
_Key = Callable[[Hits], Iterable[str | int]]
_DISTANCE = re.compile(r"(length|delta)\(\s*(\S+?)\s*,\s*(\S+?)\s*\)")
_OF_DOCUMENT = ("doc", "document", DOCUMENT)


class Frequencies:
    """A count per million is of the words that share the row's metadata, or else of all."""

    def __init__(self, search: Search, keys: list[str]) -> None:
        self._search, self._names = search, keys
        self._metadata: dict[int, str] = {}
        self._keys = [self._key(place, key.strip()) for place, key in enumerate(keys)]
        self.needs_metadata = bool(self._metadata)
        self._counts, self._words = (
            Counter[tuple[str | int, ...]](),
            Counter[tuple[str | int, ...]](),
        )

    def _column(self, name: str) -> int:
        names = self._search.nodes + self._search.edges
        if name not in names:
            raise UsageError("--by: " + unknown("node or edge", name, names))
        return names.index(name) + 1

    def _key(self, place: int, key: str) -> _Key:
        search, (name, _, feature) = self._search, key.partition(".")
        if found := _DISTANCE.fullmatch(key):
            one, other = self._column(found[2]), self._column(found[3])
            measure: Callable[[int], int] = abs if found[1] == "length" else int
            return lambda hits: map(measure, (hits.rows[:, other] - hits.rows[:, one]).tolist())
        if name == "meta" or not feature:
            if name in search.nodes + search.edges:
                raise UsageError(f"--by {name} needs a feature, as in {name}.lemma")
            meta_key = self._metadata[place] = DOCUMENT if key in _OF_DOCUMENT else feature or name
            search.absences.want_feature(meta_key, is_metadata=True)
            return lambda hits: (
                hits.metadata[n].get(meta_key, BLANK) for n in hits.rows[:, 0].tolist()
            )
        column = self._column(name)
        if name in search.edges:
            if feature not in LABEL_KEYS:
                raise UsageError("--by: " + unknown("feature of an edge", feature, LABEL_KEYS))
            return lambda hits: _looked_up(
                [label_parts(label).get(feature, BLANK) for label in hits.labels],
                hits.rows[:, column].tolist(),
            )
        if feature == "phrase":
            return lambda hits: (match.phrase(name) for match in search.matches(hits))
        if not re.fullmatch(KEY, feature):
            raise UsageError(f"--by: {feature!r} is no feature")
        search.absences.want_feature(feature, is_metadata=False)

        def values(hits: Hits) -> Iterable[str]:
            numbers, names = hits.batch.values(feature)
            return _looked_up([*names, BLANK], numbers[hits.rows[:, column]].tolist())

        return values

    def add(self, hits: Hits) -> None:
        """Count some more."""
        self._counts.update(zip(*(key(hits) for key in self._keys), strict=True))
        if hits.is_new and not self._metadata:
            self._words[()] += hits.batch.words
        elif hits.is_new:
            for key_values, size in zip(
                hits.metadata, hits.batch.scanned.tokens.lengths.tolist(), strict=True
            ):
                self._words[
                    tuple(key_values.get(key, BLANK) for key in self._metadata.values())
                ] += size

    def table(self) -> list[Row]:
        """The header, and then the commonest first. A document without a match has a row too, if
        all keys are metadata."""
        counts = dict.fromkeys(self._words if len(self._metadata) == len(self._keys) else (), 0)
        rows: list[Row] = [[*self._names, "count", "per million"]]
        for values, count in sorted(
            (counts | self._counts).items(), key=lambda pair: (-pair[1], pair[0])
        ):
            words = self._words[tuple(values[place] for place in self._metadata)]
            rows.append([*values, count, round(1e6 * count / words, 2)])
        return rows


def _looked_up(names: list[str], numbers: list[int]) -> Iterable[str]:
    return map(names.__getitem__, numbers)
