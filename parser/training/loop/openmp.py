"""Make OpenMP's threads sleep while they wait.

By default they spin. If another program takes a core, the thread that has work then queues behind
the one that spins, and training takes twenty times as long. Importing this does not import torch.
"""

import ctypes
import os
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager

_POLICY = "OMP_WAIT_POLICY"


@contextmanager
def sleeping_threads() -> Iterator[None]:
    """Import torch, and keep its threads from spinning, unless the user has chosen a policy."""
    if _POLICY in os.environ:
        yield
    elif "torch" not in sys.modules:
        os.environ[_POLICY] = "PASSIVE"
        try:
            _runtime()
        finally:
            del os.environ[_POLICY]
        yield
    else:  # the runtime reads its policy only when it is loaded
        with _calmed(_runtime()):
            yield


def _runtime() -> ctypes.CDLL:
    """A library through which the functions of torch's OpenMP are found."""
    import torch

    torch.get_num_threads()
    if sys.platform == "win32":
        intel = os.path.join(os.path.dirname(torch.__file__), "lib", "libiomp5md.dll")
        return ctypes.CDLL(intel if os.path.exists(intel) else torch._C.__file__)
    return ctypes.CDLL(torch._C.__file__)


@contextmanager
def _calmed(runtime: ctypes.CDLL) -> Iterator[None]:
    if hasattr(runtime, "kmp_set_blocktime"):  # LLVM's and Intel's
        before = runtime.kmp_get_blocktime()
        runtime.kmp_set_blocktime(0)
        try:
            yield
        finally:
            runtime.kmp_set_blocktime(before)
    elif hasattr(runtime, "GOMP_parallel"):
        with _idle_team(runtime):
            yield
    else:
        yield


@contextmanager
def _idle_team(runtime: ctypes.CDLL) -> Iterator[None]:
    """GNU's runtime has no switch, but hardly spins while it has more threads than cores.

    A team lasts as long as the thread that started it.
    """
    started, is_over = threading.Event(), threading.Event()

    def keep() -> None:
        try:
            nothing = runtime.omp_get_thread_num
            runtime.GOMP_parallel(nothing, None, runtime.omp_get_num_procs() + 1, 0)
        finally:
            started.set()
        is_over.wait()

    keeper = threading.Thread(target=keep, daemon=True)
    keeper.start()
    started.wait()
    try:
        yield
    finally:
        is_over.set()
        keeper.join()
