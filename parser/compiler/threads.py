"""What code that runs on several threads needs: stopping early, and surviving a fork."""

import threading
from collections.abc import Callable
from concurrent.futures import CancelledError
from typing import Any, Generic, TypeVar

Result = TypeVar("Result")
_own = threading.local()


def obey(stop: threading.Event) -> None:
    """From now on, this thread gives up its work once `stop` is set."""
    _own.stop = stop


def check_stop() -> None:
    """Long work calls this between its steps, since a kernel cannot be interrupted."""
    if (stop := getattr(_own, "stop", None)) and stop.is_set():
        raise CancelledError


class lazy(Generic[Result]):
    """`functools.cached_property` without its lock in Python 3.11, which a fork may leave held."""

    def __init__(self, make: Callable[[Any], Result]) -> None:
        self._make = make

    def __get__(self, owner: Any, _: type | None = None) -> Result:
        result: Result = vars(owner).setdefault(self._make.__name__, self._make(owner))
        return result
