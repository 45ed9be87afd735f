"""An encoder's files as Hugging Face publishes them: its sizes, and its tensors in safetensors."""

import hashlib
import math
import os
from pathlib import Path
from typing import Annotated, Any, NamedTuple

import msgspec
import numpy as np
from numpy.typing import NDArray

from arcloom.convert.errors import DataError, UsageError
from arcloom.parser.compiled.arrays import FloatRows, Ints

CONFIG, TOKENIZER, WEIGHTS = "config.json", "tokenizer.json", "model.safetensors"
_ARCHITECTURES = ("bert", "camembert", "roberta", "xlm-roberta")
_ACTIVATIONS = ("gelu", "gelu_new", "gelu_fast", "gelu_pytorch_tanh")
_TYPES = {"F32": "<f4", "F16": "<f2", "BF16": "<u2"}
_WORDS = "embeddings.word_embeddings.weight"
_Size = Annotated[int, msgspec.Meta(ge=1)]


class Files(NamedTuple):
    """Where an encoder's three files lie. `remedy` says what to do if they are damaged."""

    config: Path
    tokenizer: Path
    weights: Path
    remedy: str

    def damaged(self, path: Path, cause: object) -> DataError:
        """The error for one of them."""
        return DataError(
            f"the file is damaged or cut off ({cause}); {self.remedy}", str(path), skippable=False
        )

    def checksum(self) -> str:
        """That of the weights and the tokeniser."""
        digest = hashlib.sha256()
        for path in (self.weights, self.tokenizer):
            with open(path, "rb") as file:
                digest.update(hashlib.file_digest(file, "sha256").digest())
        return digest.hexdigest()

    def stamp(self) -> list[tuple[str, int, int, int]]:
        """What changes when any of the files does, and is quick to find out."""
        states = ((os.path.realpath(path), path.stat()) for path in self[:3])
        return [(path, own.st_size, own.st_mtime_ns, own.st_ctime_ns) for path, own in states]


class Architecture(msgspec.Struct):
    """The part of `config.json` that matters here."""

    model_type: str
    hidden_size: _Size
    num_hidden_layers: _Size
    num_attention_heads: _Size
    intermediate_size: _Size
    max_position_embeddings: Annotated[int, msgspec.Meta(ge=8)]
    vocab_size: _Size
    layer_norm_eps: float = 1e-12
    pad_token_id: int | None = 1

    @property
    def first_position(self) -> int:
        """RoBERTa counts positions from after its padding."""
        return 0 if self.model_type == "bert" else 1 + (self.pad_token_id or 0)


def read_architecture(path: Path, name: str) -> Architecture:
    """Refuse an encoder that is not built like BERT."""
    try:
        config = msgspec.json.decode(path.read_bytes(), type=dict[str, Any])
        faults = {
            f"the architecture {config.get('model_type')}": config.get("model_type")
            not in _ARCHITECTURES,
            f"the activation {config.get('hidden_act')}": config.get("hidden_act", "gelu")
            not in _ACTIVATIONS,
            "relative positions": config.get("position_embedding_type", "absolute")
            not in ("absolute", None),
            "the attention of a decoder": bool(config.get("is_decoder")),
        }
        for fault in filter(faults.get, faults):
            raise UsageError(
                f"the encoder {name} has {fault}, which Arcloom cannot run: "
                f"it runs {', '.join(_ARCHITECTURES)}"
            )
        return msgspec.convert(config, Architecture)
    except msgspec.MsgspecError as error:
        raise DataError(
            f"not an encoder's configuration: {error}", str(path), skippable=False
        ) from None


class _Entry(msgspec.Struct):
    dtype: str = ""
    shape: list[int] = []
    data_offsets: tuple[int, int] = (0, 0)


class Tensors:
    """Reads only what is asked for, so that the table of subwords takes no memory."""

    def __init__(self, files: Files) -> None:
        self._files, size = files, files.weights.stat().st_size
        with open(files.weights, "rb") as file:
            self._start = 8 + int.from_bytes(file.read(8), "little")
            try:
                header = file.read(min(self._start, size, 1 << 24) - 8) if size > 8 else b""
                entries = msgspec.json.decode(header, type=dict[str, _Entry])
            except msgspec.MsgspecError as error:
                raise files.damaged(files.weights, error) from None
        if self._start + max((own.data_offsets[1] for own in entries.values()), default=0) != size:
            raise files.damaged(files.weights, "its size is wrong")
        prefix = next((name.removesuffix(_WORDS) for name in entries if name.endswith(_WORDS)), "")
        self._entries = {
            name.removeprefix(prefix).replace(".gamma", ".weight").replace(".beta", ".bias"): own
            for name, own in entries.items()
        }

    def _entry(self, name: str, shape: tuple[int, ...]) -> _Entry:
        """-1 in a shape stands for any size."""
        entry = self._entries.get(name)
        if entry and entry.dtype in _TYPES and len(shape) == len(entry.shape):
            size = math.prod(entry.shape) * np.dtype(_TYPES[entry.dtype]).itemsize
            fits = all(wanted in (own, -1) for wanted, own in zip(shape, entry.shape, strict=True))
            if (
                fits
                and min(entry.shape) > 0
                and size == entry.data_offsets[1] - entry.data_offsets[0]
            ):
                return entry
        cause = f"the weights do not fit {CONFIG}: {name} should be floats of the shape {shape}"
        raise DataError(cause, str(self._files.weights), skippable=False)

    def whole(self, name: str, *shape: int) -> NDArray[np.float32]:
        """A tensor in single precision."""
        entry = self._entry(name, shape)
        with open(self._files.weights, "rb") as file:
            file.seek(self._start + entry.data_offsets[0])
            data = file.read(entry.data_offsets[1] - entry.data_offsets[0])
        values = _floats(data, entry.dtype).reshape(entry.shape)
        if not np.isfinite(values).all():
            raise self._files.damaged(self._files.weights, f"{name} is not finite")
        return values

    def subwords(self, numbers: Ints, architecture: Architecture) -> FloatRows:
        """The embeddings of some subwords."""
        entry = self._entry(_WORDS, (architecture.vocab_size, architecture.hidden_size))
        size, rows = (
            (entry.data_offsets[1] - entry.data_offsets[0]) // entry.shape[0],
            dict[int, bytes](),
        )
        with open(self._files.weights, "rb", buffering=0) as file:
            for number in set(listed := numbers.tolist()):
                if not 0 <= number < entry.shape[0]:
                    raise self._files.damaged(
                        self._files.tokenizer, "it has more subwords than the weights"
                    )
                file.seek(self._start + entry.data_offsets[0] + number * size)
                rows[number] = file.read(size)
        return _floats(b"".join(map(rows.__getitem__, listed)), entry.dtype).reshape(
            len(listed), -1
        )


def _floats(data: bytes, kind: str) -> NDArray[np.float32]:
    values = np.frombuffer(data, _TYPES[kind])
    if kind == "BF16":
        return (values.astype(np.uint32) << 16).view(np.float32)
    return values.astype(np.float32, copy=False)
