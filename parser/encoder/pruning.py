"""Choosing the parts of an encoder that a treebank needs, so that the rest need not be computed.

An attention head or a feed-forward unit matters by how much its share of a layer's result varies
from subword to subword. The others are replaced by their mean (An and others 2024). So are the
subwords that open and close each sequence: they are attended to, but hardly depend on the text.
"""

from collections.abc import Iterable
from functools import partial

import numpy as np

from arcloom.parser.compiler.arrays import Doubles, FloatRows, Ints
from arcloom.parser.encoder.linear import Moments, exact_products
from arcloom.parser.encoder.record import Kept
from arcloom.parser.encoder.transformer import Sublayer, Transformer
from arcloom.parser.network.matrices import PADDING

# The shares of heads and of units that the last layers keep. Whatever is lost in an earlier layer
# is lost to all that follow, so those stay whole.
_SHARES = (1, 0.9, 1, 0.6, 1, 0, 0, 0)


def choose_kept(transformer: Transformer, batches: Iterable[tuple[Ints, Ints]]) -> tuple[Kept, ...]:
    """For each of the `Transformer.sublayers`, from a sample of sequences. The choice is the same
    on any processor."""
    sublayers, (opening, closing) = transformer.sublayers, map(len, transformer.ends)
    inner = {sublayer.number: Moments(sublayer.parts * sublayer.size) for sublayer in sublayers}
    at_ends = {
        sublayer.number - 1: [Moments(transformer.width) for _ in range(opening + closing)]
        for sublayer in sublayers[::2]
    }

    def watch(ends: list[Ints], number: int, inputs: FloatRows) -> None:
        if number in inner:
            inner[number].add(np.delete(inputs, np.array(ends, np.int32).ravel(), axis=0))
        for moments, rows in zip(at_ends.get(number, ()), ends, strict=False):
            moments.add(inputs[rows])

    for subwords, starts in batches:
        ends = [starts[:-1]] * opening + [starts[1:] - 1] * closing
        transformer.watched(subwords, starts, partial(watch, ends))
    # The lower half stays whole even in a shallow encoder.
    last = _SHARES[max(len(_SHARES) - transformer.depth // 2 * 2, 0) :]
    every = [1.0] * (len(sublayers) - len(last)) + list(last)
    return tuple(
        _kept(
            transformer,
            sublayer,
            share,
            inner[sublayer.number],
            at_ends.get(sublayer.number - 1, []),
        )
        for sublayer, share in zip(sublayers, every, strict=True)
    )


def _kept(
    transformer: Transformer, sublayer: Sublayer, share: float, inner: Moments, ends: list[Moments]
) -> Kept:
    weights, (mean, deviation) = transformer.read_map(sublayer.number)[0], inner.found()
    worth = (
        (deviation**2 * _reach(weights, sublayer.gain)).reshape(sublayer.parts, -1).cumsum(1)[:, -1]
    )
    step = max(PADDING // sublayer.size, 1)
    count = max(round(share * sublayer.parts / step), 1) * step if share < 1 else sublayer.parts
    is_kept = np.zeros(sublayer.parts, np.bool_)
    is_kept[np.argsort(-worth, kind="stable")[:count]] = True
    inputs = is_kept.repeat(sublayer.size)
    fixed = np.zeros((len(ends), 2 * inputs.sum()))
    for row, moments in zip(fixed, ends, strict=True):
        into, bias = transformer.read_map(sublayer.number - 1)
        row[:] = (
            (exact_products(into, moments.found()[0]) + bias).reshape(3, -1)[1:, inputs].ravel()
        )
    return Kept.of(is_kept, exact_products(weights, mean * ~inputs), fixed)


def _reach(weights: FloatRows, gain: Doubles) -> Doubles:
    """The squared length of each input's weights, after the normalisation's `gain`."""
    return exact_products(np.ascontiguousarray((weights * weights).T), gain * gain)
