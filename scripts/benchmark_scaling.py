"""How parsing scales with threads and with the input, and how soon it starts.

Needs two idle cores and 1 GB of temporary space. See docs/benchmarks.md.
"""

import argparse
import tempfile
from collections.abc import Iterator
from pathlib import Path

from measuring import ARCLOOM, distinct_sentences, measure, print_header, print_row, write_text

_MEASURES = (
    "One million words, one thread",
    "Ten million words, one thread",
    "Two threads ÷ two one-thread processes, ten million words",
    "The same, one million words",
    "One sentence from a new process",
    "The same with an empty compilation cache",
)


def figures(model: str, folder: Path, seconds: float) -> Iterator[str]:
    """One model's figure for each of _MEASURES."""

    def parse(name: str, threads: int = 1) -> list[str]:
        return [*ARCLOOM, "parse", str(folder / name), "-m", model, "--threads", str(threads)]

    measure(parse("sentence"))  # compiles, if need be
    one, ten = (measure(parse(name), seconds=seconds) for name in ("short", "long"))
    yield f"{one.seconds:.2f} s, {one.megabytes:.0f} MB"
    yield f"{ten.seconds:.1f} s (× {ten.seconds / one.seconds:.1f}), {ten.megabytes:.0f} MB"
    for name in ("long", "short"):
        # Both ways parse the whole text between them, on the same two cores.
        threads = measure(parse(name, 2), cores=2, seconds=seconds)
        processes = measure(parse(f"half {name}"), parse(f"half {name}"), seconds=seconds)
        yield f"{processes.seconds / threads.seconds:.2f}"
    yield f"{measure(parse('sentence'), seconds=seconds / 3).seconds:.2f} s"
    empty = tempfile.mkdtemp(dir=folder)
    yield f"{measure(parse('sentence'), ARCLOOM_CACHE=empty).seconds:.1f} s"


def main() -> None:
    """Read the options, and run."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("text", type=Path, nargs="+", help="CoNLL-U to repeat")
    parser.add_argument("--models", nargs="+", default=["en-accurate", "en-fast"])
    parser.add_argument("--seconds", type=float, default=8, help="repeat shorter runs for so long")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as name:
        folder, sentences = Path(name), distinct_sentences(options.text)
        for name, words in (("short", 1_000_000), ("long", 10_000_000)):
            write_text(sentences, folder / name, words)
            write_text(sentences, folder / f"half {name}", words // 2)
        (folder / "sentence").write_text("The/DT cat/NN sat/VBD ./.\n")
        columns = [list(figures(model, folder, options.seconds)) for model in options.models]
    print_header("", *options.models)
    for row in zip(_MEASURES, *columns, strict=True):
        print_row(*row)


if __name__ == "__main__":
    main()
