"""Plausible text for treebanks that record no spacing, by the rules in `configs/spacing`."""

import itertools
import os
import re
from collections import Counter
from collections.abc import Iterable
from functools import lru_cache

from msgspec import field

from arcloom.convert.core.errors import UsageError, log
from arcloom.convert.core.notation import Token, surface, text_of
from arcloom.convert.core.sentence import Sentence, with_attribute
from arcloom.convert.core.surface import change_misc
from arcloom.convert.core.user_regex import UserRegex
from arcloom.convert.io.settings import Settings, checked, read_table

# In treebanks that record spacing, well under this share of sentences has its marks set apart.
_MOST_BARE = 0.2
# French sets some marks apart, so a sentence need not have all of them attached.
_FEWEST_ATTACHED = 1 / 3


class SpacingFile(Settings):
    """What a file of spacing rules may say. The shipped one explains each key."""

    closing: list[str] = field(default_factory=list)
    opening: list[str] = field(default_factory=list)
    alternating: list[str] = field(default_factory=list)
    unspaced: str = ""
    joiner: str = ""
    spellings: dict[str, str] = field(default_factory=dict)
    opening_spellings: dict[str, str] = field(default_factory=dict)
    closing_spellings: dict[str, str] = field(default_factory=dict)


class Spacing:
    """A checked file of rules. Without `joins`, its joiner is a letter like any other."""

    def __init__(self, name: str | os.PathLike[str] = "default", joins: bool = True) -> None:
        self.name = os.fspath(name)
        self.file = file = checked(read_table(name, "spacing"), SpacingFile, name)
        try:
            self._closing, self._opening, self._alternating = (
                list(map(UserRegex, patterns))
                for patterns in (file.closing, file.opening, file.alternating)
            )
            self._unspaced = UserRegex(file.unspaced or "(?!)")
        except UsageError as error:
            raise UsageError(f"{name}: {error}") from None
        joiner = re.escape(file.joiner * joins) or "(?!)"
        self._joined = re.compile(rf"(?<=[^\W_]){joiner}(?=[^\W_])")
        self._spelled = lru_cache(1 << 16)(self._spell)

    def where_missing(self, sentences: list[Sentence]) -> list[Sentence]:
        """The sentences, with spacing for those that do not record it. Says so if there are any.

        Everywhere some people put a space before a mark. So a file is left alone unless that is
        common in it; then each of its sentences is judged by itself.
        """
        verdicts = [self._records_spacing(sentence) for sentence in sentences]
        counts = Counter((s.path, verdict) for s, verdict in zip(sentences, verdicts, strict=True))
        sound = {
            path
            for path, _ in counts
            if counts[path, False] < _MOST_BARE * (counts[path, True] + counts[path, False])
        }
        rebuilt = [
            sentence
            if verdict or sentence.path in sound
            else _spaced_as_its_text(sentence) or self.respaced(sentence)
            for sentence, verdict in zip(sentences, verdicts, strict=True)
        ]
        if changed := sum(new is not old for new, old in zip(rebuilt, sentences, strict=True)):
            share = f" in {changed:,} of {len(rebuilt):,} sentences" * (changed < len(rebuilt))
            log.info(
                "The data records no spacing%s: its text is rebuilt by the spacing rules %r.",
                share,
                os.path.basename(self.name),
            )
        return rebuilt

    def respaced(self, sentence: Sentence) -> Sentence:
        """A copy with the words as a text would spell them, and with `SpaceAfter=No`."""
        copy = sentence.copy()
        tokens = surface(copy)
        for token, (form, is_attached) in zip(tokens, self._typed(tokens), strict=True):
            if token.stop == token.first + 1:
                copy.words[token.first].form = form
            if is_attached:
                _attach(copy, token)
        return copy

    def _records_spacing(self, sentence: Sentence) -> bool | None:
        """Whether a fair part of what the rules would attach is attached. None if nothing shows."""
        tokens = surface(sentence)
        typed = zip(tokens[:-1], self._typed(tokens), strict=False)
        if spaces := [token.space_after for token, (_, is_attached) in typed if is_attached]:
            return spaces.count(False) >= _FEWEST_ATTACHED * len(spaces)
        return not all(token.space_after for token in tokens) or None

    def _typed(self, tokens: list[Token]) -> list[tuple[str, bool]]:
        """Each token's spelling, and whether the next follows it without a space."""
        forms, sides, inside_quotes = [], list[tuple[object, object]](), False
        for token in tokens:
            form, opens, closes = self._spelled(token.form)
            if not (opens or closes) and _fits(self._alternating, form):
                opens, closes, inside_quotes = not inside_quotes, inside_quotes, not inside_quotes
            forms.append(form)
            sides.append(
                (closes or self._unspaced.match(form), opens or self._unspaced.match(form[-1:]))
            )
        pairs = itertools.pairwise([*sides, (None, None)])
        return [
            (form, bool(holds_on or leans_back))
            for form, ((_, holds_on), (leans_back, _)) in zip(forms, pairs, strict=True)
        ]

    def _spell(self, form: str) -> tuple[str, bool, bool]:
        """A word's spelling, and whether it opens or closes."""
        file = self.file
        if form in file.opening_spellings or form in file.closing_spellings:
            opens = form in file.opening_spellings
            return (
                (file.opening_spellings if opens else file.closing_spellings)[form],
                opens,
                not opens,
            )
        for old, new in file.spellings.items():
            form = form.replace(old, new)
        form = self._joined.sub(" ", form)
        return form, _fits(self._opening, form), _fits(self._closing, form)


def _attach(sentence: Sentence, token: Token) -> None:
    if token.space_after:
        change_misc(sentence, token, lambda misc: with_attribute(misc, "SpaceAfter", "No"))


def _spaced_as_its_text(sentence: Sentence) -> Sentence | None:
    """A copy with the spacing of its `text` comment, if that fits and tells more than MISC."""
    text, at, attached = text_of(sentence), 0, []
    for token in surface(sentence):
        if not text.startswith(token.form, at):
            return None
        at += len(token.form)
        if text[at : at + 1].strip() and token.space_after:
            attached.append(token)
        while text[at : at + 1].isspace():
            at += 1
    if not attached or at < len(text):
        return None
    copy = sentence.copy()
    for token in attached:
        _attach(copy, token)
    return copy


def _fits(patterns: Iterable[UserRegex], form: str) -> bool:
    return any(pattern.fullmatch(form) for pattern in patterns)
