"""A whole spaCy pipeline in one call. Importing this does not need spaCy."""

from __future__ import annotations

import os
from typing import TYPE_CHECKING

from arcloom.convert.arguments import typed
from arcloom.convert.errors import UsageError
from arcloom.convert.reading.options import Name
from arcloom.parser.model.file import DEFAULT_MODEL, model_path
from arcloom.parser.text.lexicon import GivenLexicon, load_lexicon

if TYPE_CHECKING:
    from spacy.language import Language


@typed
def spacy_pipeline(
    model: Name = DEFAULT_MODEL,
    *,
    beam: int = 1,
    language: str = "xx",
    lexicon: GivenLexicon | None = None,
) -> Language:
    """A spaCy pipeline from plain text to tokens, sentences, tags, lemmas and trees.

    `language` picks spaCy's stop words and other lexical attributes. `lexicon` is as for
    `Parser.load`.
    """
    try:
        import spacy

        from arcloom.parser.for_spacy.tokenizer import NAME
    except ImportError:
        raise UsageError("this needs spaCy: install Arcloom with its [spacy] extra") from None
    model_path(model)
    nlp = spacy.blank(language, config={"nlp": {"tokenizer": {"@tokenizers": NAME}}})
    own = (
        None
        if lexicon is None
        else os.fspath(lexicon)
        if isinstance(lexicon, str | os.PathLike)
        else list(lexicon)
    )
    if own is not None:
        load_lexicon(own)
    nlp.add_pipe("arcloom", config={"model": os.fspath(model), "beam": beam, "lexicon": own})
    return nlp
