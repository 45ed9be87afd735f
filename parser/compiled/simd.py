"""Vector instructions for kernels, and the sizes that go with them.

A `Lanes` value is WIDTH 16-bit integers, two of the processor's registers; a `Sums` value is
half as many 32-bit integers. A `Reals` value is REALS floats on every processor, and takes
`+ - * /`; nothing is fused or reordered, so its results are the same everywhere. The
instructions are in `translation.instructions`, which is imported only when a kernel that is being
compiled names one.
"""

import importlib
from typing import Any

from arcloom.parser.compiled.processor import has

WIDTH = 64 if has("avx512bw") else 32 if has("avx2") else 16
SUMS = WIDTH // 2
BYTES_PER_MASK, REALS = 64, 16
# Whether one instruction multiplies four bytes and adds them to a 32-bit sum.
HAS_DOT_PRODUCT = has("avx512vnni") if WIDTH == 64 else has("avxvnni") or has("dotprod")


def __getattr__(name: str) -> Any:
    if name.startswith("_"):
        raise AttributeError(name)
    return getattr(
        importlib.import_module("arcloom.parser.compiled.translation.instructions"), name
    )
