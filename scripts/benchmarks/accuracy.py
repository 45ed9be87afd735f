"""Train parsers and score them on test data: the accuracy tables of docs/benchmarks.md.

DATA holds the treebanks, laid out as docs/architecture.md describes for the tests.
"""

import argparse
import time
from pathlib import Path
from typing import Any, NamedTuple

from arcloom.convert import Sentence, read
from arcloom.convert.trees.heads import non_projective
from arcloom.parser import evaluate, train
from arcloom.parser.models.config import load_config, parse_assignments
from arcloom.parser.training.data.inputs import hold_out
from scripts.benchmarks.measuring import print_header, print_row

# Treebanks without a split of their own: every tenth sentence is test data.
CONVERTED = {
    "ptb": ("ptb/mrg", "ptb"),
    "ctb": ("ctb/ctb.bracketed", "ctb"),
    "gbi": ("gbi/nestle1904", None),
    "cess": ("cess_esp", "cast3lb"),
}
UNIVERSAL = {
    "hungarian": "ud/hu_szeged",
    "latin": "ud/la_perseus",
    "english": "ud/en_ewt",
    "chinese": "languages/UD_Chinese-GSD/zh_gsd",
    "japanese": "languages/UD_Japanese-GSD/ja_gsd",
    "korean": "languages/UD_Korean-GSD/ko_gsd",
    "russian": "languages/UD_Russian-Taiga/ru_taiga",
    "portuguese": "languages/UD_Portuguese-Bosque/pt_bosque",
}
_LIFT, _PSEUDO = ({"system": "arc-standard", "projectivize": way} for way in ("lift", "pseudo"))
METHODS: dict[str, dict[str, Any]] = {
    "lift-static": _LIFT | {"exploration": 0},
    "pseudo-static": _PSEUDO | {"exploration": 0},
    "pseudo-dynamic": _PSEUDO | {"exploration": 0.7},
    "swap-static": {"system": "swap"},
    "hybrid-swap-dynamic": {"system": "arc-hybrid-swap"},
    "eager-dynamic": {"system": "arc-eager"},
    "hybrid-dynamic": {"system": "arc-hybrid"},
}
# Methods are compared as parsers alone, on gold tags.
_PARSER_ONLY = {"tasks": ["tree"], "tag_noise": 0}
_FROM_TEXT = ("Words", "Sentences", "UPOS", "XPOS", "Lemmas", "LAS")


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
    learn, dev, test = (data / f"{UNIVERSAL[name]}-ud-{p}.conllu" for p in Split._fields)
    return Split(list(read(learn)), list(read(dev)) if dev.exists() else None, list(read(test)))


def crossing_recall(gold: list[Sentence], parsed: list[Sentence]) -> str:
    """The percentage of the gold trees' non-projective arcs that were found."""
    found = [
        right.words[word - 1].head == guess.words[word - 1].head
        for right, guess in zip(gold, parsed, strict=True)
        for word in non_projective(right.heads)
    ]
    return f"{100 * sum(found) / len(found):.1f}" if found else "–"


def score_pipeline(name: str, parts: Split, config: str, settings: dict[str, Any]) -> None:
    """Train a whole pipeline, and print its test scores."""
    began = time.process_time()
    model = train(parts.train, dev=parts.dev, config=config, settings=settings, threads=1)
    minutes = f"{(time.process_time() - began) / 60:.1f}"
    metrics = evaluate(parts.test, model, input="text").metrics
    learned = model.info()["tasks"]
    lacking = {key for key in ("UPOS", "XPOS", "Lemmas") if key.lower() not in learned}
    figures = ["–" if key in lacking else f"{metrics[key]:.2f}" for key in _FROM_TEXT]
    figures += [
        f"{evaluate(parts.test, model, input=given).las:.2f}" for given in ("tokens", "tagged")
    ]
    print_row(name, config, *figures, minutes)


def score_method(name: str, parts: Split, config: str, method: str) -> None:
    """Train a parser alone, and print its scores on dev and test data."""
    learn, dev = parts[:2] if parts.dev else hold_out(parts.train, load_config(config))
    model = train(learn, dev=dev, config=config, settings=METHODS[method] | _PARSER_ONLY, threads=1)
    figures = []
    for gold in (dev or [], parts.test):
        parsed = list(model.parse_all(gold))
        figures += [f"{evaluate(gold, parsed).las:.2f}", crossing_recall(gold, parsed)]
    print_row(name, method, *figures)


def main() -> None:
    """Read the options, and run."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, metavar="DATA")
    parser.add_argument("treebanks", nargs="+", choices=[*UNIVERSAL, *CONVERTED])
    parser.add_argument("--config", default="accurate")
    parser.add_argument("--set", action="append", default=[], metavar="KEY=VALUE")
    parser.add_argument("--methods", nargs="+", choices=METHODS, help="compare these instead")
    options = parser.parse_args()
    if options.methods:
        print_header("Treebank", "Method", "Dev LAS", "Dev recall", "Test LAS", "Test recall")
    else:
        print_header("Treebank", "Preset", *_FROM_TEXT, "LAS, tokens", "LAS, tagged", "Minutes")
    for name in options.treebanks:
        parts = split(options.data, name)
        for method in options.methods or ():
            score_method(name, parts, options.config, method)
        if not options.methods:
            score_pipeline(name, parts, options.config, parse_assignments(options.set))


if __name__ == "__main__":
    main()
