"""Fitting the parser's confidence to how often it is right on the dev data."""

from collections.abc import Sequence

import numpy as np

from arcloom.convert.core.sentence import BLANK, Sentence, relation
from arcloom.parser.decoding.confidence import CLUES
from arcloom.parser.engine.engine import KEEP, REPLACE, Engine
from arcloom.parser.features.tokens import tokens_of
from arcloom.parser.models.file import Model
from arcloom.parser.training.data.languages import by_language

_STEPS, _MOST_SENTENCES = 12, 3000
# How hard the weights of the clues and of the labels are pulled to zero, or to earlier ones.
_CLUE_PENALTY, _LABEL_PENALTY = 1.0, 10.0


def calibrate(model: Model, dev: list[Sentence], prior: Sequence[float] = ()) -> list[float]:
    """Logistic regression by Newton's method, on parses with the given tags and without them.

    `prior` has the weights of an earlier model, whose labels come first among this one's.
    """
    usual = np.zeros(CLUES + len(model.description.labels))
    usual[: len(prior)] = prior
    if not dev:
        return list(map(float, usual))
    gold, inputs, targets = dev[:_MOST_SENTENCES], [], []
    count = len(labels := model.description.labels)
    groups = by_language(gold) if model.description.languages else {"": gold}
    for code, sentences in groups.items():
        engine, tokens = Engine(model.for_language(code)), tokens_of(sentences)
        words = [word for sentence in sentences for word in sentence]
        is_known = [word.head is not None for word in words]
        one_hot = np.eye(count)[list(map(labels.index, engine.model.description.labels))]
        for tags in (KEEP, REPLACE) if engine.can_tag else (KEEP,):
            _, arcs, clues = engine.analyse(tokens, 1, tags, True, engine.core.limits(tokens, None))
            assert clues is not None
            inputs.append(np.hstack([clues, one_hot[arcs.labels]])[is_known])
            engine.lower(tokens, arcs)
            found = zip(words, arcs.heads.tolist(), arcs.labels.tolist(), strict=True)
            targets += [
                word.head == head
                and relation(word.deprel) in (BLANK, relation(engine.labels[label]))
                for word, head, label in found
                if word.head is not None
            ]
    rows, weights = np.vstack(inputs), usual.copy()
    penalties = np.repeat([_CLUE_PENALTY, _LABEL_PENALTY], [len(weights) - count, count])
    for _ in range(_STEPS):
        chances = 0.5 + 0.5 * np.tanh(0.5 * (rows @ weights))
        slope = rows.T @ (np.array(targets) - chances) - penalties * (weights - usual)
        curvature = (rows.T * (chances * (1 - chances))) @ rows + np.diag(penalties)
        weights += np.linalg.solve(curvature, slope)
    return [round(weight, 4) for weight in weights.tolist()]
