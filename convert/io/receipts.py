"""Receipts, by which a later run tells Arcloom's own output from a user's work.

They lie in the hidden folder `.arcloom` of an output folder, one for each file.
"""

import hashlib
import os
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

HIDDEN_FOLDER = ".arcloom"


def file_digest(path: str | Path) -> str:
    """The SHA-256 of a file's bytes."""
    with open(path, "rb") as stream:
        return hashlib.file_digest(stream, "sha256").hexdigest()


def short_digest(*parts: object) -> str:
    """A name for some values, which is the same in every run."""
    return hashlib.sha256(repr(parts).encode()).hexdigest()[:24]


class Receipt(NamedTuple):
    """The receipt for the file `target` below `folder`. `key` names what the file is made from."""

    folder: Path
    target: Path
    key: str = "-"

    @property
    def directory(self) -> Path:
        """Where the receipt lies. A run may keep the unfinished parts of the file there too."""
        name = short_digest(self.target.relative_to(self.folder).parts)
        return self.folder / HIDDEN_FOLDER / name

    @property
    def path(self) -> Path:
        """The receipt's own file."""
        return self.directory / "receipt"

    def is_users_work(self) -> bool:
        """Whether the file exists, and Arcloom has not written it or someone has changed it."""
        return self.target.is_file() and file_digest(self.target) not in self._recorded()[1:]

    def is_up_to_date(self) -> bool:
        """Whether the file is just what this `key` gave."""
        return self.target.is_file() and self._recorded()[:2] == [
            self.key,
            file_digest(self.target),
        ]

    def record(self, new_file: str) -> None:
        """Call this before `new_file` takes the target's name. The receipt holds for the old file
        too, so that a run which is killed in between leaves no file that looks edited."""
        digests = [file_digest(path) for path in (new_file, self.target) if os.path.isfile(path)]
        self.directory.mkdir(parents=True, exist_ok=True)
        draft = self.path.with_suffix(".part")
        draft.write_text(" ".join([self.key, *digests]))
        draft.replace(self.path)

    def _recorded(self) -> list[str]:
        with suppress(OSError, UnicodeError):
            return self.path.read_text().split()
        return []
