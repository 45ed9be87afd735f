"""Finding an encoder's files: in a folder, in Hugging Face's cache, or by downloading them once."""

import os
import re
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from arcloom.convert.core.errors import DataError
from arcloom.parser.encoder.checkpoint import read_architecture
from arcloom.parser.encoder.download import FOLDER_VARIABLE, POINTING, download
from arcloom.parser.encoder.files import CONFIG, Files, files_in

_PART = r"\w(?:[\w.-]{0,94}\w)?"
_HUB_NAME = re.compile(rf"(?!.*(?:--|\.\.|\.git$)){_PART}(?:/{_PART})?", re.ASCII)


def find_files(name: str) -> Files:
    """The network is used only if the encoder is nowhere on this machine."""
    return next(versions(name))


def is_on_this_machine(name: str, commit: str) -> bool:
    """Whether an encoder can be had without the network."""
    return any(files.commit in ("", commit) for files in versions(name, commit, False))


def versions(name: str, commit: str = "", may_download: bool = True) -> Iterator[Files]:
    """The copies of an encoder that might be the wanted one, the likeliest first.

    All in Hugging Face's cache count, since any other tool may move its pointer to `main`.
    """
    named = os.environ.get(FOLDER_VARIABLE)
    for folder in (*([Path(named, Path(name).name)] if named else []), Path(name)):
        if folder.is_dir():
            if (folder / CONFIG).is_file():
                read_architecture(folder / CONFIG, name)
            yield files_in(folder, "copy or save it again")
            return
    if not _HUB_NAME.fullmatch(name):
        cause = f"no such encoder folder. If it has moved, {POINTING}"
        raise DataError(cause, name, skippable=False)
    from huggingface_hub import constants

    home = Path(constants.HF_HUB_CACHE, "models--" + name.replace("/", "--"))
    remedy = f"delete {home}, and Arcloom will download the encoder again"
    kept = []
    for snapshot in _snapshots(home, commit):
        with suppress(DataError):
            kept.append(files_in(snapshot, remedy, snapshot.name))
    yield from kept
    if may_download and not any(commit in ("", files.commit) for files in kept):
        snapshot = download(name, commit, remedy)
        yield files_in(snapshot, remedy, snapshot.name)


def _snapshots(home: Path, commit: str) -> list[Path]:
    main = ""
    with suppress(OSError):
        main = (home / "refs" / "main").read_text().strip()
    return sorted(
        home.glob("snapshots/*"),
        key=lambda snapshot: (
            snapshot.name != commit,
            snapshot.name != main,
            -snapshot.stat().st_mtime,
        ),
    )
