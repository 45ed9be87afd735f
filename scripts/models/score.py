"""Measure the bundled models: the tables of their card, and the speeds that `arcloom info` shows.

DATA is the folder that scripts/models/train.py reads. Run nothing else while speeds are measured.
"""

import argparse
import tempfile
from pathlib import Path

from arcloom.parser import Parser, evaluate, train
from arcloom.parser.encoder.location import find_files
from arcloom.parser.models.catalogue import MEASURED
from arcloom.parser.models.file import bundled_description, bundled_models
from scripts.benchmarks.measuring import ARCLOOM, measure, print_header, print_row, write_text
from scripts.models.data import MODELS, part

_METRICS = {"Words": "tokens", "Sentences": "sentences", "UPOS": "upos", "XPOS": "xpos"}
_METRICS |= {"UFeats": "feats", "Lemmas": "lemmas", "UAS": "tree", "LAS": "tree"}
_MULTI, _PARTS = "multi", ("scores", "start", "speed")
# The words on which a model is timed, by the end of its name.
_TIMED = {"fast": 1_000_000, "accurate": 200_000}
_TIMED_WITH_ENCODER, _FEW_SENTENCES = 4000, 100


def _treebanks(name: str) -> list[str]:
    """The first of those whose dev data chose a model, in each of its scripts."""
    return list(next(iter(MODELS[name]["dev"])).split("+"))


def print_scores(data: Path, names: list[str]) -> None:
    """On the test sets. Gold tokens and tags cost the encoder further passes, and so are left out
    for the models that have one."""
    print_header("Model", "Test set", *_METRICS, "LAS, gold tokens", "LAS, gold columns")
    for name in (name for name in names if name != _MULTI):
        parser = Parser.load(name)
        for treebank in _treebanks(name):
            gold, info = part(data, treebank, "test"), parser.info()
            metrics = evaluate(gold, parser, input="text").metrics
            cells = [
                f"{metrics[key]:.2f}" if task in info["tasks"] else "–"
                for key, task in _METRICS.items()
            ]
            for given in ("tokens", "tagged"):
                cells.append(
                    "" if info["encoder"] else f"{evaluate(gold, parser, input=given).las:.2f}"
                )
            print_row(f"`{name}`", treebank, *cells)


def print_starts(data: Path) -> None:
    """What the first hundred sentences of a treebank give, with and without `multi`."""
    print_header("Treebank", "Start", "UPOS", "UFeats", "Lemmas", "LAS")
    for treebank in ("hu_szeged", "la_perseus"):
        few, gold = part(data, treebank, "train")[:_FEW_SENTENCES], part(data, treebank, "test")
        for start, model in (
            ("`--config best`", train(few, config="best", threads=1)),
            ("`--init multi`", train(few, init=_MULTI, threads=1)),
        ):
            metrics = evaluate(gold, model, input="text").metrics
            print_row(
                treebank,
                start,
                *(f"{metrics[key]:.2f}" for key in ("UPOS", "UFeats", "Lemmas", "LAS")),
            )


def write_speeds(data: Path, folder: Path) -> None:
    """Each model on its own test set, repeated. The time for one sentence is taken off."""
    speeds, downloads = {}, {}
    for name in bundled_models():
        gold, command = part(data, _treebanks(name)[0], "test"), [*ARCLOOM, "parse", "-m", name]
        words, seconds = [], []
        write_text(gold, "plain text", folder / "text", 1)
        measure([*command, folder / "text"])  # compiles, if need be
        for size in (1, _TIMED.get(name.rpartition("-")[2], _TIMED_WITH_ENCODER)):
            words.append(write_text(gold, "plain text", path := folder / "text", size))
            seconds.append(measure([*command, "--threads", "1", path], seconds=1).seconds)
        speeds[name] = int(float(f"{(words[1] - words[0]) / (seconds[1] - seconds[0]):.2g}"))
        if encoder := bundled_description(name).config.encoder:
            downloads[encoder] = find_files(encoder).megabytes()
    lines = ["# Written by scripts/models/score.py. README.md beside this file has the method."]
    for title, table in (("download_megabytes", downloads), ("words_a_second", speeds)):
        lines += ["", f"[{title}]", *(f'"{key}" = {value}' for key, value in table.items())]
    MEASURED.write_text("\n".join(lines) + "\n")
    print("\n".join(lines))


def main() -> None:
    """Read the options, and run."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, metavar="DATA")
    parser.add_argument("--only", nargs="+", choices=_PARTS, default=_PARTS)
    parser.add_argument("--models", nargs="+", default=bundled_models(), help="for the scores")
    options = parser.parse_args()
    if "scores" in options.only:
        print_scores(options.data, options.models)
    if "start" in options.only:
        print_starts(options.data)
    if "speed" in options.only:
        with tempfile.TemporaryDirectory() as folder:
            write_speeds(options.data, Path(folder))


if __name__ == "__main__":
    main()
