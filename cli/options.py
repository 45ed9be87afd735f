"""The arguments and options that several verbs share."""

import functools
import sys
from collections.abc import Callable
from inspect import Parameter, Signature, signature
from typing import Annotated, Any

from typer import Argument, Option

from arcloom.convert import UsageError
from arcloom.convert.formats.registry import READERS, WRITERS
from arcloom.convert.reading.options import Reading

_INPUT = Argument(metavar="INPUT...", help="Files, folders, or - for standard input.")

Inputs = Annotated[list[str], _INPUT]
OptionalInputs = Annotated[list[str] | None, _INPUT]
Output = Annotated[str | None, Option("-o", "--output", help="Write here, not to standard output.")]
To = Annotated[str, Option("--to", help=f"Output format: {', '.join(WRITERS)}.")]
Json = Annotated[bool, Option("--json", help="Print JSON.")]
Dev = Annotated[list[str] | None, Option("--dev", help="Development data.")]
Threads = Annotated[int | None, Option(min=1, help="Threads to use. By default, the cores.")]


def _reading(kind: object, text: str, *names: str) -> object:
    return Annotated[kind, Option(*names, help=text, rich_help_panel="Reading")]


_READING = {
    "format": _reading(
        str | None, f"Input format, if not recognised: {', '.join(READERS)}.", "--from"
    ),
    "rules": _reading(
        str | None, "Head rules for phrase trees: ptb, ctb, cast3lb, gbi-function-heads, or a file."
    ),
    "projection": _reading(
        str | None, "Tables for writing brackets, or reading them back: ud, syntagrus, or a file."
    ),
    "encoding": _reading(str | None, "The input's encoding, if not recognised."),
    "columns": _reading(
        str | None, "The columns of a table, or the parts of a token, such as form,lemma,xpos,_."
    ),
    "drop_punct": _reading(bool, "Remove punctuation.", "--drop-punct"),
    "skip_invalid": _reading(bool, "Name bad sentences and go on.", "--skip-invalid"),
}


def reads(*without: str) -> Callable[[Callable[..., None]], Callable[..., None]]:
    """Give a verb the reading options, but for some. It gets them as its argument `reading`."""

    def decorate(verb: Callable[..., None]) -> Callable[..., None]:
        kinds = {name: kind for name, kind in _READING.items() if name not in without}

        @functools.wraps(verb)
        def run(**given: Any) -> None:
            reading = Reading(**{name: given.pop(name) for name in kinds})
            verb(**given, reading=reading)

        own = [p for p in signature(verb).parameters.values() if p.name != "reading"]
        shared = [
            Parameter(name, Parameter.KEYWORD_ONLY, default=getattr(Reading, name), annotation=kind)
            for name, kind in kinds.items()
        ]
        vars(run)["__signature__"] = Signature(own + shared)
        run.__annotations__ = {parameter.name: parameter.annotation for parameter in own + shared}
        return run

    return decorate


def or_standard_input(inputs: list[str] | None) -> list[str]:
    """Without inputs a verb reads a pipe, but does not wait at a terminal."""
    if not inputs and sys.stdin.isatty():
        raise UsageError("name an input file, or pipe text in")
    return inputs or ["-"]
