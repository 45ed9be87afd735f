"""One step of a derivation, as traces and pictures show it."""

from typing import NamedTuple

from arcloom.convert.drawing.printable import printable


class Step(NamedTuple):
    """A state, by word numbers with 0 for the root, and the move made from it, if any.

    `arc` is the move's (head, dependent). `scores` are a model's probabilities for the moves.
    """

    stack: list[int]
    buffer: list[int]
    move: str = ""
    arc: tuple[int, int] | None = None
    label: str = ""
    scores: dict[str, float] | None = None

    def describe_arc(self, names: list[str]) -> str:
        """The arc as `label(head, dependent)`, given the names of the root and the words."""
        if self.arc is None:
            return ""
        return f"{printable(self.label)}({names[self.arc[0]]}, {names[self.arc[1]]})"
