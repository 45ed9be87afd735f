"""A model with a pretrained encoder, against `transformers` running only that encoder."""

import argparse
import itertools
import subprocess
import sys
from pathlib import Path

from scripts.benchmarks.measuring import (
    ARCLOOM,
    CORES,
    distinct_sentences,
    measure,
    print_header,
    print_row,
    write_text,
)

_RIVALS = {
    "transformers": "`transformers`, single precision, the encoder alone",
    "transformers-int8": "The same with torch's dynamic 8-bit quantisation",
}


def time_encoder(options: argparse.Namespace, folder: Path) -> None:
    """Arcloom's whole process counts. The rivals are given the sentences, and start for free."""
    if not options.best:
        return
    every = distinct_sentences([options.test, *options.text])
    totals = itertools.accumulate(map(len, every))
    sentences = every[: sum(total <= options.encoder_words for total in totals)]
    words = write_text(sentences, "plain text", text := folder / "text")
    write_text(sentences, "plain text", one := folder / "one", words=1)
    (lines := folder / "lines").write_text(
        "".join(f"{sentence.text}\n" for sentence in sentences), "utf-8"
    )
    parse, rows = [*ARCLOOM, "parse", "-m", options.best], []
    measure([*parse, one])  # prepares the encoder, if need be
    for kind, name in _RIVALS.items():
        peer = [sys.executable, Path(__file__).with_name("run_peer.py"), kind, options.best, lines]
        pinned = ["taskset", "-c", str(CORES[0]), *peer]
        rows.append((name, float(subprocess.check_output(pinned, stderr=subprocess.DEVNULL)), "–"))
    for threads, name in ((1, "one thread"), (2, "two threads"))[: len(CORES)]:
        cost = measure([*parse, text, "--threads", str(threads)], cores=threads)
        rows.append((f"Arcloom, from plain text, {name}", cost.seconds, f"{cost.megabytes:.0f}"))
    print_header(f"{words:,} words", "Words/s", "× single precision", "Peak MB")
    for name, seconds, megabytes in rows:
        print_row(name, f"{words / seconds:,.0f}", f"{rows[0][1] / seconds:.2f}", megabytes)
    print(f"\nOne sentence from a new process: {measure([*parse, one], seconds=4).seconds:.2f} s")
