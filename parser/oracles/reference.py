"""The transition systems once more, as plain definitions that share no code with the compiled ones.

They judge the compiled systems in `exhaustive`, and users' sequences in `verify`.
"""

from collections.abc import Callable
from typing import NamedTuple

Words = tuple[int, ...]
Arc = tuple[int, int]
# The stack from its bottom, the buffer from its front, and the (head, dependent) just built.
Outcome = tuple[Words, Words, Arc | None]


def _arc_standard(stack: Words, buffer: Words, move: str, single_root: bool) -> Outcome | None:
    if move == "shift" and buffer:
        return stack + buffer[:1], buffer[1:], None
    if move == "left-arc" and len(stack) > 2:
        return stack[:-2] + stack[-1:], buffer, (stack[-1], stack[-2])
    if move == "right-arc" and (
        len(stack) > 2 or (len(stack) == 2 and not (single_root and buffer))
    ):
        return stack[:-1], buffer, (stack[-2], stack[-1])
    return None


def _swap(stack: Words, buffer: Words, move: str, single_root: bool) -> Outcome | None:
    if move == "swap" and len(stack) > 2 and stack[-2] < stack[-1]:
        return stack[:-2] + stack[-1:], stack[-2:-1] + buffer, None
    return _arc_standard(stack, buffer, move, single_root)


def _queue(stack: Words, queue: Words, move: str, single_root: bool) -> Outcome | None:
    if move == "shift" and len(queue) > 1:
        return stack + queue[:1], queue[1:], None
    if move == "left-arc" and len(stack) > 1:
        return stack[:-1], queue, (queue[0], stack[-1])
    if move == "right-arc" and (len(stack) > 1 or (stack and not (single_root and len(queue) > 1))):
        return stack[:-1], stack[-1:] + queue[1:], (stack[-1], queue[0])
    return None


class Definition(NamedTuple):
    """A system's moves, and what a move leads to: None if it is illegal."""

    moves: tuple[str, ...]
    transition: Callable[[Words, Words, str, bool], Outcome | None]

    def successors(
        self, stack: Words, buffer: Words, single_root: bool = True
    ) -> dict[str, Outcome]:
        """The legal moves with their outcomes."""
        outcomes = (
            (move, self.transition(stack, buffer, move, single_root)) for move in self.moves
        )
        return {move: outcome for move, outcome in outcomes if outcome}


DEFINITIONS = {
    "arc-standard": Definition(("shift", "left-arc", "right-arc"), _arc_standard),
    "arc-standard-queue": Definition(("shift", "left-arc", "right-arc"), _queue),
    "swap": Definition(("shift", "left-arc", "right-arc", "swap"), _swap),
}


def initial(length: int) -> tuple[Words, Words]:
    """The first stack and buffer of every system."""
    return (0,), tuple(range(1, length + 1))


def is_over(stack: Words, buffer: Words) -> bool:
    """Whether only the root is left."""
    return len(stack) + len(buffer) == 1
