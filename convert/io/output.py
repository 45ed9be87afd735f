"""Writing a file so that its name never holds half of it."""

import errno
import importlib
import os
import stat
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import IO

from arcloom.convert.core.errors import ArcloomError
from arcloom.convert.io import guard
from arcloom.convert.io.inputs import STANDARD_STREAM

COMPRESSED_SUFFIXES = {".gz": "gzip", ".bz2": "bz2", ".xz": "lzma"}
Target = str | os.PathLike[str] | None


@contextmanager
def open_output(target: Target, format: str | None = None) -> Iterator[IO[bytes]]:
    """Standard output, or a hidden file that takes the target's name once all is written.

    A name that ends in .gz, .bz2 or .xz is compressed, unless it is a model's. Give a `format` only
    if every sentence that is read gets written: it may then replace an input of that format.
    """
    if target is None or target == STANDARD_STREAM:
        sys.stdout.flush()
        yield sys.stdout.buffer
        sys.stdout.buffer.flush()
        return
    path = os.fspath(target)
    guard.note_output(path, format)
    module = COMPRESSED_SUFFIXES.get(os.path.splitext(path)[1]) if format != guard.MODEL else None
    with _explained(path), _replacing(path) as stream:
        if module is None:
            yield stream
        else:
            with importlib.import_module(module).open(stream, "wb") as packed:
                yield packed


def ending_of(name: str) -> str:
    """In lower case, with its dot, and before that of any compression."""
    stem, ending = os.path.splitext(name.lower())
    return os.path.splitext(stem)[1] if ending in COMPRESSED_SUFFIXES else ending


def check_writable(target: str | os.PathLike[str], format: str | None = None) -> None:
    """Fail now if writing to `target` would fail later."""
    path = os.fspath(target)
    guard.note_output(path, format)
    with _explained(path):
        if not _is_device(path):
            temporary = _temporary_name(os.path.realpath(path))
            open(temporary, "xb").close()
            os.unlink(temporary)


@contextmanager
def _explained(path: str) -> Iterator[None]:
    try:
        yield
    except BrokenPipeError:
        raise
    except OSError as error:
        raise ArcloomError(f"{path}: cannot write: {error.strerror or error}") from None


def _is_device(path: str) -> bool:
    """Whether the path is a pipe, a terminal or the like, which cannot be replaced."""
    if os.path.isdir(path) or path.endswith(os.sep) or not path:
        raise IsADirectoryError(errno.EISDIR, "this is a folder; name a file")
    if os.path.exists(path) and not os.access(path, os.W_OK):
        raise PermissionError(errno.EACCES, "the file is write-protected")
    return os.path.exists(path) and (not os.path.isfile(path) or path.startswith("/dev/std"))


def _temporary_name(path: str) -> str:
    folder, name = os.path.split(path)
    return os.path.join(folder, f".{name[:50]}.{os.urandom(4).hex()}.part")


@contextmanager
def _replacing(path: str) -> Iterator[IO[bytes]]:
    if _is_device(path):
        with open(path, "ab") as stream:
            yield stream
        return
    path = os.path.realpath(path)
    temporary = _temporary_name(path)
    try:
        with open(temporary, "xb") as stream:
            yield stream
            stream.flush()
            os.fsync(stream.fileno())
        with suppress(FileNotFoundError):
            os.chmod(temporary, stat.S_IMODE(os.stat(path).st_mode))
        guard.before_replacing(path, temporary)
        os.replace(temporary, path)
    finally:
        with suppress(FileNotFoundError):
            os.unlink(temporary)
