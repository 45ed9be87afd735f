"""The layers that the parser's and the segmenter's networks are built of, in torch."""

from typing import Any

import numpy as np
import torch
from numpy.typing import NDArray
from torch import Tensor, nn

from arcloom.parser.compiled.arrays import Ints
from arcloom.parser.network.lstm import DIRECTIONS


def parameter(shape: tuple[int, ...], deviation: float) -> nn.Parameter:
    """Normally distributed weights."""
    return nn.Parameter(torch.randn(shape) * deviation)


def dropout(values: Tensor, rate: float) -> Tensor:
    """Dropout from 16 random bits a value: torch's own spends most of its time on drawing."""
    if not rate:
        return values
    bits = torch.empty(-(-values.numel() // 4), dtype=torch.int64, device=values.device)
    chance = bits.random_(-(2**63), None).view(torch.int16)[: values.numel()]
    kept = chance.view(values.shape) >= int((rate - 0.5) * 2**16)
    return values * (kept.to(values.dtype) / (1 - rate))


def word_grid(starts: Ints) -> tuple[NDArray[Any], NDArray[Any]]:
    """The word at each `[sentence, position]`, and whether there is one."""
    lengths = np.diff(starts)
    present = np.arange(lengths.max()) < lengths[:, None]
    return np.where(present, starts[:-1, None] + np.arange(lengths.max()), 0), present


class BiLstm(nn.Module):
    """Gives the sum of all layers' states. Each layer reads the sum of those below it."""

    def __init__(self, inputs: int, size: int, layers: int, rates: tuple[float, float]) -> None:
        """`rates` are the dropout of the states, and that of the recurrent weights."""
        super().__init__()
        self._size, self._layers, self._rates = size, layers, rates
        self.lstms = nn.ModuleList(
            nn.LSTM(2 * size if layer else inputs, size)
            for layer in range(layers)
            for _ in DIRECTIONS
        )
        for lstm in self.lstms:
            _initialise(dict(lstm.named_parameters()))

    def forward(self, words: Tensor, starts: Ints) -> Tensor:
        """Each direction gets the sentences padded at its own end, which torch runs fastest."""
        grid, present = word_grid(starts)
        sentence, step = np.nonzero(present)
        lengths = np.diff(starts)
        backwards = np.where(present, (starts[:-1] + starts[1:] - 1)[:, None] - grid, 0)
        gathers = [torch.from_numpy(o.T.flatten()).to(words.device) for o in (grid, backwards)]
        scatters = [
            torch.from_numpy(steps * len(lengths) + sentence).to(words.device)
            for steps in (step, lengths[sentence] - 1 - step)
        ]
        if torch.is_autocast_enabled(words.device.type):
            words = words.to(torch.get_autocast_dtype(words.device.type))
        total: Tensor | int = 0
        for layer in range(self._layers):
            states = []
            for direction, (gather, scatter) in enumerate(zip(gathers, scatters, strict=True)):
                inputs = words.index_select(0, gather).view(-1, len(lengths), words.shape[1])
                outputs = self._run(self.lstms[2 * layer + direction], inputs)
                states.append(outputs.flatten(0, 1).index_select(0, scatter))
            total = torch.cat(states, dim=1) + total
            words = dropout(total, self._rates[0] * self.training)
        return words

    def export(self, prefix: str) -> dict[str, Tensor]:
        """The weights under their names in a model file."""
        tensors = {}
        for number, lstm in enumerate(self.lstms):
            name, own = f"{prefix}lstm.{number // 2}.{DIRECTIONS[number % 2]}", lstm.state_dict()
            tensors[f"{name}.incoming"] = own["weight_ih_l0"]
            tensors[f"{name}.recurrent"] = own["weight_hh_l0"]
            tensors[f"{name}.bias"] = own["bias_ih_l0"] + own["bias_hh_l0"]
        return tensors

    def _run(self, lstm: nn.Module, inputs: Tensor) -> Tensor:
        """One direction of a layer, with some of its recurrent weights dropped."""
        incoming, recurrent, *biases = (weights.to(inputs.dtype) for weights in lstm.parameters())
        weights = [incoming, dropout(recurrent, self._rates[1] * self.training), *biases]
        start = inputs.new_zeros(1, inputs.shape[1], self._size)
        return torch.lstm(inputs, (start, start), weights, True, 1, 0.0, True, False, False)[0]


@torch.no_grad()
def _initialise(lstm: dict[str, nn.Parameter]) -> None:
    """Weights that let a signal through a stack of layers from the first update on."""
    incoming = lstm["weight_ih_l0"]
    incoming.normal_(std=1.5 * incoming.shape[1] ** -0.5)
    lstm["bias_hh_l0"].zero_()
    lstm["bias_ih_l0"].zero_()
