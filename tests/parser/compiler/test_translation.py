"""Compiled code means what the same Python means."""

import ctypes
import math
from typing import NamedTuple

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from arcloom.parser.compiler import builder, libraries
from arcloom.parser.compiler.arrays import Doubles, Hashes, HashRows
from arcloom.parser.compiler.kernels import routine
from arcloom.parser.compiler.translation.values import KernelError


class Pair(NamedTuple):
    rows: HashRows
    step: int


@routine
def ordered(a: int, b: int) -> tuple[int, int]:
    if a > b:
        a, b = b, a
    return a, b


@routine
def arithmetic(a: int, b: int, whole: Hashes, real: Doubles) -> int:
    whole[0], whole[1] = ordered(a, b)
    if b:
        whole[2], whole[3], real[0] = a // b, a % b, a / b
    whole[4] = (a << 3 ^ b >> 2) & -a | abs(b)
    whole[5] = min(a, b) - max(a, -b) * (a < b <= 7)
    whole[6] = (a > 0 and b > 0) + 2 * (a > 0 or not b)
    whole[7] = int(a * 0.3)
    widened = 1
    widened += 0.5 * a
    real[1] = math.exp(widened / 1000) if a != b else -widened
    return a - b


@routine
def loops(pair: Pair, limit: int) -> int:
    total = 0
    for row in range(len(pair.rows) - 1, -1, -1):
        for value in pair.rows[row, 1:]:
            if value < 0:
                continue
            if value > limit:
                break
            total += value
        at = 0
        while at < pair.rows.shape[1] and pair.rows[row, at] != limit:
            pair.rows[row, at] += total
            at += pair.step
    return total


@routine
def allocates(count: int) -> int:
    return len([0] * count)


@pytest.fixture(scope="module")
def compiled():
    engine = libraries.load([builder.build([arithmetic, loops])])
    entry = ctypes.PYFUNCTYPE(ctypes.c_int64, ctypes.py_object)
    yield lambda function: entry(engine.get_function_address(libraries.symbol_of(function)))


@given(a=st.integers(-1000, 1000), b=st.integers(-9, 9))
def test_arithmetic_is_pythons(compiled, a, b):
    ours, theirs = ((a, b, np.zeros(8, np.int64), np.zeros(2)) for _ in range(2))
    assert compiled(arithmetic)(ours) == arithmetic(*theirs)
    assert ours[2].tolist() == theirs[2].tolist() and ours[3] == pytest.approx(theirs[3])


@given(seed=st.integers(0, 99), step=st.integers(1, 3), limit=st.integers(0, 9))
def test_loops_are_pythons(compiled, seed, step, limit):
    rows = np.random.default_rng(seed).integers(-5, 12, (seed % 5, 7))
    ours, theirs = Pair(rows.copy(), step), Pair(rows.copy(), step)
    assert compiled(loops)((ours, limit)) == loops(theirs, limit)
    assert ours.rows.tolist() == theirs.rows.tolist()


@pytest.mark.parametrize(
    "rows",
    [np.zeros((2, 2), np.int32), np.zeros(2, np.int64), np.zeros((4, 4), np.int64)[:, ::2], 5],
)
def test_a_wrong_array_is_refused(compiled, rows):
    with pytest.raises((TypeError, ValueError, BufferError)):
        compiled(loops)((Pair(rows, 1), 0))


def test_what_cannot_be_compiled_is_located():
    with pytest.raises(KernelError, match=r"line \d+ of allocates"):
        builder.build([allocates])
