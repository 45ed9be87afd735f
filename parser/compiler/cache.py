"""Where machine code is kept between runs: a file for each library, source code and processor.

A file is written under another name and renamed, and starts with a checksum of the rest. So
processes may share the folder without a lock, and a damaged file is simply built again.
"""

import os
import re
import stat
import sys
import time
from collections.abc import Iterator
from contextlib import suppress
from importlib.util import source_hash
from pathlib import Path

import llvmlite
import numpy as np

from arcloom.convert.core.errors import log
from arcloom.parser.compiler import processor

_DAY = 24 * 60 * 60
UNUSED_DAYS = 60
_CHECKSUM = 8
_OURS = re.compile(r"\.?[a-z]+-[0-9a-f]{16}\.kernels(\.\w+\.part)?")
# All the packages that a kernel's module may import.
_SOURCES = [Path(__file__).parents[2] / name for name in ("configs", "convert", "parser")]


def current_key() -> str:
    """A digest of the target, the tools, and every source file from which a kernel could get a
    constant, as they are now."""
    parts = [repr((processor.TARGET, llvmlite.__version__, np.__version__, sys.version)).encode()]
    for root in _SOURCES:
        for folder, folders, names in os.walk(root):
            folders[:] = sorted(name for name in folders if name != "__pycache__")
            for name in sorted(name for name in names if name.endswith((".py", ".toml"))):
                with open(os.path.join(folder, name), "rb", buffering=0) as file:
                    parts += [name.encode(), file.read()]
    return source_hash(b"\0".join(parts)).hex()


def _folders() -> Iterator[Path]:
    if named := os.environ.get("ARCLOOM_CACHE"):
        yield Path(named)
        if os.path.isdir(named) and os.access(named, os.W_OK) and is_private(os.stat(named)):
            return
    yield Path(os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache"), "arcloom")
    import tempfile

    with suppress(OSError):
        yield Path(tempfile.gettempdir(), f"arcloom-{os.getuid() if os.name == 'posix' else 0}")


def fetch(library: str, key: str) -> bytes | None:
    """The library's code, if a folder that can be trusted has it whole."""
    found = fetch_view(library, key)
    return None if found is None else bytes(found)


def fetch_view(library: str, key: str) -> memoryview | None:
    """The same without a copy, for a large entry."""
    for folder in _folders():
        with suppress(OSError):
            path = folder / f"{library}-{key}.kernels"
            content = memoryview(read_private(path))
            if content[:_CHECKSUM] == _checksum(path, content[_CHECKSUM:]):
                with suppress(OSError):
                    if path.stat().st_mtime < time.time() - _DAY:
                        os.utime(path)
                        _remove_unused(folder)
                return content[_CHECKSUM:]
    return None


def keep(library: str, key: str, code: bytes) -> None:
    """Save the code in the first folder that takes it and can be trusted."""
    for folder in _folders():
        with suppress(OSError):
            folder.mkdir(mode=0o700, parents=True, exist_ok=True)
            if not is_private(folder.stat()):
                log.warning("%s: not used for compiled code, since others can write there", folder)
                continue
            _remove_unused(folder)
            path = folder / f"{library}-{key}.kernels"
            _write(path, _checksum(path, code) + code)
            return
    log.warning("Compiling on every run: set ARCLOOM_CACHE to a folder that only you can write.")


def _write(path: Path, content: bytes) -> None:
    """Others may read the file, whatever the umask allows beyond that."""
    temporary = path.with_name(f".{path.name}.{os.urandom(4).hex()}.part")
    try:
        with open(temporary, "xb", opener=lambda name, flags: os.open(name, flags, 0o644)) as file:
            file.write(content)
        os.replace(temporary, path)
    finally:
        temporary.unlink(missing_ok=True)


def _checksum(path: Path, code: bytes | memoryview) -> bytes:
    """It covers the name, so that another processor's code cannot pass under it."""
    return source_hash(path.name.encode() + source_hash(code))


def _remove_unused(folder: Path) -> None:
    limit = time.time() - UNUSED_DAYS * _DAY
    for path in folder.iterdir():
        with suppress(OSError):
            if _OURS.fullmatch(path.name) and path.stat().st_mtime < limit:
                path.unlink()


def is_private(status: os.stat_result) -> bool:
    """Whether only this user, and the administrator, can write to a file or a folder."""
    if os.name != "posix":
        return True
    if status.st_uid not in (os.geteuid(), 0) or status.st_mode & stat.S_IWOTH:
        return False
    return not status.st_mode & stat.S_IWGRP or _is_own_group(status.st_gid)


def _is_own_group(number: int) -> bool:
    """Many systems give each user a group of the same name, and let it write."""
    import grp
    import pwd

    try:
        group, user = grp.getgrgid(number), pwd.getpwuid(os.geteuid())
    except KeyError:
        return False
    members = {*group.gr_mem, *(user.pw_name for user in pwd.getpwall() if user.pw_gid == number)}
    return group.gr_name == user.pw_name and members <= {user.pw_name}


def read_private(path: Path) -> bytes:
    """A file's content. It is a PermissionError if others can write to it or to its folder."""
    if not is_private(path.parent.stat()):
        raise PermissionError(path.parent)
    flags = os.O_RDONLY | getattr(os, "O_NONBLOCK", 0) | getattr(os, "O_BINARY", 0)
    with open(os.open(path, flags), "rb") as file:
        status = os.fstat(file.fileno())
        if not (is_private(status) and stat.S_ISREG(status.st_mode)):
            raise PermissionError(path)
        return file.read()
