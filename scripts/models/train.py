"""Train the bundled models, by the recipes in scripts/models/recipes/models.toml.

Finished models are skipped, and an interrupted one goes on from its checkpoint. Several runs may
share a work folder: each trains on one core. A teacher or a start that you do not name is taken
from parser/models, where README.md describes the data.
"""

import argparse
import fcntl
import hashlib
import logging
import subprocess
import sys
import time
from collections.abc import Callable, Collection, Iterator
from pathlib import Path
from typing import Any

from arcloom.convert import Sentence, write
from arcloom.parser import train
from scripts.models.bundle import bundle
from scripts.models.data import (
    KINDS,
    MODELS,
    RECIPES,
    RELEASED,
    conversation,
    matching,
    part,
    raw_text,
    sample,
    sentences_for,
    variants,
    with_new_predicates,
)
from scripts.models.recombination import recombined

BUNDLED = Path(__file__).parents[2] / "parser" / "models"
_NO_SETTINGS = {"kind", "preset", "is_step", "train", "dev", "also", "without"}
_NO_SETTINGS |= {"conversation", "matching", "relabelled", "recombined", "predicates"}
_SAMPLES: dict[str, Callable[[Path, Any], str]] = {
    "unlabelled": raw_text,
    "conversation": conversation,
    "matching": matching,
}


class ModelBuilder:
    """Makes models from the files below `data`, and keeps all that it makes in `work`.
    A model that is not `wanted` is made only if it is not bundled."""

    def __init__(self, data: Path, work: Path, wanted: Collection[str], threads: int) -> None:
        self._threads = threads
        self._data, self._work, self._wanted = data, work, wanted
        work.mkdir(parents=True, exist_ok=True)

    def model(self, name: str) -> Path:
        """The file of a model, which is made first if need be."""
        if name in RELEASED:
            return self._released(name)
        path = self._work / f"{name}.safetensors"
        with (self._work / f"{name}.lock").open("w") as lock:
            fcntl.flock(lock, fcntl.LOCK_EX)
            if path.exists():
                return path
            if name not in self._wanted and (bundled := BUNDLED / path.name).exists():
                return bundled
            self._train(name, KINDS[MODELS[name]["kind"]] | MODELS[name], path)
        return path

    def _released(self, name: str) -> Path:
        """The file that was bundled at a commit."""
        path, (model, commit) = self._work / f"{name}.safetensors", name.split("@")
        command = ["git", "show", f"{commit}:parser/models/{model}.safetensors"]
        content = subprocess.check_output(command, cwd=BUNDLED)
        if hashlib.sha256(content).hexdigest() != RELEASED[name]:
            sys.exit(f"{name} does not have the checksum that the recipes give")
        path.write_bytes(content)
        return path

    def _train(self, name: str, recipe: dict[str, Any], path: Path) -> None:
        for key in recipe.keys() & {"init", "teacher", "second_teacher"}:
            recipe[key] = str(self.model(recipe[key]))
        if "teacher_rules" in recipe:
            recipe["teacher_rules"] = str(RECIPES / recipe["teacher_rules"])
        logging.info("Training %s.", name)
        began, preset = time.process_time(), recipe["preset"]
        sentences, dev = (sentences_for(self._data, name, role) for role in ("train", "dev"))
        recipe = {key: value for key, value in recipe.items() if key not in _NO_SETTINGS}
        if "variants" in recipe:
            recipe["variants"] = variants(
                *(part(self._data, n, "train") for n in recipe["variants"])
            )
        recipe["unlabelled"] = list(map(str, self._unlabelled(name, sentences)))
        recipe["work_folder"] = str(self._work / "kept")
        also = list(self._others(name)) or None
        train(
            sentences, path, dev=dev, also=also, config=preset, settings=recipe,
            threads=self._threads, resume=True,
        )  # fmt: skip
        logging.info("%s took %.1f CPU minutes.", name, (time.process_time() - began) / 60)

    def _others(self, name: str) -> Iterator[Path]:
        """Write a file for each treebank that is `also` learned from."""
        for treebank, words in MODELS[name].get("also", {}).items():
            path = self._work / f"{treebank}.conllu"
            write(sample(part(self._data, treebank, "train"), words), path)
            yield path

    def _unlabelled(self, name: str, sentences: list[Sentence]) -> Iterator[Path]:
        """Write the files that the teacher labels."""
        for key, sampled in _SAMPLES.items():
            for file, amount in MODELS[name].get(key, {}).items():
                path = self._work / f"{name}-{key}-{Path(file).name.partition('.')[0]}.txt"
                path.write_text(sampled(self._data / file, amount), encoding="utf-8")
                yield path
        for file, (tagger, amount) in MODELS[name].get("predicates", {}).items():
            path = self._work / f"{tagger}-{amount}-{Path(file).name.partition('.')[0]}.txt"
            if not path.exists():
                text = with_new_predicates(self._data / file, amount, self.model(tagger), sentences)
                path.write_text(text, encoding="utf-8")
            yield path
        if others := sentences_for(self._data, name, "relabelled"):
            path = self._work / f"{name}-relabelled.txt"
            path.write_text("\n\n".join(other.text for other in others) + "\n", encoding="utf-8")
            yield path
        if words := MODELS[name].get("recombined"):
            write(recombined(sentences, words), path := self._work / f"{name}-recombined.conllu")
            yield path


def main() -> None:
    """Make the models that are named, or all."""
    arguments = argparse.ArgumentParser(description=__doc__)
    arguments.add_argument("data", type=Path, help="the folder of treebanks and raw text")
    arguments.add_argument("work", type=Path, help="a folder for models and labelled text")
    arguments.add_argument("models", nargs="*", metavar="model", help=", ".join(MODELS))
    arguments.add_argument("--bundle", action="store_true", help="copy them to parser/models")
    arguments.add_argument("--threads", type=int, default=1)
    given = arguments.parse_args()
    if strays := set(given.models) - set(MODELS):
        arguments.error(f"no recipe for {', '.join(sorted(strays))}")
    logging.basicConfig(level=logging.INFO, format="%(message)s")
    wanted = given.models or list(MODELS)
    builder = ModelBuilder(given.data, given.work, wanted, given.threads)
    for name in wanted:
        path = builder.model(name)
        if given.bundle and not MODELS[name].get("is_step"):
            bundle(path, name, given.data)


if __name__ == "__main__":
    main()
