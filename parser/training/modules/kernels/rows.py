"""Sums of a table's rows, their gradients, dropout masks, and AdamW for the rows that were used."""

import math
from typing import NamedTuple

import numpy as np

from arcloom.parser.compiler.arrays import Doubles, FloatRows, Floats, Ints
from arcloom.parser.compiler.kernels import kernel, routine

BETAS = _FIRST, _SECOND = 0.9, 0.98
_LOG_FIRST, _LOG_SECOND = map(math.log, BETAS)
# Without a gradient, each of Adam's steps is so much of the one before.
_FADING = _FIRST / math.sqrt(_SECOND)
_LOG_FADING = math.log(_FADING)
_EPSILON, _OLD_FIRST, _NEW_FIRST, _OLD_SECOND, _NEW_SECOND = map(
    np.float32, (1e-18, _FIRST, 1 - _FIRST, _SECOND, 1 - _SECOND)
)
# After so many idle updates the moments count as zero, lest they turn into slow subnormal numbers.
_FORGOTTEN = 300
_MIXER, _OTHER_MIXER = np.int32(0x2C1B3C6D), np.int32(0x297A2D39)


class Adam(NamedTuple):
    """A table, its moments and its gradient. Row `r` has had the first `done[r]` updates.

    Update `n` has the step size `sizes[n]`. Weight decay shrinks a row by `exp(decays[n])` in the
    first `n` updates.
    """

    table: FloatRows
    first: FloatRows
    second: FloatRows
    gradient: FloatRows
    done: Ints
    sizes: Doubles
    decays: Doubles


@kernel
def sum_bags(table: FloatRows, rows: Ints, starts: Ints, sums: FloatRows) -> None:
    """Sum `b` is that of the rows from `starts[b]` on."""
    for bag in range(len(sums)):
        total = sums[bag]
        for column in range(len(total)):
            total[column] = 0
        for row in rows[starts[bag] : starts[bag + 1]]:
            values = table[row]
            for column in range(len(total)):
                total[column] += values[column]


@kernel
def spread(of_sums: FloatRows, rows: Ints, starts: Ints, of_table: FloatRows) -> None:
    """Add the gradient of `sum_bags` to that of its table."""
    for bag in range(len(of_sums)):
        of_sum = of_sums[bag]
        for row in rows[starts[bag] : starts[bag + 1]]:
            total = of_table[row]
            for column in range(len(of_sum)):
                total[column] += of_sum[column]


@kernel
def fill_mask(seed: int, rate: float, mask: Floats) -> None:
    """Zero with the chance `rate`, and else what keeps the mean at 1."""
    least, kept = np.int32(rate * (1 << 24)), np.float32(1 / (1 - rate))
    for place in range(len(mask)):
        bits = np.int32(np.int32(seed + place) * _MIXER)
        bits = np.int32(np.int32(bits ^ (bits >> 15 & 0x1FFFF)) * _OTHER_MIXER)
        bits = np.int32(np.int32(bits ^ (bits >> 16 & 0xFFFF)) * _MIXER)
        mask[place] = kept * np.float32(np.int32(bits >> 8 & 0xFFFFFF) >= least)


@routine
def _faded(log_factor: float, idle: int) -> float:
    return math.exp(log_factor * idle) * (idle < _FORGOTTEN)


@kernel
def catch_up(adam: Adam, rows: Ints, updates: int) -> None:
    """Give some rows, at once, the updates without a gradient that they have missed."""
    for row in rows:
        last = int(adam.done[row])
        if last < updates:
            idle, adam.done[row] = updates - last, updates
            steps = _FADING * (1 - _faded(_LOG_FADING, idle)) / (1 - _FADING)
            size = np.float32(adam.sizes[last] * steps)
            kept = np.float32(math.exp(adam.decays[updates] - adam.decays[last]))
            of_first = np.float32(_faded(_LOG_FIRST, idle))
            of_second = np.float32(_faded(_LOG_SECOND, idle))
            values, first, second = adam.table[row], adam.first[row], adam.second[row]
            for column in range(len(values)):
                drift = size * first[column] / math.sqrt(second[column] + _EPSILON)
                values[column] = kept * (values[column] - drift)
                first[column] *= of_first * np.float32(abs(first[column]) > _EPSILON)
                second[column] *= of_second * np.float32(second[column] > _EPSILON)


@kernel
def descend(adam: Adam, rows: Ints, update: int) -> None:
    """Give an update to some rows that have had all before it, and clear their gradient."""
    size = np.float32(adam.sizes[update])
    kept = np.float32(math.exp(adam.decays[update + 1] - adam.decays[update]))
    for row in rows:
        if adam.done[row] == update:
            adam.done[row], gradient = update + 1, adam.gradient[row]
            values, first, second = adam.table[row], adam.first[row], adam.second[row]
            for column in range(len(values)):
                slope, gradient[column] = gradient[column], 0
                first[column] = _OLD_FIRST * first[column] + _NEW_FIRST * slope
                second[column] = _OLD_SECOND * second[column] + _NEW_SECOND * slope * slope
            for column in range(len(values)):
                step = size * first[column] / math.sqrt(second[column] + _EPSILON)
                values[column] = kept * values[column] - step
