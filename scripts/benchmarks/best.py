"""The speed of the models that have an encoder, as a ratio to another release in the same run.

DATA is the folder that scripts/models/train.py reads. Each time is that of a whole process on one
core, from plain text.
"""

import argparse
import json
import statistics
import subprocess
import tempfile
from pathlib import Path

from arcloom.convert import Sentence
from scripts.benchmarks.measuring import (
    ARCLOOM,
    Command,
    measure,
    print_header,
    print_row,
    write_text,
)
from scripts.models.data import TREEBANKS, part

_TEXTS = {
    "en-best": "ewt",
    "ja-best": "ja_gsd",
    "pt-best": "pt_bosque",
    "zh-best": "zh_gsd",
    "multi": "sv_talbanken",
}
_PRESET, _FOR_PRESET = "trimmed", "hu_szeged"
_TRAINED = {"trimmed": ["--set", "trim_encoder=true"], "whole": []}


def _trained(arcloom: Command, data: Path, model: Path, settings: list[str]) -> Path:
    """A model of the preset `best`, which is kept for the next run."""
    if not model.exists():
        learn, dev = (
            data / TREEBANKS[_FOR_PRESET]["files"].format(role) for role in ("train", "dev")
        )
        options = ["--dev", dev, "--config", "best", "--threads", "1", "-o", model]
        subprocess.run([*arcloom, "train", learn, *options, *settings], check=True)
    record = json.loads(subprocess.check_output([*arcloom, "info", model, "--json"]))["training"]
    print(f"{model.name}: dev LAS from plain text {record['dev_text_las']}", flush=True)
    return model


def _race(
    name: str, commands: list[Command], gold: list[Sentence], options: argparse.Namespace
) -> None:
    """The releases take turns, so that a busy moment slows both."""
    with tempfile.TemporaryDirectory() as folder:
        write_text(gold, "plain text", one := Path(folder, "one"), 1)
        words = write_text(gold, "plain text", text := Path(folder, "text"), options.words)
        for command in commands:
            measure([*command, one])  # prepares the encoder, if need be
        start = measure([*commands[0], one], seconds=2)
        rounds = [
            [measure([*command, text]) for command in commands] for _ in range(options.rounds)
        ]
    seconds = statistics.median(costs[0].seconds for costs in rounds)
    ratio = statistics.median(costs[-1].seconds / costs[0].seconds for costs in rounds)
    cells = f"{words / seconds:,.0f}", f"{ratio:.2f}", f"{rounds[0][0].megabytes:.0f}"
    print_row(f"`{name}`", *cells, f"{start.seconds:.2f} s, {start.megabytes:.0f} MB")


def main() -> None:
    """Read the options, and run."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, metavar="DATA")
    parser.add_argument("--earlier", help="another release's arcloom, as a peer")
    parser.add_argument("--models", nargs="+", choices=[*_TEXTS, _PRESET], default=list(_TEXTS))
    parser.add_argument("--work", type=Path, default=Path(), help="for the models that it trains")
    parser.add_argument("--words", type=int, default=10_000)
    parser.add_argument("--rounds", type=int, default=3)
    options = parser.parse_args()
    releases = [ARCLOOM, *([[options.earlier]] if options.earlier else [])]
    models: dict[str, list[str | Path]] = {name: [name] * len(releases) for name in options.models}
    if _PRESET in models:
        models[_PRESET] = [
            _trained(release, options.data, options.work / f"{name}.safetensors", settings)
            for release, (name, settings) in zip(releases, _TRAINED.items(), strict=False)
        ]
    print_header("Model", "Words/s", "× earlier", "Peak MB", "One sentence")
    for name, model_name in models.items():
        commands: list[Command] = [
            [*arcloom, "parse", "--threads", "1", "-m", model]
            for arcloom, model in zip(releases, model_name, strict=True)
        ]
        _race(name, commands, part(options.data, _TEXTS.get(name, _FOR_PRESET), "test"), options)


if __name__ == "__main__":
    main()
