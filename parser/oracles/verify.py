"""Replaying the transition sequences of somebody else's oracle.

Any legal sequence that builds the gold tree is right, in whatever order it builds the arcs.
"""

import bisect
import os
from collections.abc import Iterator
from dataclasses import dataclass, field

import msgspec

from arcloom.convert.core.errors import DataError, quoted, unknown
from arcloom.convert.core.limits import MAX_WORDS, TOO_MANY_WORDS
from arcloom.convert.core.sentence import Sentence
from arcloom.convert.core.type_checks import typed
from arcloom.convert.io.source import Source
from arcloom.convert.reader.inputs import Sentences
from arcloom.convert.reader.reader import Reader
from arcloom.convert.trees.heads import dependents_of, non_projective, tree_fault
from arcloom.parser.oracles.reference import Search
from arcloom.parser.transitions.system import Arc, Position, initial
from arcloom.parser.transitions.systems import SYSTEMS, find_system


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


@typed
def verify_sequences(
    path: str | os.PathLike[str],
    gold: Sentences | None = None,
    system: str = "arc-standard",
) -> VerifyReport:
    """Check the JSON Lines at `path` against `gold`, in order, or against their own trees.

    `system` applies to the lines that name none.
    """
    find_system(system)
    report, sentences = VerifyReport(), None if gold is None else Reader().given(gold)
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
        self._search = Search(self._system, self._heads)
        self._dependents = dependents_of(self._heads)

    def fault(self) -> str:
        """What is wrong, or the empty string."""
        derivable = not (self._system.projective and non_projective(self._heads))
        if self._moves is None:
            return "the tree is derivable, but there are no moves" if derivable else ""
        if not derivable:
            return f"the tree is not projective, so no sequence of {self._system.name} derives it"
        moves, search = self._moves, self._search
        position, made, cause = self._replay(moves)
        if not cause and search.is_complete(position):
            return ""
        # A move without an arc may have lost the tree some time before an arc shows it.
        fatal = bisect.bisect(
            range(made + 1), False, key=lambda n: search.is_lost(self._replay(moves[:n])[0])
        )
        if fatal <= made:
            made, cause = fatal - 1, "wrong: after it, the gold tree is out of reach"
        if not cause:
            return f"step {made + 1} is missing: the sequence ends before the tree is complete"
        stack, buffer, _ = self._replay(moves[:made])[0]
        place = f"stack ends {list(stack[-3:])}, buffer starts {list(buffer[:3])}"
        return f"step {made + 1}, {quoted(moves[made])}, is {cause} ({place})"

    def _replay(self, moves: list[str]) -> tuple[Position, int, str]:
        """The state before the first plainly bad move, how many came before it, and its fault."""
        position, system = initial(len(self._heads)), self._system
        for made, text in enumerate(moves):
            move, _, label = text.partition(":")
            if move not in system.moves:
                return position, made, f"illegal: the moves are {', '.join(system.moves)}"
            outcome = system.transition(position, move, self._search.single_root)
            if outcome is None:
                return position, made, "illegal in this state"
            if outcome[1] and (cause := self._arc_fault(outcome[0], outcome[1], label)):
                return position, made, f"wrong: {cause}"
            position = outcome[0]
        return position, len(moves), ""

    def _arc_fault(self, after: Position, arc: Arc, label: str) -> str:
        head, word = arc
        if self._heads[word - 1] != head:
            return f"it attaches word {word} to {head}, not to {self._heads[word - 1]}"
        for dependent in () if word in after.attached else self._dependents[word]:
            if dependent in after.stack or dependent in after.buffer:
                return f"it removes word {word} before word {dependent} has attached to it"
        if label and self._labels and label != self._labels[word - 1]:
            return f"the label should be {quoted(self._labels[word - 1])}"
        return ""
