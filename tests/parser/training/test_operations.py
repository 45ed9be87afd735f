"""The compiled steps of training, against torch's own."""

import numpy as np
import pytest
import torch

from arcloom.parser.compiler.arrays import ints, starts_of
from arcloom.parser.training.modules.embeddings import LazyAdam
from arcloom.parser.training.modules.kernels.rows import BETAS
from arcloom.parser.training.modules.layers import BiLstm
from arcloom.parser.training.modules.operations import dropout, linear, sum_bags


def assert_alike(found, expected, inputs, tolerance):
    """Two results, and their gradients."""
    weights = torch.randn_like(expected)
    gradients = [torch.autograd.grad((item * weights).sum(), inputs) for item in (found, expected)]
    for one, right in [(found, expected), *zip(*gradients, strict=True)]:
        assert (one - right).abs().max() < tolerance * right.abs().max()


@pytest.mark.parametrize("rounded", [False, True])
@pytest.mark.parametrize("size", [5, 64])
def test_the_recurrence_and_its_gradient(size, rounded):
    torch.manual_seed(0)
    [layer], starts = BiLstm(7, size, 1, (0, 0)).layers, starts_of([3, 1, 9, 2, 2, 5, 9, 4])
    words = torch.randn(starts[-1], 7, requires_grad=True)
    with torch.autocast("cpu", torch.bfloat16, enabled=rounded):
        found = layer(words, starts, 0)
    expected = layer.by_torch(words, starts, layer.recurrent)
    assert_alike(found, expected, [words, *layer.parameters()], 0.03 if rounded else 0.01)


def test_products_in_half_precision():
    torch.manual_seed(0)
    inputs, weights = (torch.randn(rows, 9, requires_grad=True) for rows in (33, 4))
    with torch.autocast("cpu", torch.bfloat16):
        found = linear(inputs, weights)
    assert_alike(found, inputs @ weights.T, [inputs, weights], 0.02)


def test_sums_of_bags():
    table = torch.randn(4, 19, requires_grad=True)
    found = sum_bags(table, ints([1, 1, 3, 0]), ints([0, 3, 3, 4]))
    assert_alike(found, torch.stack([2 * table[1] + table[3], 0 * table[2], table[0]]), table, 1e-5)


def test_dropout_is_random_and_keeps_the_mean():
    torch.manual_seed(0)
    first, second = (dropout(torch.ones(400, 128), 0.25) for _ in range(2))
    assert first.mean() == pytest.approx(1, abs=0.01)
    for other in (second, first.roll(1), first.roll(128)):
        assert ((first == 0) & (other == 0)).float().mean() == pytest.approx(1 / 16, abs=0.005)


def test_updating_only_the_used_rows_equals_adamw():
    random, warm = np.random.default_rng(0), 200
    table, rates = np.ones((30, 8), np.float32), np.repeat([0, 0.01], [warm, 100])
    lazy, dense = LazyAdam(table, rates, 0.2), torch.ones(30, 8, requires_grad=True)
    optimiser = torch.optim.AdamW([dense], betas=BETAS, weight_decay=0.2)
    for step, rate in enumerate(rates):
        rows = ints(random.integers(1, 30, 3) * (step >= warm))
        aims = torch.from_numpy(random.normal(size=(1, 8)))
        optimiser.param_groups[0]["lr"] = rate
        for sums in (lazy.sums(rows, ints([0, 3])), dense[rows.tolist()].sum(dim=0)):
            (sums * aims).sum().backward()
        lazy.step()
        optimiser.step()
        optimiser.zero_grad()
    lazy.catch_up()
    assert np.abs(table - 1).max() > 0.3
    assert np.abs(table - dense.detach().numpy()).max() < 0.01
