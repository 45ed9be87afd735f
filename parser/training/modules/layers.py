"""The layers that the parser's and the segmenter's networks are built of, in torch."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import torch
from numpy.typing import NDArray
from torch import Tensor, nn

from arcloom.parser.compiler.arrays import ByteRows, Ints, Weights
from arcloom.parser.encoder.inputs import DEVIATION, MOST_ADDED
from arcloom.parser.network.lstm import DIRECTIONS, GATES, STATE_UNIT, bottleneck_of
from arcloom.parser.network.matrices import SHORT_LIMIT, ZERO
from arcloom.parser.network.quantization import exact
from arcloom.parser.training.modules.operations import Recur, dropout, linear

# The maps from the encoder have many inputs, and so learn more slowly than the rest.
_MAP_SCALE, _MAPS = 0.2, ("incoming", "outgoing")
_WIDEST = SHORT_LIMIT / STATE_UNIT


def parameter(shape: tuple[int, ...], deviation: float) -> nn.Parameter:
    """Normally distributed weights."""
    return nn.Parameter(torch.randn(shape) * deviation)


def word_grid(starts: Ints) -> tuple[NDArray[Any], NDArray[Any]]:
    """The word at each `[sentence, position]`, and whether there is one."""
    lengths = np.diff(starts)
    present = np.arange(lengths.max()) < lengths[:, None]
    return np.where(present, starts[:-1, None] + np.arange(lengths.max()), 0), present


class BiLstm(nn.Module):
    """Gives the sum of all layers' states. Each layer reads the sum of those below it."""

    def __init__(
        self, inputs: int, size: int, layers: int, rates: tuple[float, float], bottleneck: int = 0
    ) -> None:
        """`rates` are the dropout of the states, and that of the recurrent weights."""
        super().__init__()
        self._rates = rates
        width = bottleneck or 2 * size
        self.layers = nn.ModuleList(_Layer(width if n else inputs, size) for n in range(layers))
        self.bottlenecks = nn.ParameterList(
            parameter((width, 2 * size), (2 * size) ** -0.5)
            for _ in range(layers * bool(bottleneck))
        )

    def forward(
        self,
        words: Tensor,
        starts: Ints,
        added: Tensor | None = None,
        shifts: Sequence[Tensor] = (),
    ) -> Tensor:
        """`[words, bottleneck or 2 * size]`. What is `added` bypasses the layers. Each layer's
        input may get one of the `shifts`."""
        total: Tensor | int = 0
        for number, layer in enumerate(self.layers):
            words = words + shifts[number] if shifts else words
            total = layer(words, starts, self._rates[1] * self.training) + total
            if added is not None and layer is self.layers[-1]:
                total = total + added
            words = dropout(total, self._rates[0] * self.training)
            if self.bottlenecks:
                words = linear(words, self.bottlenecks[number]).clamp(-_WIDEST, _WIDEST)
        return words

    def export(self, prefix: str) -> dict[str, Tensor]:
        """The weights under their names in a model file, not as copies."""
        return {
            f"{prefix}lstm.{number}.{direction}.{name}": weights
            for number, layer in enumerate(self.layers)
            for name, both in layer.named_parameters()
            for direction, weights in zip(DIRECTIONS, both.detach(), strict=True)
        } | {
            bottleneck_of(prefix, n): bottleneck.detach()
            for n, bottleneck in enumerate(self.bottlenecks)
        }


class PretrainedMaps(nn.Module):
    """From the encoder's vectors to what they add to a BiLSTM's input, and to its states."""

    def __init__(self, width: int, inputs: int, states: int, rate: float) -> None:
        super().__init__()
        self._rate, self._sizes = rate, [inputs, states]
        self.both = parameter((inputs + states, width), 0.3 * width**-0.5 / _MAP_SCALE)

    def forward(self, vectors: ByteRows) -> tuple[Tensor, Tensor]:
        """For standardised vectors."""
        values = torch.from_numpy(vectors).to(self.both.device).float().sub_(ZERO)
        values = dropout(values.mul_(_MAP_SCALE / DEVIATION), self._rate * self.training)
        incoming, outgoing = linear(values, self.both).split(self._sizes, dim=1)
        return incoming, outgoing.clamp(-MOST_ADDED, MOST_ADDED)

    def export(self, prefix: str) -> dict[str, Tensor]:
        """The weights under their names in a model file."""
        parts = (self.both.detach() * _MAP_SCALE).split(self._sizes)
        return {f"{prefix}pretrained.{name}": part for name, part in zip(_MAPS, parts, strict=True)}

    def inherit(self, weights: Weights, prefix: str) -> None:
        """Start from a model's weights."""
        parts = [torch.from_numpy(exact(weights, f"{prefix}pretrained.{name}")) for name in _MAPS]
        self.both.detach().copy_(torch.cat(parts) / _MAP_SCALE)


class _Layer(nn.Module):
    """The first dimension of its weights is the direction."""

    def __init__(self, inputs: int, size: int) -> None:
        super().__init__()
        # Weights this large let a signal through a stack of layers from the first update on.
        self.incoming = parameter((2, GATES * size, inputs), 1.5 * inputs**-0.5)
        self.recurrent = parameter((2, GATES * size, size), (3 * size) ** -0.5)
        self.bias = parameter((2, GATES * size), 0.0)

    def forward(self, words: Tensor, starts: Ints, rate: float) -> Tensor:
        recurrent = dropout(self.recurrent, rate)
        if words.device.type != "cpu":
            return self.by_torch(words, starts, recurrent)
        weights = self.incoming, recurrent, self.bias
        states: Tensor = Recur.apply(words, starts, *weights)  # type: ignore[no-untyped-call]
        return states

    def by_torch(self, words: Tensor, starts: Ints, recurrent: Tensor) -> Tensor:
        """Each direction gets the sentences padded at its own end."""
        (grid, present), lengths, states = word_grid(starts), np.diff(starts), []
        sentence, step = np.nonzero(present)
        backwards = np.where(present, (starts[:-1] + starts[1:] - 1)[:, None] - grid, 0)
        ways = ((grid, step), (backwards, lengths[sentence] - 1 - step))
        start = words.new_zeros(1, len(lengths), recurrent.shape[2])
        for number, (order, steps) in enumerate(ways):
            bias = self.bias[number]
            weights = [self.incoming[number], recurrent[number], bias, torch.zeros_like(bias)]
            inputs = words[torch.from_numpy(order.T.copy())]
            outputs = torch.lstm(inputs, (start, start), weights, True, 1, 0.0, True, False, False)
            states.append(outputs[0][torch.from_numpy(steps), torch.from_numpy(sentence)])
        return torch.cat(states, dim=1)
