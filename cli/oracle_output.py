"""How `arcloom oracle` prints its three kinds of result."""

from arcloom.cli.console import print_json, print_table
from arcloom.convert.drawing.text import printable
from arcloom.parser.oracles.exhaustive import Proof
from arcloom.parser.oracles.treebank import WRONG, OracleReport
from arcloom.parser.oracles.verify import VerifyReport

_COUNTS = ("sentences", "reproduced", "underivable", "wrong")


def print_reports(reports: list[OracleReport], as_json: bool) -> None:
    """The sentences that were not reproduced, then a column for each oracle."""
    if as_json:
        results = [report.to_dict() for report in reports]
        print_json(results[0] if len(results) == 1 else {"systems": results})
        return
    for report in reports:
        for problem in report.problems:
            if len(reports) == 1 or problem["status"] == WRONG:
                pairs = (" × ".join(f"{h}→{d}" for h, d in pair) for pair in problem["crossing"])
                place = "{file}:{line}: sentence {id} is {status}".format(**problem)
                print(printable(f"{place}; crossing arcs: {', '.join(pairs) or 'none'}"))
    columns = [
        {
            "system": report.system,
            "oracle": report.oracle + ", pseudo-projective" * report.pseudo_projective,
            **{key: getattr(report, key) for key in _COUNTS},
            "UAS ceiling": report.uas_ceiling,
            "transitions": report.transitions,
            **{f"  {move}": count for move, count in report.moves.items()},
            "transitions a second": round(report.transitions_per_second),
        }
        for report in reports
    ]
    print_table([name, *(column[name] for column in columns)] for name in columns[0])


def print_proofs(proofs: list[Proof], as_json: bool) -> None:
    """The counts for each size, and the verdict."""
    if as_json:
        results = [vars(proof) | {"passed": proof.passed} for proof in proofs]
        print_json({"passed": all(proof.passed for proof in proofs), "systems": results})
        return
    for proof in proofs:
        print(f"{proof.system}: {'passed' if proof.passed else 'FAILED'}")
        print_table([proof.sizes[0], *(size.values() for size in proof.sizes)])
        print(f"Moves compared with the plain definition in {proof.states:,} states.")
        if proof.costs:
            print(f"{proof.costs:,} costs compared with search, up to {proof.costs_up_to} words.")
        print(*proof.failures, sep="\n", end="\n\n" if proof.failures else "\n")


def print_verification(report: VerifyReport, as_json: bool) -> None:
    """Each bad sequence's first bad step, and the counts."""
    counts = {key: value for key, value in vars(report).items() if key != "faults"}
    counts["wrong"] = len(report.faults)
    if as_json:
        faults = [{"line": f.line, "id": f.sentence, "cause": f.cause} for f in report.faults]
        print_json(counts | {"faults": faults})
        return
    for fault in report.faults:
        print(printable(str(fault)))
    print_table(counts.items())
