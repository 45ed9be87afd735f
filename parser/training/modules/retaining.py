"""Keeping what a model knows while it learns from a little new data."""

import math
from collections.abc import Iterable

import torch

# The pull is at its full strength for so few words, and fades as the new data grows beyond that.
_FEW_WORDS = 2000


class Anchor:
    """Pulls weights back towards where they began, as weight decay pulls them towards zero (L2-SP;
    Li, Grandvalet and Davoine 2018). So only what the new data keeps asking for changes."""

    def __init__(self, weights: Iterable[torch.Tensor], retention: float, words: int) -> None:
        self._pairs = [(own, own.detach().clone()) for own in weights]
        self._strength = retention * min(1, _FEW_WORDS / words) ** 2

    @torch.no_grad()
    def pull(self, rate: float) -> None:
        """After some updates, whose learning rates have this sum."""
        for weights, start in self._pairs:
            weights.lerp_(start, -math.expm1(-rate * self._strength))
