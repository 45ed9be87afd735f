"""Checking the types of the public functions' options, which mean the same in all of them."""

import functools
import inspect
import numbers
import os
from collections.abc import Callable, Container, Iterable, Mapping
from typing import Any, TypeVar, cast

from arcloom.convert.core.errors import wrong_type

Function = TypeVar("Function", bound=Callable[..., Any])
_TYPES: dict[str, tuple[Any, str]] = {
    name: (kinds, wanted)
    for names, kinds, wanted in (
        ("beam seed threads top words", (int, numbers.Integral), "a whole number"),
        ("encoding format input oracle scheduler stage tags text to", str, "a string"),
        ("header quoting", (bool, type(None)), "True, False or None"),
        ("id_column text_column", (str, type(None)), "a column's name"),
        (
            "config export model output path projection report rules",
            (str, os.PathLike),
            "a name or a path",
        ),
        ("columns", Iterable, "a string or a list of names"),
        ("settings", Mapping, "a dictionary"),
        ("progress", Callable, "a function"),
    )
    for name in names.split()
}


def typed(function: Function) -> Function:
    """Make an option of a wrong type a `UsageError`. None passes where it is the default."""
    parameters = inspect.signature(function).parameters.values()
    optional = {parameter.name for parameter in parameters if parameter.default is None}
    names = [
        parameter.name
        for parameter in parameters
        if parameter.kind == parameter.POSITIONAL_OR_KEYWORD
    ]
    places = [(place, name) for place, name in enumerate(names) if name in _TYPES]

    def check(name: str, value: object) -> None:
        kinds, wanted = _TYPES.get(name, (object, ""))
        if not (isinstance(value, kinds) or (value is None and name in optional)):
            raise wrong_type(name, wanted, value)

    @functools.wraps(function)
    def checked(*arguments: Any, **keywords: Any) -> Any:
        for place, name in places:
            if place < len(arguments):
                check(name, arguments[place])
        for name, value in keywords.items():
            check(name, value)
        return function(*arguments, **keywords)

    return cast(Function, checked)


def takes_fields(record: type, without: Container[str]) -> Callable[[Function], Function]:
    """Give a function the fields of a dataclass, but for some, in the place of its `**keywords`.
    It then refuses any other keyword. Stacked decorators add up their fields."""

    def decorate(function: Function) -> Function:
        signature = inspect.signature(function)
        parameters = {
            name: parameter
            for name, parameter in signature.parameters.items()
            if parameter.kind != parameter.VAR_KEYWORD
        }
        for name, parameter in inspect.signature(record).parameters.items():
            if name not in without:
                parameters.setdefault(name, parameter)
        unchecked = getattr(function, "unchecked", function)

        @functools.wraps(unchecked)
        def checked(*arguments: Any, **keywords: Any) -> Any:
            for name in keywords.keys() - parameters:
                raise TypeError(
                    f"{function.__name__}() got an unexpected keyword argument {name!r}"
                )
            return unchecked(*arguments, **keywords)

        signature = signature.replace(parameters=list(parameters.values()))
        vars(checked).update(__signature__=signature, unchecked=unchecked)
        return cast(Function, checked)

    return decorate
