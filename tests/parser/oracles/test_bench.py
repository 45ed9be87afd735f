"""The bench passes right oracles, and catches the classic mistakes."""

import json

import pytest

from arcloom.parser import bench_oracle
from support import ROOT, SAMPLE, run


def is_complete(word, state, gold):
    return all(dependent in state.heads for dependent in gold.dependents[word])


def standard(state, gold, waits=True):
    if len(state.stack) > 1:
        *_, below, top = state.stack
        if gold.heads[below] == top:
            return "left-arc"
        if gold.heads[top] == below and (is_complete(top, state, gold) or not waits):
            return "right-arc"
    return "shift"


def eager(state, gold, reduces_early=False, reduces=True):
    top, front = state.stack[-1], state.buffer[0] if state.buffer else None
    if front and gold.heads[top] == front:
        return "left-arc"
    if front and gold.heads[front] == top:
        return "right-arc"
    is_done = reduces_early or is_complete(top, state, gold)
    return "reduce" if top in state.heads and is_done and (reduces or not front) else "shift"


def hybrid_dynamic(state, gold, counts_heads=True):
    """After Goldberg and Nivre 2013, with the root allowed one dependent by the legal moves."""
    stack, buffer, top = state.stack, state.buffer, state.stack[-1]
    orphans = sum(gold.heads[word] == top for word in buffer)
    costs = {}
    if "shift" in state.legal:
        costs["shift"] = gold.heads[buffer[0]] in stack[:-1] and counts_heads
        costs["shift"] += sum(gold.heads[word] == buffer[0] for word in stack)
    if "left-arc" in state.legal:
        costs["left-arc"] = orphans + (gold.heads[top] in (*stack[-2:-1], *buffer[1:]))
    if "right-arc" in state.legal:
        costs["right-arc"] = orphans + (gold.heads[top] in buffer)
    return {move for move, cost in costs.items() if cost == min(costs.values())}


@pytest.mark.parametrize("data", [None, SAMPLE], ids=["small trees", "treebank"])
@pytest.mark.parametrize(
    ("oracle", "system"),
    [(standard, "arc-standard"), (eager, "arc-eager"), (hybrid_dynamic, "arc-hybrid")],
)
def test_textbook_oracles_pass(oracle, system, data):
    report = bench_oracle(oracle, system, data, words=5)
    assert report.passed and report.trees == (2 if data else 1 + 2 + 7 + 30 + 143)


@pytest.mark.parametrize(
    ("oracle", "system", "chosen", "right"),
    [
        (lambda s, g: standard(s, g, waits=False), "arc-standard", "right-arc", "shift"),
        (lambda s, g: eager(s, g, reduces_early=True), "arc-eager", "reduce", "shift"),
        (lambda s, g: eager(s, g, reduces=False), "arc-eager", "shift", "reduce"),
        (lambda s, g: hybrid_dynamic(s, g, counts_heads=False), "arc-hybrid", "shift", "right-arc"),
        (standard, "swap", "left-arc", "swap"),
    ],
    ids=["early right-arc", "early reduce", "no reduce", "lost head", "no swap"],
)
def test_classic_mistakes_are_caught_on_a_small_tree(oracle, system, chosen, right):
    example = bench_oracle(oracle, system).counterexample
    assert chosen in example.chosen and chosen not in example.right and len(example.heads) <= 4
    assert right in example.right


def test_a_static_oracle_is_not_dynamic(treebank):
    assert bench_oracle(standard, dynamic=True).counterexample.path
    assert not bench_oracle(eager, "arc-eager", treebank, dynamic=True).passed


def test_the_command_prints_the_state_of_an_exception(file):
    code = "def next_move(state, gold):\n    return 'shift' if state.buffer else [][0]\n"
    result = run("oracle", "--function", f"{file(code, 'mine.py')}:next_move", status=1)
    assert "IndexError" in result.stdout and "mine.py:2" in result.stdout
    assert "right-arc" in result.stdout


@pytest.mark.parametrize(
    ("name", "system"), [("arc_standard", "arc-standard-queue"), ("arc_eager", "arc-eager")]
)
def test_nltks_oracles_pass(name, system):
    function = f"{ROOT}/scripts/nltk_oracles.py:{name}"
    report = run(
        "oracle", "--function", function, "--system", system, "--exhaustive", 5, "--json"
    ).stdout
    assert json.loads(report)["trees"] == 183
