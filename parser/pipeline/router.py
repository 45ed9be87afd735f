"""The router, which holds models and decides which of them each passage gets."""

import functools
import os
import re
import shlex
import threading
from collections import defaultdict
from collections.abc import Callable, Container, Iterator

import numpy as np

from arcloom.convert.core.errors import DataError, UsageError
from arcloom.convert.core.metadata import comment_value
from arcloom.convert.core.sentence import Sentence
from arcloom.convert.io.passages import Passage, cut_passage, paragraph_bounds
from arcloom.parser.arrays.objects import sentences_in
from arcloom.parser.arrays.scanner import Scanned
from arcloom.parser.compiler.arrays import ints, starts_of
from arcloom.parser.compiler.threads import lazy
from arcloom.parser.encoder.record import EncoderRecord
from arcloom.parser.engine.engine import Engine
from arcloom.parser.features.tokens import sentence_texts
from arcloom.parser.languages.facts import (
    ANY,
    DEFAULT,
    described_languages,
    language_code,
    language_name,
    required_code,
)
from arcloom.parser.languages.identifier import LANGUAGES
from arcloom.parser.languages.tracker import LanguageTracker, language_of
from arcloom.parser.models.file import (
    BUNDLED,
    DEFAULT_MODEL,
    bundled_description,
    load_model,
)
from arcloom.parser.pipeline.chunks import Chunk, Content, Part, Prose

AUTO, ENGLISH = "auto", "en"
_NAMES_LANGUAGE = re.compile(rb"#\s*lang\s*=")


class Router:
    """With a `named` model it has a single entry. Without one, it has the bundled models, and loads
    each when its language first occurs. Threads may share it.

    The name AUTO asks for the same choice, but for text that is known to be mixed. Then every
    sentence is marked with its language, and one without a ready model stays unparsed.
    """

    def __init__(
        self, named: Engine | None = None, is_auto: bool = False, may_download: bool = False
    ) -> None:
        self.named, self.is_auto, self.may_download = named, is_auto, may_download
        self.identifies = named is None or named.follows_language
        self.chunk_divisor = named.chunk_divisor if named else 1
        self.reads_text = named is None or named.model.description.has_segmenter
        self.has_trees = named is None or named.has_tree
        self.is_calibrated = named is None or bool(named.model.description.calibration)
        self._engines, self._lock = dict[str, Engine](), threading.Lock()

    @classmethod
    def load(
        cls,
        model: str | os.PathLike[str] | None,
        language: str | None = None,
        may_download: bool = False,
    ) -> "Router":
        """For a model file, a bundled model's name, AUTO, or none."""
        is_auto = model == AUTO and not os.path.isfile(AUTO)
        if is_auto and language:
            raise UsageError(f"{AUTO} finds the languages itself; for just one, name its model")
        if is_auto or (model is None and not language):
            return cls(None, is_auto, may_download)
        if may_download and model is not None:
            raise UsageError("--allow-download goes without -m: a named model gets its encoder")
        code = required_code(language) if language else ""
        loaded = load_model(model or model_for(code))
        described = loaded.description
        if code and code != (described.lemma_language or described.language):
            if described.lemma_language or described.language not in (ANY, DEFAULT):
                raise UsageError(f"{model} is for another language than {language}: try -m multi")
            loaded = loaded.for_language(code)
        return cls(Engine(loaded))

    @property
    def main(self) -> Engine:
        """The named model, or else the English one."""
        return self.named or self.loaded(DEFAULT_MODEL)

    @lazy
    def learned(self) -> Container[str]:
        """The languages that its models have learned."""
        return (self.named and self.named.model.description.languages) or described_languages()

    def engine(self, language: str) -> Engine | None:
        """None if the language's model would need a download that nobody has asked for."""
        if self.named:
            return self.named.for_language(language) if self.identifies else self.named
        name = model_for(language)
        if name != ANY:
            return self.loaded(name)
        is_ready = self.may_download or name in self._engines or _has_encoder()
        return self.loaded(name).for_language(language) if is_ready else None

    def engine_for_text(self, text: str) -> Engine:
        """One that can cut a text into sentences."""
        if not self.identifies:
            return self.main
        return self.engine(language_of(text, ENGLISH, self.learned)) or self.main

    def __reduce__(self) -> tuple[type["Router"], tuple[Engine | None, bool, bool]]:
        return Router, (self.named, self.is_auto, self.may_download)

    @property
    def engines(self) -> list[Engine]:
        """Those that it has loaded so far."""
        return [self.named] if self.named else list(self._engines.values())

    def loaded(self, name: str) -> Engine:
        """A bundled model, which is loaded only once."""
        with self._lock:
            if name not in self._engines:
                self._engines[name] = Engine(load_model(BUNDLED / f"{name}.safetensors"))
            return self._engines[name]


def model_for(language: str) -> str:
    """The name of the bundled model that a language gets by default."""
    return f"{language}-accurate" if language in LANGUAGES else ANY


def _has_encoder() -> bool:
    from arcloom.parser.encoder.location import is_on_this_machine

    record = _multi_encoder()
    return is_on_this_machine(record.name, record.commit)


@functools.cache
def _multi_encoder() -> EncoderRecord:
    record = bundled_description(ANY).encoder
    assert record
    return record.pinned()


class Routing:
    """Sorts the chunks of one run by language. With `marks_all`, every sentence gets `# lang`;
    without, only one that is not in the main language of its file."""

    def __init__(self, router: Router, marks_all: bool = False) -> None:
        self._router, self._marks_all = router, marks_all or router.is_auto
        self._restart()

    def _restart(self) -> None:
        self._tracker = LanguageTracker("" if self._router.named else ENGLISH, self._router.learned)
        self._unmarked: str | None = None

    def parts(self, chunk: Chunk) -> list[Part]:
        """Those of the next chunk. A chunk in one language stays whole."""
        if not self._router.identifies:
            return [Part("", chunk.content)]
        if chunk.opens is not None:
            self._restart()
        content = chunk.content
        if isinstance(content, Prose):
            passages, languages = self._passages(content)
            lines = [passage.line for passage in passages]

            def select(places: list[int]) -> Content:
                return content._replace(passages=[passages[place] for place in places])

            return list(self._sorted(chunk.path, languages, lines, select))
        languages = []
        if isinstance(content, Scanned):
            text = content.text()
            if not self._marks_all and not _NAMES_LANGUAGE.search(text):
                languages = self._identified(sentence_texts(content.tokens))
                if set(languages) == {self._main()} and self._router.engine(languages[0]):
                    return [Part(languages[0], content)]
            sentences = list(sentences_in(bytes(text), chunk.path, chunk.line))
        else:
            sentences = content
        languages = languages or self._sentences(sentences)
        lines = [sentence.line for sentence in sentences]
        return list(
            self._sorted(chunk.path, languages, lines, lambda ns: [sentences[n] for n in ns])
        )

    def _passages(self, prose: Prose) -> tuple[list[Passage], list[str]]:
        """Paragraphs in one language stay together."""
        if prose.are_documents:
            texts = [passage.text for passage in prose.passages]
            found = self._identified(texts, list(map(_opens_document, prose.passages)))
            named = (language_code(passage.language) for passage in prose.passages)
            return prose.passages, [name or code for name, code in zip(named, found, strict=True)]
        [passage] = prose.passages
        bounds = paragraph_bounds(passage.text, prose.by_lines)
        found = self._tracker.languages(passage.text, ints(bounds))
        firsts = [n for n, code in enumerate(found) if not n or code != found[n - 1]]
        cuts = [*(bounds[n] for n in firsts), bounds[-1]]
        return cut_passage(passage, cuts) if firsts[1:] else [passage], [found[n] for n in firsts]

    def _sentences(self, sentences: list[Sentence]) -> list[str]:
        found = self._identified([" ".join([word.form for word in one.words]) for one in sentences])
        named = (language_code(comment_value(sentence, "lang")) for sentence in sentences)
        return [name or code for name, code in zip(named, found, strict=True)]

    def _identified(self, texts: list[str], are_texts: list[bool] | None = None) -> list[str]:
        bounds = starts_of(len(text) + 1 for text in texts)
        return self._tracker.languages("\n".join(texts), bounds, np.array(are_texts or False))

    def _main(self) -> str:
        if self._unmarked is None:
            self._unmarked = self._tracker.main
        return self._unmarked

    def _sorted(
        self,
        path: str,
        languages: list[str],
        lines: list[int],
        select: Callable[[list[int]], Content],
    ) -> Iterator[Part]:
        places = defaultdict[str, list[int]](list)
        for place, language in enumerate(languages):
            places[language].append(place)
        for language, some in places.items():
            if not (self._router.engine(language) or self._router.is_auto):
                raise _needs_download(language, path, lines[some[0]])
            is_marked = bool(language) and (self._marks_all or language != self._main())
            yield Part(language, select(some), some, is_marked)


def _opens_document(passage: Passage) -> bool:
    return "# newdoc" in passage.heading or not (passage.marks or passage.offset)


def _needs_download(language: str, path: str, line: int) -> DataError:
    name = path if os.path.isfile(path) else "FILE"
    cause = (
        f"this text is in {language_name(language)}, whose model needs a download of "
        f"{_multi_encoder().megabytes:,} MB, once. To allow that, run `arcloom parse "
        f"--allow-download {shlex.quote(name)}`, or in Python give allow_download=True. If the "
        "language is another, name its model, as in -m en"
    )
    return DataError(cause, path, line, skippable=False)
