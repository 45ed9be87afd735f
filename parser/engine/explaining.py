"""A model's greedy derivation, with the probability that it gave each move."""

import math

from arcloom.convert.drawing.steps import Step
from arcloom.convert.sentence import Sentence
from arcloom.parser.compiled.arrays import IntRows, Ints, ShortRows
from arcloom.parser.compiled.compiling import kernel
from arcloom.parser.decoding.greedy import SWAPS_PER_WORD, best_step
from arcloom.parser.engine.engine import KEEP, Engine
from arcloom.parser.features.tokens import tokens_of
from arcloom.parser.network.contexts import SlotVectors
from arcloom.parser.network.scorer import (
    Scorer,
    Scratch,
    scratch_for,
)
from arcloom.parser.transitions.machine import Machine
from arcloom.parser.transitions.state import MOVES, NO_LABEL
from arcloom.parser.transitions.systems import SYSTEMS


def model_steps(engine: Engine, sentence: Sentence) -> list[Step]:
    """The steps that greedy decoding takes. Pseudo-projective arcs appear still lifted."""
    description, scorer = engine.model.description, engine.core.search.scorer
    system, swaps = SYSTEMS[description.config.system], SWAPS_PER_WORD * len(sentence)
    machine = Machine(system, len(sentence), description.single_root, swaps)
    steps, scratch = [], scratch_for(scorer)

    def decode(encoded: SlotVectors) -> None:
        while legal := machine.legal_moves():
            move, label = choose(scorer, encoded.table, machine.cells, encoded.vector_of, scratch)
            odds = {
                other: math.exp(scratch.scores[other] - scratch.scores[move]) for other in legal
            }
            scores = {system.moves[other]: odd / sum(odds.values()) for other, odd in odds.items()}
            step = machine.step(move, label)
            name = "" if label == NO_LABEL else description.labels[label]
            steps.append(step._replace(label=name, scores=scores))

    engine.encode(tokens_of([sentence]), KEEP, decode)
    return [*steps, machine.position()]


def choose(
    scorer: Scorer, table: ShortRows, cells: IntRows, vector_of: Ints, scratch: Scratch
) -> tuple[int, int]:
    """The best move and label in the state START. Their scores are left in `scratch`."""
    label, move = divmod(_choose(scorer, table, cells, vector_of, scratch), MOVES)
    return move, label


@kernel
def _choose(
    scorer: Scorer, table: ShortRows, cells: IntRows, vector_of: Ints, scratch: Scratch
) -> int:
    move, label = best_step(scorer, table, cells, vector_of, scratch)
    return label * MOVES + move
