"""Proof by exhaustion: every tree and every state up to a size, against the plain definitions."""

import itertools
import math
from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np

from arcloom.convert.core.errors import UsageError
from arcloom.convert.core.type_checks import typed
from arcloom.parser.compiler.arrays import Ints, ints
from arcloom.parser.oracles.costs import DynamicOracle
from arcloom.parser.oracles.given_arcs_proof import keeping_failures
from arcloom.parser.oracles.reference import Search, all_trees, is_projective
from arcloom.parser.transitions.costs import UNEXPLORED
from arcloom.parser.transitions.derivation import Derivations, derive
from arcloom.parser.transitions.machine import Machine
from arcloom.parser.transitions.state import GUARDED, START
from arcloom.parser.transitions.system import (
    EXACT,
    STATIC_DYNAMIC,
    Position,
    System,
    Words,
    initial,
)
from arcloom.parser.transitions.systems import find_system

LARGEST = 8
LARGEST_FOR_COSTS, LARGEST_FOR_KEEPING = 6, 5
_BATCH = 50_000
_FAILURES_KEPT = 10
Oracle = Callable[[System, str, Ints, Ints], Derivations]
Costs = Callable[[System, Ints], DynamicOracle]
Machines = dict[Position, Machine]


@dataclass
class Proof:
    """What was checked for one system, and the first failures.

    `sizes` has, for each number of words, the trees, the projective ones, and those derived.
    """

    system: str
    sizes: list[dict[str, int]] = field(default_factory=list)
    states: int = 0
    costs: int = 0
    costs_up_to: int = 0
    failures: list[str] = field(default_factory=list)
    keeping_up_to: int = 0

    @property
    def passed(self) -> bool:
        """Whether nothing failed."""
        return not self.failures

    def fail(self, message: str) -> None:
        """Note a failure."""
        if len(self.failures) < _FAILURES_KEPT:
            self.failures.append(message)


@typed
def prove_oracle(words: int, system: str = "arc-standard") -> Proof:
    """Check a system and its static and dynamic oracles on all trees of up to `words` words."""
    return prove(words, find_system(system), derive, DynamicOracle)


def prove(words: int, system: System, oracle: Oracle, costs: Costs) -> Proof:
    """`prove_oracle` for given oracles."""
    if not 1 <= words <= LARGEST:
        raise UsageError(f"the exhaustive check takes 1 to {LARGEST} words, not {words}")
    proof = Proof(system.name)
    for length in range(1, words + 1):
        machines = _check_states(proof, system, length)
        _check_trees(proof, system, oracle, length)
        _check_guard(proof, system, machines, length)
        if length <= LARGEST_FOR_KEEPING:
            proof.keeping_up_to = length
            for failure in keeping_failures(system, length):
                proof.fail(failure)
        if system.costs and length <= LARGEST_FOR_COSTS:
            proof.costs_up_to = length
            for tree in all_trees(length):
                if system.costs == STATIC_DYNAMIC:
                    _check_free_moves(proof, system, machines, costs(system, ints(tree)), tree)
                elif system.costs == EXACT and is_projective(tree):
                    _check_costs(proof, system, machines, costs(system, ints(tree)), tree)
    return proof


def _check_states(proof: Proof, system: System, length: int) -> Machines:
    """In every reachable position, each move is legal alike and does the same."""
    machines = {initial(length): Machine(system, length, guarded=False)}
    waiting = list(machines)
    while waiting:
        position = waiting.pop()
        expected, legal = system.successors(position), machines[position].legal_moves()
        names = [system.moves[move] for move in legal]
        if names != list(expected) or bool(legal) == system.is_over(position):
            proof.fail(f"in the state {position[:2]}, the legal moves should be {list(expected)}")
            continue
        for move, name in zip(legal, names, strict=True):
            machine, (after, arc) = machines[position].copy(), expected[name]
            found = machine.apply(move), *map(tuple, machine.position()[:2])
            if found != (arc, *after[:2]):
                proof.fail(f"in the state {position[:2]}, {name} wrongly leads to {found[1:]}")
            elif after not in machines:
                machines[after] = machine
                waiting.append(after)
    proof.states += len(machines)
    return machines


def _check_guard(proof: Proof, system: System, machines: Machines, length: int) -> None:
    """Whatever moves a decoder is allowed, they end with a head for each word, and one root."""
    waiting = [(initial(length), 0)]
    seen = set(waiting)
    while waiting and proof.passed:
        position, roots = waiting.pop()
        (machine := machines[position].copy()).cells[START, GUARDED] = True
        outcomes = system.successors(position)
        allowed = [outcomes.get(system.moves[move]) for move in machine.legal_moves()]
        is_tree = (
            system.is_over(position) and roots == 1 and position.attached >= {*position.stack[1:]}
        )
        if not all(allowed) or not (allowed or is_tree):
            proof.fail(f"a decoder can reach the state {position[:2]}, and get no tree from it")
        following = {
            (o[0], roots + (o[1] is not None and o[1][0] == 0)) for o in allowed if o
        } - seen
        seen |= following
        waiting += following


def _check_trees(proof: Proof, system: System, oracle: Oracle, length: int) -> None:
    """Each oracle derives exactly the trees that it should, and the counts are the closed forms."""
    trees = all_trees(length)
    counts = {"words": length, "trees": 0, "projective": 0, "derived": 0}
    while batch := list(itertools.islice(trees, _BATCH)):
        heads = ints(itertools.chain.from_iterable(batch))
        starts = np.arange(0, len(heads) + 1, length, dtype=np.int32)
        runs = {name: oracle(system, name, heads, starts) for name in system.oracles}
        for index, tree in enumerate(batch):
            projective, derived = is_projective(tree), True
            for name, derivations in runs.items():
                built = _built(system, derivations.of(index), length)
                derived &= built == tree
                if built != (tree if projective or not system.projective else None):
                    proof.fail(
                        f"for the heads {tree}, the {name} oracle builds {built or 'no tree'}"
                    )
            counts["trees"] += 1
            counts["projective"] += projective
            counts["derived"] += derived
    every, flat = length ** (length - 1), math.comb(3 * length - 2, length - 1) // length
    forms = {"trees": every, "projective": flat, "derived": flat if system.projective else every}
    for name, expected in forms.items():
        if counts[name] != expected:
            proof.fail(f"{length} words: {counts[name]} {name}, but the closed form is {expected}")
    proof.sizes.append(counts)


def _built(system: System, moves: list[int], length: int) -> Words | None:
    """The tree that some moves build, if they are legal and complete."""
    position, heads = initial(length), [-1] * length
    for move in moves:
        outcome = system.transition(position, system.moves[move], True)
        if outcome is None:
            return None
        position, arc = outcome
        if arc:
            heads[arc[1] - 1] = arc[0]
    return tuple(heads) if system.is_over(position) and -1 not in heads else None


def _check_costs(
    proof: Proof, system: System, machines: Machines, oracle: DynamicOracle, tree: Words
) -> None:
    """In every reachable state, the costs are what a search of all continuations finds."""
    search = Search(system, tree)
    for position, machine in machines.items():
        if expected := search.costs(position):
            found = {system.moves[move]: cost for move, cost in oracle.costs(machine).items()}
            proof.costs += len(expected)
            if found != expected:
                proof.fail(
                    f"for the heads {tree} in the state {position[:2]}, "
                    f"costs {found}, not {expected}"
                )


def _check_free_moves(
    proof: Proof, system: System, machines: Machines, oracle: DynamicOracle, tree: Words
) -> None:
    """Every way through moves that cost nothing builds the gold tree."""
    search, waiting = Search(system, tree), [initial(len(tree))]
    seen = set(waiting)
    while waiting and proof.passed:
        if not (outcomes := search.successors(position := waiting.pop())):
            continue
        costs = oracle.costs(machines[position])
        free = [outcomes[system.moves[move]] for move, cost in costs.items() if cost == 0]
        proof.costs += sum(cost != UNEXPLORED for cost in costs.values())
        if not free or any(arc and not search.is_gold(arc) for _, arc in free):
            proof.fail(f"for the heads {tree} in the state {position[:2]}, the costs lose the tree")
        waiting += (following := {after for after, _ in free} - seen)
        seen |= following
