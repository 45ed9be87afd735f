"""Letters that a model takes for others, as one for both Chinese scripts does."""

from collections.abc import Mapping

import numpy as np

from arcloom.parser.compiler.arrays import IntRows, Ints
from arcloom.parser.compiler.unicode import code_points


class Variants:
    """Only what a model looks up changes. Forms and lemmas keep their own letters."""

    def __init__(self, pairs: Mapping[str, str]) -> None:
        firsts = code_points("".join(pairs))
        self._shifts = np.zeros(firsts.max(initial=-1) + 2, np.int32)
        self._shifts[firsts] = code_points("".join(pairs.values())) - firsts

    def read(self, text: Ints) -> Ints:
        """Code points, each as the one that it counts as."""
        return text + self._shifts.take(text, mode="clip") if len(self._shifts) > 1 else text

    def folded(self, table: IntRows) -> IntRows:
        """Rows that map code points, made to map the variants too."""
        if len(self._shifts) == 1:
            return table
        further = np.arange(table.shape[1], len(self._shifts), dtype=np.int32)
        return np.stack([self.read(np.concatenate([row, further])) for row in table])


NO_VARIANTS = Variants({})
