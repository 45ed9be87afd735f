"""Recognising the train, dev and test files in the folder of a UD treebank."""

import os
import re

from arcloom.convert.core.errors import UsageError, log
from arcloom.convert.io.inputs import files_in

_PART = re.compile(r"(?:^|[-_.])(train|dev|test)(?:[-_.][\w-]*)?\.conll[ux]?(?:\.(?:gz|bz2|xz))?$")
_TRAIN, _DEV, _TEST = "train", "dev", "test"


def split_folders(paths: list[str], has_dev: bool) -> tuple[list[str], list[str]]:
    """What to train on, and the dev files that were found. A test file is in neither."""
    train, dev = [], []
    for path in paths:
        parts = _parts(path)
        if not parts:
            train.append(path)
            continue
        if _TRAIN not in parts:
            raise UsageError(f"{path} has no training file; to train on another, name that file")
        train += parts[_TRAIN]
        dev += [] if has_dev else parts.get(_DEV, [])
        used = (_TRAIN,) if has_dev else (_TRAIN, _DEV)
        roles = {_TRAIN: "training on", _DEV: "dev data", _TEST: "left alone"}
        named = (
            " ".join([roles[part if part in used else _TEST], *map(os.path.basename, parts[part])])
            for part in roles
            if part in parts
        )
        log.info("%s: %s.", path, "; ".join(named))
    return train, dev


def dev_files(paths: list[str]) -> list[str]:
    """The names given as dev data, with only the dev files of a UD folder."""
    return [file for path in paths for file in _parts(path).get(_DEV, [path])]


def _parts(path: str) -> dict[str, list[str]]:
    parts: dict[str, list[str]] = {}
    for file in files_in(path) if os.path.isdir(path) else ():
        if found := _PART.search(os.path.basename(file)):
            parts.setdefault(found[1], []).append(file)
    return parts
