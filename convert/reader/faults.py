"""What becomes of a bad sentence: it stops the run, is skipped, or is collected."""

import itertools
import re
from collections.abc import Callable, Iterable, Iterator
from typing import TypeVar

from arcloom.convert.core.errors import DataError, log
from arcloom.convert.io import guard

Sound = TypeVar("Sound")
_AHEAD = 200
_PARTICULARS = re.compile(r"""'.*'|".*"|[0-9]+""")


class Faults:
    """Every stage of reading hands its errors to one of these."""

    def __init__(self, skip_invalid: bool, collect: Callable[[DataError], None] | None) -> None:
        self._skip_invalid, self._collect, self._skipped = skip_invalid, collect, 0
        self.looks_ahead = True
        # Whether any sentence of the run has been sound.
        self.has_sound = False
        self._first_skipped: DataError | None = None

    def reject(self, error: DataError) -> None:
        """Collect an error, skip its sentence, or raise it."""
        if self._collect:
            self._collect(error)
        elif self._skip_invalid and error.skippable:
            guard.note_loss()
            self._skipped += 1
            self._first_skipped = self._first_skipped or error
            log.warning("skipped %s", error)
        else:
            raise error

    def sift(
        self, results: Iterable[Sound | DataError], from_start: bool = True
    ) -> Iterator[Sound]:
        """The sound ones of a file's results. Its first error looks ahead, for a general cause."""
        remaining = iter(results)
        for result in remaining:
            if not isinstance(result, DataError):
                from_start, self.has_sound = False, True
                yield result
                continue
            stops = result.skippable and not (self._collect or self._skip_invalid)
            if from_start and stops and self.looks_ahead:
                _look_ahead(result, remaining)
            self.reject(result)

    def report(self) -> None:
        """Say how many sentences were skipped, and start counting anew. Fail if all were."""
        if self._first_skipped and not self.has_sound:
            error = self._first_skipped
            error.cause = f"no sentence is left, since all are invalid. The first: {error.cause}"
            error.is_general = True
            raise error
        if self._skipped:
            log.warning("skipped %d invalid sentence%s", self._skipped, "s" * (self._skipped > 1))
        self._skipped = 0


def _look_ahead(first: DataError, remaining: Iterator[object]) -> None:
    kind, count = _PARTICULARS.sub("", first.cause), 1
    for result in itertools.islice(remaining, _AHEAD):
        if not isinstance(result, DataError) or _PARTICULARS.sub("", result.cause) != kind:
            return
        count += 1
    first.is_general = True
    if count > 1:
        extent = f"the first {_AHEAD}" if count > _AHEAD else f"all {count}"
        first.cause += (
            f". Alike, {extent} sentences fail, "
            "so the cause is the file's layout or the options for it"
        )
