"""Running an oracle over a treebank, replaying each derivation, and judging the result."""

import itertools
import time
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from arcloom.convert.core.errors import UsageError
from arcloom.convert.core.sentence import Sentence
from arcloom.convert.trees.heads import crossed_by, non_projective, tree_fault
from arcloom.parser.arrays.treebanks import ScannedTrees
from arcloom.parser.compiler.arrays import Ints, ints, starts_of
from arcloom.parser.oracles.ceiling import most_projective_arcs
from arcloom.parser.transitions import pseudo_projective
from arcloom.parser.transitions.derivation import Derivations, derive, replay
from arcloom.parser.transitions.state import MOVES, NO_WORD
from arcloom.parser.transitions.system import ARC_MOVES
from arcloom.parser.transitions.systems import find_system

REPRODUCED, UNDERIVABLE, WRONG = "reproduced", "underivable", "wrong"
_CROSSINGS_KEPT = 20


class Verdict(NamedTuple):
    """What the oracle made of one sentence. `heads` and `labels` are the tree that it was given."""

    sentence: Sentence
    number: int
    status: str
    moves: list[int]
    heads: list[int]
    labels: list[str]


@dataclass
class OracleReport:
    """Counts for one oracle. `transitions` and `moves` cover the reproduced sentences.

    `problems` has each other sentence, with its crossing pairs of [head, dependent] arcs.
    """

    system: str
    oracle: str
    pseudo_projective: bool = False
    sentences: int = 0
    words: int = 0
    reproduced: int = 0
    underivable: int = 0
    wrong: int = 0
    transitions: int = 0
    moves: dict[str, int] = field(default_factory=lambda: dict.fromkeys((*ARC_MOVES, "swap"), 0))
    problems: list[dict[str, Any]] = field(default_factory=list)
    _reproduced_words: int = 0
    _lost: int = 0
    _timed: int = 0
    _seconds: float = 0.0

    @property
    def uas_ceiling(self) -> float:
        """The best UAS that a parser with this system could reach here, in percent."""
        return 100 - 100 * self._lost / max(self.words, 1)

    @property
    def coverage(self) -> float:
        """The sentences that are reproduced, in percent."""
        return 100 * self.reproduced / max(self.sentences, 1)

    @property
    def transitions_per_word(self) -> float:
        """Over the reproduced sentences."""
        return self.transitions / max(self._reproduced_words, 1)

    @property
    def transitions_per_second(self) -> float:
        """The oracle's own speed, without reading and checking."""
        return self._timed / self._seconds if self._seconds else 0.0

    def to_dict(self) -> dict[str, Any]:
        """What `arcloom oracle --json` prints."""
        derived = {
            name: getattr(self, name)
            for name in (
                "coverage",
                "uas_ceiling",
                "transitions_per_word",
                "transitions_per_second",
            )
        }
        return {key: value for key, value in vars(self).items() if key[0] != "_"} | derived


class OracleRun:
    """One oracle's way through a treebank, batch by batch."""

    def __init__(self, system: str, oracle: str | None = None, pseudo: bool = False) -> None:
        self.system = find_system(system)
        if pseudo and not self.system.projective:
            raise UsageError(f"pseudo-projective encoding is for projective systems, not {system}")
        self.report = OracleReport(system, self.system.oracle(oracle), pseudo)
        self.report.moves |= dict.fromkeys(self.system.moves, 0)
        derive(self.system, self.report.oracle, ints([0]), ints([0, 1]))  # load it before timing

    def judge(self, sentences: list[Sentence]) -> list[Verdict]:
        """Add some sentences to the report."""
        report = self.report
        trees = [(sentence.heads, [word.deprel for word in sentence]) for sentence in sentences]
        for sentence, (tree, _) in zip(sentences, trees, strict=True):
            if fault := tree_fault(tree):
                raise sentence.error(fault[1], skippable=False)
        if report.pseudo_projective:
            trees = list(itertools.starmap(pseudo_projective.encode, trees))
        heads = ints(head for tree, _ in trees for head in tree)
        starts = starts_of(map(len, sentences))
        derivations = self._timed(heads, starts)
        all_built = replay(self.system, derivations, heads, starts).tolist()
        verdicts = []
        for index, (sentence, (given, labels)) in enumerate(zip(sentences, trees, strict=True)):
            built, moves = all_built[starts[index] : starts[index + 1]], derivations.of(index)
            status = self._status(sentence, given, labels, built)
            self._count(sentence, status, moves)
            verdicts.append(Verdict(sentence, report.sentences, status, moves, given, labels))
        return verdicts

    def judge_forest(self, treebank: ScannedTrees) -> None:
        """Add sentences that are arrays. Only those that are not reproduced become objects."""
        report, heads, starts = self.report, treebank.trees.heads, treebank.scanned.tokens.starts
        derivations = self._timed(heads, starts)
        built = replay(self.system, derivations, heads, starts)
        is_right = np.logical_and.reduceat(built == heads, starts[:-1])
        others = np.flatnonzero(~is_right).tolist()
        first, problems = report.sentences, len(report.problems)
        verdicts = self.judge(list(treebank.sentences(others)))
        failed = (
            n for n, verdict in zip(others, verdicts, strict=True) if verdict.status != REPRODUCED
        )
        unnamed = (not verdict.sentence.id for verdict in verdicts if verdict.status != REPRODUCED)
        for problem, number, lacks_id in zip(
            report.problems[problems:], failed, unnamed, strict=True
        ):
            problem["id"] = str(first + number + 1) if lacks_id else problem["id"]
        words = int(np.diff(starts)[is_right].sum())
        report.sentences, report.words = first + len(is_right), report.words + words
        report.reproduced += int(is_right.sum())
        moves = derivations.moves[np.repeat(is_right, np.diff(derivations.starts))]
        self._count_moves(words, np.bincount(moves, minlength=MOVES).tolist())

    def _timed(self, heads: Ints, starts: Ints) -> Derivations:
        began = time.perf_counter()
        derivations = derive(self.system, self.report.oracle, heads, starts)
        self.report._seconds += time.perf_counter() - began
        self.report._timed += len(derivations.moves)
        return derivations

    def _count_moves(self, words: int, counts: list[int]) -> None:
        self.report._reproduced_words += words
        self.report.transitions += sum(counts)
        for name, count in zip(self.system.moves, counts, strict=False):
            self.report.moves[name] += count

    def _status(
        self, sentence: Sentence, given: list[int], labels: list[str], built: list[int]
    ) -> str:
        """An oracle may stop short only on a tree that is otherwise known to be out of reach."""
        if built != given:
            pairs = zip(built, given, strict=True)
            is_partial = all(head in (gold, NO_WORD) for head, gold in pairs)
            if not (is_partial and self.system.projective and non_projective(given)):
                return WRONG
            self.report._lost += len(given) - most_projective_arcs(given)
            return UNDERIVABLE
        if given == sentence.heads:
            return REPRODUCED
        lowered = pseudo_projective.decode_tree(built, labels)
        lost = sum(head != gold for head, gold in zip(lowered, sentence.heads, strict=True))
        self.report._lost += lost
        return UNDERIVABLE if lost else REPRODUCED

    def _count(self, sentence: Sentence, status: str, moves: list[int]) -> None:
        report = self.report
        report.sentences += 1
        report.words += len(sentence)
        setattr(report, status, getattr(report, status) + 1)
        if status == REPRODUCED:
            self._count_moves(len(sentence), list(map(moves.count, range(MOVES))))
            return
        heads = sentence.heads
        pairs = {
            tuple(sorted((heads[w - 1], w) for w in (word, crossed_by(heads, word))))
            for word in non_projective(heads)[:_CROSSINGS_KEPT]
        }
        place = {"id": sentence.id or str(report.sentences), "file": sentence.path}
        report.problems.append(
            place | {"line": sentence.line, "status": status, "crossing": sorted(pairs)}
        )
