"""How parsing scales with threads and with the input, in each layout.

Needs two idle cores and 1 GB of temporary space. See docs/benchmarks.md.
"""

import argparse
import tempfile
from pathlib import Path

from arcloom.convert import Sentence
from scripts.benchmarks.measuring import (
    ARCLOOM,
    distinct_sentences,
    measure,
    print_header,
    print_row,
    write_text,
)

_LAYOUTS = ("CoNLL-U", "word/TAG", "vertical", "plain text")


def figures(model: str, sentences: list[Sentence], layout: str, words: int) -> list[str]:
    """The cost of a tenth of the words, and of all; and the gain from a second thread."""
    with tempfile.TemporaryDirectory() as folder:
        command = [*ARCLOOM, "parse", path := Path(folder) / "text", "-m", model, "--threads"]
        costs = []
        for count in (1, words // 10, words):  # the first run compiles, if need be
            write_text(sentences, layout, path, count)
            costs.append(measure([*command, "1"]))
        both = measure([*command, "2"], cores=2)
    return [
        *(f"{cost.seconds:.1f} s, {cost.megabytes:.0f} MB" for cost in costs[1:]),
        f"× {costs[-1].seconds / both.seconds:.2f}, {both.megabytes:.0f} MB",
    ]


def main() -> None:
    """Read the options, and run."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("text", type=Path, nargs="+", help="CoNLL-U to repeat")
    parser.add_argument("--models", nargs="+", default=["en-accurate", "en-fast"])
    parser.add_argument("--layouts", nargs="+", choices=_LAYOUTS, default=_LAYOUTS)
    parser.add_argument("--words", type=int, default=10_000_000)
    options = parser.parse_args()
    sentences, words = distinct_sentences(options.text), options.words
    print_header("Model", "Input", f"{words // 10:,} words", f"{words:,} words", "Two threads")
    for model in options.models:
        for layout in options.layouts:
            print_row(f"`{Path(model).stem}`", layout, *figures(model, sentences, layout, words))


if __name__ == "__main__":
    main()
