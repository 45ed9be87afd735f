"""Replaying the transition sequences of somebody else's oracle.

Any legal sequence that builds the gold tree is right, in whatever order it builds the arcs.
"""

import bisect
import os
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field

import msgspec

from arcloom.convert.errors import DataError, quoted, unknown
from arcloom.convert.files.source import Source
from arcloom.convert.limits import MAX_WORDS, TOO_MANY_WORDS
from arcloom.convert.sentence import Sentence
from arcloom.convert.structure.trees import dependents_of, non_projective, tree_fault
from arcloom.parser.oracles.reference import DEFINITIONS, Arc, Outcome, Words, initial, is_over
from arcloom.parser.transitions.systems import SYSTEMS, find_system

# With swap, whether a state can still reach the tree takes a search. Past this size it is assumed.
_SEARCH_BUDGET = 20_000


class _Record(msgspec.Struct):
    moves: list[str] | None
    id: str | int | None = None
    system: str | None = None
    heads: list[int] | None = None
    labels: list[str] | None = None


@dataclass
class VerifyReport:
    """How many sequences were right, and the first bad step of each other one."""

    sentences: int = 0
    reproduced: int = 0
    underivable: int = 0
    transitions: int = 0
    faults: list[DataError] = field(default_factory=list)


def verify_sequences(
    path: str | os.PathLike[str],
    gold: Iterable[Sentence] | None = None,
    system: str = "arc-standard",
) -> VerifyReport:
    """Check a file of JSON Lines against `gold`, in order, or against the trees in the file.

    `system` applies to the lines that name none.
    """
    find_system(system)
    report, sentences = VerifyReport(), None if gold is None else iter(gold)
    with Source(os.fspath(path)) as source:
        for number, record in _records(source):
            record.system = record.system or system
            if sentences is not None:
                _take_gold(record, next(sentences, None), source, number)
            if cause := _unusable(record):
                raise source.failure(cause, number)
            report.sentences += 1
            if cause := _Judge(record).fault():
                name = str(report.sentences if record.id is None else record.id)
                report.faults.append(DataError(cause, source.name, number, name))
            elif record.moves is None:
                report.underivable += 1
            else:
                report.reproduced += 1
                report.transitions += len(record.moves)
        for sentence in sentences or ():
            raise sentence.error(f"{source.name} ends before this sentence", skippable=False)
        if not report.sentences:
            raise source.failure("there are no sequences", 1)
    return report


def _records(source: Source) -> Iterator[tuple[int, _Record]]:
    for number, line in source.checked_lines():
        try:
            if line.strip():
                yield number, msgspec.json.decode(line, type=_Record)
        except (msgspec.MsgspecError, RecursionError) as error:
            raise source.failure(f"not a sequence in JSON Lines: {error}", number) from None


def _take_gold(record: _Record, sentence: Sentence | None, source: Source, line: int) -> None:
    if sentence is None:
        raise source.failure("the treebank ends before this sequence", line)
    if sentence.id and record.id is not None and str(record.id) != sentence.id:
        cause = (
            f"this is sentence {quoted(str(record.id))}, but the treebank's next is {sentence.id}"
        )
        raise source.failure(cause + '; give an underivable one "moves": null', line)
    record.heads, record.labels = sentence.heads, [word.deprel for word in sentence]
    record.id = sentence.id or record.id


def _unusable(record: _Record) -> str:
    if record.system not in SYSTEMS:
        return unknown("system", str(record.system), SYSTEMS)
    if not record.heads:
        return "the line has no heads: give the treebank too"
    if len(record.heads) > MAX_WORDS:
        return TOO_MANY_WORDS
    if record.labels is not None and len(record.labels) != len(record.heads):
        return "heads and labels differ in number"
    fault = tree_fault(record.heads)
    return fault[1] if fault else ""


class _Judge:
    """One sequence with its gold tree."""

    def __init__(self, record: _Record) -> None:
        self._moves, self._labels = record.moves, record.labels
        self._heads = record.heads or []
        self._system = SYSTEMS[record.system or ""]
        self._definition = DEFINITIONS[self._system.name]
        self._single_root = self._heads.count(0) == 1
        self._dependents = dependents_of(self._heads)

    def fault(self) -> str:
        """What is wrong, or the empty string."""
        derivable = not (self._system.projective and non_projective(self._heads))
        if self._moves is None:
            return "the tree is derivable, but there are no moves" if derivable else ""
        if not derivable:
            return f"the tree is not projective, so no sequence of {self._system.name} derives it"
        state, made, cause = self._replay(self._moves)
        if not cause and is_over(*state):
            return ""
        # A shift or a swap may have lost the tree some time before an arc shows it.
        moves = self._moves
        fatal = bisect.bisect(range(made + 1), False, key=lambda n: self._is_lost(moves[:n]))
        if fatal <= made:
            made, cause = fatal - 1, "wrong: after it, the gold tree is out of reach"
        if not cause:
            return f"step {made + 1} is missing: the sequence ends before the tree is complete"
        stack, buffer = self._replay(moves[:made])[0]
        place = f"stack ends {list(stack[-3:])}, buffer starts {list(buffer[:3])}"
        return f"step {made + 1}, {quoted(moves[made])}, is {cause} ({place})"

    def _replay(self, moves: list[str]) -> tuple[tuple[Words, Words], int, str]:
        """The state before the first plainly bad move, how many came before it, and its fault."""
        stack, buffer = initial(len(self._heads))
        for made, text in enumerate(moves):
            move, _, label = text.partition(":")
            if move not in self._definition.moves:
                return (
                    (stack, buffer),
                    made,
                    f"illegal: the moves are {', '.join(self._definition.moves)}",
                )
            outcome = self._definition.transition(stack, buffer, move, self._single_root)
            if outcome is None:
                return (stack, buffer), made, "illegal in this state"
            if outcome[2] and (cause := self._arc_fault(outcome, outcome[2], label)):
                return (stack, buffer), made, f"wrong: {cause}"
            stack, buffer, _ = outcome
        return (stack, buffer), len(moves), ""

    def _arc_fault(self, outcome: Outcome, arc: Arc, label: str = "") -> str:
        head, word = arc
        if self._heads[word - 1] != head:
            return f"it attaches word {word} to {head}, not to {self._heads[word - 1]}"
        for dependent in self._dependents[word]:
            if dependent in outcome[0] or dependent in outcome[1]:
                return f"it removes word {word} before word {dependent} has attached to it"
        if label and self._labels and label != self._labels[word - 1]:
            return f"the label should be {quoted(self._labels[word - 1])}"
        return ""

    def _is_lost(self, moves: list[str]) -> bool:
        """Whether no continuation of some moves builds the tree. A gold arc never does harm."""
        waiting = [self._replay(moves)[0]]
        seen = {hash(waiting[0])}
        while waiting and len(seen) < _SEARCH_BUDGET:
            state = waiting.pop()
            if is_over(*state):
                return False
            outcomes = self._definition.successors(*state, self._single_root).values()
            arcs = [o for o in outcomes if o[2] and not self._arc_fault(o, o[2])]
            for stack, buffer, _ in arcs or [o for o in outcomes if not o[2]]:
                if (key := hash((stack, buffer))) not in seen:
                    seen.add(key)
                    waiting.append((stack, buffer))
        return not waiting
