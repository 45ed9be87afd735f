"""How Python becomes machine code here.

A kernel is compiled for the types that its annotations name, together with the other kernels of
its library. That happens once, in other processes: a run only loads the result. `translation`
says which part of Python a kernel may use. It cannot allocate, so callers pass every array in.
"""

import ctypes
import functools
import importlib
import os
import threading
from collections.abc import Callable
from typing import Any, TypeVar, cast

from arcloom.parser.compiler.registry import KERNELS, ROUTINES

Function = TypeVar("Function", bound=Callable[..., Any])
_loading = threading.Lock()
if hasattr(os, "register_at_fork"):
    # A fork waits for another thread's build, whose locks nobody would release in the child.
    # logging, which a build uses, is imported first so that a fork takes its lock after this one.
    importlib.import_module("logging")
    os.register_at_fork(
        before=_loading.acquire, after_in_parent=_loading.release, after_in_child=_loading.release
    )
_ENTRY = ctypes.PYFUNCTYPE(ctypes.c_int64, ctypes.py_object)


def routine(function: Function) -> Function:
    """Mark a function that kernels call. Called from Python, it stays plain Python."""
    ROUTINES.add(function)
    return function


def kernel(function: Function) -> Function:
    """Mark an entry point, which runs without the interpreter lock and may return an integer.

    It takes numbers, contiguous arrays and named tuples of these, by position.
    """
    KERNELS.append(routine(function))
    entry: Callable[[tuple[Any, ...]], Any] | None = None

    @functools.wraps(function)
    def call(*arguments: Any) -> Any:
        nonlocal entry
        if entry is None:
            with _loading:
                from arcloom.parser.compiler.libraries import address_of

                entry = _ENTRY(address_of(function))
        try:
            return entry(arguments)
        except (TypeError, ValueError, BufferError) as error:
            error.add_note(f"The arguments do not fit the annotations of {function.__name__}.")
            raise

    return cast(Function, call)
