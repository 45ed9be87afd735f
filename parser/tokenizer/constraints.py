"""What rules say of the gap before each character of a text. The model decides all else."""

import numpy as np

from arcloom.parser.compiler.arrays import Bytes

# A token starts here, or none does. A sentence starts here; or does if a token starts here; or none
# does. The token that starts here is one word. What follows has no bearing on the cuts before.
CUT, NO_CUT, STARTS, MAY_START, NO_START, WHOLE, APART = (1 << bit for bit in range(7))
_FREE = bytes(mask for mask in range(256) if not mask & NO_CUT)


class Constraints:
    """Of two rules that disagree, the earlier one holds."""

    def __init__(self, size: int) -> None:
        self._gaps = bytearray(size + 1)

    @property
    def gaps(self) -> Bytes:
        """A mask for each gap, the text's end included."""
        return np.frombuffer(self._gaps, np.uint8)

    def is_free(self, begin: int, end: int) -> bool:
        """Whether no rule has put any of a span into a token."""
        return not self._gaps[begin : end + 1].translate(None, _FREE)

    def token(self, begin: int, end: int) -> bool:
        """Make a span one token, unless it overlaps another. Tell whether it did."""
        if not self.is_free(begin, end):
            return False
        self._gaps[begin + 1 : end] = bytes([NO_CUT | NO_START]) * (end - begin - 1)
        self._gaps[begin] |= CUT | APART | WHOLE
        self._gaps[end] |= CUT | APART
        return True

    def cut(self, gap: int, as_space: bool = False) -> None:
        """Start a token, perhaps as if a space stood there."""
        self._gaps[gap] |= (CUT | APART * as_space) * (not self._gaps[gap] & NO_CUT)

    def join(self, gap: int) -> None:
        """Start no token, unless one is known to."""
        self._gaps[gap] |= (NO_CUT | NO_START) * (not self._gaps[gap] & CUT)

    def start(self, gap: int, is_sure: bool = True) -> None:
        """Start a sentence."""
        if not self._gaps[gap] & NO_START:
            self._gaps[gap] |= STARTS | CUT if is_sure else MAY_START

    def go_on(self, begin: int, end: int) -> None:
        """Start no sentence at the gaps from `begin` to `end`, both included."""
        for gap in range(begin, end + 1):
            self._gaps[gap] |= NO_START * (not self._gaps[gap] & STARTS)
