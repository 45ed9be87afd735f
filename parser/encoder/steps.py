"""The steps of a transformer between its linear maps, with the same floats on any processor."""

import math
from typing import Any, NamedTuple

from arcloom.parser.compiler import simd
from arcloom.parser.compiler.arrays import FloatRows, Floats, Ints
from arcloom.parser.compiler.kernels import kernel, routine

QUERIES_TOGETHER = 4
_LEAST_EXPONENT, _SQUARINGS = -30.0, 8
# GELU is x Φ(x). Within ±_GELU_REACH, Φ(x) - 1/2 is x times this polynomial of x², to 0.0004.
_GELU_REACH = 3.75
_G0 = 0.39781731
_G1 = -0.063951536
_G2 = 0.0082932525
_G3 = -0.00068022182
_G4 = 3.088218e-05
_G5 = -5.8415322e-07


class Norm(NamedTuple):
    """A layer normalisation over the first `size` numbers of a row. The others are zero."""

    gain: Floats
    bias: Floats
    size: int
    epsilon: float


@kernel
def add_and_normalise(norm: Norm, states: FloatRows, added: FloatRows, count: int) -> None:
    """Each state becomes the normalised sum of itself and what is added."""
    for row in range(count):
        state, sums = states[row], simd.reals_of(0)
        squares = sums
        for at in range(0, len(norm.gain), simd.REALS):
            summed = simd.load_reals(state, at) + simd.load_reals(added[row], at)
            simd.store_reals(state, at, summed)
            sums, squares = sums + summed, squares + summed * summed
        mean = simd.sum_of(sums) / norm.size
        factor = 1 / math.sqrt(
            max(simd.sum_of(squares) / norm.size - mean * mean, 0) + norm.epsilon
        )
        for at in range(0, len(norm.gain), simd.REALS):
            summed = (simd.load_reals(state, at) - mean) * factor * simd.load_reals(norm.gain, at)
            simd.store_reals(state, at, summed + simd.load_reals(norm.bias, at))


@kernel
def activate(values: FloatRows, count: int, width: int) -> None:
    """GELU, in place."""
    for row in range(count):
        row_values = values[row]
        for at in range(0, width, simd.REALS):
            x = simd.larger(simd.load_reals(row_values, at), -_GELU_REACH)
            near = simd.smaller(x, _GELU_REACH)
            y = near * near
            odd = (_G0 + y * _G1) + y * y * ((_G2 + y * _G3) + y * y * (_G4 + y * _G5))
            simd.store_reals(row_values, at, x * (0.5 + near * odd))


@kernel
def accumulate(states: FloatRows, count: int, total: FloatRows) -> None:
    """Add the first states to the total."""
    for row in range(count):
        state, total_row = states[row], total[row]
        for column in range(len(total_row)):
            total_row[column] += state[column]


@routine
def _exp(x: Any) -> Any:
    """For numbers up to zero: a short series for a small part of x, squared again and again."""
    part = simd.larger(x, _LEAST_EXPONENT) * (1 / (1 << _SQUARINGS))
    result = 1 + part * (1 + part * (0.5 + part * (1 / 6)))
    for _ in range(_SQUARINGS):
        result = result * result
    return result


@routine
def _score(
    queries: FloatRows, column: int, keys: FloatRows, length: int, scores: FloatRows
) -> None:
    """QUERIES_TOGETHER queries, from a column of their rows, against `keys[dimension, subword]`."""
    for at in range(0, length, simd.REALS):
        a = b = c = d = simd.reals_of(0)
        for dimension in range(len(keys)):
            key, dimension_column = simd.load_reals(keys[dimension], at), column + dimension
            a, b = a + key * queries[0, dimension_column], b + key * queries[1, dimension_column]
            c, d = c + key * queries[2, dimension_column], d + key * queries[3, dimension_column]
        simd.store_reals(scores[0], at, a)
        simd.store_reals(scores[1], at, b)
        simd.store_reals(scores[2], at, c)
        simd.store_reals(scores[3], at, d)


@routine
def _softmax(scores: Floats, length: int) -> None:
    for at in range(length, length + -length % simd.REALS):
        scores[at] = -1e30
    highest, total = simd.load_reals(scores, 0), simd.reals_of(0)
    for at in range(simd.REALS, length, simd.REALS):
        highest = simd.larger(highest, simd.load_reals(scores, at))
    best = simd.largest(highest)
    for at in range(0, length, simd.REALS):
        weights = _exp(simd.load_reals(scores, at) - best)
        simd.store_reals(scores, at, weights)
        total = total + weights
    factor = 1 / simd.sum_of(total)
    for at in range(0, length, simd.REALS):
        simd.store_reals(scores, at, simd.load_reals(scores, at) * factor)


@routine
def _mix(
    shares: FloatRows, rows: FloatRows, ends: FloatRows, value: int, results: FloatRows, column: int
) -> None:
    """REALS columns of the rows' and the ends' values, as QUERIES_TOGETHER queries share them."""
    a = b = c = d = simd.reals_of(0)
    for subword in range(len(rows)):
        subword_values = simd.load_reals(rows[subword], value)
        a, b = a + subword_values * shares[0, subword], b + subword_values * shares[1, subword]
        c, d = c + subword_values * shares[2, subword], d + subword_values * shares[3, subword]
    for end in range(len(ends)):
        subword_values = simd.load_reals(ends[end], ends.shape[1] // 2 + column)
        subword = len(rows) + end
        a, b = a + subword_values * shares[0, subword], b + subword_values * shares[1, subword]
        c, d = c + subword_values * shares[2, subword], d + subword_values * shares[3, subword]
    simd.store_reals(results[0], column, a)
    simd.store_reals(results[1], column, b)
    simd.store_reals(results[2], column, c)
    simd.store_reals(results[3], column, d)


@kernel
def attend(
    rows: FloatRows,
    starts: Ints,
    ends: FloatRows,
    heads: int,
    keys: FloatRows,
    scores: FloatRows,
    results: FloatRows,
) -> None:
    """Attention within each sequence. A row has all heads' queries, then keys, then values.
    All sequences also attend to the `ends`, which have only keys and values.

    The last queries of a sequence may spill into the next one's results, which are written later.
    """
    size = len(keys)
    for sequence in range(len(starts) - 1):
        first, length = starts[sequence], starts[sequence + 1] - starts[sequence]
        sequence_rows = rows[first : first + length]
        for column in range(0, heads * size, size):
            for subword in range(length):
                key = sequence_rows[subword, heads * size + column :]
                for dimension in range(size):
                    keys[dimension, subword] = key[dimension]
            for end in range(len(ends)):
                for dimension in range(size):
                    keys[dimension, length + end] = ends[end, column + dimension]
            for query in range(first, first + length, QUERIES_TOGETHER):
                _score(rows[query:], column, keys, length + len(ends), scores)
                for row in range(QUERIES_TOGETHER):
                    _softmax(scores[row], length + len(ends))
                for at in range(column, column + size, simd.REALS):
                    _mix(scores, sequence_rows, ends, 2 * heads * size + at, results[query:], at)
