import pytest
from hypothesis import given
from hypothesis import strategies as st

from arcloom.convert.trees.heads import non_projective
from arcloom.parser import check_oracle, trace_oracle
from arcloom.parser.compiler.arrays import ints
from arcloom.parser.oracles.costs import DynamicOracle
from arcloom.parser.transitions import pseudo_projective, systems
from arcloom.parser.transitions.machine import Machine
from arcloom.parser.transitions.state import LEFT_ARC, RIGHT_ARC, SHIFT
from support import SYSTEMS, head_lists, is_tree, tree

# The tree of the lecture's "Economic news had little effect on financial markets ."
LECTURE = [2, 3, 0, 5, 3, 5, 8, 6, 3]


@pytest.mark.parametrize("system", SYSTEMS)
@given(length=st.integers(1, 15), chance=st.randoms(use_true_random=False))
def test_any_legal_moves_build_a_tree(system, length, chance):
    machine, heads = Machine(systems.SYSTEMS[system], length), [-1] * length
    while legal := machine.legal_moves():
        if arc := machine.apply(chance.choice(legal)):
            heads[arc[1] - 1] = arc[0]
    assert is_tree(heads)


@pytest.mark.parametrize("system", SYSTEMS)
@given(heads=head_lists(25))
def test_the_oracle_derives_exactly_what_its_system_can(system, heads):
    report = check_oracle([tree(heads)], system)
    derivable = "swap" in system or not non_projective(heads)
    assert (report.reproduced, report.underivable, report.wrong) == (derivable, not derivable, 0)


def test_the_lectures_seventeen_moves():
    moves = [
        step.move[0] for step in trace_oracle(tree(LECTURE), "arc-standard-queue") if step.move
    ]
    assert "".join(moves) == "slslsslssslrrrsrr"


def test_an_early_right_arc_strands_the_preposition():
    had, effect, on = 3, 5, 6
    machine = Machine(systems.SYSTEMS["arc-standard-queue"], len(LECTURE))
    for move in (SHIFT, LEFT_ARC, SHIFT, LEFT_ARC, SHIFT, SHIFT, LEFT_ARC):
        machine.apply(move)

    def possible_arcs(machine):
        for move in machine.legal_moves():
            yield (after := machine.copy()).apply(move)
            yield from possible_arcs(after)

    assert (effect, on) in possible_arcs(machine)
    assert machine.apply(RIGHT_ARC) == (had, effect)
    assert (effect, on) not in possible_arcs(machine)


@pytest.mark.parametrize("name", ["arc-standard", "arc-hybrid"])
@given(heads=head_lists(14), chance=st.randoms(use_true_random=False))
def test_dynamic_costs_add_up_to_the_arcs_lost(name, heads, chance):
    gold = pseudo_projective.encode(heads, ["x"] * len(heads))[0]
    machine, paid, lost = Machine(systems.SYSTEMS[name], len(gold)), 0, 0
    oracle = DynamicOracle(machine.system, ints(gold))
    while machine.legal_moves():
        costs = oracle.costs(machine)
        assert min(costs.values()) == 0
        move = chance.choice(list(costs))
        paid, arc = paid + costs[move], machine.apply(move)
        lost += bool(arc) and gold[arc[1] - 1] != arc[0]
    assert paid == lost


def test_a_lift_is_recorded_in_the_label_and_undone():
    heads, labels = pseudo_projective.encode([2, 0, 2, 1], ["subj", "root", "adv", "mod"])
    assert (heads, labels[3]) == ([2, 0, 2, 2], "mod↑subj")
    assert pseudo_projective.decode_tree(heads, labels) == [2, 0, 2, 1]
