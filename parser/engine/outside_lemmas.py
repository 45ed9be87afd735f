"""Lemmas for a model that has learned none, in the language that was named or that the text has."""

import msgspec

from arcloom.convert.core.errors import UsageError, log
from arcloom.convert.core.sentence import BLANK
from arcloom.parser.compiler.arrays import Flags, ints
from arcloom.parser.features.tokens import Tokens
from arcloom.parser.languages.facts import ANY, DEFAULT, required_code
from arcloom.parser.models.config import LEMMAS
from arcloom.parser.models.description import Description
from arcloom.parser.models.file import Model
from arcloom.parser.tagger.morphology.record import bundled_morphology
from arcloom.parser.tagger.simplemma import INSTALL, borrowed_lemma, languages


def for_language(model: Model, language: str | None) -> Model:
    """The model, with the lemmas of a language: from its bundled morphology, or from simplemma."""
    description = model.description
    if language is None:
        return model
    code = required_code(language)
    if LEMMAS in description.tasks and code == description.language:
        return model
    if LEMMAS in description.tasks and description.language in (ANY, DEFAULT):
        # It has learned its lemmas, so the language only chooses the rules for enhanced graphs.
        return Model(msgspec.structs.replace(description, lemma_language=code), model.weights)
    if LEMMAS in description.tasks or "upos" not in description.tasks:
        raise UsageError(
            "a language can be named only for a model that gives UPOS and no lemmas: try -m multi"
        )
    model = model.with_morphology(bundled_morphology(code))
    return Model(msgspec.structs.replace(model.description, lemma_language=code), model.weights)


def borrows_lemmas(description: Description) -> bool:
    """Whether a model needs a `Borrower`."""
    has_lemmas = LEMMAS in description.tasks or description.morphology
    is_wanted = description.lemma_language or description.language == ANY
    return bool(is_wanted and "upos" in description.tasks and not has_lemmas)


class Borrower:
    """Gives the lemmas of one language. Threads may share it."""

    def __init__(self, code: str) -> None:
        self._code = code
        if code and code not in languages():
            reason = "simplemma lacks it" if languages() else f"to get them, {INSTALL}"
            log.info("There are no lemmas for the language %s: %s.", code, reason)

    def with_lemmas(self, tokens: Tokens, wanted: Flags) -> Tokens:
        """Fill in the empty lemmas of the `wanted` words."""
        if self._code not in languages():
            return tokens
        rows = [
            line.split("\t") for line in tokens.types.decode("utf-8", "surrogatepass").split("\n")
        ]
        numbers, words = dict[str, int](), []
        for number, is_wanted in zip(tokens.type_of.tolist(), wanted.tolist(), strict=True):
            form, lemma, *tags = rows[number]
            if lemma == BLANK and is_wanted:
                lemma = borrowed_lemma(form, tags[0], self._code)
            words.append(numbers.setdefault("\t".join([form, lemma, *tags]) + "\n", len(numbers)))
        return Tokens("".join(numbers).encode("utf-8", "surrogatepass"), ints(words), tokens.starts)
