"""The arguments and options that several verbs share."""

import sys
from typing import Annotated

from typer import Argument, Option

from arcloom.convert import UsageError
from arcloom.convert.formats.registry import READERS, WRITERS

_READING = "Reading"
_INPUT = Argument(metavar="INPUT...", help="Files, folders, or - for standard input.")

Inputs = Annotated[list[str], _INPUT]
OptionalInputs = Annotated[list[str] | None, _INPUT]
Output = Annotated[str | None, Option("-o", "--output", help="Write here, not to standard output.")]
To = Annotated[str, Option("--to", help=f"Output format: {', '.join(WRITERS)}.")]
Json = Annotated[bool, Option("--json", help="Print JSON.")]
Dev = Annotated[list[str] | None, Option("--dev", help="Development data.")]
Threads = Annotated[int | None, Option(min=1, help="Threads to use. By default, the cores.")]
From = Annotated[
    str | None,
    Option(
        "--from",
        help=f"Input format, if not recognised: {', '.join(READERS)}.",
        rich_help_panel=_READING,
    ),
]
Rules = Annotated[
    str | None,
    Option(
        help="Head rules for phrase trees: ptb, ctb, cast3lb, gbi-function-heads, or a file.",
        rich_help_panel=_READING,
    ),
]
Projection = Annotated[
    str | None,
    Option(
        help="Tables for writing brackets, or reading them back: ud, syntagrus, or a file.",
        rich_help_panel=_READING,
    ),
]
Encoding = Annotated[
    str | None, Option(help="The input's encoding, if not recognised.", rich_help_panel=_READING)
]
DropPunct = Annotated[
    bool, Option("--drop-punct", help="Remove punctuation.", rich_help_panel=_READING)
]
SkipInvalid = Annotated[
    bool, Option("--skip-invalid", help="Name bad sentences and go on.", rich_help_panel=_READING)
]


def or_standard_input(inputs: list[str] | None) -> list[str]:
    """Without inputs a verb reads a pipe, but does not wait at a terminal."""
    if not inputs and sys.stdin.isatty():
        raise UsageError("name an input file, or pipe text in")
    return inputs or ["-"]
