"""Results on standard output, and messages and progress on standard error."""

import json
import logging
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager

from arcloom.convert.core.errors import log
from arcloom.convert.core.progress import Advance, display
from arcloom.convert.drawing.printable import display_width, printable


def complain(message: str) -> None:
    """Print a line on standard error. Input that it quotes cannot steer the terminal."""
    print(printable(message), file=sys.stderr, flush=True)


class _Handler(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        complain(("warning: " if record.levelno >= logging.WARNING else "") + record.getMessage())


@contextmanager
def log_to_stderr() -> Iterator[None]:
    """Show the library's messages."""
    handler, level = _Handler(), log.level
    log.addHandler(handler)
    log.setLevel(logging.INFO)
    try:
        yield
    finally:
        log.removeHandler(handler)
        log.setLevel(level)


@contextmanager
def progress_bar(title: str) -> Iterator[Advance]:
    """A function of (done, total) that draws a bar, on a terminal only.

    Meanwhile, the library's long steps get bars too.
    """
    if not sys.stderr.isatty():
        yield lambda *_: None
        return
    from rich.console import Console
    from rich.progress import Progress

    with Progress(console=Console(stderr=True), transient=True, redirect_stdout=False) as bar:

        @contextmanager
        def step(title: str) -> Iterator[Advance]:
            task = bar.add_task(title, total=None)
            try:
                yield lambda done, total: bar.update(task, completed=done, total=total)
            finally:
                bar.remove_task(task)

        token, task = display.set(step), bar.add_task(title, total=None, visible=False)
        try:
            yield lambda done, total: bar.update(task, completed=done, total=total, visible=True)
        finally:
            display.reset(token)


def print_json(result: object) -> None:
    """Print a result for programs."""
    print(json.dumps(result, indent=2, ensure_ascii=False))


def print_table(rows: Iterable[Iterable[object]]) -> None:
    """Print aligned columns: to the right those with numbers, to the left the others."""
    table = [list(row) for row in rows]
    columns = []
    for values in zip(*table, strict=True):
        texts = list(map(_cell, values))
        width = max(map(display_width, texts))
        is_numeric = all(isinstance(value, int | float) for value in values[1:])
        gaps = [" " * (width - display_width(text)) for text in texts]
        columns.append([g + t if is_numeric else t + g for g, t in zip(gaps, texts, strict=True)])
    for line in zip(*columns, strict=True):
        print("  ".join(line).rstrip())


def _cell(value: object) -> str:
    if isinstance(value, float):
        return f"{value:.2f}"
    return f"{value:,}" if type(value) is int else printable(str(value))
