"""From the names that a user gives to the files that they stand for."""

import os
import re
from collections.abc import Iterable, Iterator
from typing import NamedTuple

Inputs = str | os.PathLike[str] | Iterable[str | os.PathLike[str]]
_NOT_DATA = re.compile(
    r"(readme|licen[cs]e|copying|changelog|contributing|citation)([._-].*)?"
    r"|.*\.(md|pdf|html?|dtd|toml|safetensors|checkpoint)|thumbs\.db|desktop\.ini|__macosx|\..*|.*~",
    re.IGNORECASE,
)


class Include(NamedTuple):
    """One file's reference to another, which is to be read in its place."""

    path: str


def as_paths(inputs: Inputs) -> list[str]:
    """One name or several, as a list."""
    names = [inputs] if isinstance(inputs, str | os.PathLike) else inputs
    return [os.fspath(name) for name in names]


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
