"""The errors that a user's data or call can cause, and the logger for everything milder."""

import difflib
import logging
from collections.abc import Iterable

log = logging.getLogger("arcloom")


class ArcloomError(Exception):
    """A fault in the input or the call, with a message that is meant for the user."""


class UsageError(ArcloomError, ValueError):
    """A wrong argument, option or setting."""


class PlacedError(UsageError):
    """A mistake in a request or a rule. Two more lines of the message point at its place."""


class DataError(ArcloomError, ValueError):
    """Bad data: its `cause`, and the `path`, the `line` and the id of the `sentence` that has it.

    `skippable` tells whether reading can go on with the next sentence. `is_general` is set if
    that would not help, since every sentence fails alike.
    """

    is_general = False
    advice = "Use --skip-invalid to go on without such sentences."

    def __init__(
        self,
        cause: str,
        path: str = "",
        line: int = 0,
        sentence: str = "",
        skippable: bool = True,
    ) -> None:
        super().__init__(cause)
        self.cause = cause
        self.path = path
        self.line = line
        self.sentence = sentence
        self.skippable = skippable

    def __str__(self) -> str:
        place = f"{self.path}:{self.line}" if self.path and self.line else self.path
        text = f"{place}: {self.cause}" if place else self.cause
        return f"{text} (sentence {self.sentence})" if self.sentence else text


def unknown(kind: str, name: str, choices: Iterable[str]) -> str:
    """Say that `name` is not one of `choices`, and suggest the nearest."""
    valid = list(choices)
    nearest = difflib.get_close_matches(name, valid, n=1)
    hint = f" Did you mean {nearest[0]!r}?" if nearest else ""
    return f"unknown {kind} {name!r}.{hint} Choose from: {', '.join(valid)}"


def wrong_type(name: str, wanted: str, given: object) -> UsageError:
    """The error for an argument of another type than is wanted."""
    return UsageError(f"{name} must be {wanted}, not {given!r:.50}")


def quoted(text: str, width: int = 40) -> str:
    """Quote a piece of input for a message, shortened and with control characters escaped."""
    return repr(text if len(text) <= width else text[:width] + "…")
