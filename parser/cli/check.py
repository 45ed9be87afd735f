"""`arcloom check`"""

import sys
from collections import Counter
from typing import Annotated

from typer import Option

from arcloom.convert import Sentence, UsageError, read
from arcloom.convert.drawing.printable import printable
from arcloom.convert.reader.options import TEXT_OPTIONS, Reading
from arcloom.convert.tools.check import CheckReport
from arcloom.parser.cli import options
from arcloom.parser.cli.console import print_json, print_table

_SHOWN = 60
_SIZES = {
    "sentences": "sentences",
    "words": "words",
    "longest sentence": "longest",
    "non-projective sentences": "non_projective_sentences",
    "  in percent": "non_projective_share",
    "non-projective arcs": "non_projective_arcs",
}


@options.reads(*TEXT_OPTIONS)
def run(
    inputs: options.Inputs = None,
    dev: options.Dev = None,
    model: Annotated[
        str | None,
        Option(
            "-m",
            "--model",
            metavar="MODEL",
            help="List the arcs that this model most firmly disputes.",
        ),
    ] = None,
    parses: Annotated[
        str | None,
        Option(metavar="FILE", help="The same for the parses that `train --folds` has written."),
    ] = None,
    ud: Annotated[
        bool, Option("--ud", help="Also find what breaks the rules of Universal Dependencies.")
    ] = False,
    top: Annotated[
        int | None, Option(metavar="N", help="How many of those to list: 20, or 0 for all.")
    ] = None,
    as_json: options.Json = False,
    *,
    reading: Reading,
) -> None:
    """List every problem in a treebank, with its sizes and inventories.

    Errors make the exit status 1, unless --skip-invalid is given.
    """
    from arcloom.parser.arrays.long_treebanks import check_treebank

    options.refuse(not (model or parses), "without -m or --parses", top=top)
    if (top := 20 if top is None else top) < 0:
        raise UsageError(f"--top must be 0 or more, not {top}")
    if model and parses:
        raise UsageError("give either -m or --parses")
    sentences: list[Sentence] | None = [] if model or parses else None
    report = check_treebank(options.or_standard_input(inputs), dev or None, reading, sentences, ud)
    disputes = []
    if model is not None:
        from arcloom.parser import Parser

        disputes = Parser.load(model).disputes(sentences or [], top)
    elif parses:
        from arcloom.parser.evaluation.disputes import firmest
        from arcloom.parser.evaluation.pairs import aligned

        disputes = firmest(aligned(sentences or [], read(parses)), top)
    if as_json:
        print_json(
            report.to_dict()
            | ({"disputes": [d.to_dict() for d in disputes]} if model or parses else {})
        )
    else:
        _print_report(report)
    if (model or parses) and not as_json:
        print(f"\nThe {len(disputes):,} gold arcs that the model most firmly disputes:")
        print(*(printable(str(dispute)) for dispute in disputes), sep="\n")
    if report.errors and not reading.skip_invalid:
        sys.exit(1)


def _print_report(report: CheckReport) -> None:
    for kind, problems in (("error", report.errors), ("warning", report.warnings)):
        for problem in problems:
            print(printable(f"{kind}: {problem}"))
    parts = {"data": report.data} | ({"dev": report.dev} if report.dev else {})
    rows = ([name, *(getattr(c, key) for c in parts.values())] for name, key in _SIZES.items())
    print_table([["", *parts], *rows])
    if report.dev:
        print(f"{report.overlap:,} dev sentences are also in the data")
    for name, counts in (
        ("UPOS", report.data.upos),
        ("XPOS", report.data.xpos),
        ("labels", report.data.labels),
    ):
        print(f"\n{name} ({len(counts):,}): {_inventory(counts)}")
    print(f"\n{len(report.errors):,} errors, {len(report.warnings):,} warnings")


def _inventory(counts: Counter[str]) -> str:
    listed = "  ".join(f"{name} {count:,}" for name, count in counts.most_common(_SHOWN))
    return printable(listed) + "  …" * (len(counts) > _SHOWN)
