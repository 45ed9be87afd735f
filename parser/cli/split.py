"""`arcloom split`"""

from functools import partial
from typing import Annotated

from typer import Option

from arcloom.convert.core.errors import UsageError
from arcloom.convert.reader.options import TEXT_OPTIONS, Reading
from arcloom.parser.cli import options

_NAMES = {2: ["train", "test"], 3: ["train", "dev", "test"]}


@options.reads(*TEXT_OPTIONS)
def run(
    inputs: options.Inputs = None,
    output: Annotated[
        str, Option("-o", "--output", metavar="FOLDER", help="Where to write the parts.")
    ] = "",
    shares: Annotated[
        str | None,
        Option(metavar="A,B,C", help="The shares of train, dev and test. By default, 80,10,10."),
    ] = None,
    folds: Annotated[int | None, Option(metavar="K", help="Make K equal folds instead.")] = None,
    seed: Annotated[int, Option(metavar="N", help="The random seed.")] = 1,
    *,
    reading: Reading,
) -> None:
    """Divide a treebank, keeping documents whole and duplicates together."""
    from arcloom.convert.tools.split import SHARES, split, split_into_folder

    if not output or (shares and folds is not None):
        raise UsageError("name a folder with -o, and give at most one of --shares and --folds")
    try:
        numbers = list(map(float, shares.split(",") if shares else SHARES))
        names = _NAMES[len(numbers)]
    except (ValueError, KeyError):
        raise UsageError(f"--shares takes two or three numbers, not {shares!r}") from None
    if folds is not None:
        names = [f"fold-{number}" for number in range(1, folds + 1)]
    given, keywords = options.or_standard_input(inputs), reading.keywords(*TEXT_OPTIONS)
    divide = partial(split, shares=numbers, folds=folds, seed=seed, **keywords)
    split_into_folder(given, output, names, divide)
