"""How Python becomes machine code here, and where that code is kept between runs.

Compiled code never allocates: callers pass every array in. That spares it reference counting,
which would otherwise cost more than a transition does.
"""

import functools
import hashlib
import os
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba.extending import register_jitable

from arcloom.convert import limits
from arcloom.convert.errors import log

Function = TypeVar("Function", bound=Callable[..., Any])
_OPTIONS = {"_nrt": False, "error_model": "numpy"}


def routine(function: Function) -> Function:
    """Mark a function that kernels call. Called from Python, it stays plain Python."""
    return cast(Function, register_jitable(forceinline=True, **_OPTIONS)(function))


def kernel(function: Function) -> Function:
    """Compile an entry point on first use. It runs without the interpreter lock."""
    dispatcher = numba.njit(nogil=True, no_cfunc_wrapper=True, **_OPTIONS)(function)
    if folder := _cache_folder():
        # Numba reads its cache folder from a global setting, which other libraries share.
        usual, numba.config.CACHE_DIR = numba.config.CACHE_DIR, folder
        try:
            dispatcher.enable_caching()
        finally:
            numba.config.CACHE_DIR = usual
        # Before loading machine code, Numba would import its whole compiler: a fifth of a second.
        cache = dispatcher._cache
        if hasattr(cache, "_load_overload"):
            cache.load_overload = cache._load_overload
    compile_now = dispatcher._compiler.compile

    def compile_aloud(*signature: object) -> object:
        _announce()
        return compile_now(*signature)

    dispatcher._compiler.compile = compile_aloud
    return cast(Function, dispatcher)


@functools.cache
def _announce() -> None:
    if _cache_folder():
        log.info("Compiling for this processor. This takes some seconds, the first time only.")
    else:
        log.warning("Compiling on every run: set ARCLOOM_CACHE to a folder that can be written.")


@functools.cache
def _cache_folder() -> str | None:
    """The first writable folder of the user's, with a subfolder for this very source code.

    Numba checks only the file that holds a kernel, not those of the routines that it calls.
    """
    digest = hashlib.sha256(f"{numba.__version__} {numba.config.BOUNDSCHECK}".encode())
    digest.update(Path(limits.__file__).read_bytes())
    for path in sorted(Path(__file__).parent.parent.rglob("*.py")):
        if (
            b"@kernel" in (code := path.read_bytes())
            or b"@routine" in code
            or b"@intrinsic" in code
        ):
            digest.update(code)
    home = os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache")
    for root in (
        os.environ.get("ARCLOOM_CACHE") or numba.config.CACHE_DIR,
        os.path.join(home, "arcloom"),
        _private_temporary_folder,
    ):
        try:
            if root:
                folder = os.path.join(root() if callable(root) else root, digest.hexdigest()[:16])
                os.makedirs(folder, exist_ok=True)
                tempfile.TemporaryFile(dir=folder).close()
                return folder
        except OSError:
            continue
    return None


def _private_temporary_folder() -> str:
    """Cached code gets executed, so in a shared place it must be nobody else's."""
    user = os.getuid() if hasattr(os, "getuid") else 0
    folder = os.path.join(tempfile.gettempdir(), f"arcloom-{user}")
    os.makedirs(folder, mode=0o700, exist_ok=True)
    status = os.lstat(folder)
    if os.name == "posix" and (status.st_uid != user or status.st_mode & 0o077):
        raise PermissionError(folder)
    return folder
