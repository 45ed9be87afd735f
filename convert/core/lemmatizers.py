"""Where a conversion to UD gets its lemmas.

Only the parser's morphologies know a language's words, and `convert` imports nothing of `parser`.
So the package `arcloom` passes a source of lemmatizers in.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from arcloom.convert.core.word import Word

# Takes a tagged word, and whether its capital marks a name. Gives its lemma, and whether the word
# is a common noun or an adjective when it has no capital.
Lemmatizer = Callable[["Word", bool], tuple[str, bool]]
_sources: list[Callable[[str], Lemmatizer]] = []


def provide(source: Callable[[str], Lemmatizer]) -> None:
    """From now on, `source` gives the lemmatizer for a language's code."""
    _sources[:] = [source]


def for_language(code: str) -> Lemmatizer:
    """The lemmatizer that a rule file asks for."""
    return _sources[0](code)
