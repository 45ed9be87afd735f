"""The files that the server was started with. A request names one only by its id."""

import hashlib
import os
import threading
from collections.abc import Sequence
from pathlib import Path

import msgspec

from arcloom.convert.core.errors import ArcloomError, DataError, UsageError
from arcloom.convert.formats.evidence import Evidence
from arcloom.convert.formats.registry import INPUTS
from arcloom.convert.io.output import check_writable, open_output
from arcloom.convert.io.source import Source


class ChangedFileError(ArcloomError):
    """The file is no longer the one that a change was made to."""


class Ask(msgspec.Struct, forbid_unknown_fields=True):
    """`revision` is that of the `file` as the page knows it. With `parts`, these are its new
    content: texts, and ranges of its present bytes."""

    file: str
    revision: str = ""
    parts: list[str | tuple[int, int]] | None = None


def _digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


class EditedFile:
    """Its `id` tells it from others of its `name`, without giving its folder away."""

    def __init__(self, path: str) -> None:
        if not os.path.isfile(path):
            raise DataError("this is no file", path, skippable=False)
        self._path, self._lock = Path(path).resolve(), threading.Lock()
        self.name, self.id = os.path.basename(path), _digest(os.fsencode(self._path))[:16]
        self._text(self._content())
        with Source(path, of_sentences=True) as source:
            is_conllu = INPUTS["conllu"].recognise
            if not (
                path.endswith((".conllu", ".conllup"))
                or (is_conllu and is_conllu(Evidence(source)))
            ):
                raise UsageError(f"{path} is not CoNLL-U: `arcloom parse` or `convert` makes it so")
        check_writable(path)

    def _content(self) -> bytes:
        try:
            return self._path.read_bytes()
        except OSError as error:
            raise ArcloomError(f"{self.name} cannot be read: {error.strerror}") from None

    def _text(self, content: bytes) -> str:
        try:
            return content.decode()
        except UnicodeDecodeError as error:
            cause = "this is not plain UTF-8: `arcloom convert` makes it so"
            line = 1 + content.count(b"\n", 0, error.start)
            raise DataError(cause, self.name, line, skippable=False) from None

    def read(self, known: str) -> dict[str, str]:
        """Its revision, and its text unless that is the `known` one."""
        with self._lock:
            revision = _digest(content := self._content())
        return {"revision": revision} | ({} if revision == known else {"text": self._text(content)})

    def save(self, revision: str, parts: Sequence[str | tuple[int, int]]) -> dict[str, str]:
        """Replace it at one stroke, if it still is at a `revision`. Give the new one."""
        changed = ChangedFileError(f"another program has changed {self.name}")
        with self._lock:
            if _digest(old := self._content()) != revision:
                raise changed
            ranges = [part for part in parts if not isinstance(part, str)]
            if any(not 0 <= start <= end <= len(old) for start, end in ranges):
                raise UsageError("a range lies outside the file")
            if sum(end - start for start, end in ranges) > 2 * len(old):
                raise UsageError("the ranges repeat the file")
            new = b"".join(p.encode() if isinstance(p, str) else old[p[0] : p[1]] for p in parts)
            with open_output(self._path) as stream:
                stream.write(new)
                if self._content() != old:  # writing may have taken a while
                    raise changed
        return {"revision": _digest(new)}
