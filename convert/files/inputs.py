"""From the names that a user gives to the files that they stand for."""

import os
import re
from collections.abc import Iterable, Iterator
from typing import IO, Any, NamedTuple, Self

from arcloom.convert.errors import wrong_type

Input = str | os.PathLike[str] | IO[Any]
Inputs = Input | Iterable[Input]
_NOT_DATA = re.compile(
    r"(readme|licen[cs]e|copying|changelog|contributing|citation)([._-].*)?"
    r"|.*\.(md|pdf|html?|dtd|toml|safetensors|checkpoint)|thumbs\.db|desktop\.ini|__macosx|\..*|.*~",
    re.IGNORECASE,
)


class Include(NamedTuple):
    """One file's reference to another, which is to be read in its place."""

    path: str


class OpenFile(str):
    """The name of a file that is open already, with its `stream` of bytes or of text."""

    stream: IO[Any]

    def __new__(cls, stream: IO[Any], name: str = "") -> Self:
        own = getattr(stream, "name", None)
        file = super().__new__(cls, name or (own if isinstance(own, str) else "<stream>"))
        file.stream = stream
        return file


def is_file(given: object) -> bool:
    """Whether this is a file's name, or an open file."""
    return isinstance(given, str | os.PathLike) or hasattr(given, "read")


def as_paths(inputs: Inputs) -> list[str]:
    """One name or open file, or several, as a list."""
    given: Any = inputs
    files = [given] if is_file(given) or not isinstance(given, Iterable) else list(given)
    for file in files:
        if not is_file(file):
            raise wrong_type("an input", "a file's name, an open file, or sentences", file)
    return [OpenFile(file) if hasattr(file, "read") else os.fspath(file) for file in files]


def files_in(folder: str) -> Iterator[str]:
    """A folder's files at any depth, by name, without hidden files and documentation."""
    visited = set()
    for parent, folders, names in os.walk(folder, followlinks=True):
        if (real := os.path.realpath(parent)) in visited:
            folders.clear()
            continue
        visited.add(real)
        folders[:] = sorted(name for name in folders if not _NOT_DATA.fullmatch(name))
        yield from (os.path.join(parent, n) for n in sorted(names) if not _NOT_DATA.fullmatch(n))
