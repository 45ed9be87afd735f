import msgspec
import numpy as np
import pytest

from arcloom.convert import Sentence
from arcloom.parser.engine.engine import Engine
from arcloom.parser.features.slots import SLOT_COUNT
from arcloom.parser.features.tokens import tokens_of
from arcloom.parser.models.file import Model
from arcloom.parser.network.scorer import HIDDEN_UNIT, group_of, select_rows
from arcloom.parser.transitions import systems
from arcloom.parser.transitions.machine import Machine
from arcloom.parser.transitions.state import NO_LABEL, START
from support import SYSTEMS, arcs
from untrained import encoded_by, random_model


def log_softmax(scores):
    return scores - np.logaddexp.reduce(scores)


def derivations(engine, encoded, machine, score=0.0, built=()):
    """Every way to finish, with its log-probability, each arc taking its best label."""
    if not (legal := machine.legal_moves()):
        yield score, [arc for _, arc in sorted(built)]
        return
    scorer, layout = engine.core.search.scorer, engine.core.search.scorer.layout
    words, values = len(layout.word_slots), np.zeros(SLOT_COUNT, np.int32)
    rows = np.zeros(words + len(layout.mark_slots), np.int32)
    select_rows(layout, machine.cells, START, encoded.vector_of, values, rows)
    hidden = encoded.table[rows[:words]].sum(axis=0) + scorer.marks[[0, *rows[words:]]].sum(axis=0)
    weights = engine.model.weights
    active = np.maximum(hidden[: weights["output"].shape[1]], 0) / HIDDEN_UNIT
    scores = weights["output"] @ active + weights["output_bias"]
    for move, gain in zip(legal, log_softmax(scores[legal]), strict=True):
        label, new = NO_LABEL, ()
        if arc := machine.copy().apply(move):
            first, stop = layout.group_starts[group_of(*arc) :][:2]
            labels = log_softmax(scores[first:stop])
            label, gain = int(layout.label_of[first + labels.argmax()]), gain + labels.max()
            new = ((arc[1], (arc[0], engine.labels[label])),)
        (after := machine.copy()).apply(move, label)
        yield from derivations(engine, encoded, after, score + gain, built + new)


@pytest.mark.parametrize("system", SYSTEMS)
def test_a_wide_beam_finds_the_most_probable_derivation(system):
    sentence = Sentence.from_tagged([("Owls", "NNS"), ("eat", "VBP"), ("mice", "NNS")])
    beats_greedy = 0
    for seed in range(12):
        model = random_model(seed=seed, scale=0.3, system=system, projectivize="lift")
        engine = Engine(Model(msgspec.structs.replace(model.description, keeps=[]), model.weights))
        encoded = encoded_by(engine, tokens_of([sentence]))
        best = max(derivations(engine, encoded, Machine(systems.SYSTEMS[system], 3)))[1]
        assert arcs(engine.parse([sentence], 64)[0]) == best
        beats_greedy += arcs(engine.parse([sentence], 1)[0]) != best
    assert beats_greedy
