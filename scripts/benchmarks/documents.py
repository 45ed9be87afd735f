"""Many short documents against the same text in one piece. See docs/benchmarks.md."""

import argparse
import csv
import itertools
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

from arcloom.parser import Parser
from scripts.benchmarks.measuring import (
    ARCLOOM,
    distinct_sentences,
    measure,
    print_header,
    print_row,
)

_PYTHON_SHARE = 10


def time_files(model: str, texts: list[str], folder: Path) -> None:
    """Whole processes on one core."""
    (folder / "text.txt").write_text("\n\n".join(texts), "utf-8")
    (folder / "one.txt").write_text(texts[0], "utf-8")
    with open(folder / "rows.csv", "w", encoding="utf-8", newline="") as file:
        rows = ((f"R{number}", number % 5, text) for number, text in enumerate(texts))
        csv.writer(file).writerows(itertools.chain([("id", "stars", "text")], rows))
    _, joined, apart = (
        measure([*ARCLOOM, "parse", folder / name, "-m", model, "--threads", "1"])
        for name in ("one.txt", "text.txt", "rows.csv")
    )
    ratio, memory = joined.seconds / apart.seconds, f"{apart.megabytes:.0f}"
    print_row(f"`{model}`", f"{len(texts):,} rows of CSV", f"{ratio:.0%}", memory)


def time_calls(model: str, texts: list[str]) -> None:
    """The better of two runs each, on one thread. Both keep all their results."""
    parser, text = Parser.load(model), "\n\n".join(texts)

    def seconds(call: Callable[[], object]) -> float:
        began = time.process_time()
        call()
        return time.process_time() - began

    runs = [
        (
            seconds(lambda: parser.parse_text(text, threads=1)),
            seconds(lambda: list(parser.parse_texts(texts, threads=1))),
        )
        for _ in range(2)
    ]
    joined, apart = map(min, zip(*runs, strict=True))
    print_row(f"`{model}`", f"`parse_texts` on {len(texts):,} texts", f"{joined / apart:.0%}", "")


def main() -> None:
    """Read the options, and run."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("text", type=Path, nargs="+", help="CoNLL-U to repeat")
    parser.add_argument("--model", default="en-fast")
    parser.add_argument("--rows", type=int, default=1_000_000)
    options = parser.parse_args()
    distinct = [sentence.text for sentence in distinct_sentences(options.text)]
    texts = list(itertools.islice(itertools.cycle(distinct), options.rows))
    print_header("Model", "Input", "Of the speed on one text", "Peak MB")
    with tempfile.TemporaryDirectory() as folder:
        time_files(options.model, texts, Path(folder))
    time_calls(options.model, texts[: min(len(texts) // _PYTHON_SHARE, 20_000)])


if __name__ == "__main__":
    main()
