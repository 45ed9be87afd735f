"""The English models' speed on every way in, as a ratio to an earlier release in the same run."""

import argparse
import statistics
from pathlib import Path

from scripts.benchmarks.measuring import (
    ARCLOOM,
    AVX2,
    Cost,
    distinct_sentences,
    measure,
    print_header,
    print_row,
    write_text,
)

_ROUNDS = 3
_INPUTS: list[tuple[str, dict[str, str]]] = [
    ("plain text", {}),
    ("plain text", AVX2),
    *((layout, {}) for layout in ("CoNLL-U", "word/TAG", "vertical")),
]


def time_release(options: argparse.Namespace, folder: Path) -> None:
    """The two releases take turns, so that a busy moment slows both. Short runs get more turns."""
    if not options.earlier:
        return
    sentences = distinct_sentences([*options.text, options.test])
    print_header("Model", "Input", "Words/s", "× earlier", "No repeats", "× earlier", "Peak MB")
    for model in options.models:
        commands = [
            [*program, "parse", "--threads", "1", "-m", model]
            for program in (ARCLOOM, [options.earlier])
        ]
        for layout, environment in _INPUTS:
            write_text(sentences, layout, path := folder / "text", 1)
            for command in commands:
                measure([*command, path], **environment)  # compiles, if need be
            cells, megabytes = list[str](), 0.0
            for size in (options.words, None):
                words = write_text(sentences, layout, path, size)
                rounds: list[list[Cost]] = []
                while (
                    len(rounds) < _ROUNDS or sum(now.seconds for now, _ in rounds) < options.seconds
                ):
                    rounds.append(
                        [measure([*command, path], **environment) for command in commands]
                    )
                seconds = statistics.median(now.seconds for now, _ in rounds)
                ratio = statistics.median(then.seconds / now.seconds for now, then in rounds)
                cells += f"{words / seconds:,.0f}", f"{ratio:.2f}"
                megabytes = max(megabytes, rounds[0][0].megabytes)
            name = layout + ", AVX2 only" * bool(environment)
            print_row(f"`{Path(model).stem}`", name, *cells, f"{megabytes:.0f}")
