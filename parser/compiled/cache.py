"""Where machine code is kept between runs: a file for each library, source code and processor.

A file is written under another name and renamed, and starts with a checksum of the rest. So
processes may share the folder without a lock, and a damaged file is simply built again.
"""

import functools
import os
import re
import time
from collections.abc import Iterator
from contextlib import suppress
from importlib.util import source_hash
from pathlib import Path

import llvmlite

from arcloom.convert import limits
from arcloom.convert.errors import ArcloomError, log
from arcloom.convert.files.output import open_output
from arcloom.parser.compiled import processor

_DAY = 24 * 60 * 60
UNUSED_DAYS = 60
_CHECKSUM = 8
_OURS = re.compile(r"\.?[a-z]+-[0-9a-f]{16}\.kernels(\.\w+\.part)?")
# Releases up to 0.1 kept a folder of Numba's own files.
_EARLIER, _NUMBAS = re.compile(r"[0-9a-f]{16}"), (".nbi", ".nbc")


@functools.cache
def _key() -> str:
    """Constants reach a kernel from other modules, so all that use compiled arrays count."""
    parts = [
        llvmlite.__version__,
        processor.TRIPLE,
        processor.NAME,
        processor.FEATURES,
        processor.CHECKS_BOUNDS,
    ]
    code = [repr(parts).encode(), Path(limits.__file__).read_bytes()]
    root = os.path.dirname(os.path.dirname(__file__))
    for folder, folders, names in os.walk(root):
        folders[:] = sorted(name for name in folders if name != "__pycache__")
        for name in sorted(name for name in names if name.endswith(".py")):
            with open(os.path.join(folder, name), "rb") as file:
                text = file.read()
            code += [text] * (b"compiled.compiling" in text or "compiled" in folder[len(root) :])
    return source_hash(b"".join(code)).hex()


def _folders() -> Iterator[Path]:
    if own := os.environ.get("ARCLOOM_CACHE") or os.environ.get("NUMBA_CACHE_DIR"):
        yield Path(own)
        if os.path.isdir(own) and os.access(own, os.W_OK):
            return
    yield Path(os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache"), "arcloom")
    with suppress(OSError):
        yield _private_temporary_folder()


def _private_temporary_folder() -> Path:
    """Cached code gets executed, so in a shared place it must be nobody else's."""
    import tempfile

    user = os.getuid() if hasattr(os, "getuid") else 0
    folder = Path(tempfile.gettempdir(), f"arcloom-{user}")
    folder.mkdir(mode=0o700, exist_ok=True)
    status = folder.lstat()
    if os.name == "posix" and (status.st_uid != user or status.st_mode & 0o077):
        raise PermissionError(folder)
    return folder


def fetch(library: str) -> bytes | None:
    """The library's code, if a folder has it whole."""
    for folder in _folders():
        with suppress(OSError):
            path = folder / f"{library}-{_key()}.kernels"
            content = path.read_bytes()
            if content[:_CHECKSUM] == _checksum(path, content[_CHECKSUM:]):
                with suppress(OSError):
                    if path.stat().st_mtime < time.time() - _DAY:
                        os.utime(path)
                        _remove_unused(folder)
                return content[_CHECKSUM:]
    return None


def keep(library: str, code: bytes) -> None:
    """Save the code in the first folder that takes it."""
    for folder in _folders():
        with suppress(OSError, ArcloomError):
            folder.mkdir(parents=True, exist_ok=True)
            _remove_unused(folder)
            path = folder / f"{library}-{_key()}.kernels"
            with open_output(path) as stream:
                stream.write(_checksum(path, code) + code)
            return
    log.warning("Compiling on every run: set ARCLOOM_CACHE to a folder that can be written.")


def _checksum(path: Path, code: bytes) -> bytes:
    """It covers the name, so that another processor's code cannot pass under it."""
    return source_hash(path.name.encode() + code)


def _remove_unused(folder: Path) -> None:
    import shutil

    limit = time.time() - UNUSED_DAYS * _DAY
    for path in folder.iterdir():
        with suppress(OSError):
            if _OURS.fullmatch(path.name) and path.stat().st_mtime < limit:
                path.unlink()
            elif _EARLIER.fullmatch(path.name) and path.stat().st_mtime < limit:
                files = [file for file in path.rglob("*") if not file.is_dir()]
                if all(f.suffix in _NUMBAS and f.stat().st_atime < limit for f in files):
                    shutil.rmtree(path)
