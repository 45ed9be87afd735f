"""Whole derivations, many at a time: from trees to moves, and from moves to trees."""

from typing import NamedTuple

import numpy as np

from arcloom.parser.compiler.arrays import Bytes, IntRows, Ints
from arcloom.parser.compiler.kernels import kernel, routine
from arcloom.parser.transitions.gold import new_gold
from arcloom.parser.transitions.state import (
    NO_LABEL,
    NO_MOVE,
    NO_WORD,
    ROOT,
    START,
    UNLIMITED_SWAPS,
    begin,
    new_cells,
)
from arcloom.parser.transitions.system import System
from arcloom.parser.transitions.systems import (
    apply,
    arc_of,
    begin_oracle,
    is_arc,
    is_legal,
    oracle_move,
)


class Derivations(NamedTuple):
    """Sentence `s` has the moves from `starts[s]` on. They end early where an oracle is stuck."""

    moves: Bytes
    starts: Ints

    def of(self, sentence: int) -> list[int]:
        """One sentence's moves."""
        moves: list[int] = self.moves[self.starts[sentence] : self.starts[sentence + 1]].tolist()
        return moves


def derive(system: System, oracle: str, heads: Ints, starts: Ints) -> Derivations:
    """Run a static oracle on the trees whose words begin at `starts`."""
    longest, room = int(np.diff(starts).max(initial=0)), 4 * len(heads)
    cells, gold = new_cells(longest), new_gold(longest)
    while True:
        result = Derivations(np.empty(room, np.uint8), np.zeros(len(starts), np.int32))
        _derive(system.code, oracle == "lazy", heads, starts, cells, gold, result)
        if result.starts[-1] <= room:
            return Derivations(result.moves[: result.starts[-1]], result.starts)
        room = int(result.starts[-1])


def replay(system: System, derivations: Derivations, gold_heads: Ints, starts: Ints) -> Ints:
    """The heads that the moves build, up to the first illegal one; NO_WORD where there is none.

    The gold heads only tell which sentences may have several roots.
    """
    heads = np.full(len(gold_heads), NO_WORD, np.int32)
    cells = new_cells(int(np.diff(starts).max(initial=0)))
    _replay(system.code, derivations, gold_heads, starts, cells, heads)
    return heads


@routine
def has_single_root(heads: Ints) -> bool:
    """Whether exactly one word depends on the root."""
    roots = 0
    for head in heads:
        roots += head == ROOT
    return roots == 1


@kernel
def _derive(
    system: int,
    lazy: bool,
    heads: Ints,
    starts: Ints,
    cells: IntRows,
    gold: IntRows,
    result: Derivations,
) -> None:
    """Record as many moves as there is room for, and count them all."""
    count = 0
    for sentence in range(len(starts) - 1):
        tree = heads[starts[sentence] : starts[sentence + 1]]
        begin_oracle(cells, gold, tree, system, lazy, has_single_root(tree))
        while True:
            move = oracle_move(cells, START, gold)
            if move == NO_MOVE:
                break
            if count < len(result.moves):
                result.moves[count] = move
            apply(cells, START, move, NO_LABEL)
            count += 1
        result.starts[sentence + 1] = count


@kernel
def _replay(
    system: int,
    derivations: Derivations,
    gold_heads: Ints,
    starts: Ints,
    cells: IntRows,
    heads: Ints,
) -> None:
    for sentence in range(len(starts) - 1):
        tree = gold_heads[starts[sentence] : starts[sentence + 1]]
        begin(cells, system, len(tree), has_single_root(tree), UNLIMITED_SWAPS)
        for move in derivations.moves[
            derivations.starts[sentence] : derivations.starts[sentence + 1]
        ]:
            if not is_legal(cells, START, move):
                break
            if is_arc(move):
                head, dependent = arc_of(cells, START, move)
                heads[starts[sentence] + dependent - 1] = head
            apply(cells, START, move, NO_LABEL)
