"""Testing somebody's oracle against the truth, and finding the smallest case in which it errs."""

import random
from collections.abc import Callable, Iterable, Iterator
from dataclasses import asdict, dataclass
from types import MappingProxyType
from typing import Any, NamedTuple

from arcloom.convert.core.errors import UsageError
from arcloom.convert.core.sentence import Sentence, Word
from arcloom.convert.core.type_checks import typed
from arcloom.convert.reader.inputs import Sentences
from arcloom.convert.reader.reader import Reader
from arcloom.convert.trees.heads import non_projective, tree_fault
from arcloom.parser.compiler.arrays import ints
from arcloom.parser.oracles.costs import DynamicOracle
from arcloom.parser.oracles.exhaustive import LARGEST
from arcloom.parser.oracles.reference import Search, all_trees
from arcloom.parser.oracles.user_oracle import (
    Gold,
    State,
    Subject,
    describe_exception,
    load_subject,
    moves_in,
)
from arcloom.parser.transitions.machine import Machine
from arcloom.parser.transitions.system import EXACT, Outcome, Position, System, initial
from arcloom.parser.transitions.systems import find_system

# The trees that are tried by default. Those of other systems, and their states, are far more.
_WORDS, _DYNAMIC_WORDS, _FEWER_WITH_SWAP = 6, 5, 1
# In a treebank, every state is visited only of so short a sentence.
_SHORT_SENTENCE, _WALKS, _LONGEST_WALKED = 4, 3, 200


@dataclass
class Counterexample:
    """`heads[i]` governs word `i + 1`. The state is the one that the moves in `path` lead to."""

    cause: str
    words: list[str]
    heads: list[int]
    path: list[str]
    stack: list[int]
    buffer: list[int]
    arcs: list[tuple[int, int]]
    chosen: list[str]
    right: list[str]
    sentence: str = ""


@dataclass
class BenchReport:
    """The trees that an oracle was run on, the states in which it was asked, and how it did.

    Trees that the system cannot derive are left out. On small trees, a failure ends the run.
    """

    system: str
    dynamic: bool
    trees: int = 0
    underivable: int = 0
    states: int = 0
    failed: int = 0
    counterexample: Counterexample | None = None

    @property
    def passed(self) -> bool:
        """Whether it never erred."""
        return not self.failed

    def to_dict(self) -> dict[str, Any]:
        """What `arcloom oracle --function --json` prints."""
        return asdict(self) | {"passed": self.passed}


@typed
def bench_oracle(
    function: Subject | str,
    system: str = "arc-standard",
    data: Sentences | None = None,
    *,
    dynamic: bool = False,
    words: int | None = None,
) -> BenchReport:
    """Run an oracle on every tree of up to so many `words`, or on the trees in `data`.

    The `function` takes a state and the gold tree, and gives a move or a set of moves. It may be
    named as `FILE.py:NAME`. The report has `passed` and `counterexample`.

    Each move must keep the gold tree within reach. With `dynamic` it is also asked after mistakes:
    a move must then be one of the best, and a set must be all of them.
    """
    subject = load_subject(function) if isinstance(function, str) else function
    chosen, report = find_system(system), BenchReport(system, dynamic)
    if not callable(subject):
        raise UsageError(f"the oracle must be a function, not {subject!r:.40}")
    if words is None:
        words = (_DYNAMIC_WORDS if dynamic else _WORDS) - _FEWER_WITH_SWAP * (not chosen.projective)
    if not 1 <= words <= LARGEST:
        raise UsageError(f"the exhaustive check takes 1 to {LARGEST} words, not {words}")
    for sentence in _small_trees(words) if data is None else Reader().given(data):
        if fault := tree_fault(sentence.heads):
            raise sentence.error(fault[1], skippable=False)
        if chosen.projective and non_projective(sentence.heads):
            report.underivable += 1
            continue
        report.trees += 1
        trial = _Trial(subject, chosen, sentence, report)
        found = trial.run(dynamic, is_exhaustive=data is None or len(sentence) <= _SHORT_SENTENCE)
        if found:
            report.failed += 1
            report.counterexample = min(filter(None, (report.counterexample, found)), key=_size)
            if data is None:
                break
    return report


def _size(example: Counterexample) -> tuple[int, int]:
    return len(example.heads), len(example.path)


def _small_trees(words: int) -> Iterator[Sentence]:
    for length in range(1, words + 1):
        for heads in all_trees(length):
            arcs = enumerate(heads, 1)
            yield Sentence([Word(f"w{n}", head=h, deprel="dep" if h else "root") for n, h in arcs])


class _Node(NamedTuple):
    """A position with its history."""

    position: Position
    heads: dict[int, int]
    path: tuple[str, ...]

    def after(self, move: str, outcome: Outcome) -> "_Node":
        position, arc = outcome
        return _Node(
            position, self.heads | {arc[1]: arc[0]} if arc else self.heads, (*self.path, move)
        )


class _Trial:
    """One oracle on one tree."""

    def __init__(
        self, subject: Subject, system: System, sentence: Sentence, report: BenchReport
    ) -> None:
        self._subject = subject
        self._system = system
        self._sentence = sentence
        self._report = report
        self._search = Search(system, sentence.heads)
        self._start = _Node(initial(len(sentence)), {}, ())
        labels, forms = ([getattr(w, name) for w in sentence] for name in ("deprel", "form"))
        self._gold = Gold((None, *sentence.heads), ("", *labels), ("ROOT", *forms))

    def run(self, dynamic: bool, is_exhaustive: bool) -> Counterexample | None:
        """The failure that the fewest moves lead to, if there is one."""
        if is_exhaustive:
            return self._everywhere(dynamic)
        found = self._along_its_path()
        if dynamic and self._system.costs == EXACT and self._search.single_root:
            for walk in range(_WALKS * (len(self._sentence) <= _LONGEST_WALKED)):
                found = found or self._astray(random.Random(walk))
        return found

    def _everywhere(self, dynamic: bool) -> Counterexample | None:
        """Breadth first, through all moves or through the oracle's own."""
        waiting, seen = [self._start], set()
        for node in waiting:
            if not (outcomes := self._search.successors(node.position)):
                continue
            best = [move for move, cost in self._search.costs(node.position).items() if not cost]
            answer = self._ask(node, outcomes, best.__contains__, needs_all=dynamic)
            if isinstance(answer, Counterexample):
                return answer
            for move in outcomes if dynamic else answer:
                following = node.after(move, outcomes[move])
                if (key := (following.position, frozenset(following.heads.items()))) not in seen:
                    seen.add(key)
                    waiting.append(following)
        return None

    def _along_its_path(self, is_careful: bool = False) -> Counterexample | None:
        """A single move is trusted until the tree is seen to be lost, since search is slow."""
        node, search = self._start, self._search
        while outcomes := search.successors(node.position):

            def is_right(move: str, move_outcomes: dict[str, Outcome] = outcomes) -> bool:
                return search.keeps_tree(move_outcomes[move])

            answer = self._ask(node, outcomes, is_right, trusts_one=not is_careful)
            if isinstance(answer, Counterexample):
                return answer if is_careful else self._along_its_path(is_careful=True) or answer
            move = answer[len(node.path) % len(answer)]
            node = node.after(move, outcomes[move])
        is_gold = [node.heads.get(n) for n in range(len(self._gold.heads))] == list(
            self._gold.heads
        )
        if is_gold or not is_careful:
            return None if is_gold else self._along_its_path(is_careful=True)
        return self._failure("the derivation ends in another tree", node, [], [])

    def _astray(self, chance: random.Random) -> Counterexample | None:
        """A walk with random mistakes, judged by the system's own costs, which are proved."""
        system, node = self._system, self._start
        machine = Machine(system, len(self._sentence), guarded=False)
        oracle = DynamicOracle(system, ints(self._sentence.heads))
        while outcomes := self._search.successors(node.position):
            best = [system.moves[move] for move, cost in oracle.costs(machine).items() if not cost]
            answer = self._ask(node, outcomes, best.__contains__, needs_all=True)
            if isinstance(answer, Counterexample):
                return answer
            move = chance.choice(list(outcomes) if chance.random() < 0.2 else best)
            machine.apply(system.moves.index(move))
            node = node.after(move, outcomes[move])
        return None

    def _ask(
        self,
        node: _Node,
        outcomes: dict[str, Outcome],
        is_right: Callable[[str], bool],
        needs_all: bool = False,
        trusts_one: bool = False,
    ) -> list[str] | Counterexample:
        """The oracle's moves, or how they are wrong."""
        state = State(*node.position[:2], MappingProxyType(node.heads), tuple(outcomes))
        self._report.states += 1
        try:
            answer = self._subject(state, self._gold)
            is_set = isinstance(answer, Iterable) and not isinstance(answer, str)
            chosen = moves_in(answer, self._system.moves)
        except (Exception, SystemExit) as error:
            chosen, cause = [], f"it raised {describe_exception(error)}"
        else:
            is_trusted = trusts_one and len(chosen) == 1
            if not chosen or answer is None:
                chosen, cause = [], "it gave no move"
            elif illegal := [move for move in chosen if move not in outcomes]:
                is_move = illegal[0] in self._system.moves
                cause = f"{illegal[0]} is {'illegal here' if is_move else 'no move'}"
            elif not is_trusted and (wrong := [move for move in chosen if not is_right(move)]):
                cause = f"{wrong[0]} loses a gold arc that could still be built"
            elif (
                needs_all
                and is_set
                and (missed := [m for m in outcomes if m not in chosen and is_right(m)])
            ):
                cause = f"it leaves out {missed[0]}, which costs nothing"
            else:
                return chosen
        return self._failure(cause, node, chosen, list(filter(is_right, outcomes)))

    def _failure(
        self, cause: str, node: _Node, chosen: list[str], right: list[str]
    ) -> Counterexample:
        sentence, (stack, buffer, _) = self._sentence, node.position
        place = f"{sentence.path}:{sentence.line}" if sentence.path else ""
        return Counterexample(
            cause=cause,
            words=[word.form for word in sentence],
            heads=sentence.heads,
            path=list(node.path),
            stack=list(stack),
            buffer=list(buffer),
            arcs=[(head, word) for word, head in node.heads.items()],
            chosen=chosen,
            right=right,
            sentence=" ".join(filter(None, (place, sentence.id))),
        )
