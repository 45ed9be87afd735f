import pytest

from arcloom.parser import prove_oracle
from arcloom.parser.oracles import exhaustive
from arcloom.parser.oracles.costs import DynamicOracle
from arcloom.parser.transitions import systems
from arcloom.parser.transitions.derivation import derive
from arcloom.parser.transitions.state import LEFT_ARC, RIGHT_ARC, SHIFT
from support import SYSTEMS

STANDARD, SWAP = systems.SYSTEMS["arc-standard"], systems.SYSTEMS["swap"]


@pytest.mark.parametrize("system", SYSTEMS)
def test_every_system_passes(system):
    proof = prove_oracle(5, system)
    assert proof.failures == []
    derived = 625 if "swap" in system else 143
    assert proof.sizes[-1] == {"words": 5, "trees": 625, "projective": 143, "derived": derived}
    assert (proof.costs > 0) == (system not in ("arc-standard-queue", "swap"))


def test_an_oracle_with_one_wrong_move_fails():
    def broken(*arguments):
        derivations = derive(*arguments)
        if (lefts := (derivations.moves == LEFT_ARC).nonzero()[0]).size > 20:
            derivations.moves[lefts[-1]] = RIGHT_ARC
        return derivations

    assert "oracle builds" in exhaustive.prove(4, STANDARD, broken, DynamicOracle).failures[0]


def test_an_oracle_that_never_swaps_fails():
    def broken(_, __, heads, starts):
        return derive(STANDARD, "static", heads, starts)

    failures = exhaustive.prove(3, SWAP, broken, DynamicOracle).failures
    assert "7 derived, but the closed form is 9" in failures[-1]


@pytest.mark.parametrize("system", ["arc-standard", "arc-eager", "arc-hybrid", "arc-hybrid-swap"])
def test_costs_that_take_shift_to_be_free_fail(system):
    class Broken(DynamicOracle):
        def costs(self, machine):
            return {move: cost * (move != SHIFT) for move, cost in super().costs(machine).items()}

    assert exhaustive.prove(4, systems.SYSTEMS[system], derive, Broken).failures


def test_a_system_that_differs_from_its_definition_fails():
    confused = SWAP._replace(code=STANDARD.code)
    assert "legal moves" in exhaustive.prove(3, confused, derive, DynamicOracle).failures[0]
