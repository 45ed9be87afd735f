"""An oracle's derivation, step by step: for people as a table, for programs as a line of JSON."""

import itertools
from collections.abc import Iterator

from arcloom.convert.core.errors import UsageError
from arcloom.convert.core.type_checks import typed
from arcloom.convert.drawing.printable import display_width, padded, printable
from arcloom.convert.drawing.steps import Step
from arcloom.convert.formats.json_and_triples import json_line
from arcloom.convert.reader.inputs import Sentences
from arcloom.convert.reader.reader import Reader
from arcloom.parser.oracles.treebank import REPRODUCED, OracleRun, Verdict
from arcloom.parser.transitions.machine import Machine
from arcloom.parser.transitions.system import System

_WORDS_SHOWN = 12


@typed
def trace_oracle(
    sentence: Sentences, system: str = "arc-standard", oracle: str | None = None
) -> list[Step]:
    """Each state of a `sentence` with the oracle's move, then the last, even if it is stuck."""
    run = OracleRun(system, oracle)
    found = list(itertools.islice(Reader().given(sentence), 2))
    if len(found) != 1:
        raise UsageError("trace_oracle takes one sentence, or a file that has one")
    return list(steps_of(run.system, run.judge(found)[0]))


def steps_of(system: System, verdict: Verdict) -> Iterator[Step]:
    """Replay a verdict's moves."""
    machine = Machine(system, len(verdict.heads), verdict.heads.count(0) == 1)
    for move in verdict.moves:
        step = machine.step(move)
        yield step._replace(label=verdict.labels[step.arc[1] - 1]) if step.arc else step
    yield machine.position()


def trace_table(system: System, verdict: Verdict) -> str:
    """A row a move, with the stack and the buffer that it leaves."""
    names = ["ROOT", *(printable(word.form) for word in verdict.sentence)]
    rows = [("step", "move", "stack", "buffer", "arc")]
    move = arc = ""
    for number, step in enumerate(steps_of(system, verdict)):
        stack = [names[word] for word in step.stack[-_WORDS_SHOWN:]]
        buffer = [names[word] for word in step.buffer[:_WORDS_SHOWN]]
        stack[:0] = ["…"] * (len(step.stack) > _WORDS_SHOWN)
        buffer += ["…"] * (len(step.buffer) > _WORDS_SHOWN)
        rows.append((str(number), move, f"[{' '.join(stack)}]", f"[{' '.join(buffer)}]", arc))
        move, arc = step.move, step.describe_arc(names)
    widths = [max(map(display_width, column)) for column in zip(*rows, strict=True)]
    lines = ["  ".join(map(padded, row, widths)).rstrip() for row in rows]
    title = f"# sentence {printable(verdict.sentence.id) or verdict.number}: {verdict.status}"
    return "\n".join([title, *lines, "\n"])


def _moves(system: System, verdict: Verdict) -> Iterator[tuple[str, str]]:
    """Each move's name and label, without the cost of listing the states."""
    machine = Machine(system, len(verdict.heads), verdict.heads.count(0) == 1)
    for move in verdict.moves:
        arc = machine.apply(move)
        yield system.moves[move], verdict.labels[arc[1] - 1] if arc else ""


def export_line(system: System, verdict: Verdict) -> str:
    """A derivation in the format that `verify` reads. Its moves are null if there is none."""
    moves = None
    if verdict.status == REPRODUCED:
        moves = [f"{move}:{label}" if label else move for move, label in _moves(system, verdict)]
    record = {
        "id": verdict.sentence.id or str(verdict.number),
        "system": system.name,
        "words": [word.form for word in verdict.sentence],
        "heads": verdict.heads,
        "labels": verdict.labels,
        "moves": moves,
    }
    return json_line(record)
