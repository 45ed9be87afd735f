"""`arcloom eval`"""

from typing import Annotated, Any

from typer import Argument, Option

from arcloom.cli import options
from arcloom.cli.console import print_json, print_table
from arcloom.convert import UsageError
from arcloom.convert.reading.options import Reading
from arcloom.convert.reading.reader import Reader


@options.reads()
def run(
    gold: Annotated[str, Argument(help="The right trees.")],
    system: Annotated[str, Argument(help="The parser's trees.")],
    no_punct: Annotated[bool, Option("--no-punct", help="Do not score punctuation.")] = False,
    as_json: options.Json = False,
    report: Annotated[
        str | None, Option(metavar="OUT.html", help="Also write an error analysis.")
    ] = None,
    *,
    reading: Reading,
) -> None:
    """Score parses against gold trees."""
    from arcloom.parser import evaluate

    if gold == system == "-":
        raise UsageError("only one of the two can be standard input")
    right, found = (Reader(reading).sentences(path) for path in (gold, system))
    result = evaluate(right, found, punctuation=not no_punct, report=report).to_dict()
    (print_json if as_json else _print_scores)(result)


def _print_scores(result: dict[str, Any]) -> None:
    keys = ("uas", "las", "las_full", "words")
    rows = {"scored words": result, "without punctuation": result["no_punct"]}
    print_table(
        [["", "UAS", "LAS", "LAS, full labels", "words"]]
        + [[name, *(row[key] for key in keys)] for name, row in rows.items()]
    )
    print(
        f"\nExact match in {result['sentences']:,} sentences: {result['exact_match']:.2f} "
        f"labelled, {result['exact_match_unlabelled']:.2f} unlabelled\n"
    )
    header = ["relation", "gold", "system", "correct", "precision", "recall", "F1"]
    print_table([header, *([name, *row.values()] for name, row in result["relations"].items())])
