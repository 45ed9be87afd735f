"""The bundled models, as `arcloom info` lists them."""

import os
from typing import Any

from arcloom.parser.model.file import bundled_description, bundled_models, model_path

LICENCE = "CC BY-SA 4.0"
_LANGUAGES = {
    "en": "English",
    "ja": "Japanese",
    "ko": "Korean",
    "pt": "Portuguese",
    "ru": "Russian",
    "zh": "Chinese",
}


def catalogue() -> list[dict[str, Any]]:
    """Each model's language, licence and size, and its scores from plain text on its dev set."""
    return [
        {
            "name": name,
            "language": _LANGUAGES.get(code := name.partition("-")[0], code),
            "licence": LICENCE,
            "megabytes": round(os.path.getsize(model_path(name)) / 1e6, 2),
        }
        # Without multiword tokens, the words are the tokens.
        | {"dev_text_words": record.get("dev_text_words", record["dev_text_tokens"])}
        | {key: record[key] for key in ("dev_text_upos", "dev_text_las")}
        for name in bundled_models()
        for record in [bundled_description(name).training]
    ]
