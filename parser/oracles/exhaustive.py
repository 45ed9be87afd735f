"""Proof by exhaustion: every tree and every state up to a size, against the plain definitions."""

import functools
import itertools
import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field

import numpy as np

from arcloom.convert.errors import UsageError
from arcloom.parser.compiled.arrays import Ints, ints
from arcloom.parser.oracles.costs import costs_of
from arcloom.parser.oracles.reference import DEFINITIONS, Definition, Words, initial, is_over
from arcloom.parser.transitions.derivation import Derivations, derive
from arcloom.parser.transitions.machine import Machine
from arcloom.parser.transitions.state import MOVE_NAMES
from arcloom.parser.transitions.systems import ARC_STANDARD, System, find_system

LARGEST = 8
LARGEST_FOR_COSTS = 6
_BATCH = 50_000
_FAILURES_KEPT = 10
Oracle = Callable[[System, str, Ints, Ints], Derivations]
Costs = Callable[[Machine, Ints], dict[int, int]]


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

    @property
    def passed(self) -> bool:
        """Whether nothing failed."""
        return not self.failures

    def fail(self, message: str) -> None:
        """Note a failure."""
        if len(self.failures) < _FAILURES_KEPT:
            self.failures.append(message)


def prove_oracle(words: int, system: str = "arc-standard") -> Proof:
    """Check a system and its static and dynamic oracles on all trees of up to `words` words."""
    return prove(words, find_system(system), derive, costs_of)


def prove(words: int, system: System, oracle: Oracle, costs: Costs) -> Proof:
    """`prove_oracle` for given oracles."""
    if not 1 <= words <= LARGEST:
        raise UsageError(f"the exhaustive check takes 1 to {LARGEST} words, not {words}")
    proof = Proof(system.name)
    for length in range(1, words + 1):
        machines = _check_states(proof, system, length)
        _check_trees(proof, system, oracle, length)
        if system.code == ARC_STANDARD and length <= LARGEST_FOR_COSTS:
            proof.costs_up_to = length
            for tree in filter(is_projective, all_trees(length)):
                _check_costs(proof, machines, costs, tree)
    return proof


def all_trees(length: int, heads: Words = ()) -> Iterator[Words]:
    """Every assignment of heads with one root and no cycle that starts with `heads`."""
    word = len(heads) + 1
    if word > length:
        yield heads
        return
    for head in range(0 in heads, length + 1):
        ancestor = head
        while 0 < ancestor < word:
            ancestor = heads[ancestor - 1]
        if ancestor != word:
            yield from all_trees(length, (*heads, head))


def is_projective(heads: Words) -> bool:
    """Whether no two arcs cross."""
    spans = [(min(arc), max(arc)) for arc in enumerate(heads, 1)]
    return not any(a < c < b < d for a, b in spans for c, d in spans)


def _check_states(proof: Proof, system: System, length: int) -> dict[tuple[Words, Words], Machine]:
    """In every reachable stack and buffer, each move is legal alike and does the same."""
    definition = DEFINITIONS[system.name]
    machines = {initial(length): Machine(system, length)}
    waiting = list(machines)
    while waiting:
        state = waiting.pop()
        expected, legal = definition.successors(*state), machines[state].legal_moves()
        if [MOVE_NAMES[move] for move in legal] != list(expected) or bool(legal) == is_over(*state):
            proof.fail(f"in the state {state}, the legal moves should be {list(expected)}")
            continue
        for move in legal:
            machine = machines[state].copy()
            arc, after = machine.apply(move), machine.position()
            reached = (tuple(after.stack), tuple(after.buffer))
            if (*reached, arc) != expected[MOVE_NAMES[move]]:
                proof.fail(f"in the state {state}, {MOVE_NAMES[move]} wrongly leads to {reached}")
            elif reached not in machines:
                machines[reached] = machine
                waiting.append(reached)
    proof.states += len(machines)
    return machines


def _check_trees(proof: Proof, system: System, oracle: Oracle, length: int) -> None:
    """Each oracle derives exactly the trees that it should, and the counts are the closed forms."""
    definition, trees = DEFINITIONS[system.name], all_trees(length)
    counts = {"words": length, "trees": 0, "projective": 0, "derived": 0}
    while batch := list(itertools.islice(trees, _BATCH)):
        heads = ints(itertools.chain.from_iterable(batch))
        starts = np.arange(0, len(heads) + 1, length, dtype=np.int32)
        runs = {name: oracle(system, name, heads, starts) for name in system.oracles}
        for index, tree in enumerate(batch):
            projective, derived = is_projective(tree), True
            for name, derivations in runs.items():
                built = _built(definition, derivations.of(index), length)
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


def _built(definition: Definition, moves: list[int], length: int) -> Words | None:
    """The tree that some moves build, if they are legal and complete."""
    (stack, buffer), heads = initial(length), [0] * length
    for move in moves:
        outcome = definition.transition(stack, buffer, MOVE_NAMES[move], True)
        if outcome is None:
            return None
        stack, buffer, arc = outcome
        if arc:
            heads[arc[1] - 1] = arc[0]
    return tuple(heads) if is_over(stack, buffer) else None


def _check_costs(
    proof: Proof, machines: dict[tuple[Words, Words], Machine], costs: Costs, tree: Words
) -> None:
    """In every reachable state, the costs are what a search of all continuations finds."""
    definition, heads = DEFINITIONS[proof.system], ints(tree)

    @functools.cache
    def losses(stack: Words, buffer: Words) -> dict[str, int]:
        return {
            move: (arc is not None and tree[arc[1] - 1] != arc[0])
            + min(losses(new_stack, new_buffer).values(), default=0)
            for move, (new_stack, new_buffer, arc) in definition.successors(stack, buffer).items()
        }

    for state, machine in machines.items():
        least = min(losses(*state).values(), default=0)
        expected = {move: loss - least for move, loss in losses(*state).items()}
        found = {MOVE_NAMES[move]: cost for move, cost in costs(machine, heads).items()}
        proof.costs += len(expected)
        if found != expected:
            proof.fail(f"for the heads {tree} in the state {state}, costs {found}, not {expected}")
