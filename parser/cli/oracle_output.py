"""How `arcloom oracle` prints its results."""

from arcloom.convert import Sentence, Word
from arcloom.convert.drawing.printable import printable
from arcloom.convert.drawing.terminal import draw_text
from arcloom.parser.cli.console import print_json, print_table
from arcloom.parser.oracles.bench import BenchReport
from arcloom.parser.oracles.exhaustive import Proof
from arcloom.parser.oracles.treebank import WRONG, OracleReport
from arcloom.parser.oracles.verify import VerifyReport
from arcloom.parser.transitions.system import EXACT
from arcloom.parser.transitions.systems import SYSTEMS

_COUNTS = ("sentences", "reproduced", "underivable", "wrong")
_COMPARED = (
    "system",
    "oracle",
    "wrong",
    "coverage",
    "UAS ceiling",
    "transitions a word",
    "transitions a second",
)


def print_reports(reports: list[OracleReport], as_json: bool) -> None:
    """The sentences that were not reproduced, then the counts, in a row for each oracle."""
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
            "coverage": report.coverage,
            "UAS ceiling": report.uas_ceiling,
            "transitions": report.transitions,
            **{f"  {move}": count for move, count in report.moves.items() if count},
            "transitions a word": report.transitions_per_word,
            "transitions a second": round(report.transitions_per_second),
        }
        for report in reports
    ]
    if len(columns) == 1:
        print_table(columns[0].items())
    else:
        print_table([_COMPARED, *([column[name] for name in _COMPARED] for column in columns)])
    print(_verdict(reports))


def _verdict(reports: list[OracleReport]) -> str:
    total, wrong = reports[0].sentences, max(report.wrong for report in reports)
    missed = [report for report in reports if report.underivable]
    if wrong:
        return f"Not every tree was rebuilt: an oracle is wrong on {wrong:,} of {total:,}."
    if not missed:
        return f"Every tree was rebuilt: {total:,} of {total:,}."
    systems = ", ".join(dict.fromkeys(report.system for report in missed))
    return (
        f"Not every tree was rebuilt: {max(report.underivable for report in missed):,} of "
        f"{total:,} have crossing arcs, which {systems} cannot make. --system swap can."
    )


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
            is_exact = SYSTEMS[proof.system].costs == EXACT
            check = (
                "compared with search" if is_exact else "checked on every way that costs nothing"
            )
            print(f"{proof.costs:,} costs {check}, up to {proof.costs_up_to} words.")
        print(f"Parsing around any given arcs checked, up to {proof.keeping_up_to} words.")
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


def print_bench(report: BenchReport, as_json: bool) -> None:
    """The verdict on somebody's oracle, with the smallest counterexample."""
    if as_json:
        print_json(report.to_dict())
        return
    verdict = "passed" if report.passed else f"FAILED on {report.failed:,}"
    print(
        f"{report.system}: {verdict}, of {report.trees:,} trees; asked in {report.states:,} states."
    )
    if report.underivable:
        print(f"Left out {report.underivable:,} trees that the system cannot derive.")
    if not (example := report.counterexample):
        return
    print(printable(f"The smallest counterexample: {example.cause}."), end="\n\n")
    words = [
        Word(form, xpos="", head=head, deprel="")
        for form, head in zip(example.words, example.heads, strict=True)
    ]
    print(draw_text(Sentence(words)), end="")
    rows = {
        "sentence": example.sentence,
        "gold heads": str(example.heads),
        "moves so far": " ".join(example.path) or "none",
        "stack": str(example.stack),
        "buffer": str(example.buffer),
        "arcs": " ".join(f"{head}→{word}" for head, word in example.arcs) or "none",
        "it chose": " ".join(example.chosen) or "nothing",
        "right moves": " ".join(example.right),
    }
    print_table((name, text) for name, text in rows.items() if text)
