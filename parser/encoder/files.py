"""An encoder's files, as Hugging Face publishes them."""

import os
from pathlib import Path
from typing import NamedTuple

import msgspec

from arcloom.convert.core.errors import DataError

CONFIG, TOKENIZER, WEIGHTS = "config.json", "tokenizer.json", "model.safetensors"
VOCABULARY, TOKENIZER_CONFIG = "vocab.txt", "tokenizer_config.json"
INDEX = f"{WEIGHTS}.index.json"
# Either of each pair will do.
TOKENIZERS, WEIGHT_FILES = (TOKENIZER, VOCABULARY), (WEIGHTS, INDEX)
SAVING = (
    f"Arcloom reads only {CONFIG}, {TOKENIZER} or {VOCABULARY}, and weights in safetensors. To "
    "make them, load the encoder and its tokeniser with transformers, and call save_pretrained "
    "on both"
)


class Files(NamedTuple):
    """Where an encoder lies. `remedy` says what to do if a file is damaged.

    `weights` is the file that holds them, or the index of its `shards`.
    """

    config: Path
    tokenizer: Path
    weights: Path
    shards: tuple[Path, ...]
    remedy: str
    commit: str

    def damaged(self, path: Path, cause: object) -> DataError:
        """The error for one of them."""
        return _damaged(path, cause, self.remedy)

    def megabytes(self) -> int:
        """The size of the download."""
        return round(sum(path.stat().st_size for path in (self.tokenizer, *self.shards)) / 1e6)

    def stamp(self) -> tuple[tuple[str, int, int, int], ...]:
        """What changes when any of the files does, and is quick to find out."""
        paths = (self.config, self.tokenizer, self.config.with_name(TOKENIZER_CONFIG), *self.shards)
        states = ((os.path.realpath(path), path.stat()) for path in paths if path.exists())
        return tuple(
            (path, state.st_size, state.st_mtime_ns, state.st_ctime_ns) for path, state in states
        )


class _Index(msgspec.Struct):
    weight_map: dict[str, str]


def files_in(folder: Path, remedy: str, commit: str = "") -> Files:
    """The error names the first file that is missing."""

    def first(*names: str) -> Path:
        for name in names:
            if (folder / name).is_file():
                return folder / name
        raise DataError(f"the encoder has no {names[0]}. {SAVING}", str(folder), skippable=False)

    config, tokenizer, weights = first(CONFIG), first(*TOKENIZERS), first(*WEIGHT_FILES)
    shards = tuple(map(first, shard_names(weights, remedy)))
    return Files(config, tokenizer, weights, shards, remedy, commit)


def shard_names(weights: Path, remedy: str) -> list[str]:
    """The files that hold the tensors."""
    if weights.name != INDEX:
        return [weights.name]
    try:
        names = set(msgspec.json.decode(weights.read_bytes(), type=_Index).weight_map.values())
    except msgspec.MsgspecError as error:
        raise _damaged(weights, error, remedy) from None
    if any(Path(name).name != name for name in names):
        raise _damaged(weights, "it names a file in another folder", remedy)
    return sorted(names)


def _damaged(path: Path, cause: object, remedy: str) -> DataError:
    return DataError(
        f"the file is damaged or cut off ({cause}); {remedy}", str(path), skippable=False
    )
