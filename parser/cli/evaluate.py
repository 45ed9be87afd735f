"""`arcloom eval`"""

import os
from typing import Annotated, Any

from typer import Argument, Option

from arcloom.convert.core.errors import UsageError, log
from arcloom.convert.reader.options import TEXT_OPTIONS, Reading
from arcloom.parser.cli import options
from arcloom.parser.cli.console import print_json, print_table
from arcloom.parser.cli.tables import Table, table_printer


@options.reads(*TEXT_OPTIONS)
def run(
    gold: Annotated[str | None, Argument(metavar="GOLD", help="The right trees.")] = None,
    systems: Annotated[
        list[str] | None,
        Argument(metavar="SYSTEM", help="Parses, or models. By default, standard input."),
    ] = None,
    models: Annotated[
        list[str] | None,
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
    style: Annotated[
        str | None,
        Option("--to", metavar="STYLE", help="Print a comparison as text, markdown, csv or latex."),
    ] = None,
    samples: Annotated[
        int | None, Option(metavar="N", help="How often a comparison resamples. By default, 10000.")
    ] = None,
    seed: Annotated[int | None, Option(metavar="N", help="The random seed for that.")] = None,
    threads: options.Threads = None,
    *,
    reading: Reading,
) -> None:
    """Score parses against gold trees, or compare several systems."""
    from arcloom.parser import Parser
    from arcloom.parser.evaluation.evaluate import scored

    named = [(name, _is_model(name)) for name in systems or []] + [(m, True) for m in models or []]
    has_model, print_tables = any(is_model for _, is_model in named), table_printer(style)
    if ((given or lexicon or language) and not has_model) or not (gold or models):
        raise UsageError(
            "name the gold trees, then the parser's or else -m MODEL and perhaps --input"
        )
    [gold] = options.or_standard_input([gold] if gold else None)
    found: list[Any] = [
        Parser.load(name, lexicon=lexicon, language=language) if is_model else name
        for name, is_model in named
    ] or options.or_standard_input(None)
    if [gold, *found].count("-") > 1:
        raise UsageError("only one of the files can be standard input")
    given = given or "tagged"
    options.refuse(not has_model, "without a model", threads=threads)
    options.refuse(as_json, "with --json", to=style)
    if len(found) == 1 and not style:
        options.refuse(True, "without a comparison", samples=samples, seed=seed)
        scores = scored(
            gold,
            found[0],
            reading,
            punctuation=not no_punct,
            report=report,
            input=given,
            threads=threads,
        )
        (print_json if as_json else _print_scores)(scores.to_dict())
        return
    if report:
        raise UsageError("--report is for one system, and not for a comparison")
    from arcloom.parser.evaluation.comparison import SAMPLES, compared

    samples, seed = SAMPLES if samples is None else samples, 1 if seed is None else seed
    result = compared(gold, found, reading, not no_punct, given, samples, seed, threads).to_dict()
    if as_json:
        print_json(result)
        return
    print_tables(_comparison(result))
    log.info(
        "Intervals hold 95%% of %s resamples of the %s sentences. p is paired and two-sided.",
        f"{samples:,}",
        f"{result['sentences']:,}",
    )


def _is_model(name: str) -> bool:
    from arcloom.parser.models.file import bundled_name

    is_bundled = not os.path.exists(name) and (name == "auto" or bool(bundled_name(name)))
    return name.endswith(".safetensors") or is_bundled


def _comparison(result: dict[str, Any]) -> list[Table]:
    def interval(row: dict[str, Any], key: str) -> str:
        return "{:.2f} to {:.2f}".format(*row[f"{key}_interval"])

    def tested(row: dict[str, Any], key: str) -> list[object]:
        return [f"{row[key]:+.2f}", interval(row, key), f"{row[f'{key}_p']:.4f}"]

    systems, shown = result["systems"], ("Words", "UPOS", "Lemmas")
    scores = [
        [
            *(row["name"], *(row["metrics"].get(key, "given") for key in shown)),
            *(cell for key in ("uas", "las") for cell in (row[key], interval(row, key))),
        ]
        for row in systems
    ]
    gains = [
        [row["system"], row["against"], *tested(row, "uas"), *tested(row, "las")]
        for row in result["differences"]
    ]
    relations = [
        [r["relation"], r["gold"], *r["f1"].values(), r["gap"]] for r in result["relations"]
    ]
    return [
        [["System", *shown, "UAS", "UAS interval", "LAS", "LAS interval"], *scores],
        [["System", "Against", "UAS gain", "Interval", "p", "LAS gain", "Interval", "p"], *gains],
        [["Relation (F1)", "Gold", *(row["name"] for row in systems), "Gap"], *relations],
    ]


def _print_scores(result: dict[str, Any]) -> None:
    if result["given"]:
        print(f"Given to the model, and so not scored: {', '.join(result['given'])}.")
        print("--input text scores every column.\n")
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
