"""The model file: one safetensors file, checked in full before compiled code sees any of it.

All that is not a tensor is one JSON document under the metadata key `arcloom`. With several
keys, their order, and so the file's bytes, would change from run to run.
"""

import os
import tomllib
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import msgspec
import numpy as np
import safetensors
import safetensors.numpy
from numpy.typing import NDArray

from arcloom.convert.core.errors import DataError
from arcloom.convert.io import guard
from arcloom.convert.io.output import open_output
from arcloom.convert.io.receipts import file_digest
from arcloom.convert.trees.ud_guidelines import RULES
from arcloom.parser.compiler.arrays import Weights
from arcloom.parser.languages.facts import (
    ANY,
    DEFAULT,
    described_languages,
    language_code,
    shipped_language,
)
from arcloom.parser.models import multilingual
from arcloom.parser.models.config import LEMMAS, Config
from arcloom.parser.models.description import FORMAT_VERSION, TABLES, Description
from arcloom.parser.tagger.morphology.record import TABLES as MORPHOLOGY_TABLES
from arcloom.parser.tagger.morphology.record import Morphology, bundled_morphology

DEFAULT_MODEL = "en-accurate"
# A model that learned without a context gains by one up to so many words, on dev data.
_SHORT_SENTENCE = 7
_KEY = "arcloom"
_WITH_MORPHOLOGY = 4
_SIZES = ("accurate", "best", "fast")
BUNDLED = Path(__file__).parents[1] / "models"
# scripts/models/score.py writes the second.
RELEASED, MEASURED = BUNDLED / "released.toml", BUNDLED / "measured.toml"


@dataclass(frozen=True)
class Model:
    """A description, and weights to match."""

    description: Description
    weights: dict[str, NDArray[Any]]

    @property
    def config(self) -> Config:
        """The settings that it was trained with."""
        return self.description.config

    @property
    def morphology(self) -> Morphology | None:
        """Its own, if it has one."""
        record = self.description.morphology
        return Morphology.of(record, self.weights) if record else None

    def with_morphology(self, morphology: Morphology | None) -> "Model":
        """The same model with another morphology, or with none."""
        weights = {
            key: weight for key, weight in self.weights.items() if key not in MORPHOLOGY_TABLES
        }
        weights |= morphology.tables() if morphology else {}
        description = msgspec.structs.replace(
            self.description,
            format_version=max(
                self.description.format_version, _WITH_MORPHOLOGY * bool(morphology)
            ),
            morphology=morphology.record if morphology else None,
            tables={name: len(table) for name, table in weights.items() if name in TABLES},
        )
        return Model(description, weights)

    def with_fields(self, **fields: Any) -> "Model":
        """The same weights, with some fields of the description changed."""
        return Model(msgspec.structs.replace(self.description, **fields), self.weights)

    def with_weights(self, weights: Weights, **fields: Any) -> "Model":
        """The same, with more weights or other ones."""
        weights = self.weights | weights
        tables = {name: len(table) for name, table in weights.items() if name in TABLES}
        return Model(self.description, weights).with_fields(tables=tables, **fields)

    def for_language(self, code: str) -> "Model":
        """The model as it parses one language, or with the empty code an unknown one."""
        description = self.description
        if description.languages:
            model = Model(*multilingual.for_language(description, self.weights, code))
        elif code and description.language in (ANY, DEFAULT):
            model = self.with_fields(lemma_language=code)
        else:
            return self
        if LEMMAS in model.description.tasks or "upos" not in description.tasks:
            return model
        morphology = bundled_morphology(code)
        return model.with_morphology(morphology) if morphology else model

    def to_bytes(self) -> bytes:
        """The contents of its file."""
        metadata = {_KEY: msgspec.json.encode(self.description).decode()}
        return safetensors.numpy.save(self.weights, metadata)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the file, all or nothing."""
        with open_output(path, guard.MODEL) as stream:
            stream.write(self.to_bytes())


def bundled_models() -> list[str]:
    """The names of the models that come with Arcloom."""
    return sorted(path.stem for path in BUNDLED.glob("*.safetensors"))


def bundled_description(name: str) -> Description:
    """That of a bundled model, without loading its weights."""
    with safetensors.safe_open(BUNDLED / f"{name}.safetensors", "numpy") as file:
        return _description(file.metadata()[_KEY])


def bundled_name(name: str) -> str:
    """The bundled model that a name stands for, or the empty string. A language that has no file of
    that size, but that `multi` has learned, stands for its code."""
    names = bundled_models()
    if name in names:
        return name
    language, _, size = name.rpartition("-")
    if size not in _SIZES:
        language, size = name, ""
    is_word = language.replace("-", "").replace("_", "").replace(" ", "").isalnum()
    code = language_code(language) if is_word else ""
    if (full_name := f"{code}-{size or _SIZES[0]}") in names:
        return full_name
    return code if size in ("", "best") and code in described_languages() else ""


def model_path(name: str | os.PathLike[str]) -> str:
    """The file of a bundled model, or else the path as given. A language stands for its
    `accurate` model, and any of its names will do: `zh`, `Chinese` and `zho-best`."""
    path = os.fspath(name)
    if os.path.isfile(path):
        return path
    if bundled := bundled_name(path):
        return str(BUNDLED / f"{bundled if '-' in bundled else ANY}.safetensors")
    cause = (
        f"no such model file; the bundled models are {', '.join(bundled_models())}. "
        "`arcloom info` lists the languages of multi, which also parses others"
    )
    raise DataError(cause, path, skippable=False)


def load_model(name: str | os.PathLike[str]) -> Model:
    """Read and check a model. A bundled one gets its language's morphology and context, and UD's
    rules. So does a copy of it, wherever that lies."""
    path = model_path(name)
    guard.note_resource(path)
    try:
        with safetensors.safe_open(path, "numpy") as file:
            description = _description((file.metadata() or {}).get(_KEY))
            _check_tensors(file, description)
            weights = {key: file.get_tensor(key) for key in list(file.keys())}
        for key, values in weights.items():
            if values.dtype == np.float16 and not _is_finite(values):
                raise ValueError(f"the model is damaged: {key} holds numbers that are not finite")
        if description.morphology:
            Morphology.of(description.morphology, weights)
    except safetensors.SafetensorError as error:
        cause = f"not an Arcloom model, or one that is cut off ({error})"
    except msgspec.MsgspecError as error:
        cause = f"the model's description is damaged: {error}"
    except (ValueError, OSError) as error:
        cause = str(error)
    else:
        model = Model(description, weights)
        if description.languages:
            code = "" if os.path.isfile(name) else bundled_name(os.fspath(name))
            return model if code in ("", ANY) else model.for_language(code)
        is_bundled = Path(path).resolve().parent == BUNDLED.resolve() or _was_bundled(path)
        return as_bundled(model) if is_bundled else model
    raise DataError(cause, path, skippable=False)


def as_bundled(model: Model) -> Model:
    """With what a bundled file does not hold itself."""
    language = model.description.language
    facts = shipped_language(language or DEFAULT)
    if model.config.encoder and not model.description.context:
        model = model.with_fields(context=facts.context, context_words=_SHORT_SENTENCE)
    broken = facts.ud_rules_broken.split()
    model = model.with_fields(keeps=[rule for rule in RULES if rule not in broken])
    morphology = bundled_morphology(language)
    return model.with_morphology(morphology) if morphology else model


def _was_bundled(path: str) -> bool:
    """Whether a file has the bytes of a model that some release has come with."""
    digests = tomllib.loads(RELEASED.read_text("utf-8"))
    return os.path.getsize(path) in digests.values() and file_digest(path) in digests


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
    if part := found.fault():
        raise ValueError(f"the model is damaged: invalid {part}")
    # Earlier formats have these two only in their record of the training.
    words, known = (found.training.get(key) for key in ("words", "known_words"))
    if not found.words and isinstance(words, int):
        found = msgspec.structs.replace(
            found, words=words, known_words=known if isinstance(known, float) else None
        )
    return found


def _is_finite(halves: NDArray[Any]) -> bool:
    """By the bits, since numpy computes slowly in half precision."""
    return bool((halves.view(np.uint16) & 0x7FFF).max(initial=0) < 0x7C00)


def _check_tensors(file: Any, description: Description) -> None:
    expected = description.tensors()
    if strays := set(file.keys()) ^ set(expected):
        raise ValueError(f"the model is damaged: missing or surplus tensors {sorted(strays)}")
    for name, (kind, shape) in expected.items():
        tensor = file.get_slice(name)
        if (tensor.get_dtype(), tensor.get_shape()) != (kind, shape):
            raise ValueError(
                f"the model is damaged: {name} is {tensor.get_dtype()} {tensor.get_shape()}, "
                f"where {kind} {shape} is expected"
            )
