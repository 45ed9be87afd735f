"""The most gold arcs that a projective tree can keep, by Eisner's algorithm.

Lifting can keep fewer: it moves every non-projective arc, where moving one other arc may do.
"""

from collections.abc import Sequence

import numpy as np

from arcloom.convert.trees.heads import non_projective
from arcloom.parser.compiler.arrays import IntRows, Ints, ints
from arcloom.parser.compiler.kernels import kernel

# The algorithm is cubic. Longer sentences count as lifted.
LONGEST_EXACT = 400


def most_projective_arcs(heads: Sequence[int]) -> int:
    """How many of a tree's arcs the best projective tree has."""
    if len(heads) > LONGEST_EXACT:
        return len(heads) - len(non_projective(heads))
    whole, open_ = np.zeros((2, len(heads) + 1, len(heads) + 1), np.int32)
    return int(_eisner(ints([-1, *heads]), heads.count(0) == 1, whole, open_))


@kernel
def _eisner(head_of: Ints, single_root: bool, whole: IntRows, open_: IntRows) -> int:
    """`whole[h, e]` is the best subtree of h that ends at e; `open_[h, d]` ends with the arc."""
    size = len(head_of)
    for width in range(1, size):
        for left in range(size - width):
            right, inside = left + width, 0
            for split in range(left, left + 1 if left == 0 and single_root else right):
                inside = max(inside, whole[left, split] + whole[right, split + 1])
            open_[left, right] = inside + (head_of[right] == left)
            open_[right, left] = inside + (head_of[left] == right)
            for split in range(left, right):
                rightward = open_[left, split + 1] + whole[split + 1, right]
                whole[left, right] = max(whole[left, right], rightward)
                whole[right, left] = max(
                    whole[right, left], open_[right, split] + whole[split, left]
                )
    return int(whole[0, size - 1])
