"""What is learned once the network is: lemmas, morphology, the segmenter, and confidence."""

import msgspec
import numpy as np

from arcloom.convert.core.errors import log
from arcloom.convert.core.sentence import BLANK, Sentence
from arcloom.parser.compiler.arrays import Weights
from arcloom.parser.evaluation.evaluate import evaluate, trial
from arcloom.parser.features.letter_variants import Variants
from arcloom.parser.languages.facts import ANY
from arcloom.parser.models.config import LEMMAS, MULTIWORD, SENTENCES, TOKENS, TREE
from arcloom.parser.models.description import TABLES
from arcloom.parser.models.file import Model
from arcloom.parser.parser import Parser
from arcloom.parser.tagger.edits import Rules
from arcloom.parser.tokenizer.cuts import cutter_of
from arcloom.parser.tokenizer.multiword import Expander
from arcloom.parser.training.components.calibration import calibrate
from arcloom.parser.training.components.lemmas import learn_lemmas, sound_words
from arcloom.parser.training.components.morphology.choice import with_morphology
from arcloom.parser.training.components.outside_lemmas import with_better_lemmas
from arcloom.parser.training.components.privacy import without_personal
from arcloom.parser.training.components.tokenizer.boundaries import learn_boundaries
from arcloom.parser.training.components.tokenizer.corpus import (
    Line,
    has_cut_words,
    has_hard_boundaries,
    lines_of,
    with_capitals,
)
from arcloom.parser.training.components.tokenizer.cuts import learn_cuts
from arcloom.parser.training.components.tokenizer.ends import learn_ends
from arcloom.parser.training.components.tokenizer.multiword import learn_multiword
from arcloom.parser.training.data.analyses import analysis_of
from arcloom.parser.training.data.plan import Plan

_SAMPLE_SENTENCES = 300
# In points of F1 for sentences, to which a point for words counts so many.
_MANY_MISSED, _WORD_WEIGHT = 25, 10


def finished(model: Model, plan: Plan) -> Model:
    """The whole model. Each part goes on from that of an inherited model, if that has one."""
    description, weights, old = model.description, Weights(model.weights), plan.start.whole
    sentences, spaced, dev, reads_encoder = plan.sentences, plan.spaced, plan.dev, False
    cuts_words, drafts = True, False
    tasks, random = description.tasks, np.random.default_rng([model.config.seed, 0])
    lemma_edits, multiword_edits = model.description.lemma_edits, model.description.multiword_edits
    if LEMMAS in tasks:
        analyses = description.analyses or [analysis_of(sentences[0].words[0], ())]
        number = {analysis: index for index, analysis in enumerate(analyses)}
        respelled = [new for old, new in zip(sentences, spaced, strict=True) if new is not old]
        words = (
            (word.form, number[analysis], word.lemma)
            for word in sound_words(sentences + respelled)
            if (analysis := analysis_of(word, tasks)) in number
        )
        weights["lemmas"], lemma_edits = learn_lemmas(words, analyses, _lemmas_of(old, model))
    if TOKENS in tasks:
        log.info("Training the segmenter.")
        # With an encoder of its own, a model finds words better if no teacher shows it how.
        has_help = plan.encoding and model.config.encoder_segments != "never"
        lines = lines_of(spaced) + lines_of([] if has_help else plan.cut)
        earlier, known = plan.start.segmenter, None
        if earlier and MULTIWORD in tasks:
            known = earlier.weights["segmenter.multiword"], earlier.description.multiword_edits
        rules, multiword_edits = learn_multiword(
            lines if MULTIWORD in tasks else [], known, description.language == ANY
        )
        weights |= {"segmenter.multiword": rules}
        weights |= _linear_models(lines, model, random, earlier)
        cuts_words = "segmenter.ends" not in weights or has_cut_words(lines)
        cuts_words |= bool(earlier and earlier.description.cuts_words)
        classes, is_wished = weights["segmenter.classes"], model.config.encoder_segments == "always"
        if earlier:
            reads_encoder = earlier.description.encoder_segments
        elif has_help:
            reads_encoder = is_wished or has_hard_boundaries(lines, classes)
        if reads_encoder:
            log.info("The encoder helps to find the words.")
        encoding = plan.encoding if reads_encoder else None
        need = _need(earlier, spaced) if earlier and model.config.retention else 1
        # A network that never drafted cannot learn to without forgetting.
        drafts = reads_encoder and (
            not (earlier and model.config.retention) or earlier.description.drafts
        )
        expander = Expander(rules, multiword_edits) if drafts else None
        weights |= learn_boundaries(
            lines, model, classes, random, earlier, encoding, expander, need
        )
    prior = old.description.calibration if old else []
    whole = msgspec.structs.replace(
        description,
        calibration=calibrate(model, dev, prior) if (dev or prior) and TREE in tasks else [],
        encoder_segments=reads_encoder,
        drafts=drafts,
        cuts_words=cuts_words,
        lemma_edits=lemma_edits,
        multiword_edits=multiword_edits,
        tables={name: len(table) for name, table in weights.items() if name in TABLES},
    )
    return with_better_lemmas(with_morphology(without_personal(Model(whole, weights)), plan), plan)


def _linear_models(
    lines: list[Line], model: Model, random: np.random.Generator, old: Model | None
) -> Weights:
    """A little new data is no ground for sure sentence ends, unless the `old` model had them."""
    config, known = model.config, old.weights if old else None
    lines, variants = with_capitals(lines, config.capitals), Variants(config.variants)
    weights, ends = learn_cuts(lines, variants, random, known), (known or {}).get("segmenter.ends")
    is_wanted = config.segmenter_certainty and SENTENCES in model.description.tasks
    if is_wanted and (ends is not None or not old):
        weights["segmenter.ends"] = learn_ends(lines, cutter_of(weights, variants), random, ends)
    return weights


def _need(old: Model, sentences: list[Sentence]) -> float:
    """A segmenter that is mostly right on the new data has little to gain, and much to forget."""
    sample, found = trial(sentences[:_SAMPLE_SENTENCES], Parser(old), "text")
    bare = ([s.with_arcs(range(len(s)), [BLANK] * len(s)) for s in own] for own in (sample, found))
    metrics = evaluate(*bare).metrics
    missed = 100 - metrics["Sentences"] + _WORD_WEIGHT * (100 - metrics["Words"])
    return min(1, missed / _MANY_MISSED) ** 2


def _lemmas_of(old: Model | None, new: Model) -> Rules | None:
    """Rules name analyses by their numbers, so they hold only while those do."""
    if old is None or "lemmas" not in old.weights:
        return None
    before, now = old.description.analyses, new.description.analyses
    holds = now[: len(before)] == before and bool(now) == bool(before)
    return (old.weights["lemmas"], old.description.lemma_edits) if holds else None
