"""Arcloom's speed on every way in, as ratios to its peers in the same run.

Each contestant is a whole process on one core. Run nothing else meanwhile. See docs/benchmarks.md.
"""

import argparse
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import NamedTuple

from arcloom.convert import read
from arcloom.parser import evaluate
from scripts.benchmarks.chores import time_loops, time_starts, time_verbs
from scripts.benchmarks.encoder import time_encoder
from scripts.benchmarks.limits import bytes_a_second, multiply_adds_a_second, seconds_a_word
from scripts.benchmarks.measuring import (
    ARCLOOM,
    AVX2,
    Command,
    distinct_sentences,
    measure,
    print_header,
    print_row,
    write_text,
)
from scripts.benchmarks.release import time_release

_PEER: Command = [sys.executable, Path(__file__).with_name("run_peer.py")]
_TREES, _PROSE = "CoNLL-U", "plain text"
_PARTS = ("parsing", "prose", "verbs", "start", "loop", "encoder", "release")
_PARSE = [*ARCLOOM, "parse", "--threads", "1", "-m"]
_UDPIPE, _BLUE, _GREY = "UDPipe 1, greedy", "#0b62c4", "#5c6570"
# LAS on EWT from plain text, on other releases of it. docs/benchmarks.md has the sources.
_PUBLISHED = {"UDPipe 2": 89.91, "Stanza": 86.77}


class Result(NamedTuple):
    """One point of the plot."""

    name: str
    las: float
    speed: float


class Race:
    """Times parsers on a long text, and on one without a repeated sentence."""

    def __init__(self, options: argparse.Namespace, folder: Path) -> None:
        self._options, self._folder = options, folder
        self._sentences = distinct_sentences([*options.text, options.test])
        self._baseline = (1.0, 1.0)
        path, words = self._text(_TREES, None)
        self._output_bytes = path.stat().st_size / words

    def heading(self, baseline: str) -> None:
        """Start a table, whose first row is the baseline."""
        ratio, self._baseline = f"× {baseline}", (0.0, 0.0)
        print_header(
            "Parser", "Input", "Words/s", ratio, "Peak MB", "No repeats", ratio, "Of the limit"
        )

    def run(
        self, name: str, command: Command, layout: str, model: str = "", **environment: str
    ) -> float:
        """Print a row, and give the words a second on the long text."""
        if environment:
            measure([*command, self._text(layout, 1)[0]], **environment)  # compiles, if need be
        texts = self._text(layout, self._options.words), self._text(layout, None)
        costs = [
            measure([*command, path], seconds=self._options.seconds * share, **environment)
            for (path, _), share in zip(texts, (1, 0.5), strict=True)
        ]
        long, once = (words / cost.seconds for (_, words), cost in zip(texts, costs, strict=True))
        size = texts[0][0].stat().st_size / texts[0][1] + self._output_bytes
        share = f"{long * seconds_a_word(model, layout, size):.0%}" if model else "–"
        return self._row(name, layout, (long, once), costs[0].megabytes, share)

    def run_briefly(self, name: str, command: Command, layout: str) -> float:
        """For the slow peers: a shorter text, with the time of their start-up taken off."""
        (least, _), (path, words) = (self._text(layout, n) for n in (1, self._options.peer_words))
        start, cost = measure([*command, least]), measure([*command, path])
        speed = words / (cost.seconds - start.seconds)
        return self._row(name, layout, (speed, speed), cost.megabytes, "–")

    def run_once(self, name: str, command: Command, layout: str) -> float:
        """For a model with an encoder: a shorter text, without repeats."""
        measure([*command, self._text(layout, 1)[0]])  # prepares the encoder, if need be
        path, words = self._text(layout, self._options.encoder_words)
        cost = measure([*command, path])
        return self._row(name, layout, (words / cost.seconds,) * 2, cost.megabytes, "–")

    def las(self, command: Command, layout: str = _TREES) -> float:
        """With gold tokens and tags, or from plain text."""
        given = self._options.test
        if layout == _PROSE:
            write_text(list(read(given)), layout, given := self._folder / "test.txt")
        with open(parsed := self._folder / "parsed", "wb") as stream:
            subprocess.run([*command, given], stdout=stream, check=True)
        return evaluate(self._options.test, parsed).metrics["LAS"]

    def _text(self, layout: str, words: int | None) -> tuple[Path, int]:
        path = self._folder / f"{layout.replace('/', '')} {words}"
        return path, write_text(self._sentences, layout, path, words)

    def _row(
        self, name: str, layout: str, speeds: tuple[float, float], megabytes: float, share: str
    ) -> float:
        self._baseline = self._baseline if all(self._baseline) else speeds
        long, once = (
            (f"{speed:,.0f}", f"{speed / baseline:.1f}")
            for speed, baseline in zip(speeds, self._baseline, strict=True)
        )
        print_row(name, layout, *long, f"{megabytes:.0f}", *once, share)
        return speeds[0]


def time_parsing(options: argparse.Namespace, folder: Path) -> None:
    """Print the table for tagged input."""
    race = Race(options, folder)
    udpipe, spacy = [*_PEER, "udpipe", options.udpipe], [*_PEER, "spacy", options.spacy]
    race.heading("UDPipe")
    race.run(_UDPIPE, udpipe, _TREES)
    scores = {_UDPIPE: race.las(udpipe)}
    if options.spacy:
        race.run_briefly("spaCy", spacy, _TREES)
        scores["spaCy"] = race.las(spacy)
    for model in options.models:
        name, command = Path(model).stem, [*_PARSE, model]
        scores[name] = race.las(command)
        for layout in (_TREES, "word/TAG", "vertical"):
            race.run(f"`{name}`", command, layout, model)
        race.run(f"`{name}`, AVX2 only", command, _TREES, **AVX2)
    print("\nLAS:", "; ".join(f"{name} {las:.2f}" for name, las in scores.items()))
    limits = multiply_adds_a_second() / 1e9, bytes_a_second() / 1e9
    print("\nThe limit: {:.0f} billion multiply-adds, and {:.1f} GB, a second.".format(*limits))


def time_prose(options: argparse.Namespace, folder: Path) -> None:
    """Print the table for plain text, and perhaps draw the plot."""
    if not options.full_udpipe:
        return
    race, udpipe = Race(options, folder), [*_PEER, "full-udpipe", options.full_udpipe]
    race.heading("UDPipe's pipeline")
    results = [Result(_UDPIPE, race.las(udpipe, _PROSE), race.run_briefly(_UDPIPE, udpipe, _PROSE))]
    for model in [*options.models, *filter(None, [options.best])]:
        name, command = Path(model).stem, [*_PARSE, model]
        if model == options.best:
            speed = race.run_once(f"`{name}`", command, _PROSE)
        else:
            speed = race.run(f"`{name}`", command, _PROSE, model)
        results.append(Result(f"Arcloom {name}", race.las(command, _PROSE), speed))
    print("\nLAS:", "; ".join(f"{name} {las:.2f}" for name, las, _ in results))
    if options.plot:
        plot(results, options.plot)


def plot(results: list[Result], path: Path) -> None:
    """Draw accuracy against speed. Peers that do not run here have a line for their score."""
    from matplotlib.figure import Figure

    figure = Figure(figsize=(6.4, 3.8), layout="constrained")
    axes = figure.subplots()
    for name, las in _PUBLISHED.items():
        axes.axhline(las, color=_GREY, linestyle=":", linewidth=1)
        axes.annotate(
            f"{name}, published", (0, las), (4, -3), ("axes fraction", "data"), "offset points",
            ha="left", va="top", c=_GREY, fontsize=8,
        )  # fmt: skip
    for name, las, speed in results:
        colour = _BLUE if name.startswith("Arcloom") else _GREY
        axes.plot(speed, las, "o", color=colour, markersize=8)
        has_line_above = any(0 < line - las < 1.5 for line in _PUBLISHED.values())
        offset = (0, -16 if has_line_above else 8)
        axes.annotate(name, (speed, las), offset, textcoords="offset points", ha="center", c=colour)
    axes.set(
        xscale="log",
        xlabel="Words a second: whole process, one core",
        ylabel="LAS from plain text, EWT test",
    )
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
    parser.add_argument("--udpipe", type=Path, help="UDPipe's model file, for the part parsing")
    parser.add_argument("--best", help="a model with an encoder, for the parts prose and encoder")
    parser.add_argument("--encoder-words", type=int, default=40_000, help="for that model")
    parser.add_argument("--full-udpipe", type=Path, help="one with a tokeniser, for the part prose")
    parser.add_argument("--spacy", type=Path, help="spaCy's pipeline folder")
    parser.add_argument("--earlier", help="another release's arcloom, as a peer")
    parser.add_argument("--models", nargs="+", default=["en-accurate", "en-fast"])
    parser.add_argument("--only", nargs="+", choices=_PARTS, default=_PARTS)
    parser.add_argument("--words", type=int, default=1_000_000)
    parser.add_argument("--peer-words", type=int, default=60_000, help="for the slow peers")
    parser.add_argument("--seconds", type=float, default=8, help="repeat shorter runs for so long")
    parser.add_argument("--plot", type=Path, help="a picture to write")
    options = parser.parse_args()
    if "parsing" in options.only and not options.udpipe:
        parser.error("the part parsing needs --udpipe")
    parts = zip(
        _PARTS,
        (time_parsing, time_prose, time_verbs, time_starts, time_loops, time_encoder, time_release),
        strict=True,
    )
    with tempfile.TemporaryDirectory() as folder:
        for name, part in parts:
            if name in options.only:
                part(options, Path(folder))


if __name__ == "__main__":
    main()
