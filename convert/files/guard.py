"""Keeping a run from replacing one of its inputs with another kind of file."""

import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar

from arcloom.convert.errors import UsageError

# The kinds that each file, known by its device and inode, is read and written as.
_Uses = dict[tuple[int, int], tuple[set[str | None], set[str | None]]]
_uses: ContextVar[_Uses | None] = ContextVar("uses", default=None)
_READ, _WRITTEN = range(2)


@contextmanager
def guarded() -> Iterator[None]:
    """Watch the files of one run, whichever of an input and an output is opened first."""
    outer = _uses.get()
    token = _uses.set({} if outer is None else outer)
    try:
        yield
    finally:
        _uses.reset(token)


def note_input(path: str, format: str | None = None) -> None:
    """Only a file of sentences has a `format`, in which it may be written anew."""
    _note(path, format, _READ)


def note_output(path: str, format: str | None = None) -> None:
    """Fail if the file is an input of another format."""
    _note(path, format, _WRITTEN)


def _note(path: str, format: str | None, role: int) -> None:
    if (uses := _uses.get()) is None or not os.path.isfile(path):
        return
    with suppress(OSError):
        status = os.stat(path)
        read, written = own = uses.setdefault((status.st_dev, status.st_ino), (set(), set()))
        own[role].add(format)
        if read and written and (read != written or None in read):
            raise UsageError(
                f"the output would overwrite the input {path} with another kind of file"
            )
