"""The tagger's layers in torch. `arcloom.parser.tagging` computes the same at parse time."""

import numpy as np
import torch
from torch import Tensor, nn
from torch.nn import functional

from arcloom.parser.compiled.arrays import Ints, starts_of
from arcloom.parser.description import Description
from arcloom.parser.training.layers import dropout, parameter


class TaggerLayers(nn.Module):
    """Scores the analyses from a BiLSTM's states, or else from a window of word vectors.

    An analysis's weights are the sum of those of its parts: its UPOS, its XPOS, each value of its
    FEATS, and itself. So a rare analysis learns from all that resemble it.
    """

    parts_of: Tensor
    part_starts: Tensor

    def __init__(self, description: Description) -> None:
        super().__init__()
        self._config, shapes = description.config, description.shapes()
        numbers: dict[tuple[int, str], int] = {}
        parts = [
            [(0, upos), (1, xpos), (2, str(own)), *((3, value) for value in feats.split("|"))]
            for own, (upos, xpos, feats) in enumerate(description.analyses)
        ]
        flat = [numbers.setdefault(part, len(numbers)) for own in parts for part in own]
        starts = torch.from_numpy(starts_of(map(len, parts))[:-1]).long()
        self.register_buffer("parts_of", torch.tensor(flat), persistent=False)
        self.register_buffer("part_starts", starts, persistent=False)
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
        return functional.linear(inputs, self._output(), self.output_bias[0]).float()

    def export(self) -> dict[str, Tensor]:
        """The weights under their names in a model file."""
        own: dict[str, Tensor] = {
            name: weights for name, weights in self.named_parameters() if name != "parts"
        }
        # What all analyses share decides nothing, so it drifts, and would use up the scores' range.
        own["output"] = self._output() - self._output().mean(dim=0)
        own["output_bias"] = self.output_bias - self.output_bias.mean()
        return {f"tagger.{name}": tensor for name, tensor in own.items()}

    def _output(self) -> Tensor:
        return functional.embedding_bag(self.parts_of, self.parts, self.part_starts, mode="sum")

    def _windows(self, words: Tensor, starts: Ints) -> Tensor:
        reach, (window, hidden, _) = self._config.tagger_window, self.slots.shape
        projected = functional.linear(words, self.slots.flatten(0, 1))
        table = torch.cat([self.edges[:1].flatten(1).to(projected.dtype), projected])
        seen = np.arange(len(words))[:, None] + np.arange(-reach, reach + 1)
        first, stop = (
            np.repeat(ends, np.diff(starts))[:, None] for ends in (starts[:-1], starts[1:])
        )
        rows = np.where((first <= seen) & (seen < stop), seen + 1, 0) * window + np.arange(window)
        indices = torch.from_numpy(rows).to(words.device)
        sums = functional.embedding_bag(indices, table.view(-1, hidden), mode="sum") + self.bias
        return dropout(sums.relu(), self._config.dropout * self.training)
