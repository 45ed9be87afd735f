"""Giving the sentences of plain text their `sent_id`s, once its passages are in order."""

import numpy as np

from arcloom.parser.compiler import simd
from arcloom.parser.compiler.arrays import Bytes, Hashes
from arcloom.parser.compiler.kernels import kernel, routine
from arcloom.parser.compiler.unicode import constant, put_number
from arcloom.parser.features.word_types import SLACK, copy_bytes, with_slack

_UNNUMBERED = constant("# sent_id = \n")
_HASH, _NEWLINE = b"#\n"


class Numbering:
    """Numbers the sentences of one output."""

    def __init__(self) -> None:
        self._next = 1

    def numbered(self, text: bytes | memoryview) -> bytes:
        """The next passage."""
        # A number has fewer digits than two of the lines that await one have bytes.
        output, count = np.empty(3 * len(text) + SLACK, np.uint8), np.array([self._next], np.int64)
        size = _number(with_slack(text), len(text), count, output)
        self._next = int(count[0])
        return output[:size].tobytes()


@routine
def _lacks_number(text: Bytes, at: int) -> bool:
    fits = at == 0 or text[at - 1] == _NEWLINE
    for place in range(len(_UNNUMBERED)):
        fits &= text[at + place] == _UNNUMBERED[place]
    return fits


@kernel
def _number(text: Bytes, size: int, count: Hashes, output: Bytes) -> int:
    done = written = 0
    for block in range(0, size, simd.BYTES_PER_MASK):
        found = simd.bytes_equal(text, block, _HASH)
        while found:
            at = block + simd.lowest_bit(found)
            if at + len(_UNNUMBERED) <= size and _lacks_number(text, at):
                stop = at + len(_UNNUMBERED) - 1
                written = put_number(
                    output, copy_bytes(output, written, text, done, stop), count[0]
                )
                done, count[0] = stop, count[0] + 1
            found &= found - 1
    return copy_bytes(output, written, text, done, size)
