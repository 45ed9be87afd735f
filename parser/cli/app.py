"""The verbs as typer knows them: for help, completion, and any call that is not plainly right."""

import functools
import inspect
from collections.abc import Callable
from inspect import Parameter, Signature
from typing import Annotated, Any

import typer

from arcloom.parser.cli.declaring import Argument, parameters_of
from arcloom.parser.cli.verbs import VERBS, verb_named

app = typer.Typer(
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"]},
)


def _for_typer(verb: Callable[..., None]) -> Callable[..., None]:
    """The arguments are hidden from the help, where typer would name their Python types."""
    parameters, arguments = [], []
    for own in parameters_of(verb):
        metavar, text = own.declaration.metavar, own.declaration.help
        declared: Any = typer.Option(
            *own.names, metavar=metavar, help=text, show_default=bool(own.default)
        )
        if isinstance(own.declaration, Argument):
            declared = typer.Argument(metavar=metavar, hidden=True)
            arguments.append(f"{metavar}: {text}")
        kind: Any = Annotated[own.kind, declared]
        parameters.append(
            Parameter(own.name, Parameter.KEYWORD_ONLY, default=own.default, annotation=kind)
        )
    command = functools.wraps(verb)(lambda **given: verb(**given))
    vars(command)["__signature__"] = Signature(parameters)
    command.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    command.__doc__ = "\n\n".join([inspect.getdoc(verb) or "", *arguments])
    return command


for _name, (_, *_examples) in VERBS.items():
    _lines = ["\b\nExamples:", *(f"  arcloom {_name} {example}" for example in _examples)]
    # `train` explains an option that is really a setting.
    _settings = {"ignore_unknown_options": _name == "train"}
    app.command(_name, epilog="\n".join(_lines), context_settings=_settings)(
        _for_typer(verb_named(_name))
    )


def _print_version(asked: bool) -> None:
    if asked:
        from importlib.metadata import version

        print(f"arcloom {version('arcloom')}")
        raise typer.Exit


@app.callback()
def _describe(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, help="Print the version.")
    ] = False,
) -> None:
    """Convert treebanks, train a dependency parser, parse text, and check oracles."""
