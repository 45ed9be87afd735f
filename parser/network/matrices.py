"""Matrix products in 16-bit fixed point.

They are about twice as fast as in single precision, start no threads, and give each row a result
that does not depend on the other rows. BLAS promises none of this.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from arcloom.parser import simd
from arcloom.parser.arrays import Floats, Shorts, aligned
from arcloom.parser.compiling import kernel, routine

# Rows are padded to a multiple of the widest processor's lanes, so all compute the same.
PADDING = 64
TILE_ROWS = 6
_ROWS_IN_CACHE = 8 * TILE_ROWS
_SHORT_LIMIT = 32767


class Matrix(NamedTuple):
    """Weights `[panel, pair of inputs, output, 2]`, and the factor for each output's sum."""

    panels: Shorts
    scales: Floats


def padded(size: int) -> int:
    """The width of a row that holds `size` numbers."""
    return -(-size // PADDING) * PADDING


def fixed_point(values: NDArray[Any], unit: float | Floats) -> Shorts:
    """Padded rows of integers, in which `unit` stands for 1."""
    scaled = np.multiply(values, unit, dtype=np.float32)
    np.clip(np.rint(scaled, out=scaled), -_SHORT_LIMIT, _SHORT_LIMIT, out=scaled)
    result = aligned((len(values), padded(values.shape[1])), np.int16)
    result[:, : values.shape[1]] = scaled
    return result


def quantised(weights: NDArray[Any]) -> tuple[Shorts, Floats]:
    """Rows of weights as integers, and each row's unit: the largest with which no product with
    16-bit inputs can overflow 32 bits."""
    sizes = np.abs(weights.astype(np.float32))
    by_sum = (2 * _SHORT_LIMIT - weights.shape[1]) / (sizes.sum(axis=1) + 1e-6)
    units = np.minimum(by_sum, _SHORT_LIMIT / (sizes.max(axis=1) + 1e-6)).astype(np.float32)
    return fixed_point(weights, units[:, None]), units


def pack(weights: NDArray[Any], scale: float) -> Matrix:
    """Prepare `weights[output, input]` for `multiply`, whose results get multiplied by `scale`."""
    outputs, pairs = padded(len(weights)), -(-weights.shape[1] // 2)
    rows, scales = np.zeros((outputs, 2 * pairs), np.int16), np.zeros(outputs, np.float32)
    integers, units = quantised(weights)
    rows[: len(weights)], scales[: len(weights)] = integers[:, : 2 * pairs], scale / units
    panels = aligned((outputs // simd.SUMS, pairs, simd.SUMS, 2), np.int16)
    panels[:] = rows.reshape(-1, simd.SUMS, pairs, 2).swapaxes(1, 2)
    return Matrix(panels, scales)


@kernel
def multiply(inputs: Shorts, rows: int, matrix: Matrix, results: Shorts | Floats) -> None:
    """Multiply the first `rows` inputs. Both arrays need TILE_ROWS spare rows after those."""
    for first in range(0, rows, _ROWS_IN_CACHE):
        for panel in range(len(matrix.panels)):
            for row in range(first, min(first + _ROWS_IN_CACHE, rows), TILE_ROWS):
                _multiply_tile(inputs, row, matrix, panel, results)


@routine
def _multiply_tile(
    inputs: Shorts, row: int, matrix: Matrix, panel: int, results: Shorts | Floats
) -> None:
    """TILE_ROWS rows by one panel, with all sums in registers."""
    pairs, step = matrix.panels.shape[1], inputs.shape[1]
    a = b = c = d = e = f = simd.zero_sums()
    for pair in range(pairs):
        weights = simd.load(matrix.panels, (panel * pairs + pair) * simd.WIDTH)
        at = row * step + 2 * pair
        a = simd.multiply_add(a, weights, simd.load_pair(inputs, at))
        b = simd.multiply_add(b, weights, simd.load_pair(inputs, at + step))
        c = simd.multiply_add(c, weights, simd.load_pair(inputs, at + 2 * step))
        d = simd.multiply_add(d, weights, simd.load_pair(inputs, at + 3 * step))
        e = simd.multiply_add(e, weights, simd.load_pair(inputs, at + 4 * step))
        f = simd.multiply_add(f, weights, simd.load_pair(inputs, at + 5 * step))
    column, step = panel * simd.SUMS, results.shape[1]
    at = row * step + column
    simd.store_scaled(results, at, a, matrix.scales, column)
    simd.store_scaled(results, at + step, b, matrix.scales, column)
    simd.store_scaled(results, at + 2 * step, c, matrix.scales, column)
    simd.store_scaled(results, at + 3 * step, d, matrix.scales, column)
    simd.store_scaled(results, at + 4 * step, e, matrix.scales, column)
    simd.store_scaled(results, at + 5 * step, f, matrix.scales, column)
