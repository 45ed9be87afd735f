"""Giving a trained BiLSTM a bottleneck, by factoring the matrices that read its states."""

import msgspec
import numpy as np

from arcloom.parser.models.file import Model
from arcloom.parser.network.lstm import DIRECTIONS, bottleneck_of
from arcloom.parser.network.quantization import exact, stored


def with_bottleneck(model: Model, width: int) -> Model:
    """The nearest model with one. It is worse until it has been trained further."""
    layers, factors, random = model.config.layers, {}, np.random.default_rng(0)
    for layer in range(layers):
        above = [f"lstm.{layer + 1}.{direction}.incoming" for direction in DIRECTIONS]
        names = above if layer + 1 < layers else ["slots", "tagger.output"]
        readers = {name: exact(model.weights, name) for name in names if name in model.weights}
        rows = np.concatenate([reader.reshape(-1, reader.shape[-1]) for reader in readers.values()])
        strongest = np.linalg.eigh(rows.T @ rows).eigenvectors[:, -width:]
        # All outputs share one scale in seven bits, so a rotation makes them equally large.
        basis = strongest @ np.linalg.qr(random.normal(size=(width, width))).Q
        factors[bottleneck_of("", layer)] = basis.T
        factors |= {name: reader @ basis for name, reader in readers.items()}
    config = msgspec.structs.replace(model.config, bottleneck=width)
    return Model(
        msgspec.structs.replace(model.description, config=config), model.weights | stored(factors)
    )
