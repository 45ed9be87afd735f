"""A whole spaCy pipeline in one call. Importing this does not need spaCy."""

from __future__ import annotations

import os
from importlib.util import find_spec
from typing import TYPE_CHECKING, Any, cast

from arcloom.convert.core.errors import UsageError
from arcloom.convert.core.type_checks import typed
from arcloom.convert.reader.options import Name
from arcloom.parser.languages.facts import required_code
from arcloom.parser.models.file import DEFAULT_MODEL
from arcloom.parser.parser import Parser
from arcloom.parser.spelling.lexicon import GivenLexicon

if TYPE_CHECKING:
    from spacy.language import Language


@typed
def spacy_pipeline(
    model: Name = DEFAULT_MODEL,
    *,
    beam: int = 1,
    language: str | None = None,
    lexicon: GivenLexicon | None = None,
) -> Language:
    """A spaCy pipeline from plain text to tokens, sentences, tags, lemmas and trees.

    `language` picks spaCy's stop words and other lexical attributes. By default it is the model's.
    `lexicon` is as for `Parser.load`.
    """
    try:
        import spacy

        from arcloom.parser.spacy.tokenizer import NAME, Tokenizer
    except ImportError:
        raise UsageError("this needs spaCy: install Arcloom with its [spacy] extra") from None
    lexicon_source = (
        None
        if lexicon is None
        else os.fspath(lexicon)
        if isinstance(lexicon, str | os.PathLike)
        else list(lexicon)
    )
    parser = Parser.load(model, lexicon=lexicon_source)
    settings = {"model": os.fspath(model), "lexicon": lexicon_source}
    if language is None:
        language = parser.info()["language"]
        language = language if language and find_spec(f"spacy.lang.{language}") else "xx"
    elif not find_spec(f"spacy.lang.{language}"):
        language = required_code(language)
    nlp = spacy.blank(language, config={"nlp": {"tokenizer": {"@tokenizers": NAME, **settings}}})
    component: Any = nlp.add_pipe("arcloom", config={**settings, "beam": beam})
    component.parser = parser
    cast(Tokenizer, nlp.tokenizer).remember(parser)
    return nlp
