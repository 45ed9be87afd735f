"""The model `auto`: a bundled model for each language that a text has."""

import os
import threading
from collections import Counter, defaultdict
from typing import NoReturn

from arcloom.convert.core.errors import UsageError, log
from arcloom.convert.core.metadata import comment_value
from arcloom.convert.core.sentence import Sentence
from arcloom.parser.engine.engine import KEEP, Engine
from arcloom.parser.engine.outside_lemmas import for_language
from arcloom.parser.languages.facts import ANY, language_code
from arcloom.parser.languages.identifier import language_among
from arcloom.parser.models.file import bundled_models, load_model
from arcloom.parser.spelling.lexicon import Lexicon

AUTO = "auto"
_SIZE = "-accurate"
# It cuts the text that no model parses, and text that runs on without a break.
_FALLBACK = "en"


class Polyglot(Engine):
    """It has no network of its own, but hands each text to the engine for its language.

    Other languages than the bundled ones go to `multi` if it `may_download`.
    """

    def __init__(self, may_download: bool = False, lexicon: Lexicon | None = None) -> None:
        fallback = Engine(load_model(_FALLBACK + _SIZE), lexicon)
        super().__init__(fallback.model, lexicon, fallback.core)
        self.may_download, self.fallback = may_download, fallback
        self.languages = {own[: -len(_SIZE)] for own in bundled_models() if own.endswith(_SIZE)}
        self._engines, self._lock = {_FALLBACK: fallback}, threading.Lock()
        self._counts = Counter[str]()

    def _sibling(self, lexicon: Lexicon) -> Engine:
        return Polyglot(self.may_download, lexicon)

    def language_of(self, text: str, named: str = "", before: str = "") -> str:
        """The code of the language that is `named`, or else recognised, perhaps with the help of
        that of the text `before`."""
        return language_code(named) or language_among(text, self.languages, before or _FALLBACK)

    def engine_for(self, language: str, sentences: int = 0) -> Engine | None:
        """None if the language stays unparsed. The `sentences` are counted for `report`."""
        name = language if language in self.languages else ANY
        with self._lock:
            self._counts[language] += sentences
            if name == ANY and not self.may_download:
                return None
            if name not in self._engines:
                self._engines[name] = Engine(load_model(name), self.lexicon)
            return self._engines[name]

    def report(self) -> None:
        """Say how many sentences each language had, and start counting anew."""
        with self._lock:
            counts, self._counts = (+self._counts).most_common(), Counter()
        parsed = [
            f"{code} {n:,}" for code, n in counts if self.may_download or code in self.languages
        ]
        if parsed:
            log.info("Sentences by language: %s.", ", ".join(parsed))
        if left := [own for code, n in counts if (own := f"{code} {n:,}") not in parsed]:
            log.warning(
                "sentences without a bundled model for their language are left unparsed: %s. "
                "With --allow-download, the model multi parses them",
                ", ".join(left),
            )

    def parse(
        self,
        sentences: list[Sentence],
        beam: int = 1,
        tags: str = KEEP,
        confidence: bool = False,
        keep_arcs: bool = False,
    ) -> list[Sentence]:
        """Each by its `# lang`, which it gets if it has none."""
        copies, places, language = [own.copy() for own in sentences], defaultdict(list), ""
        for place, sentence in enumerate(copies):
            named = comment_value(sentence, "lang")
            language = self.language_of(sentence.text, named, language)
            sentence.comments += [f"# lang = {language}"] * (not named)
            places[language].append(place)
        for language, own in places.items():
            if engine := self.engine_for(language, len(own)):
                parses = engine.parse([copies[n] for n in own], beam, tags, confidence, keep_arcs)
                for place, parse in zip(own, parses, strict=True):
                    copies[place] = parse
        return copies

    def encode(self, *_: object, **__: object) -> NoReturn:
        """Whatever needs the network of a single model ends here."""
        raise several_models()


def several_models() -> UsageError:
    """The error for what `auto` cannot do."""
    return UsageError(f"{AUTO} stands for several models, and this needs one: name it, as in -m en")


def load_engine(
    name: str | os.PathLike[str], language: str | None = None, allow_download: bool = False
) -> Engine:
    """That of a model file, a bundled model, or AUTO."""
    if name != AUTO or os.path.isfile(name):
        if allow_download:
            raise UsageError("--allow-download goes with -m auto: a named model gets its encoder")
        return Engine(for_language(load_model(name), language))
    if language:
        raise UsageError(f"{AUTO} finds the languages itself; for just one, name its model")
    return Polyglot(allow_download)
