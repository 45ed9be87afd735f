"""The one pipeline: source → router → segmenter → tagger → parser → sink.

Every way of parsing makes a `Pipeline`, takes chunks from its `sources`, and hands what `run` gives
to one of the `sinks`.
"""

import logging
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from functools import partial

from arcloom.convert.core.errors import UsageError, log
from arcloom.convert.reader.options import Reading
from arcloom.convert.reader.reader import Reader
from arcloom.parser.engine.engine import check_options
from arcloom.parser.pipeline.chunks import Chunk
from arcloom.parser.pipeline.options import Options
from arcloom.parser.pipeline.parsing import Parsed, parse_chunk
from arcloom.parser.pipeline.router import Router, Routing, model_for
from arcloom.parser.pipeline.sources import Sources
from arcloom.parser.pipeline.threads import Pause, on_threads, thread_count
from arcloom.parser.spelling.lexicon import load_lexicon


class Pipeline:
    """One run. Unless it `parses`, it only finds the words. With `marks_all`, a router that tells
    languages apart marks every sentence with its own. `warned` has the kinds of warning that have
    been given already. After the run, `languages` has the number of sentences in each."""

    def __init__(
        self,
        router: Router,
        options: Options,
        *,
        parses: bool = True,
        marks_all: bool = False,
        warned: set[str] | None = None,
    ) -> None:
        _check(router, options)
        if options.lexicon is not None:
            options = replace(options, lexicon=load_lexicon(options.lexicon))
        self.router, self.options, self._parses = router, options, parses
        self.sources, self.routing = Sources(router, options), Routing(router, marks_all)
        self.languages, self._warned = Counter[str](), set() if warned is None else warned

    def reader(self, reading: Reading | None = None) -> Reader:
        """One for this run's files."""
        return Reader(reading, check_heads=self.options.keep_arcs, takes_text=True)

    def run(
        self, chunks: Iterable[Chunk | Pause], needs_ranges: bool = False
    ) -> Iterator[Parsed | Pause]:
        """The results, in order. With `needs_ranges`, plain text gets offsets in any case."""
        options = replace(self.options, offsets=True) if needs_ranges else self.options
        job = partial(parse_chunk, self.router, options, self._parses)
        jobs: Iterable[Callable[[], Parsed | Pause]] = (
            item if isinstance(item, Pause) else partial(job, self.routing.parts(item), item.opens)
            for item in chunks
        )
        for result in on_threads(jobs, options.threads):
            if isinstance(result, Parsed):
                self.note(result)
            yield result
        self.report()

    def note(self, parsed: Parsed) -> None:
        """Count a chunk's languages, and give its warnings, each kind once."""
        self.languages.update(parsed.languages)
        for kind in sorted(parsed.warnings.keys() - self._warned):
            self._warned.add(kind)
            log.warning("%s", parsed.warnings[kind])

    def report(self) -> None:
        """Say which models were used."""
        router = self.router
        if not (router.identifies and self._parses):
            return
        counts = (+self.languages).most_common()
        parsed = [(code, count) for code, count in counts if router.engine(code)]
        if parsed and log.isEnabledFor(logging.INFO):
            entries = (
                f"{code or 'unknown'} {count:,}" + f" ({model_for(code)})" * (not router.named)
                for code, count in parsed
            )
            log.info("Sentences by language: %s.", ", ".join(entries))
        if left := [f"{code} {count:,}" for code, count in counts if (code, count) not in parsed]:
            log.warning(
                "sentences whose model needs a download are left unparsed: %s. With "
                "--allow-download, they are parsed too",
                ", ".join(left),
            )


def _check(router: Router, options: Options) -> None:
    thread_count(options.threads)
    check_options(options.beam, options.tags)
    if engine := router.named:
        engine.check(options.tags, options.confidence)
        if options.enhanced:
            from arcloom.parser.pipeline.enhancer import require_universal

            if not engine.has_tree:
                raise UsageError("this model has learned no trees, and so gives no enhanced graphs")
            require_universal(engine.labels, "the model")
