"""Going on from a bundled model, with 300 sentences of a domain that it has not seen.

DATA is the folder that scripts/models/train.py reads.
"""

import argparse
from pathlib import Path

from arcloom.convert import read
from arcloom.parser import Parser, evaluate, train
from scripts.benchmarks.measuring import print_header, print_row
from scripts.models.data import part

_FILES, _SENTENCES = "auxiliary/UD_Portuguese-PetroGold/pt_petrogold-ud-{}.conllu.xz", 300


def main() -> None:
    """Read the options, and run."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, metavar="DATA")
    data = parser.parse_args().data
    learn, test = (list(read(data / _FILES.format(role))) for role in ("dev", "test"))
    old, few = part(data, "pt_bosque", "dev"), learn[:_SENTENCES]
    print_header("From plain text", "Words", "LAS", "LAS on Bosque's dev file")
    for name, make in (
        ("`pt-accurate` as it is", lambda: Parser.load("pt")),
        ("`arcloom train --init pt`", lambda: train(few, init="pt", threads=1)),
        ("`arcloom train` from nothing", lambda: train(few, threads=1)),
    ):
        model = make()
        new, before = (evaluate(gold, model, input="text").metrics for gold in (test, old))
        print_row(name, *(f"{score:.2f}" for score in (new["Words"], new["LAS"], before["LAS"])))


if __name__ == "__main__":
    main()
