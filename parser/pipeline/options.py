"""The options of a parse, declared once for every way of parsing."""

from collections.abc import Callable
from dataclasses import dataclass, fields
from typing import Any

from arcloom.convert.core.type_checks import Function, takes_fields
from arcloom.parser.engine.engine import KEEP
from arcloom.parser.spelling.lexicon import GivenLexicon, Lexicon


@dataclass(frozen=True, kw_only=True)
class Options:
    """`arcloom.parser` explains each."""

    beam: int = 1
    tags: str = KEEP
    confidence: bool = False
    keep_arcs: bool = False
    enhanced: bool = False
    offsets: bool = False
    lines: bool = False
    lexicon: GivenLexicon | Lexicon | None = None
    threads: int | None = None

    @classmethod
    def taken_from(cls, keywords: dict[str, Any]) -> "Options":
        """Remove the options from some keyword arguments."""
        return cls(**{name: keywords.pop(name) for name in _NAMES if name in keywords})


_NAMES = [field.name for field in fields(Options)]
# Those that need words to begin with, and those that need a parse.
FOR_WORDS = ("tags", "keep_arcs")
FOR_TREES = (*FOR_WORDS, "beam", "confidence", "enhanced")


def takes_options(*without: str) -> Callable[[Function], Function]:
    """Give a function the fields of `Options`, but for some, as keyword arguments."""
    return takes_fields(Options, without)
