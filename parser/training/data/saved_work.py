"""Results of slow steps, kept beside the model so that an interrupted run need not repeat them."""

import hashlib
import os
import re
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

from arcloom.convert.core.errors import ArcloomError
from arcloom.convert.io.output import open_output

_OURS = re.compile(r"[0-9a-f]{32}|\..*\.part")


def checkpoint_path(model: str | os.PathLike[str]) -> str:
    """Where the checkpoint of a model in training lies."""
    return f"{os.fspath(model)}.checkpoint"


class SavedWork:
    """A part is named by all that it depends on. Without a `model` file, nothing is kept.

    A `shared` folder takes the place of the model's own, and outlasts the run.
    """

    def __init__(self, model: str | os.PathLike[str] | None, shared: str = "") -> None:
        beside_model = None if model is None else Path(f"{os.fspath(model)}.work")
        self._folder, self._is_shared = Path(shared) if shared else beside_model, bool(shared)

    def part(self, inputs: object, make: Callable[[], bytes]) -> bytes:
        """What `make` gives, or gave for the same inputs."""
        if self._folder is None:
            return make()
        path = self._folder / hashlib.sha256(ascii(inputs).encode()).hexdigest()[:32]
        with suppress(OSError):
            kept = path.read_bytes()
            if kept[:32] == hashlib.sha256(kept[32:]).digest():
                return kept[32:]
        content = make()
        try:
            self._folder.mkdir(exist_ok=True)
        except OSError as error:
            raise ArcloomError(f"{self._folder}: cannot write: {error.strerror}") from None
        with open_output(path) as stream:
            stream.write(hashlib.sha256(content).digest() + content)
        return content

    def remove(self) -> None:
        """Delete the parts, and their folder unless it holds something else."""
        if self._folder and self._folder.is_dir() and not self._is_shared:
            for path in self._folder.iterdir():
                if _OURS.fullmatch(path.name):
                    path.unlink()
            with suppress(OSError):
                self._folder.rmdir()
