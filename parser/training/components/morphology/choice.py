"""Giving a trained model a morphology: the user's, an inherited one, or its language's."""

from arcloom.convert.core.errors import log
from arcloom.convert.core.sentence import BLANK, Sentence
from arcloom.parser.arrays.blocks import in_batches
from arcloom.parser.engine.engine import REPLACE, Engine
from arcloom.parser.evaluation.scores import percent
from arcloom.parser.languages.facts import DEFAULT, shipped_language
from arcloom.parser.models.config import LEMMAS
from arcloom.parser.models.file import Model
from arcloom.parser.tagger.morphology.record import bundled_morphology
from arcloom.parser.training.components.morphology.from_dictionary import learn_morphology
from arcloom.parser.training.components.morphology.treebank_fit import adapted
from arcloom.parser.training.data.plan import Plan


def with_morphology(model: Model, plan: Plan) -> Model:
    """One from the user's dictionary is always kept, and so is an inherited one. Dev data is too
    like the training data to show what that knows of other words. The language's bundled one is
    kept only if the dev data speaks for it."""
    description, inherited = model.description, plan.start.whole and plan.start.whole.morphology
    if not {LEMMAS, "upos"} <= set(description.tasks):
        return model.with_morphology(inherited) if inherited else model
    if plan.dictionary:
        log.info("Learning the morphology from %s readings.", f"{len(plan.dictionary):,}")
        language = description.language_file or shipped_language(description.language or DEFAULT)
        morphology = learn_morphology(plan.dictionary, plan.sentences, language)
    elif old := inherited or (plan.dev and bundled_morphology(description.language)):
        morphology = adapted(old, plan.sentences)
    else:
        return model
    other = model.with_morphology(morphology)
    if not plan.dev:
        return other
    before, after = word_scores(model, plan.dev), word_scores(other, plan.dev)
    gain = sum(after) - sum(before)
    is_kept = bool(plan.dictionary or inherited) or gain > 0
    change = "lemmas go from %.2f to %.2f on the dev data, and features from %.2f to %.2f"
    figures = before[0], after[0], before[1], after[1]
    if plan.dictionary and gain < 0:
        log.warning(f"the dictionary does not help: {change}", *figures)
    else:
        verdict = "" if is_kept else ", so it is left out"
        log.info(f"With the morphology, {change}{verdict}.", *figures)
    return other if is_kept else model


def word_scores(model: Model, dev: list[Sentence]) -> tuple[float, float]:
    """The accuracy of lemmas and of features, from the bare words."""
    engine = Engine(model)
    found = (sentence for batch in in_batches(dev) for sentence in engine.parse(batch, 1, REPLACE))
    pairs = [pair for both in zip(dev, found, strict=True) for pair in zip(*both, strict=True)]
    lemmas = sum(gold.lemma in (word.lemma, BLANK) for gold, word in pairs)
    features = sum(gold.feats == word.feats for gold, word in pairs)
    return percent(lemmas, len(pairs)), percent(features, len(pairs))
