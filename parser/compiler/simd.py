"""Vector instructions for kernels, and the sizes that go with them.

A `Lanes` value is WIDTH 16-bit integers, two of the processor's registers; a `Sums` value is
half as many 32-bit integers. A `Reals` value is REALS floats on every processor, and takes
`+ - * /`; nothing is fused or reordered, so its results are the same everywhere. The
instructions are in `translation.instructions`, which is imported only when a kernel that is being
compiled names one.
"""

import importlib
from typing import Any

from arcloom.parser.compiler.processor import BYTES_PER_MASK, HAS_DOT_PRODUCT, REALS, SUMS, WIDTH

__all__ = ["BYTES_PER_MASK", "HAS_DOT_PRODUCT", "REALS", "SUMS", "WIDTH"]


def __getattr__(name: str) -> Any:
    if name.startswith("_"):
        raise AttributeError(name)
    return getattr(
        importlib.import_module("arcloom.parser.compiler.translation.instructions"), name
    )
