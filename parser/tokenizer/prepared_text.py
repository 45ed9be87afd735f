"""A text made ready for the segmenter: canonical, folded, and with what the rules say of it."""

from typing import NamedTuple

import numpy as np

from arcloom.parser.compiler.arrays import Bytes, Ints
from arcloom.parser.compiler.unicode import code_points
from arcloom.parser.spelling.canonical import Mapped, canonical, canonical_form
from arcloom.parser.spelling.lexicon import Lexicon
from arcloom.parser.spelling.list_matcher import make_matcher
from arcloom.parser.spelling.orthography import Writing
from arcloom.parser.spelling.tables import beyond_ascii, is_unspaced
from arcloom.parser.tagger.morphology.clitics import CliticCutter
from arcloom.parser.tokenizer import token_rules
from arcloom.parser.tokenizer.clitic_rules import CliticRules
from arcloom.parser.tokenizer.constraints import NO_CUT, NO_START, Constraints
from arcloom.parser.tokenizer.line_rules import LineRules, mark_inline_lists
from arcloom.parser.tokenizer.mark_rules import MarkRules
from arcloom.parser.tokenizer.sentence_rules import (
    SentenceRules,
    mark_introductions,
    mark_unspaced_ends,
)

_NO_ORIGINS = np.zeros(0, np.int32)


class Prepared(NamedTuple):
    """`origins` are those of `Mapped`, or empty; `gaps` those of `Constraints`. `multiword` has
    the words of some tokens, between tabs, by where the token starts."""

    text: Ints
    origins: Ints
    gaps: Bytes
    multiword: dict[int, str]


class Conventions(NamedTuple):
    """What a model's treebank does: keep an abbreviation's dot, and have multiword tokens."""

    keeps_dots: bool
    has_multiword: bool


class Preparer:
    """Threads may share it. `strange_marks` are characters that the model does not know."""

    def __init__(
        self,
        writing: Writing,
        classes: Bytes,
        conventions: Conventions,
        strange_marks: set[str],
        lexicon: Lexicon | None,
        cutter: CliticCutter | None,
    ) -> None:
        self._folding, self._strange_marks = writing.folding, strange_marks
        self._language, self.clitics = writing.language, writing.language.clitics
        self._sentence_rules = SentenceRules(writing.language, classes, conventions.keeps_dots)
        self._line_rules = LineRules(writing, self._sentence_rules.is_starter)
        self._mark_rules = MarkRules(writing.language, writing.compiled)
        self.clitic_rules = CliticRules(
            writing.language, writing.compiled, cutter, conventions.has_multiword
        )
        self._lexicon = None
        if lexicon:
            self._lexicon = make_matcher([self._plain(form) for form in lexicon.forms], classes)

    def _plain(self, form: str) -> str:
        return (
            form if form.isascii() and form.isalnum() else self._folding.word(canonical_form(form))
        )

    def prepare(self, original: str, by_lines: bool) -> Prepared:
        """With `by_lines`, each line is a sentence."""
        text, origins = canonical(original, joins_lines=not by_lines)
        if "\r" in text:
            text = text.replace("\r\n", " \n").replace("\r", "\n")
        beyond, headings = beyond_ascii(text), list[int]()
        has_unspaced, has_lines = any(map(is_unspaced, beyond)), "\n" in text and not by_lines
        changes = token_rules.needless_spaces(text) if has_unspaced else []
        if has_lines:
            joins, headings = self._line_rules.joins(text.replace("‐", "-"), has_unspaced)
            changes += joins
        if changes:
            text, kept = Mapped(text).changed(sorted(changes))
            if kept is not None:
                headings = np.searchsorted(kept, headings).tolist()
                origins = kept if origins is None else origins[kept]
        constraints = Constraints(len(text))
        folded = self._folding.text(text, beyond)
        codes = code_points(folded)
        multiword = self._mark_tokens(text, folded, codes, beyond, constraints)
        mark_inline_lists(folded, constraints)
        self._sentence_rules.mark(folded, codes, constraints)
        mark_introductions(text, constraints)
        token_rules.mark_missing_spaces(folded, constraints)
        if not by_lines:
            self._line_rules.mark(folded, codes, constraints)
        for start in headings:
            constraints.start(start, is_sure=False)
        if has_unspaced:
            mark_unspaced_ends(folded, self._language, constraints)
        if origins is not None:  # the letters of a ligature stay together
            constraints.gaps[1:][origins[1:] == origins[:-1]] = NO_CUT | NO_START
        return Prepared(
            codes, _NO_ORIGINS if origins is None else origins, constraints.gaps, multiword
        )

    def _mark_tokens(
        self, text: str, folded: str, codes: Ints, beyond: set[str], constraints: Constraints
    ) -> dict[int, str]:
        token_rules.mark_addresses(text, constraints)
        for begin, end, _ in self._lexicon.matches(codes) if self._lexicon else ():
            if constraints.token(begin, end) and folded[end - 1] in ".!?":
                self._sentence_rules.after_dot(folded, end, constraints)
        token_rules.mark_emoji(text, beyond, constraints)
        token_rules.mark_emphasis(folded, constraints)
        self._mark_rules.mark(folded, constraints)
        token_rules.mark_strange_marks(folded, sorted(self._strange_marks & beyond), constraints)
        multiword = self.clitic_rules.mark(folded, constraints)
        token_rules.mark_far_marks(folded, beyond, constraints)
        return multiword
