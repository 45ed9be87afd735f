"""`arcloom train`"""

import difflib
import os
from typing import Annotated, Any

from typer import Option

from arcloom.convert.core.errors import UsageError
from arcloom.convert.reader.options import TEXT_OPTIONS, Reading
from arcloom.parser.cli import options
from arcloom.parser.cli.console import complain, print_table, progress_bar


@options.reads(*TEXT_OPTIONS)
def run(
    inputs: options.Inputs = None,
    output: Annotated[
        str,
        Option(
            "-o",
            "--output",
            metavar="MODEL",
            help="The model file to write; with --folds, the parses.",
        ),
    ] = "",
    dev: options.Dev = None,
    also: Annotated[
        list[str] | None,
        Option(
            metavar="FILE", help="Learn from this treebank too, but parse as the main one does."
        ),
    ] = None,
    config: Annotated[
        str | None, Option(metavar="PRESET", help="accurate (the default), best, fast, or a file.")
    ] = None,
    init: Annotated[
        str | None, Option(metavar="MODEL", help="Go on from this model, instead of from nothing.")
    ] = None,
    assignments: Annotated[
        list[str] | None, Option("--set", metavar="KEY=VALUE", help="Change a setting.")
    ] = None,
    seed: Annotated[int | None, Option(metavar="N", help="The random seed. By default, 1.")] = None,
    threads: Annotated[
        int | None, Option(metavar="N", help="Threads to use. By default, one a core, up to 4.")
    ] = None,
    resume: Annotated[bool, Option("--resume", help="Go on from the last checkpoint.")] = False,
    folds: Annotated[
        int | None, Option(metavar="K", help="Score by cross-validation, and keep no model.")
    ] = None,
    *,
    reading: Reading,
) -> None:
    """Learn tokens, sentences, tags, lemmas and trees from a treebank."""
    from arcloom.parser import cross_validate, train
    from arcloom.parser.models.config import parse_assignments

    _refuse_unknown_options(inputs or [])
    if not output and folds is None:
        raise UsageError("name the model file with -o")
    if folds is not None and (resume or output.endswith(".safetensors")):
        raise UsageError("--folds keeps no model and no checkpoint: -o names a file for the parses")
    names, keywords = options.or_standard_input(inputs), reading.keywords(*TEXT_OPTIONS)
    keywords |= {
        "dev": dev or None,
        "also": also or None,
        "config": config,
        "init": init,
        "seed": seed,
    }
    keywords |= {"settings": parse_assignments(assignments or []), "threads": threads}
    if folds is not None:
        with progress_bar("Training") as progress:
            result = cross_validate(names, folds, output or None, progress=progress, **keywords)
        _print_folds(result.to_dict())
        return
    try:
        with progress_bar("Training") as progress:
            train(names, output, resume=resume, progress=progress, **keywords)
    except KeyboardInterrupt:
        if os.path.exists(f"{output}.checkpoint"):
            complain("Interrupted. Run the same command with --resume to go on.")
        raise


def _print_folds(result: dict[str, Any]) -> None:
    rows = [[f"fold {n}", fold["uas"], fold["las"]] for n, fold in enumerate(result["folds"], 1)]
    rows += [["mean", *result["mean"].values()]]
    print_table([["", "UAS", "LAS"], *rows, ["standard deviation", *result["deviation"].values()]])


def _refuse_unknown_options(inputs: list[str]) -> None:
    """They arrive among the inputs, so that one that is a setting can be told so."""
    from arcloom.parser.models.config import Config

    for given, following in zip(inputs, [*inputs[1:], "VALUE"], strict=False):
        if given.startswith("-") and given != "-" and not os.path.exists(given):
            name, _, value = given.partition("=")
            key = name.lstrip("-").replace("-", "_")
            near = difflib.get_close_matches(key, Config.__struct_fields__, 1, 0.75)
            advice = (
                f"settings go with --set, as in --set {near[0]}={value or following}"
                if near
                else "see --help"
            )
            raise UsageError(f"no such option {name}: {advice}")
