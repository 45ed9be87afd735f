"""Telling how far a long step has come: in the log, unless the caller draws bars."""

import time
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from contextvars import ContextVar

from arcloom.convert.core.errors import log

# It is called with how much is done, and with the total.
Advance = Callable[[int, int], None]
_SECONDS_BETWEEN_LINES = 30


@contextmanager
def _in_the_log(title: str) -> Iterator[Advance]:
    began = told = time.monotonic()

    def advance(done: int, total: int) -> None:
        nonlocal told
        if time.monotonic() - told > _SECONDS_BETWEEN_LINES and done < total:
            told = time.monotonic()
            log.info("%s: %d%% after %.0f s.", title, 100 * done // total, told - began)

    yield advance


display: ContextVar[Callable[[str], AbstractContextManager[Advance]]] = ContextVar(
    "display", default=_in_the_log
)


def progress_of(title: str) -> AbstractContextManager[Advance]:
    """The function that one step calls as it goes on."""
    return display.get()(title)
