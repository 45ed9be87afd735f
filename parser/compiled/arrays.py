"""Names for the array types that kernels take, and reusable memory for them."""

import math
import threading
from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import NDArray

Bytes = NDArray[np.uint8]
SignedBytes = NDArray[np.int8]
Shorts = NDArray[np.int16]
Ints = NDArray[np.int32]
Floats = NDArray[np.float32]
IntRows = NDArray[np.int32]
Hashes = NDArray[np.int64]
Flags = NDArray[np.bool_]
Weights = dict[str, NDArray[Any]]

CACHE_LINE = 64


def ints(values: Iterable[int]) -> Ints:
    """An array of the integer type that kernels are compiled for."""
    return np.fromiter(values, np.int32)


def starts_of(lengths: Iterable[int]) -> Ints:
    """Where each of several runs starts in one array, and where the last ends."""
    return np.cumsum([0, *lengths], dtype=np.int32)


def aligned(shape: tuple[int, ...], dtype: type) -> NDArray[Any]:
    """Zeros that start on a cache line, so that no vector load straddles two."""
    size = math.prod(shape) * np.dtype(dtype).itemsize
    memory = np.zeros(size + CACHE_LINE, np.uint8)
    start = -memory.ctypes.data % CACHE_LINE
    return memory[start : start + size].view(dtype).reshape(shape)


class Workspace(threading.local):
    """Named scratch arrays, one set a thread. Fresh memory would cost a page fault every 4 KB."""

    def __init__(self) -> None:
        self._memory: dict[str, NDArray[Any]] = {}

    def array(self, name: str, shape: tuple[int, ...], dtype: type) -> NDArray[Any]:
        """An array with stale contents, valid until this thread asks for `name` again."""
        size = math.prod(shape) * np.dtype(dtype).itemsize
        if name not in self._memory or len(self._memory[name]) < size:
            self._memory[name] = aligned((size + size // 2,), np.uint8)
        return self._memory[name][:size].view(dtype).reshape(shape)


workspace = Workspace()
