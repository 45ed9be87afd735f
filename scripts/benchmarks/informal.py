"""How the bundled models do on a test set's short sentences, and on the whole of it as chat.

DATA is the folder that scripts/models/train.py reads. All scores are LAS with gold tokens.
"""

import argparse
from pathlib import Path

from arcloom.parser import Parser, evaluate
from arcloom.parser.training.data.everyday.styles import chat
from scripts.benchmarks.measuring import print_header, print_row
from scripts.benchmarks.typing_loss import DEV_SETS
from scripts.models.data import part

_SHORT = 7


def main() -> None:
    """Print a row for each language."""
    arguments = argparse.ArgumentParser(description=__doc__)
    arguments.add_argument("data", type=Path, metavar="DATA")
    arguments.add_argument("languages", nargs="*", default=sorted(DEV_SETS))
    arguments.add_argument("--role", choices=("dev", "test"), default="test")
    given = arguments.parse_args()
    print_header("Language", "Short sentences", "`accurate`", "`best`", "`accurate` loses on chat")
    for code in given.languages:
        gold = part(given.data, DEV_SETS[code], given.role)
        short = [sentence for sentence in gold if len(sentence) <= _SHORT]
        accurate, best = Parser.load(code), Parser.load(f"{code}-best")
        scores = [evaluate(short, parser, input="tokens").las for parser in (accurate, best)]
        plain, typed = (
            evaluate(sentences, accurate, input="tokens").las
            for sentences in (gold, list(filter(None, map(chat, gold))))
        )
        print_row(code, str(len(short)), *(f"{score:.1f}" for score in (*scores, plain - typed)))


if __name__ == "__main__":
    main()
