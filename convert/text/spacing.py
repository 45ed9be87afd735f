"""Plausible text for treebanks that record no spacing, by the rules in `configs/spacing`."""

import itertools
import os
import re
from collections.abc import Iterable

from msgspec import field

from arcloom.convert.errors import UsageError, log
from arcloom.convert.notation import surface
from arcloom.convert.sentence import Sentence, with_attribute
from arcloom.convert.settings import Settings, checked, read_table
from arcloom.convert.text.tokens import change_misc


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
    """A checked file of rules."""

    def __init__(self, name: str | os.PathLike[str] = "default") -> None:
        self.name = os.fspath(name)
        self.file = file = checked(read_table(name, "spacing"), SpacingFile, name)
        try:
            self._closing, self._opening, self._alternating = (
                list(map(re.compile, patterns))
                for patterns in (file.closing, file.opening, file.alternating)
            )
            self._unspaced = re.compile(file.unspaced or "(?!)")
        except re.error as error:
            raise UsageError(f"{name}: the pattern {error.pattern!r} is bad: {error}") from None
        self._joined = re.compile(rf"(?<=[^\W_]){re.escape(file.joiner) or '(?!)'}(?=[^\W_])")

    def where_missing(self, sentences: list[Sentence]) -> list[Sentence]:
        """The sentences, respaced if no file of theirs records any spacing. Says so if it does."""
        spaced = {s.path for s in sentences if any(not token.space_after for token in surface(s))}
        rebuilt = [s if s.path in spaced else self.respaced(s) for s in sentences]
        if any(new is not old for new, old in zip(rebuilt, sentences, strict=True)):
            log.info(
                "The data records no spacing: its text is rebuilt by the spacing rules %r.",
                os.path.basename(self.name),
            )
        return rebuilt

    def respaced(self, sentence: Sentence) -> Sentence:
        """A copy with the words as a text would spell them, and with `SpaceAfter=No`."""
        copy, inside_quotes = sentence.copy(), False
        tokens, sides = surface(copy), list[tuple[object, object]]()
        for token in tokens:
            form, opens, closes = self._spelled(token.form)
            if not (opens or closes) and _fits(self._alternating, form):
                opens, closes, inside_quotes = not inside_quotes, inside_quotes, not inside_quotes
            sides.append(
                (closes or self._unspaced.match(form), opens or self._unspaced.match(form[-1:]))
            )
            if token.stop == token.first + 1:
                copy.words[token.first].form = form
        pairs = itertools.pairwise([*sides, (None, None)])
        for token, ((_, holds_on), (leans_back, _)) in zip(tokens, pairs, strict=True):
            if holds_on or leans_back:
                change_misc(copy, token, lambda misc: with_attribute(misc, "SpaceAfter", "No"))
        return copy

    def _spelled(self, form: str) -> tuple[str, bool, bool]:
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


def _fits(patterns: Iterable[re.Pattern[str]], form: str) -> bool:
    return any(pattern.fullmatch(form) for pattern in patterns)
