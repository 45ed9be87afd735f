"""Keeping the lemmas that a model took from simplemma, when it goes on with little data."""

import msgspec

from arcloom.convert.core.errors import log
from arcloom.parser.engine.outside_lemmas import borrows_lemmas
from arcloom.parser.languages.tracker import language_of
from arcloom.parser.models.config import LEMMAS
from arcloom.parser.models.file import Model
from arcloom.parser.tagger.simplemma import languages
from arcloom.parser.training.components.morphology.choice import word_scores
from arcloom.parser.training.data.plan import Plan

_SAMPLE_SENTENCES = 100


def with_better_lemmas(model: Model, plan: Plan) -> Model:
    """The model with its learned lemmas, or with those that the starting model took from simplemma,
    if the dev data shows these to be better."""
    description, old = model.description, plan.start.whole
    if old and old.description.outside_lemmas and not description.morphology:
        return _with_outside_kinds(model, old, plan)
    if not (old and borrows_lemmas(old.description) and languages()) or description.morphology:
        return model
    code = description.lemma_language or old.description.lemma_language or _language_of(plan)
    if code not in languages() or "upos" not in description.tasks:
        return model
    weights = {name: tensor for name, tensor in model.weights.items() if name != LEMMAS}
    borrowing = Model(
        msgspec.structs.replace(
            description,
            tasks=[task for task in description.tasks if task != LEMMAS],
            tables={name: size for name, size in description.tables.items() if name != LEMMAS},
            lemma_edits=[],
            lemma_language=code,
        ),
        weights,
    )
    if LEMMAS not in description.tasks:
        return borrowing
    learned, borrowed = (word_scores(one, plan.dev)[0] for one in (model, borrowing))
    if learned >= borrowed:
        return model
    log.info(
        "On the dev data the learned lemmas score %.2f, and simplemma's for %s %.2f. The model "
        "keeps simplemma's, and so needs the extra `lemmas`.",
        learned, code, borrowed,
    )  # fmt: skip
    return borrowing


def _with_outside_kinds(model: Model, old: Model, plan: Plan) -> Model:
    """The same kinds of word get simplemma's lemmas as before, unless that loses on dev data."""
    mixed = model.with_fields(
        outside_lemmas=old.description.outside_lemmas, lemma_language=old.description.lemma_language
    )
    is_worse = plan.dev and word_scores(mixed, plan.dev)[0] < word_scores(model, plan.dev)[0]
    return model if is_worse else mixed


def _language_of(plan: Plan) -> str:
    return language_of(" ".join(sentence.text for sentence in plan.sentences[:_SAMPLE_SENTENCES]))
