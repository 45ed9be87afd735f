import pytest

from arcloom.parser import prove_oracle
from arcloom.parser.oracles import exhaustive, reference
from arcloom.parser.transitions import systems
from arcloom.parser.transitions.derivation import derive
from arcloom.parser.transitions.machine import Machine
from arcloom.parser.transitions.state import LEFT_ARC, RIGHT_ARC, SHIFT
from support import SYSTEMS

STANDARD, SWAP = systems.SYSTEMS["arc-standard"], systems.SYSTEMS["swap"]


@pytest.mark.parametrize("system", SYSTEMS)
def test_every_system_passes(system):
    proof = prove_oracle(5, system)
    assert proof.failures == []
    derived = 625 if system == "swap" else 143
    assert proof.sizes[-1] == {"words": 5, "trees": 625, "projective": 143, "derived": derived}
    assert (proof.costs > 0) == (system == "arc-standard")


def test_an_oracle_with_one_wrong_move_fails():
    def broken(*arguments):
        derivations = derive(*arguments)
        if (lefts := (derivations.moves == LEFT_ARC).nonzero()[0]).size > 20:
            derivations.moves[lefts[-1]] = RIGHT_ARC
        return derivations

    assert "oracle builds" in exhaustive.prove(4, STANDARD, broken, Machine.costs).failures[0]


def test_an_oracle_that_never_swaps_fails():
    def broken(_, __, heads, starts):
        return derive(STANDARD, "static", heads, starts)

    failures = exhaustive.prove(3, SWAP, broken, Machine.costs).failures
    assert "7 derived, but the closed form is 9" in failures[-1]


def test_costs_that_take_shift_to_be_free_fail():
    def broken(machine, heads):
        return {move: cost * (move != SHIFT) for move, cost in machine.costs(heads).items()}

    assert "costs" in exhaustive.prove(4, STANDARD, derive, broken).failures[0]


def test_a_system_that_differs_from_its_definition_fails(monkeypatch):
    monkeypatch.setitem(reference.DEFINITIONS, "arc-standard", reference.DEFINITIONS["swap"])
    assert "legal moves" in prove_oracle(3).failures[0]
