"""How strongly two values go together, and how much two corpora differ in a count."""

import numpy as np
from numpy.typing import NDArray

Counts = NDArray[np.float64]
MEASURES = ("logdice", "pmi", "t", "ll")
# Stands for a count of 0 in a ratio, as in Hardie (2014).
_ABSENT = 0.5


def _log_likelihood(*cells: tuple[Counts, Counts]) -> Counts:
    """G², from each cell's observed and expected count."""
    with np.errstate(divide="ignore", invalid="ignore"):
        terms = [np.where(seen > 0, seen * np.log(seen / expected), 0) for seen, expected in cells]
    total: Counts = np.maximum(2 * np.sum(terms, axis=0), 0)
    return total


def association(measure: str, both: Counts, first: Counts, second: Counts, total: float) -> Counts:
    """Of pairs that are counted `both` together, among a `total` of pairs, of which so many have
    their `first` value and so many their `second`.

    logDice is Rychlý's (2008), and the log-likelihood is Dunning's (1993).
    """
    expected = first * second / total
    found: Counts
    if measure == "logdice":
        found = 14 + np.log2(2 * both / (first + second))
    elif measure == "pmi":
        found = np.log2(both / expected)
    elif measure == "t":
        found = (both - expected) / np.sqrt(both)
    else:
        found = _log_likelihood(
            (both, expected),
            (first - both, first - expected),
            (second - both, second - expected),
            (total - first - second + both, total - first - second + expected),
        )
    return found


def keyness(
    count: Counts, size: Counts, other: Counts, other_size: Counts
) -> tuple[Counts, Counts]:
    """The log-likelihood of Rayson and Garside (2000), and the binary logarithm of the ratio of
    the relative frequencies, for counts in two corpora of some sizes."""
    rate = (count + other) / (size + other_size)
    ratio = (np.maximum(count, _ABSENT) / size) / (np.maximum(other, _ABSENT) / other_size)
    return _log_likelihood((count, rate * size), (other, rate * other_size)), np.log2(ratio)
