"""Learning the network of a model's segmenter anew, while its tagger and its parser stay."""

from pathlib import Path

import msgspec
import numpy as np

from arcloom.convert import Sentence
from arcloom.convert.io.spacing import Spacing
from arcloom.parser import Parser
from arcloom.parser.encoder.encoder import encoder_of
from arcloom.parser.languages.facts import Clitics
from arcloom.parser.models.description import FORMAT_VERSION
from arcloom.parser.models.file import Model
from arcloom.parser.spelling.classes import Folding
from arcloom.parser.tokenizer.multiword import Expander
from arcloom.parser.training.components.tokenizer.boundaries import learn_boundaries
from arcloom.parser.training.components.tokenizer.corpus import Corpus, lines_of
from arcloom.parser.training.data.canonical_text import normalised
from arcloom.parser.training.data.encoder_vectors import Encoding, context_of
from arcloom.parser.training.data.saved_work import SavedWork
from arcloom.parser.training.loop.dev import pipeline_scores
from arcloom.parser.training.loop.epochs import reproducible

_EPOCHS = 18


def with_new_segmenter(
    model: Model, sentences: list[Sentence], dev: list[Sentence], kept: Path
) -> Model:
    """For a model whose encoder serves its segmenter, whose weights are the start. The encoder's
    reading is `kept` in a folder."""
    config = msgspec.structs.replace(model.config, retention=0, segmenter_epochs=_EPOCHS)
    description, weights = msgspec.structs.replace(model.description, config=config), model.weights
    model, spacing = Model(description, weights), Spacing(config.spacing)
    assert description.encoder
    assert description.encoder_segments
    lines = lines_of(spacing.where_missing(normalised(sentences, Folding(description.characters))))
    encoding = Encoding(encoder_of(description.encoder), SavedWork(None, str(kept)), 1)
    expander = Expander(weights["segmenter.multiword"], description.multiword_edits)
    corpus = Corpus(lines, Clitics(), context_of(description, ""), expander)
    classes, random = weights["segmenter.classes"], np.random.default_rng([model.config.seed, 0])
    with reproducible(1):
        weights = weights | learn_boundaries(
            [corpus], model, classes, random, model, encoding, True
        )
    description = msgspec.structs.replace(
        description, has_first_pass=True, format_version=FORMAT_VERSION
    )
    scores = pipeline_scores(Parser(Model(description, weights)), dev, spacing)
    return Model(
        msgspec.structs.replace(description, training=description.training | scores), weights
    )
