"""An encoder's sizes and tensors, under the names that BERT gives them."""

import math
from collections.abc import Iterator
from pathlib import Path
from typing import Annotated, Any, NamedTuple

import msgspec
import numpy as np
from numpy.typing import NDArray

from arcloom.convert.core.errors import DataError, UsageError
from arcloom.parser.compiler.arrays import FloatRows, Ints
from arcloom.parser.encoder.files import CONFIG, Files

_AFTER_PADDING = ("camembert", "roberta", "xlm-roberta")
_ARCHITECTURES = ("bert", "distilbert", "electra", *_AFTER_PADDING)
_ACTIVATIONS = ("gelu", "gelu_new", "gelu_fast", "gelu_pytorch_tanh")
_TYPES = {"F32": "<f4", "F16": "<f2", "BF16": "<u2"}
_WORDS = "embeddings.word_embeddings.weight"
_USED = (
    "embeddings.word_embeddings.",
    "embeddings.position_embeddings.",
    "embeddings.token_type_embeddings.",
    "embeddings.LayerNorm.",
    "embeddings_project.",
    "encoder.layer.",
)
_DISTILBERT_KEYS = {
    "dim": "hidden_size",
    "n_layers": "num_hidden_layers",
    "n_heads": "num_attention_heads",
    "hidden_dim": "intermediate_size",
    "activation": "hidden_act",
}
# Parts of tensors' names in old checkpoints, and in DistilBERT.
_RENAMED = {
    ".gamma": ".weight",
    ".beta": ".bias",
    "transformer.layer.": "encoder.layer.",
    ".q_lin.": ".self.query.",
    ".k_lin.": ".self.key.",
    ".v_lin.": ".self.value.",
    ".out_lin.": ".output.dense.",
    ".sa_layer_norm.": ".attention.output.LayerNorm.",
    ".ffn.lin1.": ".intermediate.dense.",
    ".ffn.lin2.": ".output.dense.",
    ".output_layer_norm.": ".output.LayerNorm.",
}
_BLOCK = 1 << 22
_Size = Annotated[int, msgspec.Meta(ge=1)]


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
    embedding_size: _Size | None = None

    @property
    def input_size(self) -> int:
        """ELECTRA's embeddings may be narrower than its layers."""
        return (self.model_type == "electra" and self.embedding_size) or self.hidden_size

    @property
    def first_position(self) -> int:
        """RoBERTa counts positions from after its padding."""
        return 1 + (self.pad_token_id or 0) if self.model_type in _AFTER_PADDING else 0


def read_architecture(path: Path, name: str) -> Architecture:
    """Refuse an encoder that is not built like BERT."""
    try:
        config = msgspec.json.decode(path.read_bytes(), type=dict[str, Any])
        if config.get("model_type") == "distilbert":
            config |= {new: config[old] for old, new in _DISTILBERT_KEYS.items() if old in config}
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


class _Tensor(NamedTuple):
    path: Path
    start: int
    size: int
    dtype: str
    shape: list[int]


class Tensors:
    """Reads only what is asked for, so that the table of subwords takes no memory."""

    def __init__(self, files: Files) -> None:
        self._files = files
        found = {name: tensor for path in files.shards for name, tensor in _tensors_in(path, files)}
        prefix = next((name.removesuffix(_WORDS) for name in found if name.endswith(_WORDS)), "")
        self._tensors = {
            _renamed(name.removeprefix(prefix)): tensor for name, tensor in found.items()
        }

    def _tensor(self, name: str, shape: tuple[int, ...]) -> _Tensor:
        """-1 in a shape stands for any size."""
        tensor = self._tensors.get(name)
        if tensor and tensor.dtype in _TYPES and len(shape) == len(tensor.shape):
            size = math.prod(tensor.shape) * np.dtype(_TYPES[tensor.dtype]).itemsize
            fits = all(
                wanted in (found, -1) for wanted, found in zip(shape, tensor.shape, strict=True)
            )
            if fits and min(tensor.shape) > 0 and size == tensor.size:
                return tensor
        cause = f"the weights do not fit {CONFIG}: {name} should be floats of the shape {shape}"
        raise DataError(cause, str(self._files.weights), skippable=False)

    def whole(self, name: str, *shape: int) -> NDArray[np.float32]:
        """A tensor in single precision."""
        tensor = self._tensor(name, shape)
        with open(tensor.path, "rb") as file:
            file.seek(tensor.start)
            values = _floats(file.read(tensor.size), tensor.dtype).reshape(tensor.shape)
        if not np.isfinite(values).all():
            raise self._files.damaged(tensor.path, f"{name} is not finite")
        return values

    def subwords(self, numbers: Ints, architecture: Architecture) -> FloatRows:
        """The embeddings of some subwords."""
        tensor = self._tensor(_WORDS, (architecture.vocab_size, architecture.input_size))
        size, rows = tensor.size // tensor.shape[0], dict[int, bytes]()
        with open(tensor.path, "rb", buffering=0) as file:
            for number in set(listed := numbers.tolist()):
                if not 0 <= number < tensor.shape[0]:
                    raise self._files.damaged(
                        self._files.tokenizer, "it has more subwords than the weights"
                    )
                file.seek(tensor.start + number * size)
                rows[number] = file.read(size)
        return _floats(b"".join(map(rows.__getitem__, listed)), tensor.dtype).reshape(
            len(listed), -1
        )

    def contents(self) -> Iterator[bytes | memoryview]:
        """The names and values of all that can reach a word's vector, however they are stored."""
        for name in sorted(name for name in self._tensors if name.startswith(_USED)):
            tensor = self._tensor(name, tuple(self._tensors[name].shape))
            yield f"{name} {tensor.shape}".encode()
            with open(tensor.path, "rb") as file:
                file.seek(tensor.start)
                for left in range(tensor.size, 0, -_BLOCK):
                    yield _floats(file.read(min(left, _BLOCK)), tensor.dtype).data


def _tensors_in(path: Path, files: Files) -> Iterator[tuple[str, _Tensor]]:
    size = path.stat().st_size
    with open(path, "rb") as file:
        start = 8 + int.from_bytes(file.read(8), "little")
        try:
            header = file.read(min(start, size, 1 << 24) - 8) if size > 8 else b""
            entries = msgspec.json.decode(header, type=dict[str, _Entry])
        except msgspec.MsgspecError as error:
            raise files.damaged(path, error) from None
    if (
        start + max((other_entry.data_offsets[1] for other_entry in entries.values()), default=0)
        != size
    ):
        raise files.damaged(path, "its size is wrong")
    for name, entry in entries.items():
        first, stop = entry.data_offsets
        yield name, _Tensor(path, start + first, stop - first, entry.dtype, entry.shape)


def _renamed(name: str) -> str:
    for old, new in _RENAMED.items():
        name = name.replace(old, new)
    return name


def _floats(data: bytes, kind: str) -> NDArray[np.float32]:
    values = np.frombuffer(data, _TYPES[kind])
    if kind == "BF16":
        return (values.astype(np.uint32) << 16).view(np.float32)
    return values.astype(np.float32, copy=False)
