"""Keeping an encoder's calibrated maps in the cache, so that later runs start at once."""

import marshal
from importlib.util import source_hash
from typing import Any

import numpy as np
from numpy.typing import NDArray

from arcloom.convert.core.errors import log
from arcloom.parser.compiler import cache, simd
from arcloom.parser.compiler.arrays import aligned
from arcloom.parser.encoder.files import Files
from arcloom.parser.encoder.linear import Linear
from arcloom.parser.encoder.transformer import Transformer
from arcloom.parser.network.matrices import Matrix

# Raise this when calibration or the layout of the maps changes.
_VERSION = 2
_ENTRY = "weights"


def prepare(transformer: Transformer, files: Files) -> None:
    """Give a transformer its maps."""
    parts = (_VERSION, files.stamp(), transformer.depth, simd.WIDTH, simd.HAS_DOT_PRODUCT)
    key = source_hash(repr((*parts, *transformer.kept)).encode()).hex()
    if (kept := cache.fetch_view(_ENTRY, key)) is not None:
        maps = marshal.loads(kept)
        del kept
        while maps:
            block, *arrays = maps.pop(0)
            panels, offsets, scales, *others = map(_unpacked, arrays)
            transformer.maps.append(Linear(Matrix(panels, offsets, block, scales), *others))
        return
    log.info("Preparing the encoder for this processor. This takes a few seconds, once.")
    transformer.calibrate()
    maps = [
        [matrix.block, *map(_packed, (matrix.panels, matrix.offsets, matrix.scales, *others))]
        for matrix, *others in transformer.maps
    ]
    cache.keep(_ENTRY, key, marshal.dumps(maps))


def _packed(array: Any) -> tuple[str, tuple[int, ...], memoryview]:
    return array.dtype.str, array.shape, np.ascontiguousarray(array).data


def _unpacked(packed: tuple[str, tuple[int, ...], bytes]) -> NDArray[Any]:
    kind, shape, data = packed
    array = aligned(shape, np.dtype(kind).type)
    array[:] = np.frombuffer(data, kind).reshape(shape)
    return array
