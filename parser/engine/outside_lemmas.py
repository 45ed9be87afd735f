"""Lemmas for a model that has learned none, in the language that was named or that the text has."""

import itertools

import msgspec

from arcloom.convert.core.errors import UsageError, log
from arcloom.convert.core.sentence import BLANK
from arcloom.parser.compiler.arrays import Flags, ints
from arcloom.parser.features.tokens import Tokens
from arcloom.parser.languages.facts import ANY, DEFAULT, required_code
from arcloom.parser.languages.identifier import languages_of
from arcloom.parser.models.config import LEMMAS
from arcloom.parser.models.description import Description
from arcloom.parser.models.file import Model
from arcloom.parser.tagger.morphology.record import bundled_morphology
from arcloom.parser.tagger.simplemma import INSTALL, borrowed_lemma, check_language, languages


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
    if (morphology := bundled_morphology(code)) is None:
        check_language(code)
    model = model.with_morphology(morphology)
    return Model(msgspec.structs.replace(model.description, lemma_language=code), model.weights)


def borrows_lemmas(description: Description) -> bool:
    """Whether a model needs a `Borrower`."""
    has_lemmas = LEMMAS in description.tasks or description.morphology
    is_wanted = description.lemma_language or description.language == ANY
    return bool(is_wanted and "upos" in description.tasks and not has_lemmas)


class Borrower:
    """Threads may share it. Without a `code`, it recognises each sentence's language."""

    def __init__(self, code: str) -> None:
        if code:
            check_language(code)
        self._code, self._told = code, set[str]()

    def with_lemmas(self, tokens: Tokens, wanted: Flags) -> Tokens:
        """Fill in the empty lemmas of the `wanted` words."""
        if not (self._code or languages()):
            self._tell("", f"This model has learned no lemmas. To get them: {INSTALL}")
            return tokens
        lines = tokens.types.decode("utf-8", "surrogatepass").split("\n")
        rows, type_of = [line.split("\t") for line in lines], tokens.type_of.tolist()
        spans = list(itertools.pairwise(tokens.starts.tolist()))
        codes = [self._code] * len(spans)
        if not self._code:
            codes = languages_of([" ".join(rows[n][0] for n in type_of[a:b]) for a, b in spans])
            self._report(max(codes, key=codes.count))
        numbers, words = dict[str, int](), []
        for (first, stop), code in zip(spans, codes, strict=True):
            for word in range(first, stop):
                form, lemma, *tags = rows[type_of[word]]
                if lemma == BLANK and wanted[word] and code in languages():
                    lemma = borrowed_lemma(form, tags[0], code)
                words.append(
                    numbers.setdefault("\t".join([form, lemma, *tags]) + "\n", len(numbers))
                )
        return Tokens("".join(numbers).encode("utf-8", "surrogatepass"), ints(words), tokens.starts)

    def _report(self, code: str) -> None:
        if code in languages():
            self._tell(code, f"The lemmas are for the language {code}; --language names another.")
        elif code:
            self._tell(
                code, f"There are no lemmas for the language {code}; --language names another."
            )
        else:
            self._tell(
                code, "The text is too short to tell its language: for lemmas, give --language."
            )

    def _tell(self, code: str, message: str) -> None:
        if code not in self._told:
            self._told.add(code)
            log.info("%s", message)
