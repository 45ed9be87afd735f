"""The embeddings in training. A batch uses few of them, so only those are updated.

Adam's momentum and weight decay move the others too. A row gets those moves when it is next used.
"""

import numpy as np
import torch
from torch import Tensor

from arcloom.parser.compiler.arrays import Doubles, FloatRows, Ints
from arcloom.parser.training.modules.kernels import rows
from arcloom.parser.training.modules.operations import as_array


def bag_sums(table: FloatRows, members: Ints, starts: Ints) -> Tensor:
    """Sum `b` is that of the table's rows `members[starts[b] : starts[b + 1]]`."""
    sums = torch.empty(len(starts) - 1, table.shape[1])
    rows.sum_bags(table, members, starts, sums.numpy())
    return sums


class LazyAdam:
    """AdamW for a table, which it changes in place. `rates` has each update's learning rate."""

    _used: tuple[Tensor, Ints, Ints]

    def __init__(self, table: FloatRows, rates: Doubles, weight_decay: float) -> None:
        counts, (first, second) = np.arange(1, len(rates) + 1), rows.BETAS
        mean, squares, gradient = np.zeros((3, *table.shape), np.float32)
        self._adam = rows.Adam(
            table,
            mean,
            squares,
            gradient,
            np.zeros(len(table), np.int32),
            rates * np.sqrt(1 - second**counts) / (1 - first**counts),
            np.cumsum([0, *np.log((1 - rates * weight_decay).clip(1e-9))]),
        )
        self._updates = 0

    def sums(self, members: Ints, starts: Ints) -> Tensor:
        """`bag_sums`, by whose gradient the next `step` goes."""
        rows.catch_up(self._adam, members, self._updates)
        sums = bag_sums(self._adam.table, members, starts).requires_grad_()
        self._used = sums, members, starts
        return sums

    def step(self) -> None:
        """Make the next update."""
        sums, members, starts = self._used
        assert sums.grad is not None
        rows.spread(as_array(sums.grad), members, starts, self._adam.gradient)
        rows.descend(self._adam, members, self._updates)
        self._updates += 1

    def catch_up(self) -> None:
        """Bring the whole table up to date."""
        rows.catch_up(self._adam, np.arange(len(self._adam.table), dtype=np.int32), self._updates)

    def state(self) -> dict[str, Tensor]:
        """The table and its moments, not as copies."""
        return {n: torch.from_numpy(getattr(self._adam, n)) for n in ("table", "first", "second")}

    def restore(self, state: dict[str, Tensor], updates: int) -> None:
        """Go on from a `state` that was up to date after so many updates."""
        for name, tensor in self.state().items():
            tensor.copy_(state[name])
        self._adam.done[:] = self._updates = updates
