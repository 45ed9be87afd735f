"""Running jobs on threads, with results in order and a bounded number in flight."""

import os
import threading
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from typing import Any, TypeVar

from arcloom.convert.core.errors import DataError, UsageError
from arcloom.parser.compiler.threads import obey

Result = TypeVar("Result")
_JOBS_PER_WORKER = 2


def thread_count(threads: int | None) -> int:
    """The number asked for, or else that of the cores which this process may use."""
    if threads is not None and threads < 1:
        raise UsageError(f"threads must be at least 1, not {threads}")
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return threads or cores or 1


def on_threads(
    jobs: Iterable[Callable[[], Result]], threads: int | None, running: deque[Any] | None = None
) -> Iterator[Result]:
    """The results of the jobs, in order. While the caller makes a job, it may take the futures of
    the earlier ones out of `running`."""
    count = thread_count(threads)
    if count == 1:
        yield from (job() for job in jobs)
        return
    stop = threading.Event()
    pool = ThreadPoolExecutor(count, initializer=obey, initargs=(stop,))
    try:
        yield from in_order(jobs, pool.submit, lambda: count, running)
    finally:
        stop.set()
        pool.shutdown(cancel_futures=True)


def in_order(
    jobs: Iterable[Callable[[], Result]],
    submit: Callable[[Callable[[], Result]], Any],
    workers: Callable[[], int],
    running: deque[Any] | None = None,
) -> Iterator[Result]:
    """The results of jobs run through `submit`. Those before a bad sentence precede its error."""
    running = deque() if running is None else running
    failure = None
    try:
        for job in jobs:
            running.append(submit(job))
            if len(running) >= _JOBS_PER_WORKER * max(workers(), 1):
                yield running.popleft().result()
    except DataError as error:
        failure = error
    while running:
        yield running.popleft().result()
    if failure:
        raise failure
