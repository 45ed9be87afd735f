"""The options of every function and verb that reads."""

import os
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from arcloom.convert.errors import UsageError, unknown
from arcloom.convert.formats.registry import READERS

Name = str | os.PathLike[str]


@dataclass(frozen=True, kw_only=True)
class Reading:
    """How to read. `read` explains the options."""

    format: str | None = None
    rules: Name | None = None
    projection: Name | None = None
    encoding: str | None = None
    drop_punct: bool = False
    skip_invalid: bool = False
    columns: str | Sequence[str] | None = None

    def __post_init__(self) -> None:
        if self.format is not None and self.format not in READERS:
            raise UsageError(unknown("input format", self.format, READERS))

    def keywords(self, *without: str) -> dict[str, Any]:
        """The options as the public functions take them."""
        return {name: value for name, value in vars(self).items() if name not in without}
