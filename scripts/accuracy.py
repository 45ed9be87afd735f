"""Train parsers and score them on test data: the accuracy tables of docs/benchmarks.md.

DATA holds the treebanks, laid out as docs/architecture.md describes for the tests.
"""

import argparse
from pathlib import Path
from typing import Any, NamedTuple

from arcloom.convert import Sentence, read
from arcloom.convert.structure.trees import non_projective
from arcloom.parser import evaluate, train
from measuring import print_header, print_row

# Treebanks without a split of their own: every tenth sentence is test data.
CONVERTED = {
    "ptb": ("ptb/mrg", "ptb"),
    "ctb": ("ctb/ctb.bracketed", "ctb"),
    "gbi": ("gbi/nestle1904", None),
    "cess": ("cess_esp", "cast3lb"),
}
UNIVERSAL = {"hungarian": "hu_szeged", "latin": "la_perseus", "english": "en_ewt"}
_LIFT, _PSEUDO = ({"system": "arc-standard", "projectivize": way} for way in ("lift", "pseudo"))
METHODS: dict[str, dict[str, Any]] = {
    "default": {},
    "lift-static": _LIFT | {"exploration": 0},
    "pseudo-static": _PSEUDO | {"exploration": 0},
    "pseudo-dynamic": _PSEUDO | {"exploration": 0.7},
    "swap-static": {"system": "swap"},
}


class Split(NamedTuple):
    """Without dev data, training holds some out."""

    train: list[Sentence]
    dev: list[Sentence] | None
    test: list[Sentence]


def split(data: Path, name: str) -> Split:
    """A treebank's three parts."""
    if name in CONVERTED:
        path, rules = CONVERTED[name]
        every = list(read(data / path, rules=rules, skip_invalid=True))
        return Split([s for n, s in enumerate(every, 1) if n % 10], None, every[9::10])
    learn, dev, test = (data / f"ud/{UNIVERSAL[name]}-ud-{p}.conllu" for p in Split._fields)
    return Split(list(read(learn)), list(read(dev)) if dev.exists() else None, list(read(test)))


def crossing_recall(gold: list[Sentence], parsed: list[Sentence]) -> str:
    """The percentage of the gold trees' non-projective arcs that were found."""
    found = [
        right.words[word - 1].head == guess.words[word - 1].head
        for right, guess in zip(gold, parsed, strict=True)
        for word in non_projective(right.heads)
    ]
    return f"{100 * sum(found) / len(found):.1f}" if found else "–"


def main() -> None:
    """Read the options, and run."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, metavar="DATA")
    parser.add_argument("treebanks", nargs="+", choices=[*UNIVERSAL, *CONVERTED])
    parser.add_argument("--config", default="accurate")
    parser.add_argument("--methods", nargs="+", choices=METHODS, default=["default"])
    options = parser.parse_args()
    print_header("Treebank", "Method", "System", "Dev LAS", "UAS", "LAS", "Non-projective recall")
    for name in options.treebanks:
        learn, dev, test = split(options.data, name)
        for method in options.methods:
            model = train(
                learn, dev=dev, config=options.config, settings=METHODS[method], threads=1
            )
            parsed, info = list(model.parse_all(test)), model.info()
            scores = evaluate(test, parsed)
            figures = (f"{x:.2f}" for x in (info["training"]["dev_las"], scores.uas, scores.las))
            print_row(name, method, info["system"], *figures, crossing_recall(test, parsed))


if __name__ == "__main__":
    main()
