"""Proof by exhaustion that a search keeps any given arcs, and is barred from nothing else."""

import itertools
from collections.abc import Iterator

from arcloom.convert.trees.heads import tree_fault
from arcloom.convert.trees.partial import projective_part, with_heads
from arcloom.parser.compiler.arrays import IntRows, Ints, ints
from arcloom.parser.compiler.kernels import kernel
from arcloom.parser.oracles.reference import all_trees, is_projective
from arcloom.parser.transitions.given import head_numbers, load_given, new_given
from arcloom.parser.transitions.machine import Machine
from arcloom.parser.transitions.system import System

Partial = tuple[int | None, ...]
Tree = tuple[int, ...]


def partial_trees(length: int) -> list[Partial]:
    """Every subset of the arcs of every tree, crossing arcs included."""
    subsets = (itertools.product(*((head, None) for head in tree)) for tree in all_trees(length))
    return list(dict.fromkeys(itertools.chain.from_iterable(subsets)))


def keeping_failures(system: System, length: int) -> Iterator[str]:
    """Follow all allowed moves for each partial tree. No search may be stuck. They must lead to
    just the projective trees with the arcs that the search is given. From each of those, putting
    the other arcs back must give a tree with all."""
    projective = [tuple(tree) for tree in all_trees(length) if is_projective(tree)]
    reached: dict[Partial, set[Tree] | None] = {}
    for known in partial_trees(length):
        part = tuple(projective_part(known))
        wanted = {tree for tree in projective if _holds(tree, part)}
        if part not in reached:
            reached[part] = trees = _outcomes(system, part)
            if trees is None or trees != wanted or not trees:
                fault = "is stuck" if not trees else f"differs in {sorted(trees ^ wanted)[0]}"
                yield f"the search around {part} {fault}"
        if part != known and any(_holds(tree, known) for tree in projective):
            yield f"the search is not given all of {known}, though it could keep them"
        for tree in wanted if part != known else ():
            whole = with_heads(tree, known)
            if tree_fault(whole) or whole.count(0) != 1 or not _holds(tuple(whole), known):
                yield f"putting {known} back into {tree} gives {whole}"


def _holds(tree: Tree, known: Partial) -> bool:
    return all(wanted in (None, head) for head, wanted in zip(tree, known, strict=True))


def _outcomes(system: System, known: Partial) -> set[Tree] | None:
    """None if the allowed moves can lead to a dead end."""
    _load(given := new_given(len(known)), ints(head_numbers(known)))
    waiting, seen, trees = [(Machine(system, len(known)), (-1,) * len(known))], set(), set()
    while waiting:
        machine, heads = waiting.pop()
        if not machine.legal_moves():
            trees.add(heads)
        elif not (moves := machine.keeping_moves(given)):
            return None
        else:
            for move in moves:
                arc = (after := machine.copy()).apply(move)
                new_heads = (*heads[: arc[1] - 1], arc[0], *heads[arc[1] :]) if arc else heads
                if (key := (*map(tuple, after.position()[:2]), new_heads)) not in seen:
                    seen.add(key)
                    waiting.append((after, new_heads))
    return trees


@kernel
def _load(given: IntRows, heads: Ints) -> None:
    load_given(given, heads)
