"""`arcloom search`"""

import shutil
import sys
from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Option

from arcloom.convert.core.errors import log
from arcloom.convert.reader.options import Reading
from arcloom.parser.cli import options
from arcloom.parser.cli.console import print_table

if TYPE_CHECKING:
    from arcloom.parser.corpus_search.search import Hits


@options.reads()
def run(
    request: Annotated[
        str,
        Argument(
            metavar="REQUEST",
            help="A request in Grew's language, its file, or one of passives, relative-clauses, "
            "noun-phrases and triples.",
        ),
    ],
    inputs: options.Inputs = None,
    model: Annotated[
        str | None,
        Option(
            "-m",
            "--model",
            metavar="MODEL",
            help="Parse the input with this. By default, only plain text is parsed.",
        ),
    ] = None,
    count: Annotated[bool, Option("--count", help="Print only the number of matches.")] = False,
    by: Annotated[
        list[str] | None,
        Option(
            "--by", metavar="KEY", help="Count by V.lemma, V.phrase, e.label, doc or meta.genre."
        ),
    ] = None,
    output: Annotated[
        str | None,
        Option(
            "-o",
            "--output",
            metavar="FILE",
            help="A table (.csv, .tsv, .parquet), the sentences (.conllu), or their trees (.html).",
        ),
    ] = None,
    language: options.Language = None,
    threads: options.Threads = None,
    *,
    reading: Reading,
) -> None:
    """Find words and constructions in trees."""
    from arcloom.parser.corpus_search.search import Search
    from arcloom.parser.corpus_search.sources import batches_in

    options.refuse(count, "with --count", by=by or None, output=output)
    search, names = Search(request), options.or_standard_input(inputs)
    batches = batches_in(names, reading, threads, model, language)
    if count:
        print(sum(len(hits.rows) for hits in search.hits(batches, threads, False)))
        return
    from arcloom.parser.corpus_search import results
    from arcloom.parser.corpus_search.concordance import concordance_line
    from arcloom.parser.corpus_search.frequencies import Frequencies

    if output:
        results.check_output(output, bool(by))
    if by:
        frequencies = Frequencies(search, by)
        for hits in _reported(search.hits(batches, threads, frequencies.needs_metadata)):
            frequencies.add(hits)
        header, *rows = frequencies.table()
        results.write_table(header, rows, output) if output else print_table([header, *rows])
        return
    found = _reported(search.hits(batches, threads, True))
    if output:
        results.write_matches(search, found, output, names)
        return
    matches = (match for hits in found for match in search.matches(hits))
    width, has_colour = shutil.get_terminal_size((120, 24)).columns, sys.stdout.isatty()
    for match in matches:
        print(concordance_line(match, max(width, 60), has_colour))


def _reported(found: Iterable["Hits"]) -> Iterator["Hits"]:
    matches = words = 0
    for hits in found:
        matches, words = matches + len(hits.rows), words + hits.batch.words * hits.is_new
        yield hits
    sys.stdout.flush()
    log.info("%s match%s in %s words.", f"{matches:,}", "es" * (matches != 1), f"{words:,}")
