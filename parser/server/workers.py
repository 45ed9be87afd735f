"""The threads that parse. They last, since each has its own scratch memory."""

import asyncio
import logging
import threading
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from http import HTTPStatus
from typing import TypeVar

from arcloom.convert.core.errors import log
from arcloom.parser.compiler.threads import obey
from arcloom.parser.server.refusals import RefusalError

Result = TypeVar("Result")
_MOST_WARNINGS = 50
_own = threading.local()


def _to_answer(record: logging.LogRecord) -> bool:
    """What is logged during a request goes to the client, and not to the server's terminal."""
    warnings: list[str] | None = getattr(_own, "warnings", None)
    if warnings is not None and record.levelno >= logging.WARNING:
        warnings += [record.getMessage()] * (len(warnings) < _MOST_WARNINGS)
    return warnings is None


class Workers:
    """So many `threads` work, and so many requests more are `waiting`, for so many `seconds`."""

    def __init__(self, threads: int, waiting: int, seconds: float) -> None:
        self._pool = ThreadPoolExecutor(threads)
        self._room, self.seconds = threads + waiting, seconds
        log.addFilter(_to_answer)

    async def run(
        self, job: Callable[[], Result], is_short: bool = False
    ) -> tuple[Result, list[str]]:
        """A job's result, and its warnings. A job that `is_short` is done on the spot. It is mostly
        Python, and handing the interpreter from thread to thread would take as long again."""
        if not self._room:
            cause = "too many requests are waiting: try again soon"
            raise RefusalError(cause, HTTPStatus.SERVICE_UNAVAILABLE)
        if is_short:
            return _work(job, threading.Event())
        stop, self._room = threading.Event(), self._room - 1
        try:
            async with asyncio.timeout(self.seconds):
                return await asyncio.wrap_future(self._pool.submit(_work, job, stop))
        except TimeoutError:
            cause = f"the request took longer than the limit of {self.seconds:g} s: send less text"
            raise RefusalError(cause, HTTPStatus.GATEWAY_TIMEOUT) from None
        finally:
            stop.set()
            self._room += 1

    def close(self) -> None:
        """Drop the waiting jobs."""
        self._pool.shutdown(wait=False, cancel_futures=True)


def _work(job: Callable[[], Result], stop: threading.Event) -> tuple[Result, list[str]]:
    obey(stop)
    _own.warnings = list[str]()
    try:
        return job(), _own.warnings
    finally:
        _own.warnings = None
