import numpy as np
import pytest
import torch

from arcloom.convert import read
from arcloom.parser.compiler.arrays import ints
from arcloom.parser.engine.engine import Engine
from arcloom.parser.engine.model_steps import choose
from arcloom.parser.features.slots import SLOTS
from arcloom.parser.features.spelling import LEMMA, TAGS
from arcloom.parser.features.tokens import tokens_of
from arcloom.parser.features.vocabulary import UNKNOWN
from arcloom.parser.models.file import Model
from arcloom.parser.network.matrices import TILE_ROWS, multiply, narrowed, pack
from arcloom.parser.network.scorer import group_of, scratch_for
from arcloom.parser.training.data.batches import Batches
from arcloom.parser.training.data.examples import follow_oracle
from arcloom.parser.training.modules.network import Network
from arcloom.parser.transitions import systems
from arcloom.parser.transitions.machine import Machine
from support import SAMPLE, SYSTEMS
from untrained import encoded_by, prepared


@pytest.mark.parametrize("system", SYSTEMS)
@pytest.mark.parametrize("preset", ["fast", "accurate"])
def test_compiled_code_scores_states_as_torch_does(preset, system):
    treebank = prepared(preset, ["tree"], system=system, slots=list(SLOTS), hidden=70, lstm=21)
    layout, kind = treebank.description.layout(), systems.SYSTEMS[system]
    torch.manual_seed(0)
    network = Network(treebank).eval().requires_grad_(False)
    for weights in network.parameters():
        weights += 0.2 * torch.randn_like(weights)
    batch = Batches(treebank).make(ints([2, 0, 1]), None)  # longest first, as the encoder has them
    examples = follow_oracle(layout, batch.trees, kind.code, True, True)
    expected = network.score(network.table(network.encode(batch)[0]), examples.rows).numpy()

    engine = Engine(Model(treebank.description, network.export()))
    encoded = encoded_by(engine, tokens_of(read(SAMPLE)))
    scorer, state, errors = engine.core.search.scorer, 0, []
    for sentence in (2, 0, 1):
        first, stop = treebank.tokens.starts[sentence : sentence + 2]
        vector_of = encoded.vector_of[np.argsort(encoded.words)[first:stop]]
        machine = Machine(kind, stop - first)
        while machine.legal_moves():
            scratch = scratch_for(scorer)
            limits = engine.core.limits(treebank.tokens, None)
            one = encoded._replace(vector_of=vector_of)
            move, _ = choose(scorer, limits, one, machine.cells, scratch)
            scored = machine.legal_moves()
            if arc := machine.copy().apply(move):
                scored += range(*layout.group_starts[group_of(*arc) :][:2])
            errors += list(scratch.scores[scored] - expected[state, scored])
            output = max(examples.outputs[state], 0)
            machine.apply(int(examples.correct[state].argmax()), int(layout.label_of[output]))
            state += 1
    assert state == len(expected) and len(errors) > 2 * state
    # Embeddings have 6 bits, inputs 7 and weights 8. A wrong slot or gate errs far more.
    relative = np.abs(errors) / expected.std()
    assert relative.mean() < 0.035 and relative.max() < 0.15


@pytest.mark.parametrize("preset", ["fast", "accurate"])
def test_compiled_code_tags_as_torch_does(preset):
    treebank = prepared(preset, ["upos"], tagger_hidden=70, lstm=21)
    torch.manual_seed(0)
    network = Network(treebank).eval().requires_grad_(False)
    for weights in network.parameters():
        weights += 0.2 * torch.randn_like(weights)
    treebank.features[np.isin(treebank.kinds, (LEMMA, *TAGS))] = UNKNOWN  # as without tags
    scores = network.encode(Batches(treebank).make(ints([0, 1, 2]), None))[1].numpy()
    parsed = Engine(Model(treebank.description, network.export())).parse(
        list(read(SAMPLE)), 1, "replace"
    )
    tags = [upos for upos, _, _ in treebank.description.analyses]
    chosen = [tags.index(word.upos) for sentence in parsed for word in sentence]
    assert len(set(chosen)) > 1
    assert (scores.max(axis=1) - scores[range(len(scores)), chosen]).max() < 0.1 * scores.std()


def test_products_of_the_largest_inputs_saturate_and_never_wrap():
    weights = np.ones((3, 500), np.float32) * np.float32([[1], [-2], [0.001]])
    results = np.zeros((1 + TILE_ROWS, 64), np.int16)
    multiply(narrowed(np.full((1, 500), 32767, np.int16)), 1, pack(weights, 0.001), results)
    assert results[0, :3].tolist() == pytest.approx([16384, -32767, 16], rel=0.02, abs=1)
