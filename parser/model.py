"""The model file: one safetensors file, checked in full before compiled code sees any of it.

All that is not a tensor is one JSON document under the metadata key `arcloom`. With several
keys, their order, and so the file's bytes, would change from run to run.
"""

import os
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import msgspec
import numpy as np
import safetensors
import safetensors.numpy
from numpy.typing import NDArray

from arcloom.convert.errors import DataError
from arcloom.convert.files.output import open_output
from arcloom.parser.config import Config
from arcloom.parser.features.slots import mark_values
from arcloom.parser.network.lstm import DIRECTIONS, GATES
from arcloom.parser.network.scorer import EDGES, Layout, make_layout
from arcloom.parser.transitions.pseudo_projective import LIFTED
from arcloom.parser.transitions.state import MOVES
from arcloom.parser.transitions.systems import SYSTEMS

FORMAT_VERSION = 1
DEFAULT_MODEL = "en-accurate"
_KEY = "arcloom"
_BUNDLED = Path(__file__).parent / "models"


class Description(msgspec.Struct, kw_only=True):
    """A model without its weights.

    `groups` lists the labels, by number, of leftward, rightward and root arcs. `features` is
    the vocabulary. `training` records the data and scores, for people to read.
    """

    format_version: int = FORMAT_VERSION
    config: Config
    single_root: bool
    labels: list[str]
    groups: tuple[list[int], list[int], list[int]]
    features: list[str]
    training: dict[str, Any] = {}

    def layout(self) -> Layout:
        """The slots and outputs, for kernels."""
        return make_layout(self.config.slots, mark_values(len(self.labels)), list(self.groups))

    def shapes(self) -> dict[str, tuple[int, ...]]:
        """The name and shape of every tensor."""
        config = self.config
        shapes: dict[str, tuple[int, ...]] = {"embeddings": (len(self.features), config.embedding)}
        width = config.embedding
        for layer in range(config.layers):
            for direction in DIRECTIONS:
                name, gates = f"lstm.{layer}.{direction}", GATES * config.lstm
                shapes[f"{name}.incoming"] = (gates, width)
                shapes[f"{name}.recurrent"] = (gates, config.lstm)
                shapes[f"{name}.bias"] = (gates,)
            width = 2 * config.lstm
        marks = (len(config.slots) - config.word_slots) * mark_values(len(self.labels))
        outputs = MOVES + sum(map(len, self.groups))
        return shapes | {
            "slots": (config.word_slots, config.hidden, width),
            "edges": (EDGES, config.word_slots, config.hidden),
            "marks": (1 + marks, config.hidden),
            "output": (outputs, config.hidden),
            "output_bias": (outputs,),
        }


@dataclass(frozen=True)
class Model:
    """A description, and half-precision weights to match."""

    description: Description
    weights: dict[str, NDArray[Any]]

    @property
    def config(self) -> Config:
        """The settings that it was trained with."""
        return self.description.config

    def to_bytes(self) -> bytes:
        """The contents of its file."""
        metadata = {_KEY: msgspec.json.encode(self.description).decode()}
        return safetensors.numpy.save(self.weights, metadata)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the file, all or nothing."""
        with open_output(path, compress=False) as stream:
            stream.write(self.to_bytes())


def bundled_models() -> list[str]:
    """The names of the models that come with Arcloom."""
    return sorted(path.stem for path in _BUNDLED.glob("*.safetensors"))


def model_path(name: str | os.PathLike[str]) -> str:
    """The file of a bundled model, or else the path as given."""
    path = os.fspath(name)
    if os.path.isfile(path):
        return path
    if path in bundled_models():
        return str(_BUNDLED / f"{path}.safetensors")
    cause = f"no such model file; the bundled models are {', '.join(bundled_models())}"
    raise DataError(cause, path, skippable=False)


def load_model(name: str | os.PathLike[str]) -> Model:
    """Read and check a model."""
    path = model_path(name)
    try:
        with safetensors.safe_open(path, "numpy") as file:
            description = _description((file.metadata() or {}).get(_KEY))
            _check_tensors(file, description.shapes())
            weights = {key: file.get_tensor(key) for key in description.shapes()}
        for key, values in weights.items():
            if values.size and (values.view(np.uint16) & 0x7FFF).max() >= 0x7C00:
                raise ValueError(f"the model is damaged: {key} holds numbers that are not finite")
    except safetensors.SafetensorError as error:
        cause = f"not an Arcloom model, or one that is cut off ({error})"
    except msgspec.MsgspecError as error:
        cause = f"the model's description is damaged: {error}"
    except (ValueError, OSError) as error:
        cause = str(error)
    else:
        return Model(description, weights)
    raise DataError(cause, path, skippable=False)


class _Versioned(msgspec.Struct):
    format_version: int


def _description(document: str | None) -> Description:
    if document is None:
        raise ValueError("a safetensors file, but not an Arcloom model")
    version = msgspec.json.decode(document, type=_Versioned).format_version
    if version > FORMAT_VERSION:
        raise ValueError(
            f"the model has format version {version}, and this Arcloom reads up to "
            f"{FORMAT_VERSION}: upgrade to a newer release"
        )
    found = msgspec.json.decode(document, type=Description)
    labels, pseudo = found.labels, found.config.projectivize == "pseudo"
    checks = {
        "format version": version >= 1,
        "system": found.config.system in SYSTEMS,
        "labels": all(
            label and not {"\t", "\n", "\r"} & set(label) and not (pseudo and label[0] == LIFTED)
            for label in labels
        ),
        "label groups": all(g and min(g) >= 0 and max(g) < len(labels) for g in found.groups),
        "vocabulary": all(found.features) and "\n" not in "".join(found.features),
    }
    for part, sound in checks.items():
        if not sound:
            raise ValueError(f"the model is damaged: invalid {part}")
    return found


def _check_tensors(file: Any, shapes: dict[str, tuple[int, ...]]) -> None:
    if strays := set(file.keys()) ^ set(shapes):
        raise ValueError(f"the model is damaged: missing or surplus tensors {sorted(strays)}")
    for name, shape in shapes.items():
        tensor = file.get_slice(name)
        if tuple(tensor.get_shape()) != shape or tensor.get_dtype() != "F16":
            raise ValueError(
                f"the model is damaged: {name} is {tensor.get_dtype()} {tensor.get_shape()}, "
                f"where F16 {list(shape)} is expected"
            )
