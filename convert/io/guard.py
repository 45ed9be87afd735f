"""The guard for outputs: whether a run may write a path, given all that it reads.

A run is one verb, or one call of a public function. Whatever opens a file tells the guard, and
the guard knows a file by its device and inode, so links do not fool it. The rules are:

- An input is replaced only by all of its own sentences, in its own format.
- A model, a lexicon or a file of rules is never replaced by results.
- A run does not read its own output, and replaces no file in a folder that is a user's work.
"""

import os
import stat
import sys
from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from arcloom.convert.core.errors import UsageError, log
from arcloom.convert.io.inputs import STANDARD_STREAM, OpenFile, is_data_name
from arcloom.convert.io.receipts import Receipt

# The format of a model file.
MODEL = "model"


class _Identity(NamedTuple):
    """A file as it is now. The time tells it from a later file that gets the same inode."""

    device: int
    inode: int
    changed: int


class _Output(NamedTuple):
    """A file that is being written. Only sentences have a `format`."""

    path: str
    format: str | None


@dataclass
class _Run:
    """`inputs` has the formats that each file is read in; None stands for anything but sentences.

    `planned` has the real paths of the files and folders that the run is going to write.
    """

    inputs: dict[_Identity, set[str | None]] = field(default_factory=lambda: defaultdict(set))
    outputs: dict[_Identity, _Output] = field(default_factory=dict)
    in_place: set[_Identity] = field(default_factory=set)
    input_folders: list[Path] = field(default_factory=list)
    planned: set[Path] = field(default_factory=set)
    receipts: dict[Path, Receipt] = field(default_factory=dict)
    loses_sentences: bool = False


_current: ContextVar[_Run | None] = ContextVar("run", default=None)
# A program loads these once, and uses them in later runs and on other threads.
_resources = set[_Identity]()


@contextmanager
def guarded() -> Iterator[None]:
    """Start a run, or go on with the one that the caller has started."""
    token = _current.set(_run())
    try:
        yield
    finally:
        _current.reset(token)


def note_resource(path: str) -> None:
    """The run reads a model, a lexicon, rules or the like."""
    if identity := _identity(path):
        _resources.add(identity)
    note_input(path)


def note_input(path: str, format: str | None = None) -> None:
    """The run reads a file. Only with a `format` can its sentences be written back to it."""
    if identity := _identity(path):
        _run().inputs[identity].add(format)
        if _is_standard_output(identity):
            raise UsageError(f"standard output goes to the input {path}: name another file")
        _check(_run(), identity)


def note_loss() -> None:
    """The run leaves out a sentence that it has read."""
    _run().loses_sentences = True
    _check(_run())


def is_input(path: str) -> bool:
    """Whether the run has read a file."""
    return _identity(path) in _run().inputs


def plan_output(path: str | os.PathLike[str], receipt: Receipt | None = None) -> None:
    """The run is going to write a file or a folder. Say so before it lists its input folders.

    A file with a `receipt` is not replaced if it is a user's work.
    """
    _run().planned.add(real := Path(path).resolve())
    if receipt:
        _run().receipts[real] = receipt


def is_own_output(path: str, folder: str) -> bool:
    """Whether a file in an input folder is the run's output, and so is not to be read."""
    run, real, top = _run(), Path(path).resolve(), Path(folder).resolve()
    if any(parent in run.planned for parent in real.parents if top in parent.parents):
        return True
    if real in run.planned:
        refuse_users_work(_receipt(run, real) or Receipt(real.parent, real))
        log.info("%s: not read, since it is this run's output.", path)
    return real in run.planned or _is_standard_output(_identity(path))


def note_input_folder(folder: str) -> None:
    """The run reads all of a folder. An output inside it gets a receipt."""
    _run().input_folders.append(Path(folder).resolve())


def note_output(path: str, format: str | None = None) -> None:
    """The run opens a file to write. Fail if it may not."""
    plan_output(path)
    if identity := _identity(path):
        if identity in _resources and format != MODEL:
            raise UsageError(f"the output would overwrite {path}, which this program has loaded")
        _run().outputs.setdefault(identity, _Output(path, format))
        _check(_run(), identity)


def before_replacing(path: str, new_file: str) -> None:
    """The last check, when a finished output is about to get its name."""
    run, real = _run(), Path(path).resolve()
    if real in run.receipts:
        refuse_users_work(run.receipts[real])
    if receipt := _receipt(run, real):
        receipt.record(new_file)


def _run() -> _Run:
    return _current.get() or _Run()


def _check(run: _Run, latest: _Identity | None = None) -> None:
    """Judge each file that is both read and written. The `latest` may have just become one."""
    if latest and latest in run.inputs and latest in run.outputs:
        run.in_place.add(latest)
    for identity in run.in_place:
        path, format = run.outputs[identity]
        if format is None or run.inputs[identity] != {format}:
            cause = "with something else than all of its sentences, in its format"
        elif run.loses_sentences:
            cause = "and some of its sentences would be lost"
        elif sum(formats != {None} for formats in run.inputs.values()) > 1:
            cause = "which is one of several"
        else:
            continue
        raise UsageError(f"the output would overwrite the input {path}, {cause}: name another file")


def _receipt(run: _Run, real: Path) -> Receipt | None:
    is_inside = any(folder in real.parents for folder in run.input_folders)
    needs_one = is_inside and real in run.planned and not _is_hidden(real, run.input_folders)
    return run.receipts.get(real) or (Receipt(real.parent, real) if needs_one else None)


def _is_hidden(path: Path, folders: list[Path]) -> bool:
    """Whether a listing of the folders would leave a file out anyway."""
    inside = (path.relative_to(folder) for folder in folders if folder in path.parents)
    return not is_data_name(path.name) or all(
        any(part.startswith(".") for part in relative.parts) for relative in inside
    )


def refuse_users_work(receipt: Receipt) -> None:
    """Fail if a file is not as an earlier run has left it."""
    if receipt.is_users_work():
        raise UsageError(
            f"the output would overwrite {receipt.target}, which is your own file, or one that you "
            "have edited: move it away, or name another output"
        )


def _identity(path: str) -> _Identity | None:
    """None for all but a regular file. A stream counts as the file that it reads."""
    with suppress(OSError, ValueError, AttributeError):
        if isinstance(path, OpenFile):
            return _of_status(os.fstat(path.stream.fileno()))
        return _of_status(os.stat(sys.stdin.fileno() if path == STANDARD_STREAM else path))
    return None


def _of_status(status: os.stat_result) -> _Identity | None:
    is_regular = stat.S_ISREG(status.st_mode)
    return _Identity(status.st_dev, status.st_ino, status.st_mtime_ns) if is_regular else None


def _is_standard_output(identity: _Identity | None) -> bool:
    with suppress(OSError, ValueError, AttributeError):
        output = _of_status(os.fstat(sys.stdout.fileno()))
        return bool(output and identity and output[:2] == identity[:2])
    return False
