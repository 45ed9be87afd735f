"""Going on from a model: what that settles of the settings and of the data."""

from collections.abc import Mapping
from typing import Any

import msgspec

from arcloom.convert.core.errors import UsageError, log
from arcloom.convert.core.sentence import Sentence
from arcloom.convert.io.settings import checked, shipped
from arcloom.convert.reader.options import Name
from arcloom.parser.languages.facts import ANY
from arcloom.parser.models.config import DEFAULT_PRESET, Architecture, Config, load_config
from arcloom.parser.models.file import Model, load_model
from arcloom.parser.parser import Parser
from arcloom.parser.training.data.bottleneck import with_bottleneck
from arcloom.parser.training.data.inheritance import NOTHING, Inheritance
from arcloom.parser.training.data.tasks import FIELDS, lacking_columns, listed

# A model that has learned already needs fewer and smaller steps than a preset takes. Weight
# decay would wear away what the new data does not use. What is held out must show a loss or a gain.
_HELD_OUT = 0.1
_GENTLER = {"learning_rate": 0.3, "epochs": 0.5, "min_updates": 0.3, "weight_decay": 0.0}
# Copies of a few new trees would only make it forget more.
_GENTLER["everyday"] = 0.0


def settle(name: Name | None, changes: Mapping[str, Any]) -> tuple[Config, Inheritance]:
    """The settings, and what they take over from another model."""
    config = load_config(name or DEFAULT_PRESET, changes)
    if not config.init:
        return config, NOTHING
    model = load_model(config.init)
    if config.bottleneck and model.config.layers and not model.config.bottleneck:
        model = with_bottleneck(model, min(config.bottleneck, 2 * model.config.lstm))
    shape = {key: getattr(model.config, key) for key in Architecture.__struct_fields__}
    if config.inherit == "network":
        del shape["segmenter_lstm"]
    for key in shape.keys() & changes.keys():
        if changes[key] != shape[key]:
            raise UsageError(f"{config.init} has {key} = {shape[key]}, which cannot be changed")
    if name is None:
        config = load_config(
            "best" if model.config.encoder else "accurate" if model.config.layers else "fast",
            changes,
        )
    table = msgspec.structs.asdict(config) | shape
    table["variants"] = config.variants or model.config.variants
    is_preset = name is None or name in shipped("presets")
    for key in _GENTLER.keys() - changes.keys() if is_preset else ():
        scaled = _GENTLER[key] * table[key]
        table[key] = scaled if isinstance(table[key], float) else int(scaled + 0.5)
    if is_preset and "held_out" not in changes:
        table["held_out"] = _HELD_OUT
    is_for_all = model.config.language == ANY and not model.config.init
    if is_preset and "retention" not in changes and is_for_all:
        table["retention"] = 0.0  # the new model is for one language, and may forget the others
    if "trim_encoder" not in changes and is_preset:
        # The network knows the vectors that it has learned from.
        table["trim_encoder"] = bool(model.description.encoder and model.description.encoder.kept)
    if config.system == "auto":
        table["system"] = model.config.system
    if config.projectivize == "auto" and table["system"] == model.config.system:
        table["projectivize"] = "pseudo" if model.config.projectivize == "pseudo" else "auto"
    log.info("Going on from %s, whose network keeps its sizes.", config.init)
    return checked(table, Config, "settings"), Inheritance(model, config.inherit == "all")


def completed(
    sentences: list[Sentence], model: Model, config: Config, threads: int
) -> list[Sentence]:
    """Columns that the data lacks are filled in by the model, so that it does not forget them."""
    wanted = set(config.tasks) & set(model.description.tasks)
    lacking = [task for task in lacking_columns(sentences) if task in wanted]
    if not lacking:
        return sentences
    log.info("The data has no %s: the model fills them in.", listed(lacking))
    copies = [sentence.copy() for sentence in sentences]
    filled = Parser(model).parse_all(sentences, threads=threads, tags="fill")
    for pair in zip(copies, filled, strict=True):
        for word, found in zip(*pair, strict=True):
            for task in lacking:
                setattr(word, FIELDS[task], getattr(found, FIELDS[task]))
    return copies
