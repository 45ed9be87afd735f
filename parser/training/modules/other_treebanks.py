"""The layers that serve other treebanks in training. A model file has none of them."""

import numpy as np
import torch
from torch import Tensor, nn
from torch.nn import functional

from arcloom.parser.compiler.arrays import IntRows, Ints
from arcloom.parser.models.config import Config
from arcloom.parser.training.data.examples import NO_OUTPUT
from arcloom.parser.training.data.other_treebanks import Others
from arcloom.parser.training.modules.layers import parameter


class OtherLayers(nn.Module):
    """A vector for each of the treebanks, and a classifier of their labels, and of their tags."""

    def __init__(self, others: Others, config: Config) -> None:
        super().__init__()
        self.vectors = parameter((int(others.source.max()), config.embedding), 0.35)
        counts = others.targets.max(axis=0).clip(0) + 1
        self.outputs = nn.ModuleList(nn.Linear(config.width, int(count)) for count in counts)

    def marks(self, sources: Ints) -> Tensor:
        """What is added to each word's embedding. For the main treebank, that is nothing."""
        table = functional.pad(self.vectors, (0, 0, 1, 0))
        return table.index_select(0, self._tensor(sources))

    def loss(self, words: Tensor, targets: IntRows) -> Tensor:
        """Summed over the words that have `targets`."""
        losses = []
        for output, column_targets in zip(self.outputs, targets.T, strict=True):
            known = np.flatnonzero(column_targets != NO_OUTPUT).astype(np.int32)
            scores = output(words.index_select(0, self._tensor(known))).float()
            losses.append(
                functional.cross_entropy(
                    scores, self._tensor(column_targets[known]), reduction="sum"
                )
            )
        return torch.stack(losses).sum()

    def _tensor(self, numbers: Ints) -> Tensor:
        return torch.from_numpy(numbers).to(self.vectors.device).long()
