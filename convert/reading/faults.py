"""What becomes of a bad sentence: it stops the run, is skipped, or is collected."""

from collections.abc import Callable

from arcloom.convert.errors import DataError, log


class Faults:
    """Every stage of reading hands its errors to one of these."""

    def __init__(self, skip_invalid: bool, collect: Callable[[DataError], None] | None) -> None:
        self._skip_invalid, self._collect, self._skipped = skip_invalid, collect, 0

    def reject(self, error: DataError) -> None:
        """Collect an error, skip its sentence, or raise it."""
        if self._collect:
            self._collect(error)
        elif self._skip_invalid and error.skippable:
            self._skipped += 1
            log.warning("skipped %s", error)
        else:
            raise error

    def report(self) -> None:
        """Say how many sentences were skipped, and start counting anew."""
        if self._skipped:
            log.warning("skipped %d invalid sentence%s", self._skipped, "s" * (self._skipped > 1))
        self._skipped = 0
