"""`arcloom train`"""

import os
from typing import Annotated

from typer import Option

from arcloom.cli import options
from arcloom.cli.console import complain, progress_bar
from arcloom.convert.reading.options import Reading


@options.reads()
def run(
    inputs: options.Inputs,
    output: Annotated[str, Option("-o", "--output", help="The model file to write.")],
    dev: options.Dev = None,
    config: Annotated[str, Option(help="A preset, fast or accurate, or a file.")] = "fast",
    assignments: Annotated[
        list[str] | None, Option("--set", metavar="KEY=VALUE", help="Change a setting.")
    ] = None,
    seed: Annotated[int | None, Option(help="The random seed. By default, 1.")] = None,
    threads: options.Threads = None,
    resume: Annotated[bool, Option("--resume", help="Go on from the last checkpoint.")] = False,
    *,
    reading: Reading,
) -> None:
    """Train a parser on a treebank."""
    from arcloom.parser import train
    from arcloom.parser.config import parse_assignments

    settings = parse_assignments(assignments or [])
    try:
        with progress_bar("Training") as progress:
            train(
                inputs,
                output,
                dev=dev or None,
                config=config,
                settings=settings,
                seed=seed,
                threads=threads,
                resume=resume,
                progress=progress,
                **reading.keywords(),
            )
    except KeyboardInterrupt:
        if os.path.exists(f"{output}.checkpoint"):
            complain("Interrupted. Run the same command with --resume to go on.")
        raise
