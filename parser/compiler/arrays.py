"""Names for the array types that kernels take, and reusable memory for them."""

import math
import threading
from collections.abc import Iterable
from typing import Annotated, Any, NamedTuple

import numpy as np
from numpy.typing import NDArray


class Elements(NamedTuple):
    """What an annotation tells the translator of an array. `NDArray` is for the type checker."""

    dtype: type
    dimensions: int


Flags = Annotated[NDArray[np.bool_], Elements(np.bool_, 1)]
Bytes = Annotated[NDArray[np.uint8], Elements(np.uint8, 1)]
SignedBytes = Annotated[NDArray[np.int8], Elements(np.int8, 1)]
Shorts = Annotated[NDArray[np.int16], Elements(np.int16, 1)]
Ints = Annotated[NDArray[np.int32], Elements(np.int32, 1)]
Hashes = Annotated[NDArray[np.int64], Elements(np.int64, 1)]
Floats = Annotated[NDArray[np.float32], Elements(np.float32, 1)]
Doubles = Annotated[NDArray[np.float64], Elements(np.float64, 1)]
FlagRows = Annotated[NDArray[np.bool_], Elements(np.bool_, 2)]
ByteRows = Annotated[NDArray[np.uint8], Elements(np.uint8, 2)]
SignedByteRows = Annotated[NDArray[np.int8], Elements(np.int8, 2)]
ShortRows = Annotated[NDArray[np.int16], Elements(np.int16, 2)]
IntRows = Annotated[NDArray[np.int32], Elements(np.int32, 2)]
HashRows = Annotated[NDArray[np.int64], Elements(np.int64, 2)]
FloatRows = Annotated[NDArray[np.float32], Elements(np.float32, 2)]
IntBlocks = Annotated[NDArray[np.int32], Elements(np.int32, 3)]
Weights = dict[str, NDArray[Any]]
Shapes = dict[str, tuple[int, ...]]

CACHE_LINE = 64
_MOST_VIEWS = 2000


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
        self._views: dict[tuple[object, ...], NDArray[Any]] = {}

    def array(self, name: str, shape: tuple[int, ...], dtype: type) -> NDArray[Any]:
        """An array with stale contents, valid until this thread asks for `name` again."""
        views = self._views
        if (view := views.get((name, shape, dtype))) is None:
            size = math.prod(shape) * np.dtype(dtype).itemsize
            if name not in self._memory or len(self._memory[name]) < size:
                self._memory[name] = aligned((size + size // 2 + 1,), np.uint8)
                views.clear()
            elif len(views) >= _MOST_VIEWS:
                views.clear()
            view = views[name, shape, dtype] = np.ndarray(shape, dtype, self._memory[name])
        return view


workspace = Workspace()
