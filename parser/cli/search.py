"""`arcloom search`"""

import shutil
import sys
from functools import partial
from typing import Annotated

from typer import Argument, Option

from arcloom.convert.core.errors import UsageError
from arcloom.convert.reader.options import Reading
from arcloom.parser.cli import options
from arcloom.parser.cli.console import print_table


@options.reads()
def run(
    request: Annotated[
        str | None,
        Argument(
            metavar="REQUEST",
            help="A request in Grew's language, its file, or one of passives, relative-clauses, "
            "noun-phrases and triples.",
        ),
    ] = None,
    inputs: options.Inputs = None,
    word: Annotated[
        str | None,
        Option("--word", metavar="WORDS", help="Find these, without a request. * is any letters."),
    ] = None,
    lemma: Annotated[
        str | None, Option("--lemma", metavar="WORDS", help="The same, in all their forms.")
    ] = None,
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
            "--by", metavar="KEY", help="Count by V.lemma, V.phrase, e.label, V#S#O or meta.who."
        ),
    ] = None,
    measure: Annotated[
        str | None,
        Option(metavar="NAME", help="Rank the pairs of two keys by logdice, pmi, t or ll."),
    ] = None,
    min_count: Annotated[
        int | None, Option(metavar="N", help="Leave out the rows with a lower count.")
    ] = None,
    against: Annotated[
        list[str] | None,
        Option(metavar="CORPUS", help="Compare the counts with those of this corpus."),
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
    from arcloom.parser.corpus_search.search import Search, request_for
    from arcloom.parser.corpus_search.sources import batches_in

    if word is not None or lemma is not None:
        inputs = ([] if request is None else [request]) + (inputs or [])
        request = request_for(word, lemma)
    elif request is None:
        raise UsageError("give a request, --word or --lemma")
    is_table = bool(by or against)
    options.refuse(count, "with --count", by=by or None, against=against or None, output=output)
    options.refuse(not is_table, "without --by", measure=measure, min_count=min_count)
    search, names = Search(request), options.or_standard_input(inputs)
    batches = partial(batches_in, reading=reading, threads=threads, model=model, language=language)
    if count:
        print(sum(len(hits.rows) for hits in search.hits(batches(names), threads, False)))
        return
    from arcloom.parser.corpus_search import frequencies, results
    from arcloom.parser.corpus_search.concordance import concordance_line

    if output:
        results.check_output(output, is_table)
    if is_table:
        corpora = [partial(batches, corpus) for corpus in (names, against) if corpus]
        header, *rows = frequencies.table(
            search, by or (), corpora, measure, min_count or 0, threads
        )
        results.write_table(header, rows, output) if output else print_table([header, *rows])
        return
    found = frequencies.reported(search.hits(batches(names), threads, True))
    if output:
        results.write_matches(search, found, output, names)
        return
    width, has_colour = shutil.get_terminal_size((120, 24)).columns, sys.stdout.isatty()
    for hits in found:
        for match in search.matches(hits):
            print(concordance_line(match, max(width, 60), has_colour))
        sys.stdout.flush()
