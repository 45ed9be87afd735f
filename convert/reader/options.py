"""The options of every function and verb that reads."""

import functools
import inspect
import os
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, cast

from arcloom.convert.core.errors import UsageError, unknown
from arcloom.convert.core.type_checks import Function
from arcloom.convert.formats.registry import INPUTS

Name = str | os.PathLike[str]
# The options that only a reader of plain text has.
TEXT_OPTIONS = ("text_column", "id_column", "header", "quoting")


@dataclass(frozen=True, kw_only=True)
class Reading:
    """How to read. `arcloom.convert` explains the options."""

    format: str | None = None
    rules: Name | None = None
    projection: Name | None = None
    encoding: str | None = None
    drop_punct: bool = False
    skip_invalid: bool = False
    columns: str | Sequence[str] | None = None
    text_column: str | None = None
    id_column: str | None = None
    header: bool | None = None
    quoting: bool | None = None
    bunsetsu: bool = False

    def __post_init__(self) -> None:
        if self.format is not None and self.format not in INPUTS:
            raise UsageError(unknown("input format", self.format, INPUTS))
        if self.asks_for_texts and self.format and not INPUTS[self.format].has_columns:
            tables = ", ".join(name for name, own in INPUTS.items() if own.has_columns)
            raise UsageError(
                f"the options for a table of texts are for {tables}, not for {self.format}"
            )

    @property
    def asks_for_texts(self) -> bool:
        """Whether the options show that the input is a table of texts."""
        return any(getattr(self, name) is not None for name in TEXT_OPTIONS)

    def named(self) -> dict[str, Any]:
        """The options that differ from their defaults."""
        return {key: value for key, value in vars(self).items() if value != getattr(Reading, key)}

    def keywords(self, *without: str) -> dict[str, Any]:
        """The options as the public functions take them."""
        return {name: value for name, value in vars(self).items() if name not in without}


def takes_reading(*without: str) -> Callable[[Function], Function]:
    """Give a function the fields of `Reading`, but for some, in the place of its `**reading`."""

    def decorate(function: Function) -> Function:
        signature = inspect.signature(function)
        *own, _ = signature.parameters.values()
        shared = {
            name: parameter
            for name, parameter in inspect.signature(Reading).parameters.items()
            if name not in without and name not in signature.parameters
        }
        known = shared.keys() | {parameter.name for parameter in own}

        @functools.wraps(function)
        def checked(*arguments: Any, **keywords: Any) -> Any:
            for name in keywords.keys() - known:
                raise TypeError(
                    f"{function.__name__}() got an unexpected keyword argument {name!r}"
                )
            return function(*arguments, **keywords)

        vars(checked)["__signature__"] = signature.replace(parameters=[*own, *shared.values()])
        return cast(Function, checked)

    return decorate
