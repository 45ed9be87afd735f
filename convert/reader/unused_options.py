"""Refusing a flag that none of a run's inputs has a use for, such as `--rules` with CoNLL-U.

Whether a flag has a use shows only once a file's format is known, and one file in a folder is
enough. So the verdict comes when the last input has been opened.
"""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import NamedTuple

from arcloom.convert.core.errors import UsageError

_TABLES = "tables of texts: CSV, TSV, JSON Lines and Parquet"
_WORDS = "input that has words already, not for plain text"
# The options that only some formats take, and what they are for.
PURPOSES = {
    "rules": "phrase trees",
    "projection": "reading or writing brackets",
    "columns": "tagged text and tables of words",
    "bunsetsu": "KNP and CaboCha files",
    **dict.fromkeys(("text_column", "id_column", "header", "quoting"), _TABLES),
    **dict.fromkeys(("drop_punct", "keep_arcs", "tags"), _WORDS),
}


class _Watch(NamedTuple):
    options: set[str]
    unopened: set[str]


_watch: ContextVar[_Watch | None] = ContextVar("watch", default=None)


@contextmanager
def watching(options: Iterable[str], inputs: Iterable[str]) -> Iterator[None]:
    """Within this, each of the `options` must find a use."""
    token = _watch.set(_Watch(PURPOSES.keys() & options, set(inputs)))
    try:
        yield
        refuse()
    finally:
        _watch.reset(token)


def note_use(*options: str) -> None:
    """Some options have found a use."""
    if watch := _watch.get():
        watch.options.difference_update(options)


def note_input(path: str, options: Iterable[str] = ()) -> None:
    """An input has been opened, and its format takes some `options`."""
    note_use(*options)
    if (watch := _watch.get()) and path in watch.unopened:
        watch.unopened.remove(path)
        if not watch.unopened:
            refuse()


def refuse() -> None:
    """Fail if an option has found no use so far."""
    if (watch := _watch.get()) and watch.options:
        name = min(watch.options)
        flag = "--" + name.replace("_", "-")
        raise UsageError(f"{flag} would have no effect here: it is for {PURPOSES[name]}")
