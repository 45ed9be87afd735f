"""What the file of a transition system provides.

It names its `SYSTEM`, whose `transition` defines it in plain Python. That definition shares no code
with the compiled routines, and judges them. These take `cells, state` first:

- `focus`: the left item, the right item and the next to come, which the network sees as s1, s0, b0.
- `is_final`, `is_legal(move)`, `arc_of(move)` and `apply(move, label)`.
- `keeps(given, move)`: whether a move leaves some given arcs within reach.
- `static_move(gold)`, once `prepare_oracle(gold, lazy)` has been called on the first state.
- `move_costs(gold, chart, costs)`: for each move, the gold arcs that it puts out of reach.
"""

from collections.abc import Callable
from typing import NamedTuple

from arcloom.convert.core.errors import UsageError, unknown

Words = tuple[int, ...]
Arc = tuple[int, int]
ARC_MOVES = ("shift", "left-arc", "right-arc")
# What a system's `move_costs` are: none; exact; or exact only while swaps follow the static oracle.
NO_COSTS, EXACT, STATIC_DYNAMIC = "", "dynamic", "static-dynamic"


class Position(NamedTuple):
    """The stack from its bottom, the buffer from its front, and the stack's words with heads."""

    stack: Words
    buffer: Words
    attached: frozenset[int] = frozenset()


# The next position, and the (head, dependent) just built.
Outcome = tuple[Position, Arc | None]


def initial(length: int) -> Position:
    """The first position of every system."""
    return Position((0,), tuple(range(1, length + 1)))


class System(NamedTuple):
    """A transition system with its static oracles, the default first.

    `transition` takes a position, a move and whether there is a single root, and gives None for
    an illegal move. A derivation ends when only the root is left, or else `ends_with_buffer`.
    """

    name: str
    moves: tuple[str, ...]
    transition: Callable[[Position, str, bool], Outcome | None]
    oracles: tuple[str, ...] = ("static",)
    costs: str = NO_COSTS
    projective: bool = True
    ends_with_buffer: bool = False
    code: int = 0

    def oracle(self, name: str | None) -> str:
        """Check an oracle's name, or give the default."""
        if name is not None and name not in self.oracles:
            raise UsageError(unknown(f"{self.name} oracle", name, self.oracles))
        return name or self.oracles[0]

    def is_over(self, position: Position) -> bool:
        """Whether a derivation ends here."""
        stack, buffer, _ = position
        return not buffer if self.ends_with_buffer else len(stack) + len(buffer) == 1

    def successors(self, position: Position, single_root: bool = True) -> dict[str, Outcome]:
        """The legal moves with their outcomes."""
        moves = () if self.is_over(position) else self.moves
        outcomes = ((move, self.transition(position, move, single_root)) for move in moves)
        return {move: outcome for move, outcome in outcomes if outcome}
