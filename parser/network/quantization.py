"""Weights as format 2 keeps them: in 8 bits where the parser runs them so, and else in 16."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from arcloom.parser.compiler.arrays import Weights
from arcloom.parser.network.embedding import EMBEDDING_UNIT, stored_embeddings
from arcloom.parser.network.matrices import in_bytes


def is_matrix(name: str) -> bool:
    """Whether a tensor is kept in bytes, with a step for each row under `steps_of(name)`."""
    return name.endswith(("incoming", "outgoing", "recurrent", "slots", "parts"))


def steps_of(name: str) -> str:
    """The name of a matrix's steps."""
    return f"{name}.steps"


def stored(tensors: Mapping[str, NDArray[Any]]) -> Weights:
    """Weights for a model file."""
    weights: Weights = {}
    for name, values in tensors.items():
        if name == "embeddings":
            weights |= stored_embeddings(values)
        elif is_matrix(name):
            flat = values.reshape(-1, values.shape[-1])
            rows, units, _ = in_bytes(flat)
            weights[name] = rows[: len(flat), : flat.shape[1]].reshape(values.shape).copy()
            steps = 1 / units[: len(flat)]
            weights[steps_of(name)] = steps.reshape(values.shape[:-1]).astype(np.float16)
        else:
            weights[name] = values.astype(np.float16)
    return weights


def exact(weights: Weights, name: str) -> NDArray[np.float32]:
    """A tensor of any format, in single precision."""
    values = weights[name].astype(np.float32)
    if name == "embeddings" and "embedding_steps" in weights:
        values *= weights["embedding_steps"][:, None] / np.float32(EMBEDDING_UNIT)
    elif steps_of(name) in weights:
        values *= weights[steps_of(name)].astype(np.float32)[..., None]
    return values
