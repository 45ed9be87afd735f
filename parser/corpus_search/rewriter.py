"""Rewriting a corpus. Only the sentences that some rule matches become graphs."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from typing import Any

from arcloom.convert.core.errors import DataError, log
from arcloom.convert.core.sentence import Sentence
from arcloom.convert.core.type_checks import typed
from arcloom.convert.core.units import Metadata, Units
from arcloom.convert.grew.commands import Failure
from arcloom.convert.grew.graph import Graph
from arcloom.convert.grew.results import sentence_of
from arcloom.convert.grew.rules import RuleSet
from arcloom.convert.grew.sources import text_of
from arcloom.convert.reader.inputs import Sentences
from arcloom.convert.reader.options import TEXT_OPTIONS, Name, Reading, takes_reading
from arcloom.parser.corpus_search.batch import Batch
from arcloom.parser.corpus_search.matcher import Matcher
from arcloom.parser.corpus_search.sources import batches_in

# A batch, and those of its sentences that have changed, by their numbers.
Rewritten = tuple[Batch, dict[int, Sentence]]


def applied(rules: RuleSet, graph: Graph, sentence: Sentence) -> tuple[Sentence, list[str]]:
    """The result for a sentence's graph, and the rules that fired. If the strategy gives nothing,
    that is the sentence itself."""
    try:
        found = next(rules.strategy.results(graph, True), None)
        return (
            (sentence_of(found, sentence), found.fired) if found and found.fired else (sentence, [])
        )
    except Failure as error:
        raise sentence.error(str(error)) from None


class Rewriter:
    """One run. `counts` says how often each rule has fired, in so many `sentences`."""

    def __init__(self, rules: Name, strategy: str | None, reading: Reading) -> None:
        self._rules, self._reading = RuleSet(text_of(rules, "rules", {}), strategy), reading
        self._matchers = [Matcher(rule.request.without_lexicons()) for rule in self._rules.rules]
        self.counts = Counter({rule.name: 0 for rule in self._rules.rules})
        self.sentences = self.changed = self.failures = 0

    def rewritten(
        self,
        inputs: Sentences,
        on_change: Callable[[Sentence, Sentence, list[str]], None] | None = None,
    ) -> Iterator[Rewritten]:
        """`on_change` is given a sentence before and after, and the rules that fired."""
        requests = [Matcher(rule.request) for rule in self._rules.rules]
        needs_metadata, units = any(request.metadata_tests for request in requests), Units()
        for name, batch in batches_in(inputs, self._reading):
            if name is not None:
                units.open_file(name)
            metadata = [
                units.metadata(batch.comments(n)) for n in range(batch.count * needs_metadata)
            ]
            changes: dict[int, Sentence] = {}
            for number in self._matching(batch, metadata):
                old = batch.sentence(number)
                try:
                    new, fired = applied(
                        self._rules, Graph.of(old, metadata[number] if metadata else {}), old
                    )
                except DataError as error:
                    if not self._reading.skip_invalid:
                        error.advice = "Use --skip-invalid to leave such sentences unchanged."
                        raise
                    log.warning("left unchanged: %s", error)
                    self.failures += 1
                    continue
                self.counts.update(fired)
                if new != old:
                    changes[number], self.changed = new, self.changed + 1
                    if on_change:
                        on_change(old, new, fired)
            self.sentences += batch.count
            yield batch, changes

    def _matching(self, batch: Batch, metadata: list[Metadata]) -> list[int]:
        found = (
            rows[:, 0].tolist()
            for matcher in self._matchers
            for rows in matcher.matches(batch, metadata)
        )
        return sorted(set[int]().union(*found))

    def report(self) -> None:
        """Say how often each rule has fired."""
        width = len(f"{max(self.counts.values()):,}")
        for name, count in self.counts.items():
            log.info("%s  %s", f"{count:>{width},}", name)
        log.info("%s of %s sentences changed.", f"{self.changed:,}", f"{self.sentences:,}")
        if self.failures:
            log.warning("sentences left unchanged, since a rule failed: %s", f"{self.failures:,}")


def sentences_of(results: Iterable[Rewritten]) -> Iterator[Sentence]:
    """All of them, changed or not."""
    for batch, changes in results:
        yield from (changes[n] if n in changes else batch.sentence(n) for n in range(batch.count))


@typed
@takes_reading(*TEXT_OPTIONS)
def rewrite(
    rules: Name,
    inputs: Sentences,
    *,
    strategy: str | None = None,
    counts: dict[str, int] | None = None,
    **reading: Any,
) -> Iterator[Sentence]:
    """Stream the sentences as some `rules` in Grew's language change them: a file, or its text.

    The `strategy` is by default `main`. A dictionary `counts` is told how often each rule has
    fired. Given sentences are not changed: one that no rule touches comes back as itself.
    With `skip_invalid`, so does one on which a rule fails.
    """
    rewriter = Rewriter(rules, strategy, Reading(**reading))

    def results() -> Iterator[Rewritten]:
        for batch in rewriter.rewritten(inputs):
            if counts is not None:
                dict.update(counts, rewriter.counts)
            yield batch
        rewriter.report()

    return sentences_of(results())
