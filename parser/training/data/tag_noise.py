"""Wrong tags of the kinds that taggers give.

A tagger picks the wrong reading of an ambiguous form, guesses an unknown one from its ending and
its capital, and now and then is simply lost. So a word gets the tags of another word: one with the
same form, one that looks alike, or any.
"""

import numpy as np

from arcloom.parser.compiler.arrays import Floats, Ints, ints
from arcloom.parser.training.data.treebank import Treebank

# The chance of each kind at a severity of 1. Most words of the same form have the same tags, so
# that about a fifth of the tags then change.
_CHANCES = (0.6, 0.14, 0.05)
_ENDING = 2


class _Groups:
    """Draws from among the `members` that share a word's key."""

    def __init__(self, keys: Ints, members: Ints) -> None:
        self._keys, self._members = keys, members[np.argsort(keys[members], kind="stable")]
        self._starts = np.searchsorted(keys[self._members], np.arange(keys.max() + 2))

    def draw(self, words: Ints, random: np.random.Generator) -> Ints:
        keys = self._keys[words]
        drawn: Ints = self._members[random.integers(self._starts[keys], self._starts[keys + 1])]
        return drawn


class TagNoise:
    """The mistakes that a tagger could make on one treebank."""

    def __init__(self, treebank: Treebank) -> None:
        lines = treebank.tokens.types.decode("utf-8", "surrogatepass").split("\n")[:-1]
        forms, type_of = [line.partition("\t")[0] for line in lines], treebank.tokens.type_of

        def numbered(keys: list[str]) -> Ints:
            numbers: dict[str, int] = {}
            return ints(numbers.setdefault(key, len(numbers)) for key in keys)[type_of]

        looks = [f"{form[:1].isupper()}{form[-_ENDING:]}" for form in forms]
        tagged = np.flatnonzero(treebank.others.source == 0).astype(np.int32)
        one_a_type = tagged[np.unique(type_of[tagged], return_index=True)[1]]
        self._kinds = (
            _Groups(numbered([f.lower() for f in forms]), tagged),
            _Groups(numbered(looks), one_a_type),
            _Groups(np.zeros_like(type_of), one_a_type),
        )

    def mistaken_for(self, words: Ints, severity: Floats, random: np.random.Generator) -> Ints:
        """For each word, the word whose tags it gets: mostly itself."""
        others = words.copy()
        for groups, chance in zip(self._kinds, _CHANCES, strict=True):
            hit = random.random(len(words)) < chance * severity
            others[hit] = groups.draw(words[hit], random)
        return others
