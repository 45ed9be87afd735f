"""Logistic regression over hashed features, by AdaGrad."""

import math

import numpy as np

from arcloom.parser.compiler.arrays import Flags, Floats, IntRows, Ints, SignedBytes
from arcloom.parser.compiler.kernels import kernel
from arcloom.parser.features.vocabulary import mix

_EPOCHS, _RATE, _DROPOUT = 12, 0.1, 0.2
# The larger the sum of its squared errors so far, the less a weight moves.
_FIRST_SQUARES, _OLD_SQUARES = 3.0, 6.0


def regression(
    features: IntRows,
    used: int,
    targets: Flags,
    start: SignedBytes,
    unit: int,
    random: np.random.Generator,
) -> SignedBytes:
    """Weights in steps of 1 / `unit`, as the `start` has them. Of each row, so many are `used`."""
    weights = (start / unit).astype(np.float32)
    squares = np.where(weights == 0, _FIRST_SQUARES, _OLD_SQUARES).astype(np.float32)
    for _ in range(_EPOCHS):
        order, seed = random.permutation(len(targets)).astype(np.int32), int(random.integers(2**62))
        _descend(features, used, targets, order, seed, weights, squares)
    return np.asarray(np.rint(weights * unit).clip(-127, 127), np.int8)


@kernel
def _descend(
    features: IntRows,
    used: int,
    targets: Flags,
    order: Ints,
    seed: int,
    weights: Floats,
    squares: Floats,
) -> None:
    """One epoch. Each example hides some of its features, so that the others learn too."""
    for gap in order:
        score, shown = 0.0, 0
        for place in range(used):
            if mix(mix(seed, gap), place) & 255 >= 256 * _DROPOUT:
                score, shown = score + weights[features[gap, place]], shown | 1 << place
        error = targets[gap] - 0.5 - 0.5 * math.tanh(0.5 * score)
        for place in range(used * (abs(error) > 1e-4)):
            if shown >> place & 1:
                row = features[gap, place]
                squares[row] += error * error
                weights[row] += _RATE * error / math.sqrt(squares[row])
