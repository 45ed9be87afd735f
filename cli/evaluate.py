"""`arcloom eval`"""

from typing import Annotated, Any

from arcloom.cli import options
from arcloom.cli.console import print_json, print_table
from arcloom.cli.declaring import Argument, Option
from arcloom.convert import UsageError
from arcloom.convert.reading.options import TEXT_OPTIONS, Reading


@options.reads(*TEXT_OPTIONS)
def run(
    gold: Annotated[str | None, Argument(metavar="GOLD", help="The right trees.")] = None,
    system: Annotated[
        str | None,
        Argument(metavar="SYSTEM", help="The parser's trees. By default, standard input."),
    ] = None,
    model: Annotated[
        str | None,
        Option("-m", "--model", metavar="MODEL", help="Parse the gold data with this model."),
    ] = None,
    given: Annotated[
        str | None,
        Option(
            "--input",
            metavar="KIND",
            help="What -m is given: text, tokens, or tagged (the default).",
        ),
    ] = None,
    lexicon: options.Lexicon = None,
    language: options.Language = None,
    no_punct: Annotated[bool, Option("--no-punct", help="Do not score punctuation.")] = False,
    as_json: options.Json = False,
    report: Annotated[
        str | None, Option(metavar="OUT.html", help="Also write an error analysis.")
    ] = None,
    *,
    reading: Reading,
) -> None:
    """Score parses against gold trees."""
    from arcloom.parser import Parser
    from arcloom.parser.scoring.evaluation import scored

    if (system and model) or ((given or lexicon or language) and not model) or not (gold or model):
        raise UsageError(
            "name the gold trees, then the parser's or else -m MODEL and perhaps --input"
        )
    [gold] = options.or_standard_input([gold] if gold else None)
    found = (
        Parser.load(model, lexicon=lexicon, language=language)
        if model
        else options.or_standard_input([system] if system else None)[0]
    )
    if gold == found == "-":
        raise UsageError("only one of the two can be standard input")
    scores = scored(
        gold, found, reading, punctuation=not no_punct, report=report, input=given or "tagged"
    )
    (print_json if as_json else _print_scores)(scores.to_dict())


def _print_scores(result: dict[str, Any]) -> None:
    keys: tuple[str, ...] = ("uas", "las", "las_full", "words")
    rows = {"scored words": result, "without punctuation": result["no_punct"]}
    print_table(
        [["", "UAS", "LAS", "LAS, full labels", "words"]]
        + [[name, *(row[key] for key in keys)] for name, row in rows.items()]
    )
    print(
        f"\nExact match in {result['sentences']:,} sentences: {result['exact_match']:.2f} "
        f"labelled, {result['exact_match_unlabelled']:.2f} unlabelled\n"
    )
    keys = ("precision", "recall", "f1")
    print_table(
        [["CoNLL 2018", "precision", "recall", "F1"]]
        + [[name, *(row[key] for key in keys)] for name, row in result["metrics"].items()]
    )
    print()
    header = ["relation", "gold", "system", "correct", "precision", "recall", "F1"]
    print_table([header, *([name, *row.values()] for name, row in result["relations"].items())])
