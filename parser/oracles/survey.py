"""One pass over a treebank with one or more oracles, with their traces and exports."""

from collections.abc import Callable, Iterable
from contextlib import nullcontext

from arcloom.convert.core.sentence import Sentence
from arcloom.convert.core.type_checks import typed
from arcloom.convert.io.guard import guarded
from arcloom.convert.io.output import Target, open_output
from arcloom.convert.reader.inputs import Sentences, names_or_sentences
from arcloom.convert.reader.reader import Reader
from arcloom.parser.arrays.blocks import in_batches
from arcloom.parser.arrays.treebanks import ScannedTrees, trees_in
from arcloom.parser.oracles.trace import export_line, trace_table
from arcloom.parser.oracles.treebank import OracleReport, OracleRun
from arcloom.parser.transitions.systems import SYSTEMS

# A system, one of its oracles or None for the default, and whether trees are pseudo-projective.
Choice = tuple[str, str | None, bool]


@guarded()
@typed
def check_oracle(
    data: Sentences,
    system: str = "arc-standard",
    oracle: str | None = None,
    *,
    pseudo_projective: bool = False,
    export: Target = None,
) -> OracleReport:
    """Derive every tree, replay the moves, and compare the result with the gold tree.

    With `pseudo_projective`, crossing arcs are encoded in labels first. `export` names a file for
    the sequences, as JSON Lines. The report counts what was `reproduced`, and what was `wrong`.
    """
    names, sentences = names_or_sentences(data)
    batches = trees_in(Reader(), names, needs_heads=True) if names else in_batches(sentences)
    return survey(batches, [(system, oracle, pseudo_projective)], None, export)[0]


def every_oracle(pseudo_projective: bool) -> list[Choice]:
    """Each oracle of each system."""
    return [
        (system.name, oracle, pseudo_projective and system.projective)
        for system in SYSTEMS.values()
        for oracle in system.oracles
    ]


def survey(
    batches: Iterable[ScannedTrees | list[Sentence]],
    choices: Iterable[Choice],
    trace: Callable[[str], object] | None,
    export: Target,
) -> list[OracleReport]:
    """A report for each choice. `trace` is given each derivation as a table."""
    runs = [OracleRun(*choice) for choice in choices]
    with nullcontext() if export is None else open_output(export) as stream:
        for batch in batches:
            if isinstance(batch, ScannedTrees) and not (trace or stream):
                for run in runs:
                    run.judge_forest(batch)
                continue
            for run in runs:
                for verdict in run.judge(batch if isinstance(batch, list) else list(batch)):
                    if trace:
                        trace(trace_table(run.system, verdict))
                    if stream:
                        stream.write(export_line(run.system, verdict).encode())
    return [run.report for run in runs]
