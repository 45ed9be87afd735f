"""The text of a request or of rules: its smallest parts, and errors that show their place."""

import re
from typing import NoReturn

from arcloom.convert.core.errors import PlacedError, UsageError
from arcloom.convert.core.user_regex import UserRegex
from arcloom.convert.grew.features import composed

NAME = r"[^\W\d]\w*(?:-\w+)*\$?"
_SKIPPED = re.compile(r"(?:\s+|%[^\n]*)*")
_STRING = re.compile(r'"((?:[^"\\\n]|\\.)*)"')
_PERL = re.compile(r"/((?:[^/\\\n]|\\.)*)/(i?)")
_OCAML = re.compile(r"\[\^?\]?[^\]]*\]|\\.|.")
_SHOWN = 60


class Text:
    """A place in a text. Comments and white space before anything are passed over."""

    def __init__(self, text: str, origin: str) -> None:
        self.content, self.origin, self.at = composed(text), origin, 0

    def place(self) -> int:
        """That of what comes next."""
        skipped = _SKIPPED.match(self.content, self.at)
        self.at = skipped.end() if skipped else self.at
        return self.at

    def sees(self, pattern: str) -> re.Match[str] | None:
        """Whether a regular expression matches next."""
        return re.compile(pattern).match(self.content, self.place())

    def take(self, pattern: str) -> str:
        """What a regular expression matches next, or the empty string."""
        found = self.sees(pattern)
        self.at = found.end() if found else self.at
        return found[0] if found else ""

    def need(self, pattern: str, what: str) -> str:
        """The same, but it must match."""
        return self.take(pattern) or self.expected(what)

    def skip(self, mark: str) -> bool:
        """Take a mark or a keyword, if it is next."""
        return bool(self.take(re.escape(mark) + r"(?![\w$])" * mark[-1].isalpha()))

    def pass_over(self, mark: str) -> None:
        """The same, but it must be next."""
        if not self.skip(mark):
            self.expected(mark)

    def is_on_new_line(self) -> bool:
        """Whether what comes next is the first thing on its line."""
        at = self.place()
        start = self.content.rfind("\n", 0, at)
        return start >= 0 and not self.content[start:at].strip()

    def is_done(self) -> bool:
        """Whether nothing is left."""
        return self.place() == len(self.content)

    def string(self) -> str | None:
        """One in quotation marks, if it is next."""
        if not self.sees('"'):
            return None
        if not (found := _STRING.match(self.content, self.at)):
            self.fail("this quotation mark is not closed")
        self.at = found.end()
        return _unescaped(found[1])

    def regex(self) -> UserRegex | None:
        """One of either kind, if it is next: re"…" as in OCaml, or /…/ as in Perl."""
        start = self.place()
        found = _PERL.match(self.content, start) or (
            self.sees('re"') and _STRING.match(self.content, start + 2)
        )
        if not found:
            return (
                self.fail("this regular expression is not closed") if self.sees('/|re"') else None
            )
        self.at, is_perl = found.end(), found.re is _PERL
        try:
            if is_perl:
                return UserRegex(found[1], ignores_case=bool(found[2]))
            return UserRegex(_OCAML.sub(_from_ocaml, _unescaped(found[1])))
        except UsageError as error:
            self.fail(str(error), start)

    def expected(self, what: str) -> NoReturn:
        """Fail at what comes next."""
        found = self.sees(r"\w+|.")
        self.fail(f"expected {what}, but found {repr(found[0]) if found else 'the end'}")

    def refuse(self, what: str, at: int | None = None) -> NoReturn:
        """Fail at a part of Grew's language that is not taken."""
        self.fail(f"Arcloom does not take Grew's {what}", at)

    def fail(self, cause: str, at: int | None = None) -> NoReturn:
        """Show the line, and point at a place in it."""
        at = self.place() if at is None else at
        start, number = self.content.rfind("\n", 0, at) + 1, self.content.count("\n", 0, at) + 1
        first = max(start, at - _SHOWN)
        line = self.content[first : at + _SHOWN].partition("\n")[0].replace("\t", " ")
        pointer = " " * (at - first) + "^"
        raise PlacedError(
            f"{self.origin}:{number}:{at - start + 1}: {cause}\n  {line}\n  {pointer}"
        )


def _unescaped(text: str) -> str:
    return re.sub(r'\\(["\\])', r"\1", text)


def _from_ocaml(found: re.Match[str]) -> str:
    """There brackets and bars are themselves, unless a backslash stands before them."""
    first, rest = found[0][0], found[0][1:]
    if first == "[" and rest:
        return "[" + rest.replace("\\", "\\\\").replace("[", "\\[")
    if first == "\\" and rest:
        return rest if rest in "()|" else first + rest if rest in "b123456789" else re.escape(rest)
    return re.escape(first) if first in "()|{}" else first
