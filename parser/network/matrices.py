"""Matrix products in 8-bit integers, with a scale for each input row and for each output.

They are up to four times as fast as in single precision, start no threads, and give each row a
result that depends neither on the other rows nor on the processor. BLAS promises none of this.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from arcloom.parser.compiled import simd
from arcloom.parser.compiled.arrays import Bytes, Floats, Ints, Shorts, aligned, workspace
from arcloom.parser.compiled.compiling import kernel, routine

# Rows are padded to a multiple of the widest processor's lanes, so all compute the same.
PADDING = 64
TILE_ROWS = 6
SHORT_LIMIT = 32767
# Inputs take 7 bits, from ZERO - REACH to ZERO + REACH: two products then fit into 16 bits.
ZERO, REACH = 64, 63
_WEIGHT_LIMIT = 127
_QUAD = 4
_ROWS_IN_CACHE = 16 * TILE_ROWS
_ROUNDED_ZERO = np.float32(ZERO + 0.5)


class Rows(NamedTuple):
    """Inputs. Row `r` stands for `(values[r] - ZERO) * scales[r]`."""

    values: Bytes
    scales: Floats


class Matrix(NamedTuple):
    """Weights `[panel, quad of inputs, output, 4]`. Each output's sum starts at its offset."""

    panels: NDArray[np.int8]
    offsets: Ints
    scales: Floats


def padded(size: int) -> int:
    """The width of a row that holds `size` numbers."""
    return -(-size // PADDING) * PADDING


def fixed_point(values: NDArray[Any], unit: float | Floats) -> Shorts:
    """Padded rows of integers, in which `unit` stands for 1."""
    scaled = np.multiply(values, unit, dtype=np.float32)
    np.clip(np.rint(scaled, out=scaled), -SHORT_LIMIT, SHORT_LIMIT, out=scaled)
    result = aligned((len(values), padded(values.shape[1])), np.int16)
    result[:, : values.shape[1]] = scaled
    return result


def in_panels(rows: NDArray[Any], inputs: int, together: int) -> NDArray[Any]:
    """`rows[output, input]` as `[panel, step, output of the panel, input of the step]`."""
    steps = -(-inputs // together)
    whole = np.pad(rows[:, : steps * together], ((0, padded(len(rows)) - len(rows)), (0, 0)))
    panels = aligned((len(whole) // simd.SUMS, steps, simd.SUMS, together), rows.dtype.type)
    panels[:] = whole.reshape(-1, simd.SUMS, steps, together).swapaxes(1, 2)
    return panels


def pack(weights: NDArray[Any], scale: float) -> Matrix:
    """Prepare `weights[output, input]` for `multiply`, whose results get multiplied by `scale`."""
    exact = weights.astype(np.float32)
    units = _WEIGHT_LIMIT / (np.abs(exact).max(axis=1) + np.float32(1e-6))
    rows, spare = fixed_point(exact, units[:, None]), (0, padded(len(exact)) - len(exact))
    return Matrix(
        in_panels(rows.astype(np.int8), exact.shape[1], _QUAD),
        np.pad(-ZERO * rows.sum(axis=1, dtype=np.int32), spare),
        np.pad(np.float32(scale) / units, spare),
    )


def spare_rows(name: str, count: int, width: int) -> Rows:
    """This thread's room for `count` inputs, with the rows after them that a tile may read."""
    scales = workspace.array(f"{name} scales", (count + TILE_ROWS,), np.float32)
    scales[count:] = 0
    return Rows(workspace.array(name, (count + TILE_ROWS, padded(width)), np.uint8), scales)


def narrowed(values: Shorts) -> Rows:
    """Each row in 7 bits, scaled to its largest number. Valid until the thread narrows again."""
    rows = spare_rows("narrowed", *values.shape)
    _narrow(values, rows)
    return rows


@routine
def as_input(value: Any) -> int:
    """A number from -REACH to REACH, as `Rows` hold it."""
    return int(np.int32(value + _ROUNDED_ZERO))


@kernel
def _narrow(values: Shorts, rows: Rows) -> None:
    for row in range(len(values)):
        wide, narrow, low, high = values[row], rows.values[row], np.int16(-1), np.int16(1)
        for column in range(len(wide)):
            low, high = min(low, wide[column]), max(high, wide[column])
        factor = np.float32(REACH / max(high, -low))
        for column in range(len(wide)):
            narrow[column] = as_input(wide[column] * factor)
        rows.scales[row] = 1 / factor


@kernel
def multiply(inputs: Rows, count: int, matrix: Matrix, results: Shorts) -> None:
    """Multiply the first `count` inputs. The results need TILE_ROWS spare rows after those."""
    for first in range(0, count, _ROWS_IN_CACHE):
        for panel in range(len(matrix.panels)):
            for row in range(first, min(first + _ROWS_IN_CACHE, count), TILE_ROWS):
                _multiply_tile(inputs, row, matrix, panel, results)


@routine
def _multiply_tile(inputs: Rows, row: int, matrix: Matrix, panel: int, results: Shorts) -> None:
    """TILE_ROWS rows by one panel, with all sums in registers."""
    values, scales = inputs
    quads, step, column = matrix.panels.shape[1], values.shape[1], panel * simd.SUMS
    a = b = c = d = e = f = simd.load_sums(matrix.offsets, column)
    for quad in range(quads):
        weights = simd.load(matrix.panels, (panel * quads + quad) * simd.SUMS * _QUAD)
        at = row * step + _QUAD * quad
        a = simd.multiply_add_bytes(a, simd.load_repeated(values, at), weights)
        b = simd.multiply_add_bytes(b, simd.load_repeated(values, at + step), weights)
        c = simd.multiply_add_bytes(c, simd.load_repeated(values, at + 2 * step), weights)
        d = simd.multiply_add_bytes(d, simd.load_repeated(values, at + 3 * step), weights)
        e = simd.multiply_add_bytes(e, simd.load_repeated(values, at + 4 * step), weights)
        f = simd.multiply_add_bytes(f, simd.load_repeated(values, at + 5 * step), weights)
    step = results.shape[1]
    at = row * step + column
    simd.store_scaled(results, at, a, matrix.scales, column, scales[row])
    simd.store_scaled(results, at + step, b, matrix.scales, column, scales[row + 1])
    simd.store_scaled(results, at + 2 * step, c, matrix.scales, column, scales[row + 2])
    simd.store_scaled(results, at + 3 * step, d, matrix.scales, column, scales[row + 3])
    simd.store_scaled(results, at + 4 * step, e, matrix.scales, column, scales[row + 4])
    simd.store_scaled(results, at + 5 * step, f, matrix.scales, column, scales[row + 5])
