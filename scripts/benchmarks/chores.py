"""The parts of benchmark.py besides bulk parsing: the other verbs, start-up, and Python loops."""

import argparse
import sys
import tempfile
import time
from collections import deque
from collections.abc import Callable
from functools import partial
from pathlib import Path

from arcloom.convert import Sentence
from arcloom.parser import Parser
from scripts.benchmarks.measuring import (
    ARCLOOM,
    distinct_sentences,
    measure,
    print_header,
    print_row,
    write_text,
)


def time_verbs(options: argparse.Namespace, folder: Path) -> None:
    """On a treebank of twice `--words`."""
    sentences, path = distinct_sentences([*options.text, options.test]), folder / "treebank"
    words = write_text(sentences, "treebank", path, 2 * options.words)
    print_header("Verb", "Words/s", "Peak MB", "× the earlier release")
    for verb, *files in (
        ("eval", path, path),
        ("oracle", path),
        ("check", path),
        ("convert", path),
    ):
        measure([*ARCLOOM, verb, *[options.test] * len(files)])  # compiles, if need be
        cost, ratio = measure([*ARCLOOM, verb, *files], seconds=options.seconds / 2), "–"
        if options.earlier:
            measure([options.earlier, verb, *[options.test] * len(files)])
            ratio = f"{measure([options.earlier, verb, *files]).seconds / cost.seconds:.1f}"
        print_row(f"`{verb}`", f"{words / cost.seconds:,.0f}", f"{cost.megabytes:.0f}", ratio)


def time_starts(options: argparse.Namespace, folder: Path) -> None:
    """One sentence from a new process."""
    (tagged := folder / "tagged").write_text("The/DT cat/NN sat/VBD ./.\n")
    (prose := folder / "prose").write_text("The cat sat.\n")
    seconds = options.seconds / 3
    numpy = measure([sys.executable, "-c", "import numpy"], seconds=seconds).seconds
    print_header("One sentence", "Tagged", "× numpy", "Plain text", "× numpy", "Empty cache")
    print_row('`python -c "import numpy"`', *[f"{numpy:.2f} s", "1.0"] * 2, "–")
    for model in options.models:
        command, cells = [*ARCLOOM, "parse", "-m", model], []
        cold = measure([*command, prose], cores=2, ARCLOOM_CACHE=tempfile.mkdtemp(dir=folder))
        for path in (tagged, prose):
            warm = measure([*command, path], seconds=seconds).seconds
            cells += [f"{warm:.2f} s", f"{warm / numpy:.1f}"]
        print_row(f"`{Path(model).stem}`", *cells, f"{cold.seconds:.1f} s")


def time_loops(options: argparse.Namespace, _: Path) -> None:
    """A loop over `parse` against `parse_all`, in this process, on one thread."""
    sentences = distinct_sentences([options.test])
    words = sum(map(len, sentences))
    print_header("Words/s", "A loop over `parse`", "`parse_all`", "Ratio")
    for model in options.models:
        parser = Parser.load(model)
        ways = (partial(map, parser.parse), partial(parser.parse_all, threads=1))
        loop, bulk = (words / _least_seconds(way, sentences) for way in ways)
        print_row(f"`{Path(model).stem}`", f"{loop:,.0f}", f"{bulk:,.0f}", f"{loop / bulk:.2f}")


def _least_seconds(parse: Callable[[list[Sentence]], object], sentences: list[Sentence]) -> float:
    times = []
    for _ in range(5):
        began = time.perf_counter()
        deque(parse(sentences), maxlen=0)
        times.append(time.perf_counter() - began)
    return min(times)
