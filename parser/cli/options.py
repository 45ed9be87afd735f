"""The arguments and options that several verbs share."""

import functools
import sys
from collections.abc import Callable
from inspect import Parameter, Signature, signature
from typing import Annotated, Any

from typer import Argument, Option

from arcloom.convert import UsageError
from arcloom.convert.formats.registry import INPUTS, OUTPUTS
from arcloom.convert.reader import unused_options
from arcloom.convert.reader.options import Reading

_INPUT = Argument(metavar="INPUT", help="Files or folders. By default, or with -, standard input.")
# The parameters that name what the reading options apply to.
_SOURCES = ("inputs", "input", "gold", "systems", "dev", "also", "learn")

Inputs = Annotated[list[str] | None, _INPUT]
To = Annotated[
    str | None,
    Option(
        "--to",
        metavar="FORMAT",
        help=f"One of {', '.join(OUTPUTS)}. By default the ending of -o decides.",
    ),
]
Lexicon = Annotated[
    str | None,
    Option(
        "--lexicon",
        metavar="FILE",
        help="Tokens to keep whole, one a line, perhaps with a lemma and tags after tabs.",
    ),
]
Language = Annotated[
    str | None,
    Option("--language", metavar="CODE", help="The text's language, such as nl or Dutch."),
]
Enhanced = Annotated[bool, Option("--enhanced", help="Fill DEPS with the enhanced graph.")]
Json = Annotated[bool, Option("--json", help="Print JSON.")]
Dev = Annotated[list[str] | None, Option("--dev", metavar="FILE", help="Development data.")]
Threads = Annotated[
    int | None, Option(metavar="N", help="Threads to use. By default, one for each core.")
]


def _reading(name: str, metavar: str | None, text: str) -> object:
    option = Option(name, metavar=metavar, help=text)
    return Annotated[str | None, option] if metavar else Annotated[bool, option]


def _either(name: str, text: str) -> object:
    return Annotated[bool | None, Option(f"--{name}/--no-{name}", help=text)]


_READING = {
    "format": _reading(
        "--from", "FORMAT", f"The input's format, if it is not recognised: {', '.join(INPUTS)}."
    ),
    "rules": _reading(
        "--rules",
        "RULES",
        "Rules for phrase trees: ptb-ud, ctb-ud or cast3lb-ud for Universal Dependencies; "
        "ptb, ctb, cast3lb, tiger, alpino, icepahc, gbi-function-heads; or a file.",
    ),
    "projection": _reading(
        "--projection",
        "TABLES",
        "For writing brackets, or reading them back: ud, syntagrus, or a file.",
    ),
    "encoding": _reading("--encoding", "NAME", "The input's encoding, if not recognised."),
    "columns": _reading(
        "--columns",
        "NAMES",
        "The columns of a table, or the parts of a token, such as form,lemma,xpos,_.",
    ),
    "text_column": _reading(
        "--text-column", "NAME", "The column with the texts, in CSV, TSV, JSON Lines or Parquet."
    ),
    "id_column": _reading("--id-column", "NAME", "The column with the texts' ids."),
    "header": _either("header", "Whether a table of texts has a header. By default it is guessed."),
    "quoting": _either("quoting", "Whether its cells are quoted, or quotation marks are text."),
    "drop_punct": _reading("--drop-punct", None, "Remove punctuation."),
    "bunsetsu": _reading("--bunsetsu", None, "In KNP and CaboCha, make a bunsetsu one node."),
    "skip_invalid": _reading("--skip-invalid", None, "Name bad sentences and go on."),
}


def reads(*without: str) -> Callable[[Callable[..., None]], Callable[..., None]]:
    """Give a verb the reading options, but for some. It gets them as its argument `reading`."""

    def decorate(verb: Callable[..., None]) -> Callable[..., None]:
        kinds = {name: kind for name, kind in _READING.items() if name not in without}

        @functools.wraps(verb)
        def run(**given: Any) -> None:
            reading = Reading(**{name: given.pop(name) for name in kinds})
            values = (given.get(name) or [] for name in _SOURCES)
            sources = [
                path for value in values for path in ([value] if isinstance(value, str) else value)
            ]
            if not (given.get("inputs") or given.get("input") or given.get("systems")):
                sources.append("-")
            named = [*reading.named(), *filter(given.get, given)]
            with unused_options.watching(named, sources):
                verb(**given, reading=reading)

        verb_parameters = [p for p in signature(verb).parameters.values() if p.name != "reading"]
        shared = [
            Parameter(name, Parameter.KEYWORD_ONLY, default=getattr(Reading, name), annotation=kind)
            for name, kind in kinds.items()
        ]
        vars(run)["__signature__"] = Signature(verb_parameters + shared)
        run.__annotations__ = {
            parameter.name: parameter.annotation for parameter in verb_parameters + shared
        }
        return run

    return decorate


def or_standard_input(inputs: list[str] | None) -> list[str]:
    """Without inputs a verb reads a pipe, but does not wait at a terminal."""
    if not inputs and sys.stdin.isatty():
        raise UsageError("name an input file, or pipe text in")
    return inputs or ["-"]


def refuse(condition: object, circumstance: str, **flags: object) -> None:
    """Under a condition, some flags would have no effect. It is then a wrong call to give one."""
    for name, value in flags.items():
        if condition and value is not None and value is not False:
            raise UsageError(f"--{name.replace('_', '-')} would have no effect {circumstance}")
