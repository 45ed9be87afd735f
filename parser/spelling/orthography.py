"""All that one model knows of writing, beside its weights."""

import functools
import re
from collections.abc import Callable, Mapping, Sequence
from typing import Any

from arcloom.convert.core.user_regex import UserRegex
from arcloom.parser.compiler.unicode import lowered
from arcloom.parser.features.spelling import FORM, LETTERS, SUFFIX, VECTOR
from arcloom.parser.features.vocabulary import Vocabulary
from arcloom.parser.languages.facts import Language, guess_language, shipped_language
from arcloom.parser.spelling.classes import Folding, estimate_counts


class Writing:
    """A model from before format 3 has neither `counts` nor a language: its features tell both."""

    def __init__(
        self,
        vocabulary: Vocabulary,
        counts: Mapping[str, int],
        code: str,
        language: Language | None,
    ) -> None:
        self._vocabulary = vocabulary
        self.knows = functools.lru_cache(1 << 12)(lambda form: self._count([form]) > 0)
        self.counts = counts or estimate_counts(vocabulary.spelling_of(SUFFIX), self.knows)
        self.folding = Folding(self.counts)
        self.code = code or guess_language(self._count)
        self.language = language or shipped_language(self.code)
        # Compiles the language's regular expressions. Those of a user's file get a time limit.
        self.compiled: Callable[[str], Any] = UserRegex if language else re.compile

    def is_word(self, form: str) -> bool:
        """Whether the treebank or the word vectors had a form, in any case."""
        return (
            self._vocabulary.count([LETTERS[kind] + lowered(form) for kind in (FORM, VECTOR)]) > 0
        )

    def _count(self, forms: Sequence[str]) -> int:
        return self._vocabulary.count([LETTERS[FORM] + form for form in forms])
