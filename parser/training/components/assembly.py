"""What is learned once the network is: lemmas, the segmenter, confidence, and morphology."""

import numpy as np

from arcloom.parser.models.config import LEMMAS, TOKENS, TREE
from arcloom.parser.models.file import Model
from arcloom.parser.training.components.calibration import calibrate
from arcloom.parser.training.components.language_lemmas import with_language_lemmas
from arcloom.parser.training.components.lemmas import lemma_rules
from arcloom.parser.training.components.morphology.choice import with_morphology
from arcloom.parser.training.components.outside_lemmas import with_better_lemmas
from arcloom.parser.training.components.privacy import without_personal
from arcloom.parser.training.components.tokenizer.segmenter import with_segmenter
from arcloom.parser.training.data.plan import Plan


def finished(network: Model, plan: Plan) -> Model:
    """The whole model. Each part goes on from that of an inherited model, if that has one."""
    model, description = network, network.description
    if description.languages:
        model = with_language_lemmas(model, plan)
    elif LEMMAS in description.tasks:
        old = plan.start.lemma_rules(description.analyses)
        rules, edits = lemma_rules(plan.sentences, plan.spaced, description, old, plan.taught)
        model = model.with_weights({"lemmas": rules}, lemma_edits=edits)
    if TOKENS in description.tasks:
        model = with_segmenter(model, plan, np.random.default_rng([model.config.seed, 0]))
    if (plan.dev or plan.start.calibration) and TREE in description.tasks:
        model = model.with_fields(calibration=calibrate(network, plan.dev, plan.start.calibration))
    model = without_personal(model)
    return (
        model if description.languages else with_better_lemmas(with_morphology(model, plan), plan)
    )
