"""How a verb declares its arguments, and reading a plainly well-formed call by those declarations.

Importing typer takes longer than parsing a sentence does. So typer, which is given the same
declarations, is left the help, the errors and the completion.
"""

import inspect
import typing
from collections.abc import Callable, Iterator, Sequence
from typing import Any, NamedTuple


class Option:
    """An option. Without `names`, its parameter names it; without a `metavar`, it is a flag."""

    def __init__(self, *names: str, metavar: str | None = None, help: str) -> None:
        self.names, self.metavar, self.help = names, metavar, help


class Argument(NamedTuple):
    """An argument that is given by its position."""

    metavar: str
    help: str


class Parameter(NamedTuple):
    """A verb's parameter, annotated as `Annotated[kind, declaration]`."""

    name: str
    kind: Any
    default: Any
    declaration: Option | Argument

    @property
    def names(self) -> Sequence[str]:
        """Its spellings on the command line; none for an argument."""
        if isinstance(self.declaration, Argument):
            return ()
        return self.declaration.names or ["--" + self.name.replace("_", "-")]

    def takes(self, kind: Any) -> bool:
        """Whether it is of a type, or of that or None."""
        return bool(self.kind == kind or kind in typing.get_args(self.kind))


def parameters_of(verb: Callable[..., None]) -> Iterator[Parameter]:
    """Those of a verb."""
    for name, parameter in inspect.signature(verb).parameters.items():
        kind, declaration = typing.get_args(parameter.annotation)
        yield Parameter(name, kind, parameter.default, declaration)


def read_call(verb: Callable[..., None], words: list[str]) -> dict[str, Any] | None:
    """The verb's arguments; None if the call is anything but plain and right."""
    parameters = list(parameters_of(verb))
    values = {parameter.name: parameter.default for parameter in parameters}
    by_name = {name: parameter for parameter in parameters for name in parameter.names}
    places, remaining = [parameter for parameter in parameters if not parameter.names], iter(words)
    for word in remaining:
        value: Any = word
        if word in by_name:
            parameter = by_name[word]
            value = parameter.takes(bool) or next(remaining, None)
        elif places and (word == "-" or not word.startswith("-")):
            parameter = places[0] if places[0].takes(list[str]) else places.pop(0)
        else:
            return None
        if value is None or (parameter.takes(int) and not (value.isascii() and value.isdigit())):
            return None
        if parameter.takes(list[str]):
            value = [*(values[parameter.name] or ()), value]
        values[parameter.name] = int(value) if parameter.takes(int) else value
    return None if any(value is inspect.Parameter.empty for value in values.values()) else values
