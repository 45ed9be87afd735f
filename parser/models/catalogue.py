"""The bundled models, as `arcloom info` lists them."""

import os
import tomllib
from typing import Any

from arcloom.parser.languages.facts import shipped_language
from arcloom.parser.models.file import (
    BUNDLED,
    MEASURED,
    bundled_description,
    bundled_models,
    model_path,
)

LICENCE = "CC BY-SA 4.0"


def catalogue() -> list[dict[str, Any]]:
    """Each model's language, licence, size and speed, the encoder that it downloads, if any, and
    its scores from plain text on its dev set."""
    measured = tomllib.loads(MEASURED.read_text(encoding="utf-8"))
    return [_entry(name, measured) for name in bundled_models()]


def _entry(name: str, measured: dict[str, Any]) -> dict[str, Any]:
    description = bundled_description(name)
    record, encoder = description.training, description.config.encoder
    return {
        "name": name,
        "language": shipped_language(description.language).name,
        "licence": LICENCE,
        "megabytes": round(os.path.getsize(model_path(name)) / 1e6, 2),
        "download": encoder or None,
        "download_megabytes": measured["download_megabytes"][encoder] if encoder else 0,
        "words_a_second": measured["words_a_second"][name],
        # Without multiword tokens, the words are the tokens.
        "dev_text_words": record.get("dev_text_words", record["dev_text_tokens"]),
        "dev_text_upos": record["dev_text_upos"],
        "dev_text_las": record["dev_text_las"],
    }


def languages() -> list[dict[str, Any]]:
    """Each language of `multi`: its code, its scores from plain text on its test set, and the name,
    the authors and the licence of each treebank that it was learned from."""
    table = tomllib.loads((BUNDLED / "languages.toml").read_text(encoding="utf-8"))
    return [{"code": code, **entry} for code, entry in table.items()]
