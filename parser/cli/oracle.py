"""`arcloom oracle`"""

import sys
from typing import Annotated

from typer import Option

from arcloom.convert import UsageError
from arcloom.convert.reader.options import TEXT_OPTIONS, Reading
from arcloom.convert.reader.reader import Reader
from arcloom.parser.cli import options

_ALL = "all"


@options.reads(*TEXT_OPTIONS)
def run(
    inputs: options.Inputs = None,
    system: Annotated[
        str | None,
        Option(
            metavar="NAME",
            help="arc-standard (the default on a treebank), arc-standard-queue, swap, arc-eager, "
            "arc-hybrid, arc-hybrid-swap, or all.",
        ),
    ] = None,
    oracle: Annotated[
        str | None, Option(metavar="NAME", help="For swap: lazy (the default) or eager.")
    ] = None,
    pseudo_projective: Annotated[
        bool, Option("--pseudo-projective", help="Encode crossing arcs in labels, and decode them.")
    ] = False,
    trace: Annotated[bool, Option("--trace", help="Print every step.")] = False,
    output: Annotated[
        str | None,
        Option("-o", "--output", metavar="FILE", help="Export the sequences as JSON Lines."),
    ] = None,
    exhaustive: Annotated[
        int | None, Option(metavar="N", help="Check every tree of up to N words.")
    ] = None,
    verify: Annotated[
        str | None, Option(metavar="FILE", help="Replay sequences in the export format.")
    ] = None,
    function: Annotated[
        str | None,
        Option(metavar="FILE.py:NAME", help="Test your own oracle, on small trees or on INPUT."),
    ] = None,
    dynamic: Annotated[
        bool, Option("--dynamic", help="Ask that function after mistakes too.")
    ] = False,
    as_json: options.Json = False,
    *,
    reading: Reading,
) -> None:
    """Check that an oracle's derivations build the gold trees."""
    from arcloom.parser import bench_oracle, prove_oracle, verify_sequences
    from arcloom.parser.arrays.treebanks import trees_in
    from arcloom.parser.cli import oracle_output
    from arcloom.parser.oracles.survey import every_oracle, survey
    from arcloom.parser.transitions.systems import SYSTEMS

    if exhaustive is not None and (inputs or verify):
        raise UsageError("--exhaustive takes no input")
    if (trace or output or oracle) and (
        system == _ALL or verify or function or exhaustive is not None
    ):
        raise UsageError("--trace, -o and --oracle are for one of Arcloom's oracles on a treebank")
    if as_json and (trace or output == "-"):
        raise UsageError("--json needs standard output to itself: export the steps with -o FILE")
    if (dynamic and not function) or (function and (verify or pseudo_projective or system == _ALL)):
        raise UsageError("--function takes one --system and perhaps --dynamic, which needs it")
    is_proof = exhaustive is not None or verify
    options.refuse(is_proof, "with --exhaustive or --verify", pseudo_projective=pseudo_projective)
    options.refuse(is_proof and not inputs, "without a treebank", **reading.named())
    options.refuse(function and not inputs, "without a treebank", **reading.named())
    reader, name = Reader(reading, needs_heads=True), system or "arc-standard"
    gold = reader.sentences(inputs) if inputs else None
    if function is not None:
        bench = bench_oracle(function, name, gold, dynamic=dynamic, words=exhaustive)
        oracle_output.print_bench(bench, as_json)
        passed = bench.passed
    elif exhaustive is not None:
        names = list(SYSTEMS) if system in (None, _ALL) else [name]
        proofs = [prove_oracle(exhaustive, each) for each in names]
        oracle_output.print_proofs(proofs, as_json)
        passed = all(proof.passed for proof in proofs)
    elif verify is not None:
        verification = verify_sequences(verify, gold, name)
        oracle_output.print_verification(verification, as_json)
        passed = not verification.faults
    else:
        chosen = (
            every_oracle(pseudo_projective)
            if system == _ALL
            else [(name, oracle, pseudo_projective)]
        )
        batches = trees_in(reader, options.or_standard_input(inputs), needs_heads=True)
        reports = survey(batches, chosen, sys.stdout.write if trace else None, output)
        if output != "-":
            oracle_output.print_reports(reports, as_json)
        passed = not any(report.wrong for report in reports)
    if not passed:
        sys.exit(1)
