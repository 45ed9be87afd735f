"""Somebody's oracle as a Python function: what it is given, and how its answers are read."""

import os
import re
import runpy
import sys
import traceback
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from arcloom.convert.core.errors import DataError, UsageError, unknown
from arcloom.convert.io import guard
from arcloom.convert.trees.heads import dependents_of

_SHORT = {"s": "shift", "sh": "shift", "l": "left-arc", "la": "left-arc", "left": "left-arc"}
_SHORT |= {"r": "right-arc", "ra": "right-arc", "right": "right-arc", "re": "reduce", "sw": "swap"}


@dataclass(frozen=True)
class State:
    """Words count from 1, and the root is 0. `stack[-1]` is the top, `buffer[0]` the front.

    `heads` has the head of each word that has got one, and `legal` the names of the legal moves.
    """

    stack: tuple[int, ...]
    buffer: tuple[int, ...]
    heads: Mapping[int, int]
    legal: tuple[str, ...]

    @property
    def arcs(self) -> set[tuple[int, int]]:
        """The arcs so far, as (head, dependent)."""
        return {(head, word) for word, head in self.heads.items()}


@dataclass(frozen=True)
class Gold:
    """The gold tree. Each of these has an entry for the root, whose head is None, and each word."""

    heads: tuple[int | None, ...]
    labels: tuple[str, ...]
    words: tuple[str, ...]

    @cached_property
    def dependents(self) -> tuple[tuple[int, ...], ...]:
        """Those of the root and of each word, left to right."""
        return tuple(map(tuple, dependents_of([head or 0 for head in self.heads[1:]])))

    @cached_property
    def arcs(self) -> frozenset[tuple[int, int]]:
        """All arcs, as (head, dependent)."""
        return frozenset((head, word) for word, head in enumerate(self.heads) if head is not None)


Subject = Callable[[State, Gold], Any]


def moves_in(answer: object, moves: Iterable[str]) -> list[str]:
    """The moves that an answer names. `LEFT_ARC`, `LA` and `left-arc:nsubj` are all left-arc.

    What names no move comes back as its `repr`.
    """
    names = _SHORT | {move.replace("-", ""): move for move in moves}
    is_several = isinstance(answer, Iterable) and not isinstance(answer, str | bytes)
    given = list(answer) if is_several and isinstance(answer, Iterable) else [answer]
    keys = (str(getattr(item, "name", item)).partition(":")[0] for item in given)
    found = (names.get(re.sub(r"[-_ ]", "", key.lower())) for key in keys)
    return sorted({name or repr(item) for name, item in zip(found, given, strict=True)})


def describe_exception(error: BaseException) -> str:
    """An exception of the user's code, with the place at which it was raised."""
    last = traceback.extract_tb(error.__traceback__)[-1]
    return f"{type(error).__name__}: {error} ({last.filename}:{last.lineno}, in {last.name})"


def load_subject(name: str) -> Subject:
    """What `FILE.py:FUNCTION` names. The file is run, and may import its neighbours."""
    path, _, function = name.rpartition(":")
    if not (path and function.isidentifier()):
        raise UsageError(f"name the oracle as FILE.py:FUNCTION, not as {name!r}")
    if not os.path.isfile(path):
        raise DataError("No such file", path, skippable=False)
    guard.note_resource(path)
    sys.path.append(os.path.dirname(os.path.abspath(path)))
    try:
        names = runpy.run_path(path)
    except SyntaxError as error:
        raise DataError(
            f"SyntaxError: {error.msg}", path, error.lineno or 0, skippable=False
        ) from None
    except (Exception, SystemExit) as error:
        raise DataError(describe_exception(error), path, skippable=False) from None
    functions = [key for key, value in names.items() if callable(value) and key[0] != "_"]
    if not callable(names.get(function)):
        raise UsageError(f"{path}: {unknown('function', function, functions)}")
    subject: Subject = names[function]
    return subject
