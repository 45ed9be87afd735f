"""Operations with gradients: by the kernels on a CPU, and by torch on other devices."""

from typing import Any

import numpy as np
import torch
from torch import Tensor
from torch.nn import functional

from arcloom.parser.compiler.arrays import FloatRows, IntRows, Ints
from arcloom.parser.training.modules.kernels import recurrence, rows

# Torch generates code for each new shape of a product in bfloat16, which takes as long as the
# product. So the number of rows is rounded up.
_ROWS_TOGETHER = 32


def as_array(tensor: Tensor) -> FloatRows:
    """A tensor as kernels take it."""
    return tensor.detach().float().cpu().contiguous().numpy()


def dropout(values: Tensor, rate: float) -> Tensor:
    """Torch's own dropout spends most of its time on drawing random numbers."""
    if not rate or values.device.type != "cpu":
        return functional.dropout(values, rate) if rate else values
    mask = torch.empty(values.shape)
    rows.fill_mask(int(torch.randint(2**31, ())), rate, mask.numpy().ravel())
    return values * mask


def linear(inputs: Tensor, weights: Tensor) -> Tensor:
    """`inputs @ weights.T` in single precision, whatever precision autocast computes it in."""
    if not torch.is_autocast_enabled("cpu"):
        return functional.linear(inputs, weights).float()
    products: Tensor = _Linear.apply(inputs, weights)  # type: ignore[no-untyped-call]
    return products


def _rounded(values: Tensor, precision: torch.dtype) -> Tensor:
    if precision == torch.float32:
        return values
    count, width = values.shape
    result = torch.empty(count + -count % _ROWS_TOGETHER, width, dtype=precision)
    result[:count], result[count:] = values, 0
    return result


class _Linear(torch.autograd.Function):
    @staticmethod
    def forward(context: Any, inputs: Tensor, weights: Tensor) -> Tensor:
        context.notes = left, right = _rounded(inputs, torch.bfloat16), weights.bfloat16()
        return (left @ right.T)[: len(inputs)].float()

    @staticmethod
    def backward(context: Any, *gradients: Tensor) -> tuple[Tensor | None, Tensor]:
        (inputs, weights), of_products = context.notes, _rounded(gradients[0], torch.bfloat16)
        of_inputs = (
            (of_products @ weights)[: len(gradients[0])] if context.needs_input_grad[0] else None
        )
        return of_inputs, of_products.T @ inputs


def sum_bags(table: Tensor, members: Ints, starts: Ints) -> Tensor:
    """Sum `b` is that of the table's rows `members[starts[b] : starts[b + 1]]`."""
    if table.device.type == "cpu":
        sums: Tensor = _SumBags.apply(table, members, starts)  # type: ignore[no-untyped-call]
        return sums
    indices, offsets = (torch.from_numpy(a).to(table.device) for a in (members, starts[:-1]))
    return functional.embedding_bag(indices, table, offsets, mode="sum")


def sum_rows(table: Tensor, members: IntRows) -> Tensor:
    """`sum_bags`, for bags of one size."""
    starts = np.arange(0, members.size + 1, members.shape[1], dtype=np.int32)
    return sum_bags(table, members.astype(np.int32).ravel(), starts)


class _SumBags(torch.autograd.Function):
    @staticmethod
    def forward(context: Any, table: Tensor, members: Ints, starts: Ints) -> Tensor:
        sums = torch.empty(len(starts) - 1, table.shape[1])
        rows.sum_bags(as_array(table), members, starts, sums.numpy())
        context.notes = table.shape, members, starts
        return sums

    @staticmethod
    def backward(context: Any, *of_sums: Tensor) -> tuple[Tensor | None, ...]:
        shape, members, starts = context.notes
        of_table = torch.zeros(shape)
        rows.spread(as_array(of_sums[0]), members, starts, of_table.numpy())
        return of_table, None, None


class Recur(torch.autograd.Function):
    """A BiLSTM layer's states, on a CPU. The first dimension of its weights is the direction."""

    @staticmethod
    def forward(
        context: Any, words: Tensor, starts: Ints, incoming: Tensor, recurrent: Tensor, bias: Tensor
    ) -> Tensor:
        precision = torch.bfloat16 if torch.is_autocast_enabled("cpu") else torch.float32
        inputs, both = _rounded(words, precision), incoming.flatten(0, 1).to(precision)
        products, weights, biases = map(
            as_array, ((inputs @ both.T)[: len(words)], recurrent, bias)
        )
        states = torch.empty(len(words), 2 * recurrent.shape[2])
        passes = [
            recurrence.run_forward(weights[n], biases[n], products, starts, bool(n), states.numpy())
            for n in range(2)
        ]
        context.notes = inputs, both, weights, passes, products
        return states

    @staticmethod
    def backward(context: Any, *gradients: Tensor) -> tuple[Tensor | None, ...]:
        (inputs, both, weights, passes, room), of_states = context.notes, as_array(gradients[0])
        for direction, recurrent in zip(passes, weights, strict=True):
            recurrence.run_back(direction, recurrent, of_states, room)
        of_gates = _rounded(torch.from_numpy(room), both.dtype)
        of_recurrent = [
            half.T @ _rounded(torch.from_numpy(lstm_pass.earlier_states), both.dtype)
            for half, lstm_pass in zip(of_gates.chunk(2, dim=1), passes, strict=True)
        ]
        return (
            (of_gates @ both)[: len(of_states)],
            None,
            (of_gates.T @ inputs).unflatten(0, (2, -1)),
            torch.stack(of_recurrent),
            torch.from_numpy(room).sum(dim=0).view(2, -1),
        )
