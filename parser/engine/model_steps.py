"""A model's greedy derivation, with the probability that it gave each move."""

import math

from arcloom.convert.core.sentence import Sentence
from arcloom.convert.drawing.steps import Step
from arcloom.parser.compiler.arrays import IntRows
from arcloom.parser.compiler.kernels import kernel
from arcloom.parser.decoding.constraints import Limits, begin_limits
from arcloom.parser.decoding.greedy import SWAPS_PER_WORD, best_step
from arcloom.parser.engine.engine import KEEP, Engine
from arcloom.parser.features.tokens import tokens_of
from arcloom.parser.network.contexts import SlotVectors
from arcloom.parser.network.scorer import Scorer, Scratch, activate, scratch_for
from arcloom.parser.transitions.machine import Machine
from arcloom.parser.transitions.state import MOVES, NO_LABEL, START
from arcloom.parser.transitions.systems import SYSTEMS


def model_steps(engine: Engine, sentence: Sentence) -> list[Step]:
    """The steps that greedy decoding takes. Pseudo-projective arcs appear still lifted."""
    description, scorer = engine.model.description, engine.core.search.scorer
    system, swaps = SYSTEMS[description.config.system], SWAPS_PER_WORD * len(sentence)
    machine = Machine(system, len(sentence), description.single_root, swaps)
    steps, scratch = [], scratch_for(scorer)

    def decode(limits: Limits, encoded: SlotVectors) -> None:
        _begin(limits, machine.cells, len(sentence))
        while legal := machine.legal_moves():
            move, label = choose(scorer, limits, encoded, machine.cells, scratch)
            odds = {
                other: math.exp(scratch.scores[other] - scratch.scores[move]) for other in legal
            }
            scores = {system.moves[other]: odd / sum(odds.values()) for other, odd in odds.items()}
            step = machine.step(move, label)
            name = "" if label == NO_LABEL else description.labels[label]
            steps.append(step._replace(label=name, scores=scores))

    tokens = tokens_of([sentence])
    engine.encode(tokens, KEEP, decode, engine.core.limits(tokens, None))
    return [*steps, machine.position()]


def choose(
    scorer: Scorer, limits: Limits, encoded: SlotVectors, cells: IntRows, scratch: Scratch
) -> tuple[int, int]:
    """The best move and label in the state START. Their scores are left in `scratch`."""
    label, move = divmod(_choose(scorer, limits, encoded, cells, scratch), MOVES)
    return move, label


@kernel
def _begin(limits: Limits, cells: IntRows, length: int) -> None:
    begin_limits(limits, cells, 0, length)


@kernel
def _choose(
    scorer: Scorer, limits: Limits, encoded: SlotVectors, cells: IntRows, scratch: Scratch
) -> int:
    activate(scorer, encoded.table, cells, START, encoded.vector_of, scratch)
    move, label, _ = best_step(scorer, limits, cells, 0, scratch)
    return label * MOVES + move
