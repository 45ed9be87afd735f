"""What someone needs to repeat a training run: the versions, and the data files."""

import os
from importlib.metadata import PackageNotFoundError, version
from typing import Any

from arcloom.convert.core.sentence import Sentence
from arcloom.convert.io.receipts import file_digest


def provenance(train: list[Sentence], dev: list[Sentence]) -> dict[str, Any]:
    """The part of a model's record that tells where it came from."""
    return {
        "arcloom": _version("arcloom"),
        "torch": _version("torch"),
        "files": _files(train),
        "dev_files": _files(dev),
    }


def _version(package: str) -> str:
    try:
        return version(package)
    except PackageNotFoundError:
        return "unknown"


def _files(sentences: list[Sentence]) -> list[dict[str, str]]:
    """A model is passed on, so it records the names of files but not where they lay."""
    found = []
    for path in dict.fromkeys(sentence.path for sentence in sentences):
        if os.path.isfile(path):
            found.append({"name": os.path.basename(path), "sha256": file_digest(path)})
    return found
