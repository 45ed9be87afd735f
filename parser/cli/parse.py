"""`arcloom parse`"""

import io
import time
from typing import Annotated

from typer import Option

from arcloom.convert.core.errors import UsageError, log
from arcloom.convert.io.inputs import OpenFile
from arcloom.convert.reader.options import Reading
from arcloom.parser.cli import options


@options.reads()
def run(
    inputs: options.Inputs = None,
    text: Annotated[
        str | None, Option("--text", metavar="TEXT", help="Parse this instead of a file.")
    ] = None,
    model: Annotated[
        str | None,
        Option(
            "-m",
            "--model",
            metavar="MODEL",
            help="A file, a language, or a model that `info` lists. By default, the text decides.",
        ),
    ] = None,
    output: Annotated[
        str | None,
        Option(
            "-o",
            "--output",
            metavar="PATH",
            help="A file (.html, .svg and .tex give pictures), or a folder/ for many inputs.",
        ),
    ] = None,
    to: options.To = None,
    beam: Annotated[
        int, Option(metavar="N", help="How many derivations the search keeps; 1 is fastest.")
    ] = 1,
    tags: Annotated[
        str | None,
        Option(
            metavar="WAY",
            help="Given tags: keep them (the default), fill the gaps, or replace them.",
        ),
    ] = None,
    offsets: Annotated[
        bool, Option("--offsets", help="Add each token's place in plain text, as TokenRange.")
    ] = False,
    confidence: Annotated[
        bool, Option("--confidence", help="Add the chance that each arc is right, as Confidence.")
    ] = False,
    keep_arcs: Annotated[
        bool, Option("--keep-arcs", help="Keep the input's heads and relations; fill in each _.")
    ] = False,
    enhanced: options.Enhanced = False,
    lexicon: options.Lexicon = None,
    language: options.Language = None,
    language_column: Annotated[
        str | None,
        Option(metavar="NAME", help="The column that tells each text's language."),
    ] = None,
    allow_download: Annotated[
        bool, Option("--allow-download", help="Download an encoder if a language needs one.")
    ] = False,
    keep_column: Annotated[
        list[str] | None,
        Option(
            "--keep-column", metavar="NAME", help="Put this column into the table of words too."
        ),
    ] = None,
    threads: options.Threads = None,
    scheduler: Annotated[
        str | None, Option(metavar="ADDRESS", help="A dask scheduler's address, or local.")
    ] = None,
    *,
    reading: Reading,
) -> None:
    """Parse plain, tokenised or tagged text."""
    from arcloom.parser import Parser

    if text is not None and inputs:
        raise UsageError("give either --text or files")
    names: list[str] = (
        options.or_standard_input(inputs)
        if text is None
        else [OpenFile(io.StringIO(text), "<text>")]
    )
    options.refuse(text is not None, "with --text", encoding=reading.encoding)
    began = time.monotonic()
    words = Parser.load(
        model, lexicon=lexicon, language=language, allow_download=allow_download
    ).parse_files(
        names,
        output,
        to=to,
        beam=beam,
        tags=tags or "keep",
        offsets=offsets,
        confidence=confidence,
        keep_arcs=keep_arcs,
        enhanced=enhanced,
        language_column=language_column,
        keep_columns=keep_column or (),
        threads=threads,
        scheduler=scheduler,
        **reading.keywords(),
    )
    if output:
        log.info("Parsed %s words in %.1f s.", f"{words:,}", time.monotonic() - began)
