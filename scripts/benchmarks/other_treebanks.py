"""What `train --also` gains: the Penn sample, in its own scheme, beside 500 sentences of EWT.

DATA is the folder that scripts/models/train.py reads.
"""

import argparse
from pathlib import Path

from arcloom.convert import read
from arcloom.parser import evaluate, train
from scripts.benchmarks.measuring import print_header, print_row
from scripts.models.data import part

_MAIN_SENTENCES, _DEV_SENTENCES = 500, 200
_WAYS = ("alone", "also", "mixed")


def main() -> None:
    """Read the options, and run."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, metavar="DATA")
    parser.add_argument("--config", default="accurate")
    parser.add_argument("--ways", nargs="+", choices=_WAYS, default=_WAYS)
    options = parser.parse_args()
    learn, dev, test = (part(options.data, "ewt", role) for role in ("train", "dev", "test"))
    few = learn[:: len(learn) // _MAIN_SENTENCES][:_MAIN_SENTENCES]
    penn = list(read(options.data / "ptb" / "mrg", rules="ptb"))
    print_header("The Penn sample", "UPOS", "UAS", "LAS")
    for way in options.ways:
        model = train(
            few + penn * (way == "mixed"), dev=dev[:: len(dev) // _DEV_SENTENCES],
            also=penn if way == "also" else None, config=options.config, threads=1,
        )  # fmt: skip
        metrics = evaluate(test, model, input="tokens").metrics
        print_row(way, *(f"{metrics[key]:.2f}" for key in ("UPOS", "UAS", "LAS")))


if __name__ == "__main__":
    main()
