"""From the names that a user gives to the files that they stand for."""

import glob
import os
import re
from collections.abc import Iterable, Iterator
from typing import IO, Any, NamedTuple, Self

from arcloom.convert.core.errors import DataError, wrong_type

STANDARD_STREAM = "-"
Input = str | os.PathLike[str] | IO[Any]
Inputs = Input | Iterable[Input]
_DOCUMENTATION = re.compile(
    r"(readme|licen[cs]e|copying|changelog|contributing|citation)(\.(txt|md|rst|cff|bib))?",
    re.IGNORECASE,
)
_NOT_DATA = re.compile(
    r".*\.(pdf|html?|dtd|toml|safetensors|checkpoint|png|jpe?g|gif|bmp|tiff?|webp|svg|ico|mp[34]"
    r"|wav|ogg|zip|docx?|xlsx?|pptx?|od[tsp])|thumbs\.db|desktop\.ini|.*~"
    r"|_success|_(common_)?metadata|_(started|committed)_\w+",
    re.IGNORECASE,
)


class Include(NamedTuple):
    """One file's reference to another, which is to be read in its place."""

    path: str


class OpenFile(str):
    """The name of a file that is open already, with its `stream` of bytes or of text."""

    stream: IO[Any]

    def __new__(cls, stream: IO[Any], name: str = "") -> Self:
        stream_name = getattr(stream, "name", None)
        file = super().__new__(
            cls, name or (stream_name if isinstance(stream_name, str) else "<stream>")
        )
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
    return [
        path
        for file in files
        for path in ([OpenFile(file)] if hasattr(file, "read") else _expanded(os.fspath(file)))
    ]


def _expanded(name: str) -> list[str]:
    """On Windows, and in Python, no shell has expanded `*.txt`."""
    if isinstance(name, OpenFile) or not re.search(r"[*?]", name) or os.path.lexists(name):
        return [name]
    return sorted(glob.glob(name, recursive=True)) or [name]


def files_in(folder: str, passed_over: list[str] | None = None) -> Iterator[str]:
    """A folder's files at any depth, by name, without hidden files.

    Its documentation, and files whose names show that they are no data, go to `passed_over`.
    """
    visited, others = set(), [] if passed_over is None else passed_over

    def refuse(error: OSError) -> None:
        raise DataError(error.strerror or str(error), error.filename, skippable=False)

    for parent, folders, names in os.walk(folder, onerror=refuse, followlinks=True):
        if (real := os.path.realpath(parent)) in visited:
            folders.clear()
            continue
        visited.add(real)
        others += [os.path.join(parent, name) for name in folders if name.lower() == "__macosx"]
        folders[:] = sorted(n for n in folders if n[0] != "." and n.lower() != "__macosx")
        for name in sorted(name for name in names if name[0] != "."):
            if is_data_name(name):
                yield os.path.join(parent, name)
            else:
                others.append(os.path.join(parent, name))


def is_data_name(name: str) -> bool:
    """Whether a file in a folder may hold sentences, as far as its name shows."""
    return not (_DOCUMENTATION.fullmatch(name) or _NOT_DATA.fullmatch(name))


def has_several_files(paths: list[str]) -> bool:
    """Whether some names stand for more than one file, or may do so."""
    return len(paths) > 1 or any(map(os.path.isdir, paths))


def title_of(paths: list[str]) -> str:
    """What a page of their pictures is called."""
    names = ("Sentences" if path == "-" else os.path.normpath(path) for path in paths)
    return ", ".join(os.path.basename(name).strip("<>") for name in names)
