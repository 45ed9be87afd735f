"""The tagger's layers in torch. `arcloom.parser.tagger` computes the same at parse time."""

import numpy as np
import torch
from torch import Tensor, nn

from arcloom.parser.compiler.arrays import Ints, ints, starts_of
from arcloom.parser.models.description import Description
from arcloom.parser.training.modules.layers import parameter
from arcloom.parser.training.modules.operations import dropout, linear, sum_bags, sum_rows


class TaggerLayers(nn.Module):
    """Scores the analyses from a BiLSTM's states, or else from a window of word vectors.

    An analysis's weights are the sum of those of its parts: its UPOS, its XPOS, each value of its
    FEATS, and itself. So a rare analysis learns from all that resemble it.
    """

    def __init__(self, description: Description) -> None:
        super().__init__()
        self._config, shapes = description.config, description.shapes()
        numbers: dict[tuple[int, str], int] = {}
        parts = [
            [
                (0, upos),
                (1, xpos),
                (2, str(analysis_number)),
                *((3, value) for value in feats.split("|")),
            ]
            for analysis_number, (upos, xpos, feats) in enumerate(description.analyses)
        ]
        flat = ints(
            numbers.setdefault(part, len(numbers))
            for analysis_parts in parts
            for part in analysis_parts
        )
        self._parts_of = flat, starts_of(map(len, parts))
        self.own_parts = [numbers[2, str(number)] for number in range(len(parts))]
        self.parts = parameter((len(numbers), shapes["tagger.output"][1]), 0.01)
        self.output_bias = parameter(shapes["tagger.output_bias"], 0.0)
        if not self._config.layers:
            window, _, width = shapes["tagger.slots"]
            self.slots = parameter(shapes["tagger.slots"], (window * width) ** -0.5)
            self.edges = parameter(shapes["tagger.edges"], 0.05)
            self.bias = parameter(shapes["tagger.bias"], 0.0)

    def forward(self, words: Tensor, starts: Ints) -> Tensor:
        """`[words, analyses]`"""
        inputs = words if self._config.layers else self._windows(words, starts)
        return linear(inputs, self._output()) + self.output_bias

    def export(self) -> dict[str, Tensor]:
        """The weights under their names in a model file."""
        named: dict[str, Tensor] = {
            name: weights for name, weights in self.named_parameters() if name != "parts"
        }
        # What all analyses share decides nothing, so it drifts, and would use up the scores' range.
        named["output"] = self._output() - self._output().mean(dim=0)
        named["output_bias"] = self.output_bias - self.output_bias.mean()
        return {f"tagger.{name}": tensor for name, tensor in named.items()}

    def _output(self) -> Tensor:
        return sum_bags(self.parts, *self._parts_of)

    def _windows(self, words: Tensor, starts: Ints) -> Tensor:
        reach, (window, hidden, _) = self._config.tagger_window, self.slots.shape
        projected = linear(words, self.slots.flatten(0, 1))
        table = torch.cat([self.edges[:1].flatten(1), projected])
        seen = np.arange(len(words))[:, None] + np.arange(-reach, reach + 1)
        first, stop = (
            np.repeat(ends, np.diff(starts))[:, None] for ends in (starts[:-1], starts[1:])
        )
        rows = np.where((first <= seen) & (seen < stop), seen + 1, 0) * window + np.arange(window)
        sums = sum_rows(table.view(-1, hidden), rows) + self.bias
        return dropout(sums.relu(), self._config.dropout * self.training)
