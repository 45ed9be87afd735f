"""Searching a corpus: from a request and inputs to runs of matches."""

import itertools
import re
from collections.abc import Iterable, Iterator
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from arcloom.convert.core.errors import UsageError
from arcloom.convert.core.match import Match
from arcloom.convert.core.sentence import Word
from arcloom.convert.core.type_checks import typed
from arcloom.convert.core.units import Metadata, Units
from arcloom.convert.grew.labels import shown
from arcloom.convert.grew.lexer import Text
from arcloom.convert.grew.request import ANCHOR
from arcloom.convert.grew.sources import shipped_texts, text_of
from arcloom.convert.grew.syntax import read_requests
from arcloom.convert.reader.inputs import Sentences
from arcloom.convert.reader.options import Name, Reading, takes_reading
from arcloom.parser.compiler.arrays import IntRows
from arcloom.parser.corpus_search.absences import Absences
from arcloom.parser.corpus_search.batch import Batch
from arcloom.parser.corpus_search.matcher import Matcher
from arcloom.parser.corpus_search.sources import batches_in
from arcloom.parser.pipeline.threads import on_threads


class Hits(NamedTuple):
    """Matches in a batch, in the order of the text. A row has the sentence, the nodes, and the
    labels of the named edges among `labels`. A batch may come several times: once it `is_new`.
    A file's first batch has the name of that `file`."""

    batch: Batch
    metadata: list[Metadata]
    rows: IntRows
    labels: list[str]
    is_new: bool
    file: str | None


class Search:
    """One run of a request, or of several that are joined by `or`."""

    def __init__(self, request: Name | Text) -> None:
        shipped = shipped_texts("requests", ".req")
        text = request if isinstance(request, Text) else text_of(request, "request", shipped)
        self.text, self.requests = text, (requests := read_requests(text))
        self._matchers = list(map(Matcher, requests))
        self.nodes = requests[0].pattern.nodes
        self.edges = [
            name for name in requests[0].named_edges if all(name in r.named_edges for r in requests)
        ]
        self.absences = Absences(self._matchers, text.origin in map(str, shipped.values()))

    def hits(
        self, batches: Iterable[tuple[str | None, Batch]], threads: int | None, needs_metadata: bool
    ) -> Iterator[Hits]:
        """Those of all batches. At the end it warns of what the corpus never had."""
        needs_metadata |= any(matcher.metadata_tests for matcher in self._matchers)

        def jobs() -> Iterator[partial[Iterator[Hits]]]:
            units = Units()
            for name, batch in batches:
                if name is not None:
                    units.open_file(name)
                comments = map(batch.comments, range(batch.count * needs_metadata))
                yield partial(self.hits_in, name, batch, list(map(units.metadata, comments)))

        for found in on_threads(jobs(), threads):
            yield from found
        self.absences.report()

    def hits_in(self, file: str | None, batch: Batch, metadata: list[Metadata]) -> Iterator[Hits]:
        """Those of one batch. The first are found at once, and any more as they are used."""
        self.absences.note(batch, metadata)
        labels = batch.edges(any(matcher.is_enhanced for matcher in self._matchers))[1]
        labels = list(map(shown, labels))
        runs = [
            map(partial(self._chosen, matcher, batch), matcher.matches(batch, metadata))
            for matcher in self._matchers
        ]
        found: Iterator[IntRows] = runs[0]
        if len(runs) > 1:
            found = iter(
                [np.unique(np.concatenate([rows for run in runs for rows in run]), axis=0)]
            )
        hits = (Hits(batch, metadata, rows, labels, not n, file) for n, rows in enumerate(found))
        return itertools.chain([next(hits)], hits)

    def _chosen(self, matcher: Matcher, batch: Batch, rows: IntRows) -> IntRows:
        chosen = rows[
            :, [0, *(matcher.plan.names.index(name) + 1 for name in self.nodes + self.edges)]
        ]
        first = len(self.nodes) + 1
        chosen[:, first:] = batch.edges(matcher.is_enhanced)[0].labels[chosen[:, first:]]
        ordered: IntRows = chosen[np.lexsort(chosen.T[::-1])]
        return ordered

    def matches(self, hits: Hits) -> Iterator[Match]:
        """Some hits as objects. Those of one sentence share it."""
        for number, rows in itertools.groupby(hits.rows.tolist(), lambda row: row[0]):
            sentence, first = hits.batch.sentence(number), int(hits.batch.starts[number])
            words = [Word(ANCHOR, id=0), *sentence.words]
            metadata = hits.metadata[number] if hits.metadata else {}
            for _, *row in rows:
                nodes = {
                    name: words[node - first] for name, node in zip(self.nodes, row, strict=False)
                }
                labels = (hits.labels[label] for label in row[len(nodes) :])
                yield Match(sentence, nodes, dict(zip(self.edges, labels, strict=True)), metadata)


def request_for(words: str | None, lemmas: str | None) -> str:
    """That for some words in a row, in capitals or not. A * stands for any letters. One word is the
    node W, and several are W1, W2 and so on."""
    given = {
        key: text.split() for key, text in (("form", words), ("lemma", lemmas)) if text is not None
    }
    size = max(map(len, given.values()))
    if not size or any(len(values) != size for values in given.values()):
        raise UsageError("--word and --lemma need at least one word, and as many as each other")
    names, clauses = ["W"] if size == 1 else [f"W{n + 1}" for n in range(size)], list[str]()
    for place, name in enumerate(names):
        clauses.append(f'{name} [form <> "{ANCHOR}"]')
        for key, values in given.items():
            parts = (re.escape(part).replace("/", r"\/") for part in values[place].split("*"))
            clauses.append(f"{name} [{key} = /{'.*'.join(parts)}/i]")
    clauses += map(" < ".join, itertools.pairwise(names))
    return f"pattern {{ {'; '.join(clauses)} }}"


@typed
@takes_reading()
def search(
    request: Name,
    inputs: Sentences,
    *,
    model: Name | None = None,
    threads: int | None = None,
    **reading: Any,
) -> Iterator[Match]:
    """Stream the matches of a `request` in Grew's language, in the order of the text.

    The request is its text, a file, or the name of a shipped one, such as `passives`. Plain text is
    parsed first, and with a `model` every input is. `to_frame` takes the matches.
    """
    search = Search(request)
    batches = batches_in(inputs, Reading(**reading), threads, model)
    return (match for hits in search.hits(batches, threads, True) for match in search.matches(hits))
