"""Matrix products in 8-bit integers, with a scale for each input row and for each output.

They are up to four times as fast as in single precision, start no threads, and give each row a
result that depends neither on the other rows nor on the processor. BLAS promises none of this.
"""

from typing import Annotated, Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from arcloom.parser.compiler import simd
from arcloom.parser.compiler.arrays import (
    ByteRows,
    Elements,
    FloatRows,
    Floats,
    IntRows,
    ShortRows,
    SignedByteRows,
    aligned,
    workspace,
)
from arcloom.parser.compiler.kernels import kernel, routine

# Rows are padded to a multiple of the widest processor's lanes, so all compute the same.
PADDING = 64
TILE_ROWS = 6
SHORT_LIMIT = 32767
# Inputs take 7 bits, from ZERO - REACH to ZERO + REACH: two products then fit into 16 bits.
ZERO, REACH = 64, 63
_WEIGHT_LIMIT = 127
_QUAD = 4
_STEP = simd.SUMS * _QUAD
_BLOCK, _SHORTEST_BLOCK = 16, 2
_FEW_ROWS = 3
_ROWS_IN_CACHE = 16 * TILE_ROWS
_ROUNDED_ZERO = np.float32(ZERO + 0.5)


class Rows(NamedTuple):
    """Inputs. Row `r` stands for `(values[r] - ZERO) * scales[r]`."""

    values: ByteRows
    scales: Floats


class Matrix(NamedTuple):
    """Weights `[panel, quad of inputs, output, 4]`, whose products are summed `block` quads at a
    time. Each such partial sum starts at its place in `offsets`, which takes ZERO's share out."""

    panels: Annotated[NDArray[np.int8], Elements(np.int8, 4)]
    offsets: ShortRows
    block: int
    scales: Floats


def padded(size: int) -> int:
    """The width of a row that holds `size` numbers."""
    return -(-size // PADDING) * PADDING


def fixed_point(values: NDArray[Any], unit: float | Floats) -> ShortRows:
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


def pack(weights: NDArray[Any], scale: float, is_finest: bool = False) -> Matrix:
    """Prepare `weights[output, input]` for `multiply`, whose results get multiplied by `scale`.

    Without a dot-product instruction, it is twice as fast to sum products in 16 bits. So each
    output's weights are scaled down until no input can overflow such a sum over a block; alike on
    all processors. Format 1 has the weights `is_finest`, which allow only short blocks.
    """
    outputs, inputs = weights.shape
    block = _SHORTEST_BLOCK if is_finest else _BLOCK
    rows, units, lanes = in_bytes(weights, block)
    offsets = -ZERO * lanes.reshape(-1, simd.SUMS, lanes.shape[1] // 2, 2).swapaxes(1, 2)
    if simd.HAS_DOT_PRODUCT:  # its sums have 32 bits, so one block serves
        halves = np.ascontiguousarray(offsets.sum(axis=(1, 3), dtype=np.int32)).view(np.int16)
        block = rows.shape[1] // _QUAD
    else:
        halves = np.ascontiguousarray(offsets, np.int16)
    scales = np.where(np.arange(len(units)) < outputs, np.float32(scale) / units, np.float32(0))
    return Matrix(in_panels(rows, inputs, _QUAD), halves.reshape(-1, simd.WIDTH), block, scales)


def in_bytes(weights: NDArray[Any], block: int = _BLOCK) -> tuple[SignedByteRows, Floats, IntRows]:
    """The padded rows that `pack` multiplies by, what stands for 1 in each, and their sums."""
    outputs, inputs = weights.shape
    blocks = -(-inputs // (_QUAD * block))
    exact = np.zeros((padded(outputs), blocks * block * _QUAD), np.float32)
    exact[:outputs, :inputs] = weights
    units, rows = np.empty(len(exact), np.float32), np.empty(exact.shape, np.int8)
    lanes = np.empty((len(exact), 2 * blocks), np.int32)
    _quantise(exact, block, units, rows, lanes)
    return rows, units, lanes


@kernel
def _quantise(
    exact: FloatRows, block: int, units: Floats, rows: SignedByteRows, lanes: IntRows
) -> None:
    """A block has two lanes, for the first and the second pair of each quad. Sum their weights."""
    size = _QUAD * block
    for output in range(len(exact)):
        weights, largest = exact[output], np.float32(0)
        for weight in weights:
            largest = max(largest, abs(weight))
        unit = np.float32(_WEIGHT_LIMIT) / (largest + np.float32(1e-6))
        for lane in range(lanes.shape[1] * (block > _SHORTEST_BLOCK)):
            total = np.float32(1e-6)
            for at in range(lane // 2 * size + lane % 2 * 2, (lane // 2 + 1) * size, _QUAD):
                total += abs(weights[at]) + abs(weights[at + 1])
            unit = min(unit, np.float32(SHORT_LIMIT // REACH - block) / total)
        for lane in range(lanes.shape[1]):
            lanes[output, lane] = 0
            for at in range(lane // 2 * size + lane % 2 * 2, (lane // 2 + 1) * size, _QUAD):
                rows[output, at] = np.rint(weights[at] * unit)
                rows[output, at + 1] = np.rint(weights[at + 1] * unit)
                lanes[output, lane] += rows[output, at] + rows[output, at + 1]
        units[output] = unit


def spare_rows(name: str, count: int, width: int) -> Rows:
    """This thread's room for `count` inputs, with the rows after them that a tile may read."""
    scales = workspace.array(f"{name} scales", (count + TILE_ROWS,), np.float32)
    scales[count:] = 0
    return Rows(workspace.array(name, (count + TILE_ROWS, padded(width)), np.uint8), scales)


def narrowed(values: ShortRows) -> Rows:
    """Each row in 7 bits, scaled to its largest number. Valid until the thread narrows again."""
    rows = spare_rows("narrowed", *values.shape)
    _narrow(values, rows)
    return rows


@routine
def as_input(value: Any) -> int:
    """A number from -REACH to REACH, as `Rows` hold it."""
    return int(np.int32(value + _ROUNDED_ZERO))


@kernel
def _narrow(values: ShortRows, rows: Rows) -> None:
    for row in range(len(values)):
        wide, narrow, low, high = values[row], rows.values[row], np.int16(-1), np.int16(1)
        for column in range(len(wide)):
            low, high = min(low, wide[column]), max(high, wide[column])
        factor = np.float32(REACH / max(high, -low))
        for column in range(len(wide)):
            narrow[column] = as_input(wide[column] * factor)
        rows.scales[row] = 1 / factor


@kernel
def multiply(inputs: Rows, count: int, matrix: Matrix, results: ShortRows) -> None:
    """Multiply the first `count` inputs. The results need TILE_ROWS spare rows after those."""
    multiply_rows(inputs, count, matrix, results, False)


@routine
def multiply_rows(inputs: Rows, count: int, matrix: Matrix, results: ShortRows, back: bool) -> None:
    """`multiply`, for kernels. A few last rows are not worth a tile.

    Those wait for the weights. Going through them `back` and forth finds most still in the cache.
    """
    tiled = count if count % TILE_ROWS > _FEW_ROWS else count - count % TILE_ROWS
    for first in range(0, tiled, _ROWS_IN_CACHE):
        for panel in range(len(matrix.panels)):
            for row in range(first, min(first + _ROWS_IN_CACHE, tiled), TILE_ROWS):
                multiply_tile(inputs, row, matrix, panel, results)
    for step in range(0, len(matrix.panels), 2):
        panel = len(matrix.panels) - 2 - step if back else step
        for row in range(tiled, count):
            _multiply_row(inputs, row, matrix, panel, results)


@routine
def _multiply_row(inputs: Rows, row: int, matrix: Matrix, panel: int, results: ShortRows) -> None:
    """One row by two panels."""
    quads, blocks = matrix.panels.shape[1], len(matrix.offsets) // len(matrix.panels)
    left = right = simd.zero_sums()
    for block in range(blocks):
        a = simd.load_partial(matrix.offsets, (panel * blocks + block) * simd.WIDTH)
        b = simd.load_partial(matrix.offsets, ((panel + 1) * blocks + block) * simd.WIDTH)
        for quad in range(block * matrix.block, min((block + 1) * matrix.block, quads)):
            values = simd.load_repeated(inputs.values, row * inputs.values.shape[1] + _QUAD * quad)
            at = (panel * quads + quad) * _STEP
            a = simd.multiply_add_bytes(a, values, simd.load(matrix.panels, at))
            b = simd.multiply_add_bytes(b, values, simd.load(matrix.panels, at + quads * _STEP))
        left, right = simd.add_partial(left, a), simd.add_partial(right, b)
    column, scale = panel * simd.SUMS, inputs.scales[row]
    at = row * results.shape[1] + column
    simd.store_scaled(results, at, left, matrix.scales, column, scale)
    simd.store_scaled(results, at + simd.SUMS, right, matrix.scales, column + simd.SUMS, scale)


@routine
def multiply_tile(
    inputs: Rows, row: int, matrix: Matrix, panel: int, results: ShortRows | FloatRows
) -> None:
    """TILE_ROWS rows by one panel, with all partial sums in registers."""
    values, scales = inputs
    quads, blocks = matrix.panels.shape[1], len(matrix.offsets) // len(matrix.panels)
    step, column = values.shape[1], panel * simd.SUMS
    u = v = w = x = y = z = simd.zero_sums()
    for block in range(blocks):
        a = b = c = d = e = f = simd.load_partial(
            matrix.offsets, (panel * blocks + block) * simd.WIDTH
        )
        for quad in range(block * matrix.block, min((block + 1) * matrix.block, quads)):
            weights = simd.load(matrix.panels, (panel * quads + quad) * _STEP)
            at = row * step + _QUAD * quad
            a = simd.multiply_add_bytes(a, simd.load_repeated(values, at), weights)
            b = simd.multiply_add_bytes(b, simd.load_repeated(values, at + step), weights)
            c = simd.multiply_add_bytes(c, simd.load_repeated(values, at + 2 * step), weights)
            d = simd.multiply_add_bytes(d, simd.load_repeated(values, at + 3 * step), weights)
            e = simd.multiply_add_bytes(e, simd.load_repeated(values, at + 4 * step), weights)
            f = simd.multiply_add_bytes(f, simd.load_repeated(values, at + 5 * step), weights)
        u, v, w = simd.add_partial(u, a), simd.add_partial(v, b), simd.add_partial(w, c)
        x, y, z = simd.add_partial(x, d), simd.add_partial(y, e), simd.add_partial(z, f)
    step = results.shape[1]
    at = row * step + column
    simd.store_scaled(results, at, u, matrix.scales, column, scales[row])
    simd.store_scaled(results, at + step, v, matrix.scales, column, scales[row + 1])
    simd.store_scaled(results, at + 2 * step, w, matrix.scales, column, scales[row + 2])
    simd.store_scaled(results, at + 3 * step, x, matrix.scales, column, scales[row + 3])
    simd.store_scaled(results, at + 4 * step, y, matrix.scales, column, scales[row + 4])
    simd.store_scaled(results, at + 5 * step, z, matrix.scales, column, scales[row + 5])
