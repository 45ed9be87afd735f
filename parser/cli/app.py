"""The command line as typer knows it."""

import inspect
from collections.abc import Callable, Iterable
from typing import Annotated

import typer

from arcloom.parser.cli.verbs import VERBS, verb_named


def make_app(verbs: Iterable[str] = VERBS) -> typer.Typer:
    """One with some of the verbs. Importing only the verb that is called saves time."""
    app = typer.Typer(
        no_args_is_help=True,
        pretty_exceptions_enable=False,
        rich_markup_mode=None,
        context_settings={"help_option_names": ["-h", "--help"]},
    )
    app.callback()(_describe)
    for name in verbs:
        lines = ["\b\nExamples:", *(f"  arcloom {name} {example}" for example in VERBS[name][1:])]
        # `train` explains an option that is really a setting.
        settings = {"ignore_unknown_options": name == "train"}
        verb = verb_named(name)
        app.command(name, help=_help(verb), epilog="\n".join(lines), context_settings=settings)(
            verb
        )
    return app


def _help(verb: Callable[..., None]) -> str:
    """The arguments are described here and hidden from typer, which would name their types."""
    paragraphs = [inspect.getdoc(verb) or ""]
    for parameter in inspect.signature(verb).parameters.values():
        if isinstance(declared := parameter.annotation.__metadata__[0], typer.models.ArgumentInfo):
            declared.hidden = True
            paragraphs.append(f"{declared.metavar}: {declared.help}")
    return "\n\n".join(paragraphs)


def _print_version(asked: bool) -> None:
    if asked:
        from importlib.metadata import version

        print(f"arcloom {version('arcloom')}")
        raise typer.Exit


def _describe(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, help="Print the version.")
    ] = False,
) -> None:
    """Convert treebanks, train a dependency parser, parse text, and check oracles."""
