"""Which search a sentence gets.

Greedy search learns of a constraint only when it is too late to do more than obey. A beam still has
the derivations that saw it coming, and so mends the arcs around it too.
"""

import numpy as np

from arcloom.parser.decoding.allowed import Limits
from arcloom.parser.decoding.beam import decode_with_beam
from arcloom.parser.decoding.greedy import Arcs, Search, decode_greedily
from arcloom.parser.network.contexts import SlotVectors

# The least beam for a sentence with given arcs, and for one in which greedy search meets a rule.
AROUND_GIVEN, AROUND_RULE = 16, 4


def decode(search: Search, limits: Limits, encoded: SlotVectors, arcs: Arcs, beam: int) -> None:
    """Parse the encoded sentences into their places in `arcs`."""
    is_open = np.ones(len(encoded.starts) - 1, np.bool_)
    if len(limits.heads):
        given = np.maximum(limits.heads, limits.labels)[encoded.words] >= 0
        is_open = np.diff(np.append(0, np.cumsum(given))[encoded.starts]) == 0
        decode_with_beam(search, limits, encoded, arcs, max(beam, AROUND_GIVEN), ~is_open)
    if beam == 1:
        decode_greedily(search, limits, encoded, arcs, is_open)
    decode_with_beam(search, limits, encoded, arcs, beam if beam > 1 else AROUND_RULE, is_open)
