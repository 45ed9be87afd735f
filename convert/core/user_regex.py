"""A user's regular expression. It has a time limit, since one such as `(a+)+b` may never end."""

import time
from collections.abc import Callable
from typing import Any

from arcloom.convert.core.errors import UsageError, quoted

# In seconds: for one search, for each of its characters, and for all slow searches together.
_LIMIT, _PER_CHARACTER, _TOTAL_LIMIT = 2.0, 1e-5, 5.0
_SLOW = 0.01
_MOST_ANSWERS = 1 << 14


class UserRegex:
    """A bad `pattern` is a `UsageError`. So is a search that takes too long."""

    def __init__(self, pattern: str, ignores_case: bool = False) -> None:
        import regex

        self.pattern, self._seconds_lost = pattern, 0.0
        self._answers: dict[str, bool] = {}
        try:
            self._compiled = regex.compile(pattern, regex.IGNORECASE * ignores_case)
        except (regex.error, RecursionError, OverflowError) as error:
            cause = getattr(error, "msg", error)
            raise UsageError(f"the regular expression {pattern!r} is bad: {cause}") from None

    def accepts(self, text: str) -> bool:
        """Whether the whole text matches. Answers are remembered, since words repeat."""
        if (answer := self._answers.get(text)) is None:
            if len(self._answers) >= _MOST_ANSWERS:
                self._answers = {}
            answer = self._answers[text] = bool(self.fullmatch(text))
        return answer

    def fullmatch(self, text: str, *span: int) -> Any:
        """The match of the whole text, or of a span of it; or None."""
        return self._timed(self._compiled.fullmatch, text, *span)

    def match(self, text: str) -> Any:
        """The match at the start of the text, or None."""
        return self._timed(self._compiled.match, text)

    def search(self, text: str, *span: int) -> Any:
        """The first match in the text, or in a span of it; or None."""
        return self._timed(self._compiled.search, text, *span)

    def finditer(self, text: str) -> Any:
        """All matches."""
        return self._timed(lambda *a, **limit: list(self._compiled.finditer(*a, **limit)), text)

    def _timed(self, search: Callable[..., Any], text: str, *span: int) -> Any:
        allowance, began = _PER_CHARACTER * len(text), time.monotonic()
        try:
            found = search(text, *span, timeout=_LIMIT + allowance)
            if (excess := time.monotonic() - began - allowance) > _SLOW:
                self._seconds_lost += excess
            if self._seconds_lost < _TOTAL_LIMIT:
                return found
        except (TimeoutError, MemoryError):
            pass
        self._seconds_lost = 0.0
        raise UsageError(
            f"the regular expression {quoted(self.pattern)} takes too long on "
            f"{quoted(text[slice(*span or [None])])}: avoid nested repetitions, as in (a+)+"
        )
