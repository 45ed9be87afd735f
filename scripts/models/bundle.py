"""Put models into parser/models, each with the dev scores that it has there.

scripts/models/train.py does so with --bundle. Run this after a change to a morphology or to the
parser, to bring the recorded scores up to date.
"""

import argparse
from pathlib import Path

import msgspec

from arcloom.convert.io.receipts import file_digest
from arcloom.convert.io.spacing import Spacing
from arcloom.convert.trees.ud_guidelines import RULES
from arcloom.parser import Parser
from arcloom.parser.models.file import BUNDLED, RELEASED, Model, as_bundled, load_model
from arcloom.parser.training.components.privacy import without_personal
from arcloom.parser.training.loop.dev import network_scores, pipeline_scores
from scripts.models.data import MODELS, sentences_for


def bundle(path: Path, name: str, data: Path) -> None:
    """The bundled models of a language share one morphology, which has a file of its own. Each
    language of `multi` keeps all rules of UD, even those that its treebank breaks."""
    model = without_personal(load_model(path)).with_morphology(None)
    languages = {
        code: msgspec.structs.replace(record, keeps=list(RULES))
        for code, record in model.description.languages.items()
    }
    model = model.with_fields(languages=languages) if languages else _scored(model, name, data)
    target = BUNDLED / f"{name}.safetensors"
    if path == target and model.description.training == load_model(path).description.training:
        return
    model.save(target)
    if (digest := file_digest(str(target))) not in (listed := RELEASED.read_text("utf-8")):
        RELEASED.write_text(f"{listed}{digest} = {target.stat().st_size}  # {name}\n", "utf-8")


def _scored(model: Model, name: str, data: Path) -> Model:
    shipped, dev = as_bundled(model), sentences_for(data, name, "dev")
    scores = network_scores(shipped, dev, 1)
    scores |= pipeline_scores(Parser(shipped), dev, Spacing(model.config.spacing))
    return model.with_fields(training=model.description.training | scores)


def main() -> None:
    """Score the bundled models that are named."""
    arguments = argparse.ArgumentParser(description=__doc__)
    arguments.add_argument("data", type=Path, help="the folder of treebanks and raw text")
    arguments.add_argument("models", nargs="+", metavar="model", choices=MODELS)
    given = arguments.parse_args()
    for name in given.models:
        bundle(BUNDLED / f"{name}.safetensors", name, given.data)


if __name__ == "__main__":
    main()
