"""The options of every function and verb that reads."""

import os
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

from arcloom.convert.core.errors import UsageError, unknown
from arcloom.convert.core.type_checks import Function, takes_fields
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
            tables = ", ".join(name for name, format in INPUTS.items() if format.has_columns)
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
    """Give a function the fields of `Reading`, but for some, as keyword arguments."""
    return takes_fields(Reading, without)
