"""Tables of how often a request matches: frequencies, collocations and keywords."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from typing import Any

import numpy as np

from arcloom.convert.core.errors import DataError, UsageError, log, unknown
from arcloom.convert.core.sentence import BLANK
from arcloom.convert.core.type_checks import typed
from arcloom.convert.grew.lexer import Text
from arcloom.convert.reader.inputs import Sentences
from arcloom.convert.reader.options import Name, Reading, takes_reading
from arcloom.parser.corpus_search import measures
from arcloom.parser.corpus_search.batch import Batch
from arcloom.parser.corpus_search.keys import Value, key_of
from arcloom.parser.corpus_search.search import Hits, Search
from arcloom.parser.corpus_search.sources import batches_in

Row = list[str | int | float]
Values = tuple[Value, ...]
Batches = Iterable[tuple[str | None, Batch]]
_DECIMALS = 4


class Counts:
    """The matches in one corpus, by the values of some keys."""

    def __init__(self, search: Search, keys: Sequence[str]) -> None:
        self._search = search
        self._keys = [key_of(search, key.strip()) for key in keys]
        self._metadata = {n: key.metadata for n, key in enumerate(self._keys) if key.metadata}
        # The anchor is no word, unless the request asks for it as the head of an edge.
        sources = {edge.source for request in search.requests for edge in request.pattern.edges}
        self._word_columns = [
            search.nodes.index(key.node) + 1
            for key in self._keys
            if key.node and key.node not in sources
        ]
        self.matches, self._words = Counter[Values](), Counter[Values]()

    def count(self, batches: Batches, threads: int | None) -> None:
        """Go through the corpus."""
        needs_metadata = any(key.needs_metadata for key in self._keys)
        for hits in reported(self._search.hits(batches, threads, needs_metadata)):
            self._add(hits)
        if len(self._metadata) == len(self._keys):  # a document without a match has a row too
            self.matches.update(dict.fromkeys(self._words, 0))

    def _add(self, hits: Hits) -> None:
        anchors = hits.batch.starts[hits.rows[:, :1]]
        hits = hits._replace(rows=hits.rows[(hits.rows[:, self._word_columns] != anchors).all(1)])
        if self._keys:
            self.matches.update(zip(*(key.values(hits) for key in self._keys), strict=True))
        else:
            self.matches[()] += len(hits.rows)
        if hits.is_new and not self._metadata:
            self._words[()] += hits.batch.words
        elif hits.is_new:
            sizes = hits.batch.scanned.tokens.lengths.tolist()
            for metadata, size in zip(hits.metadata, sizes, strict=True):
                self._words[tuple(metadata.get(k, BLANK) for k in self._metadata.values())] += size

    def words(self, values: Values) -> int:
        """The number of those that share a row's metadata, or else of all."""
        return self._words[tuple([values[place] for place in self._metadata])]

    def cells(self, values: Values) -> Row:
        """A row's count, and the same per million words."""
        count = self.matches[values]
        return [count, round(1e6 * count / self.words(values), 2) if count else 0.0]


def reported(found: Iterable[Hits]) -> Iterator[Hits]:
    """Say at the end how many there were."""
    matches = words = 0
    for hits in found:
        matches, words = matches + len(hits.rows), words + hits.batch.words * hits.is_new
        yield hits
    log.info("%s match%s in %s words.", f"{matches:,}", "es" * (matches != 1), f"{words:,}")


def table(
    search: Search,
    keys: Sequence[str],
    corpora: Sequence[Callable[[], Batches]],
    measure: str | None,
    min_count: int,
    threads: int | None,
) -> list[Row]:
    """The header, and then the rows by their rank. With two `corpora`, they are compared."""
    if measure is not None:
        if measure not in measures.MEASURES:
            raise UsageError(unknown("measure", measure, measures.MEASURES))
        if len(keys) != 2 or len(corpora) > 1:
            raise UsageError(
                "--measure ranks pairs in one corpus: give --by twice, and no --against"
            )
    if min_count < 0:
        raise UsageError("--min-count cannot be negative")
    searches = [
        search,
        *(Search(Text(search.text.content, search.text.origin)) for _ in corpora[1:]),
    ]
    counts = [Counts(each, keys) for each in searches]
    for found, batches in zip(counts, corpora, strict=True):
        found.count(batches(), threads)
    rows = list(
        {values: 0 for found in counts for values, n in found.matches.items() if n >= min_count}
    )
    header: Row = [*keys, "count", "per million"]
    if len(counts) > 1:
        header += ["count against", "per million against", "ll", "log ratio"]
        return [header, *_keywords(counts[0], counts[1], rows)]
    if measure is not None:
        return [[*header, "expected", measure], *_collocations(counts[0], rows, measure)]
    rows.sort(key=lambda values: (-counts[0].matches[values], values))
    return [header, *([*values, *counts[0].cells(values)] for values in rows)]


def _column(numbers: Iterable[int]) -> measures.Counts:
    return np.fromiter(numbers, np.float64)


def _collocations(counts: Counts, rows: list[Values], measure: str) -> list[Row]:
    """The marginal counts are those of all matches, also of the pairs that get no row."""
    firsts, seconds, total = Counter[Value](), Counter[Value](), counts.matches.total()
    for (first, second), count in counts.matches.items():
        firsts[first] += count
        seconds[second] += count
    rows = [pair for pair in rows if counts.matches[pair]]
    both = _column(map(counts.matches.__getitem__, rows))
    left, right = _column(firsts[pair[0]] for pair in rows), _column(seconds[p[1]] for p in rows)
    scores = measures.association(measure, both, left, right, total).round(_DECIMALS).tolist()
    expected = (left * right / total).round(_DECIMALS).tolist()
    order = sorted(range(len(rows)), key=lambda n: (-scores[n], rows[n]))
    return [[*rows[n], *counts.cells(rows[n]), expected[n], scores[n]] for n in order]


def _keywords(study: Counts, reference: Counts, rows: list[Values]) -> list[Row]:
    """What the study corpus has more of comes first, and what it has less of comes last."""
    shared = [values for values in rows if study.words(values) and reference.words(values)]
    if rows and not shared:
        cause = "one of the corpora has no words, or they share no value of the keys of metadata"
        raise DataError(f"nothing can be compared: {cause}", skippable=False)
    if len(shared) < len(rows):
        log.warning(
            "rows left out, since one corpus lacks their metadata: %d", len(rows) - len(shared)
        )
    count, other = (_column(map(c.matches.__getitem__, shared)) for c in (study, reference))
    size, other_size = (_column(map(counts.words, shared)) for counts in (study, reference))
    found = measures.keyness(count, size, other, other_size)
    scores, ratios = (column.round(_DECIMALS).tolist() for column in found)
    is_more = (count * other_size >= other * size).tolist()
    order = sorted(range(len(shared)), key=lambda n: (scores[n] * (1 - 2 * is_more[n]), shared[n]))
    return [
        [*shared[n], *study.cells(shared[n]), *reference.cells(shared[n]), scores[n], ratios[n]]
        for n in order
    ]


@typed
@takes_reading()
def frequencies(
    request: Name,
    inputs: Sentences,
    by: str | Sequence[str] = (),
    *,
    measure: str | None = None,
    min_count: int = 0,
    against: Sentences | None = None,
    model: Name | None = None,
    threads: int | None = None,
    **reading: Any,
) -> list[dict[str, str | int | float]]:
    """Count the matches of a `request`, `by` some keys such as `V.lemma` or `meta.who`.

    Each row is a dictionary, so `pandas.DataFrame` takes the result. With two keys, a `measure`
    ranks the pairs: `logdice`, `pmi`, `t` or `ll`. The counts may be compared `against` those of
    another corpus, by log-likelihood and log ratio. Rows below `min_count` are left out.
    """
    corpora = [
        partial(batches_in, corpus, Reading(**reading), threads, model)
        for corpus in (inputs, against)
        if corpus is not None
    ]
    keys = [by] if isinstance(by, str) else list(by)
    header, *rows = table(Search(request), keys, corpora, measure, min_count, threads)
    return [dict(zip(map(str, header), row, strict=True)) for row in rows]
