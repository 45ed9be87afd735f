"""Arcloom against UDPipe and spaCy: LAS, words a second and peak memory, in one run.

Each parser is a whole process on one core. Run nothing else meanwhile. See docs/benchmarks.md.
"""

import argparse
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import NamedTuple

from arcloom.parser import evaluate
from measuring import (
    ARCLOOM,
    Command,
    distinct_sentences,
    measure,
    print_header,
    print_row,
    write_text,
)

_BASELINE = "UDPipe 1, greedy"


class Result(NamedTuple):
    """One point of the plot."""

    name: str
    las: float
    speed: float


def contestants(options: argparse.Namespace) -> dict[str, Command]:
    """Commands that lack only their input. The baseline comes first."""
    peer = [sys.executable, Path(__file__).with_name("run_peer.py")]
    commands: dict[str, Command] = {_BASELINE: [*peer, "udpipe", options.udpipe]}
    if options.spacy:
        commands["spaCy"] = [*peer, "spacy", options.spacy]
    for model in options.models:
        commands[f"Arcloom {Path(model).stem}"] = [*ARCLOOM, "parse", "--threads", "1", "-m", model]
    return commands


def compare(options: argparse.Namespace, folder: Path) -> list[Result]:
    """Print the table."""
    distinct = distinct_sentences([*options.text, options.test])
    long, once, parsed = (folder / f"{name}.conllu" for name in ("long", "once", "parsed"))
    words = {long: write_text(distinct, long, options.words), once: write_text(distinct, once)}
    print(f"{words[long]:,} words; {words[once]:,} without a repeated sentence.")
    print_header(
        "Parser", "LAS", "Words/s", "× UDPipe", "Peak MB", "Words/s, no repeats", "× UDPipe"
    )
    results, baseline = [], dict[Path, float]()
    for name, command in contestants(options).items():
        with open(parsed, "wb") as stream:
            subprocess.run([*command, options.test], stdout=stream, check=True)
        las = evaluate(options.test, parsed).las
        costs = {
            path: measure([*command, path], seconds=options.seconds * words[path] / words[long])
            for path in words
        }
        speeds = {path: words[path] / cost.seconds for path, cost in costs.items()}
        baseline = baseline or speeds
        first, second = ((f"{speeds[p]:,.0f}", f"{speeds[p] / baseline[p]:.1f}") for p in words)
        print_row(name, f"{las:.2f}", *first, f"{costs[long].megabytes:.0f}", *second)
        results.append(Result(name, las, speeds[long]))
    return results


def plot(results: list[Result], path: Path) -> None:
    """Draw accuracy against speed."""
    from matplotlib.figure import Figure

    figure = Figure(figsize=(6.4, 3.4), layout="constrained")
    axes = figure.subplots()
    for name, las, speed in results:
        colour = "#0b62c4" if name.startswith("Arcloom") else "#5c6570"
        axes.plot(speed, las, "o", color=colour, markersize=8)
        axes.annotate(name, (speed, las), (0, 8), textcoords="offset points", ha="center", c=colour)
    axes.set(xscale="log", xlabel="Words a second: whole process, one core", ylabel="Test LAS")
    axes.xaxis.set_major_formatter("{x:,.0f}")
    axes.margins(0.2)
    axes.grid(color="#e9ecf0")
    axes.spines[["top", "right"]].set_visible(False)
    figure.savefig(path, dpi=130, metadata={"Software": None} if path.suffix == ".png" else None)


def main() -> None:
    """Read the options, and run."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("test", type=Path, help="gold CoNLL-U, for LAS")
    parser.add_argument("text", type=Path, nargs="*", help="more CoNLL-U, for the timed text")
    parser.add_argument("--udpipe", type=Path, required=True, help="UDPipe's model file")
    parser.add_argument("--spacy", type=Path, help="spaCy's pipeline folder")
    parser.add_argument("--models", nargs="+", default=["en-accurate", "en-fast"])
    parser.add_argument("--words", type=int, default=1_000_000)
    parser.add_argument("--seconds", type=float, default=25, help="repeat shorter runs for so long")
    parser.add_argument("--plot", type=Path, help="a picture to write")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        results = compare(options, Path(folder))
    if options.plot:
        plot(results, options.plot)


if __name__ == "__main__":
    main()
