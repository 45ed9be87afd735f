"""pandas and pyarrow, which only some tables need."""

import importlib
from typing import Any

from arcloom.convert.core.errors import UsageError


def library(name: str, purpose: str) -> Any:
    """The module, or an error that says what to install."""
    try:
        return importlib.import_module(name)
    except ImportError:
        package = name.partition(".")[0]
        raise UsageError(f"{purpose} needs {package}: pip install {package}") from None
