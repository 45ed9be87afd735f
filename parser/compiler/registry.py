"""The functions that are marked for compiling, and the names by which a build knows them."""

from collections.abc import Callable
from typing import Any

# All that compiled code may call.
ROUTINES: set[Callable[..., Any]] = set()
KERNELS: list[Callable[..., Any]] = []
PACKAGE = "arcloom.parser."
# A builder's result follows this, since whatever starts with Python may print too.
RESULT_MARK = b"\0arcloom kernels\0"
# Some kernels' object code, and the names that it needs from the process.
Unit = tuple[bytes, list[str]]


def symbol_of(function: Callable[..., Any]) -> str:
    """The name of a kernel's entry in the object code."""
    return f"{function.__module__}.{function.__name__}".replace(".", "_")
