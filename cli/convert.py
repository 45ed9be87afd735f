"""`arcloom convert`"""

from typing import Annotated

from typer import Option

from arcloom.cli import options
from arcloom.convert import write
from arcloom.convert.errors import log
from arcloom.convert.formats.registry import READERS
from arcloom.convert.reading.options import Reading
from arcloom.convert.reading.reader import Reader


@options.reads()
def run(
    inputs: options.Inputs,
    output: options.Output = None,
    to: options.To = "conllu",
    stage: Annotated[
        str, Option(help="The stage of a projection to print: ds+, ps+ or ps.")
    ] = "ps",
    all_columns: Annotated[
        bool, Option("--all-columns", help="Keep lemmas, FEATS, MISC and comments in brackets.")
    ] = False,
    *,
    reading: Reading,
) -> None:
    """Convert treebanks between formats, and between phrases and dependencies."""
    names = set(READERS) - {"conllu"} if to in ("conllu", "jsonl") else None
    sentences = Reader(reading, needs_heads=to in ("brackets", "triples"), names=names).sentences(
        inputs
    )
    count = write(
        sentences, output, to, projection=reading.projection, stage=stage, all_columns=all_columns
    )
    if output:
        log.info("Wrote %s sentences to %s.", f"{count:,}", output)
