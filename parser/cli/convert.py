"""`arcloom convert`"""

from typing import Annotated

from typer import Option

from arcloom.convert import write
from arcloom.convert.core.errors import log
from arcloom.convert.formats.output_format import output_format, require_room
from arcloom.convert.formats.registry import INPUTS
from arcloom.convert.reader.options import TEXT_OPTIONS, Reading
from arcloom.convert.reader.reader import Reader
from arcloom.parser.cli import options


@options.reads(*TEXT_OPTIONS)
def run(
    inputs: options.Inputs = None,
    output: Annotated[
        str | None,
        Option("-o", "--output", metavar="FILE", help="Write here, not to standard output."),
    ] = None,
    to: options.To = None,
    stage: Annotated[
        str,
        Option(
            "--stage", metavar="STAGE", help="The stage of a projection to print: ds+, ps+ or ps."
        ),
    ] = "ps",
    all_columns: Annotated[
        bool, Option("--all-columns", help="Keep lemmas, FEATS, MISC and comments in brackets.")
    ] = False,
    enhanced: options.Enhanced = False,
    language: Annotated[
        str | None, Option("--language", metavar="CODE", help="The language for --enhanced.")
    ] = None,
    *,
    reading: Reading,
) -> None:
    """Convert treebanks between formats, and between phrases and dependencies."""
    names, record = options.or_standard_input(inputs), output_format(to, output)
    options.refuse(not enhanced, "without --enhanced", language=language)
    require_room(record, enhanced=enhanced)
    format = record.name
    named = set(INPUTS) - {"conllu"} if record.keeps_comments or stage == "ds+" else None
    reader = Reader(reading, needs_heads=record.needs_heads or enhanced, names=named).for_output(
        format
    )
    if format == "conllu" and stage == "ps" and not (all_columns or enhanced):
        from arcloom.parser.arrays.long_treebanks import copy_treebank

        count = copy_treebank(reader, names, output)
    else:
        sentences, projection = reader.sentences(names), reading.projection
        if enhanced:
            from arcloom.parser.pipeline.enhancer import all_enhanced

            sentences = all_enhanced(sentences, language)
        count = write(
            sentences, output, format, projection=projection, stage=stage, all_columns=all_columns
        )
    if output:
        log.info("Wrote %s sentences to %s.", f"{count:,}", output)
