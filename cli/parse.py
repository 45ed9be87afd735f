"""`arcloom parse`"""

import os
import time
from typing import Annotated

from typer import Option

from arcloom.cli import options
from arcloom.convert.errors import log
from arcloom.convert.reading.options import Reading


@options.reads()
def run(
    inputs: options.OptionalInputs = None,
    model: Annotated[
        str, Option("-m", "--model", help="A model file, en-accurate or en-fast.")
    ] = "en-accurate",
    output: Annotated[
        str | None, Option("-o", "--output", help="A file, or a folder/ for a file an input.")
    ] = None,
    to: options.To = "conllu",
    beam: Annotated[int, Option(help="The width of the beam; 1 is greedy.")] = 1,
    tags: Annotated[
        str, Option(help="Given tags: keep them, fill their empty columns, or replace them.")
    ] = "keep",
    offsets: Annotated[
        bool, Option("--offsets", help="Add each token's place in plain text, as TokenRange.")
    ] = False,
    threads: options.Threads = None,
    scheduler: Annotated[
        str | None, Option(metavar="ADDRESS", help="A dask scheduler's address, or local.")
    ] = None,
    *,
    reading: Reading,
) -> None:
    """Parse plain, tokenised or tagged text."""
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # parsing uses no BLAS, nor its idle threads
    from arcloom.parser import Parser

    began, names = time.monotonic(), options.or_standard_input(inputs)
    words = Parser.load(model).parse_files(
        names,
        output,
        to=to,
        beam=beam,
        tags=tags,
        offsets=offsets,
        threads=threads,
        scheduler=scheduler,
        **reading.keywords(),
    )
    if output:
        log.info("Parsed %s words in %.1f s.", f"{words:,}", time.monotonic() - began)
