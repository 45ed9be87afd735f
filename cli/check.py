"""`arcloom check`"""

from collections import Counter

import typer

from arcloom.cli import options
from arcloom.cli.console import print_json, print_table
from arcloom.convert import check
from arcloom.convert.drawing.text import printable
from arcloom.convert.inspecting.checking import CheckReport
from arcloom.convert.reading.options import Reading

_SHOWN = 60
_SIZES = {
    "sentences": "sentences",
    "words": "words",
    "longest sentence": "longest",
    "non-projective sentences": "non_projective_sentences",
    "  in percent": "non_projective_share",
    "non-projective arcs": "non_projective_arcs",
}


@options.reads()
def run(
    inputs: options.Inputs,
    dev: options.Dev = None,
    as_json: options.Json = False,
    *,
    reading: Reading,
) -> None:
    """List every problem in a treebank, with its sizes and inventories.

    Errors make the exit status 1, unless --skip-invalid is given.
    """
    report = check(
        inputs,
        dev or None,
        **reading.keywords("skip_invalid"),
    )
    if as_json:
        print_json(report.to_dict())
    else:
        _print_report(report)
    if report.errors and not reading.skip_invalid:
        raise typer.Exit(1)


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
