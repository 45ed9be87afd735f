"""Running jobs on threads, with results in order and a bounded number in flight."""

import contextvars
import os
import queue
import threading
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import CancelledError, ThreadPoolExecutor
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


class Pause:
    """An item in a stream, where its source waits for more input. Whoever writes to that source may
    be waiting for an answer, so all earlier items must be finished and written. As a job, it gives
    itself."""

    def __call__(self) -> "Pause":
        return self


def on_threads(jobs: Iterable[Callable[[], Result]], threads: int | None) -> Iterator[Result]:
    """The results of the jobs, in order."""
    count = thread_count(threads)
    if count == 1:
        yield from (job() for job in jobs)
        return
    stop = threading.Event()
    pool = ThreadPoolExecutor(count, initializer=obey, initargs=(stop,))
    try:
        yield from in_order(jobs, pool.submit, lambda: count)
    finally:
        stop.set()
        pool.shutdown(cancel_futures=True)


def in_order(
    jobs: Iterable[Callable[[], Result]],
    submit: Callable[[Callable[[], Result]], Any],
    workers: Callable[[], int],
) -> Iterator[Result]:
    """The results of jobs run through `submit`. Those before a bad sentence precede its error."""
    running, failure = deque[Any](), None
    try:
        for job in jobs:
            running.append(submit(job))
            most = 1 if isinstance(job, Pause) else _JOBS_PER_WORKER * max(workers(), 1)
            while len(running) >= most:
                yield running.popleft().result()
    except DataError as error:
        failure = error
    while running:
        yield running.popleft().result()
    if failure:
        raise failure


def read_ahead(read: Callable[[Callable[[Result], None]], None]) -> Iterator[Result]:
    """What a function hands on, as it runs on a thread of its own."""
    handed, is_left = queue.Queue[tuple[Any, BaseException | None]](1), threading.Event()

    def hand_on(item: Result) -> None:
        if is_left.is_set():
            raise CancelledError
        handed.put((item, None))

    def run() -> None:
        ending: BaseException = StopIteration()
        try:
            read(hand_on)
        except BaseException as error:
            ending = error
        if not is_left.is_set():
            handed.put((None, ending))

    threading.Thread(target=contextvars.copy_context().run, args=(run,), daemon=True).start()
    try:
        while (pair := handed.get())[1] is None:
            yield pair[0]
        if not isinstance(pair[1], StopIteration):
            raise pair[1]
    finally:
        is_left.set()
        if not handed.empty():
            handed.get()
