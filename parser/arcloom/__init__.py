"""Arcloom, a toolkit for dependency parsing.

`arcloom.convert` reads and writes treebanks. `arcloom.parser` trains, parses and scores.

>>> import arcloom
>>> arcloom.load("de")("Katzen schlafen.")[0].heads
[2, 0, 2]
"""

from __future__ import annotations

import os
from typing import TYPE_CHECKING, Any

from arcloom.convert.core import lemmatizers

if TYPE_CHECKING:
    from arcloom.parser import Parser

__all__ = ["load"]


def load(model: str | os.PathLike[str] | None = None, **options: Any) -> Parser:
    """Open a model by its name or its file, as `Parser.load` does with the same `options`.

    Without a `model`, the parser chooses one by each text's language.
    """
    from arcloom.parser import Parser

    return Parser.load(model, **options)


def _bundled_lemmatizer(language: str) -> lemmatizers.Lemmatizer:
    from arcloom.parser.tagger.morphology.lemmatizer import Lemmatizer

    return Lemmatizer(language).lemma


lemmatizers.provide(_bundled_lemmatizer)
