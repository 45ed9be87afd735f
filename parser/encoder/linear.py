"""The encoder's linear maps: floats in and out, and a product of bytes between.

A few dimensions of a transformer's vectors are far larger than the rest, and would take all of an
input's seven bits. So each dimension is centred and scaled first, and the weights make up for that.
"""

from typing import NamedTuple

import numpy as np

from arcloom.parser.compiler import simd
from arcloom.parser.compiler.arrays import CACHE_LINE, Doubles, FloatRows, Floats, workspace
from arcloom.parser.compiler.kernels import kernel, routine
from arcloom.parser.network.matrices import (
    REACH,
    TILE_ROWS,
    ZERO,
    Matrix,
    Rows,
    in_bytes,
    multiply_tile,
    pack,
    padded,
    spare_rows,
)

# So many rows stay in the second cache while all the weights pass by.
_ROWS_TOGETHER = 32 * TILE_ROWS
# A dimension that hardly varied in calibration may still do so: it counts at least this much.
_LEAST_SPREAD = 0.5
_HALF, _REACH, _ROUNDED_ZERO, _TINY = map(np.float32, (0.5, REACH, ZERO + 0.5, 1e-12))


class Linear(NamedTuple):
    """An input is taken as `(input - centre) * gain`. `totals` sum each output's weights."""

    matrix: Matrix
    bias: Floats
    totals: Floats
    centre: Floats
    gain: Floats


def calibrated(weights: FloatRows, bias: Floats, inputs: FloatRows) -> Linear:
    """A map for `weights[output, input]`, to suit some sample inputs.

    The range of each dimension is shared evenly between inputs and weights, as in SmoothQuant
    (Xiao and others 2023). All sums run in a fixed order, so that every machine gets the same map.
    """
    outputs, width = weights.shape
    centre, spread = Moments(width).add(inputs).found()
    mean, deviation = Moments(width).add(weights).found()
    spread, size = spread + _LEAST_SPREAD * np.median(spread), np.sqrt(mean**2 + deviation**2)
    gain = np.sqrt((size + _LEAST_SPREAD * np.median(size) + 1e-9) / (spread + 1e-9))
    shift, scaled = exact_products(weights, centre), weights / gain.astype(np.float32)
    # Those of the rounded weights, or the rounding errors would be multiplied by a row's middle.
    rounded, units, _ = in_bytes(scaled)
    matrix, totals = pack(scaled, 1.0), (rounded.sum(axis=1, dtype=np.int32) / units)[:outputs]
    by_output = (np.pad(array, (0, padded(outputs) - outputs)) for array in (bias + shift, totals))
    by_input = (np.pad(array, (0, padded(width) - width)) for array in (centre, gain))
    return Linear(matrix, *(array.astype(np.float32) for array in (*by_output, *by_input)))


class Moments:
    """Of the first `width` columns of all the rows that are added."""

    def __init__(self, width: int) -> None:
        self._count, (self._sums, self._squares) = 0, np.zeros((2, width))

    def add(self, rows: FloatRows) -> "Moments":
        """It gives itself."""
        _add_up(np.ascontiguousarray(rows), self._sums, self._squares)
        self._count += len(rows)
        return self

    def found(self) -> tuple[Doubles, Doubles]:
        """The mean and the deviation of each column."""
        mean = self._sums / self._count
        return mean, np.sqrt((self._squares / self._count - mean**2).clip(0))


def exact_products(rows: FloatRows, factors: Doubles) -> Doubles:
    """Each row times the factors, summed in a fixed order."""
    results = np.empty(len(rows))
    _multiply_exactly(rows, factors, results)
    return results


def spare_floats(name: str, count: int, width: int) -> FloatRows:
    """This thread's room for results. Its rows are a little longer, lest they share cache sets."""
    return workspace.array(name, (count + TILE_ROWS, width + simd.REALS), np.float32)


def apply(linear: Linear, inputs: FloatRows, count: int, name: str) -> FloatRows:
    """Map the first `count` inputs. The result is valid until the thread uses `name` again."""
    rows = spare_rows("encoder inputs", _ROWS_TOGETHER, len(linear.gain))
    middles = workspace.array("middles", (_ROWS_TOGETHER,), np.float32)
    results = spare_floats(name, count, len(linear.bias))
    _apply(linear, inputs, count, rows, middles, results)
    return results


@kernel
def _add_up(rows: FloatRows, sums: Doubles, squares: Doubles) -> None:
    for row in range(len(rows)):
        for column in range(len(sums)):
            sums[column] += rows[row, column]
            squares[column] += rows[row, column] * rows[row, column]


@kernel
def _multiply_exactly(rows: FloatRows, factors: Doubles, results: Doubles) -> None:
    for row in range(len(rows)):
        total = 0.0
        for column in range(len(factors)):
            total += rows[row, column] * factors[column]
        results[row] = total


@routine
def _narrow(linear: Linear, values: Floats, rows: Rows, middles: Floats, row: int) -> None:
    """Seven bits span a row from its least number to its largest."""
    centre, gain, narrow = linear.centre, linear.gain, rows.values[row]
    high = low = simd.reals_of(0)
    for at in range(0, len(gain), simd.REALS):
        scaled = (simd.load_reals(values, at) - simd.load_reals(centre, at)) * simd.load_reals(
            gain, at
        )
        high, low = simd.larger(high, scaled), simd.smaller(low, scaled)
    most, least = simd.largest(high), -simd.largest(0 - low)
    middles[row], rows.scales[row] = (
        _HALF * (most + least),
        (_HALF * (most - least) + _TINY) / _REACH,
    )
    middle, factor = middles[row], np.float32(1) / rows.scales[row]
    for at in range(0, len(gain), simd.REALS):
        scaled = (simd.load_reals(values, at) - simd.load_reals(centre, at)) * simd.load_reals(
            gain, at
        )
        simd.store_reals(narrow, at, (scaled - middle) * factor + _ROUNDED_ZERO)


@routine
def _finish(linear: Linear, results: Floats, middle: float) -> None:
    for at in range(0, len(linear.bias), simd.REALS):
        offset = simd.load_reals(linear.bias, at) + simd.load_reals(linear.totals, at) * middle
        simd.store_reals(results, at, simd.load_reals(results, at) + offset)


@kernel
def _apply(
    linear: Linear, inputs: FloatRows, count: int, rows: Rows, middles: Floats, results: FloatRows
) -> None:
    panels = linear.matrix.panels
    size = panels.shape[1] * panels.shape[2] * panels.shape[3]
    for first in range(0, count, _ROWS_TOGETHER):
        rows_now, part = min(_ROWS_TOGETHER, count - first), results[first:]
        for row in range(rows_now):
            _narrow(linear, inputs[first + row], rows, middles, row)
        tiles = (rows_now + TILE_ROWS - 1) // TILE_ROWS
        share = (size // CACHE_LINE + tiles - 1) // tiles * CACHE_LINE
        for panel in range(len(panels)):
            for tile in range(tiles):
                # Each tile fetches its share of the next panel from memory.
                start = (panel + 1) * size + tile * share
                for at in range(start, min(start + share, len(panels) * size), CACHE_LINE):
                    simd.prefetch(panels, at)
                multiply_tile(rows, tile * TILE_ROWS, linear.matrix, panel, part)
        for row in range(rows_now):
            _finish(linear, part[row], middles[row])
