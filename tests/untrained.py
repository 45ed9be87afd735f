"""Models with random weights, for what must hold of any model."""

import numpy as np

from arcloom.convert import read
from arcloom.parser.models.config import load_config
from arcloom.parser.models.file import Model
from arcloom.parser.network.quantization import stored
from arcloom.parser.training.data.treebank import choose_transitions, prepare
from support import SAMPLE, TINY


def prepared(preset="fast", tasks=("upos", "xpos", "feats", "tree"), **settings):
    """The sample sentences, ready for training."""
    sentences = list(read(SAMPLE))
    config = load_config(preset, TINY | {"min_count": 1} | settings)
    return prepare(sentences, choose_transitions(sentences, config)[0], len(sentences), (), tasks)


def random_model(preset="fast", seed=0, scale=1.0, **settings):
    description, random = prepared(preset, **settings).description, np.random.default_rng(seed)
    weights = {
        name: (scale * random.uniform(-1, 1, shape)).astype(np.float16)
        for name, shape in description.shapes().items()
    }
    return Model(description, stored(weights))


def encoded_by(engine, tokens):
    """The slot vectors of a few sentences."""
    batches = []
    engine.encode(
        tokens, "keep", lambda _, one: batches.append(one), engine.core.limits(tokens, None)
    )
    [encoded] = batches
    return encoded
