"""Keeping what a model knows while it learns from a little new data."""

from collections.abc import Iterable

import torch
from torch import nn

# The pull is at its full strength for so few words, and fades as the new data grows beyond that.
_FEW_WORDS = 2000


class Anchor:
    """Pulls weights back towards where they began, as weight decay pulls them towards zero (L2-SP;
    Li, Grandvalet and Davoine 2018). So only what the new data keeps asking for changes."""

    def __init__(self, weights: Iterable[nn.Parameter], retention: float, words: int) -> None:
        self._pairs = [(own, own.detach().clone()) for own in weights]
        self._strength = retention * min(1, _FEW_WORDS / words)

    @torch.no_grad()
    def pull(self, rate: float) -> None:
        """After an update at some learning rate."""
        for weights, start in self._pairs:
            weights.lerp_(start, min(rate * self._strength, 1))
