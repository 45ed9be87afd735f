"""The parser as programs use it."""

from __future__ import annotations

import itertools
import math
import os
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any, cast

import msgspec

from arcloom.convert.core.document import Document
from arcloom.convert.core.errors import UsageError, wrong_type
from arcloom.convert.core.sentence import Sentence
from arcloom.convert.core.type_checks import typed
from arcloom.convert.core.units import placed
from arcloom.convert.formats.format import Kind
from arcloom.convert.formats.output_format import output_format, require_room
from arcloom.convert.io.guard import guarded
from arcloom.convert.io.inputs import Inputs, has_several_files
from arcloom.convert.io.output import Target
from arcloom.convert.io.passages import PASSAGE
from arcloom.convert.reader.inputs import Sentences, as_files, is_tree, names_or_sentences
from arcloom.convert.reader.options import Name, Reading, takes_reading
from arcloom.convert.reader.reader import Reader
from arcloom.convert.tools.write import to_frame as to_frame
from arcloom.parser.engine.engine import Engine
from arcloom.parser.evaluation.disputes import Dispute, firmest
from arcloom.parser.evaluation.selection import most_worth
from arcloom.parser.models.config import TASKS
from arcloom.parser.models.file import Model
from arcloom.parser.pipeline import sinks
from arcloom.parser.pipeline.file_sink import Layout, write_file
from arcloom.parser.pipeline.options import FOR_TREES, FOR_WORDS, Options, takes_options
from arcloom.parser.pipeline.pipeline import Pipeline
from arcloom.parser.pipeline.router import AUTO, Router
from arcloom.parser.spelling.lexicon import GivenLexicon, Lexicon, load_lexicon

if TYPE_CHECKING:
    import conllu

    Words = Sentence | Sequence[str] | Sequence[tuple[str, str | None]] | conllu.TokenList


class Parser:
    """Tokenises, tags and parses. Get one from `Parser.load` or `train`; threads may share it.

    Its `name` is the one that it was loaded by.

    >>> Parser.load("en-fast").parse_text("Cats sleep.")[0].heads
    [2, 0, 2]
    """

    def __init__(
        self, model: Model | Router, lexicon: GivenLexicon | Lexicon | None = None
    ) -> None:
        self._router = model if isinstance(model, Router) else Router(Engine(model))
        self._lexicon = None if lexicon is None else load_lexicon(lexicon)
        self._warned = set[str]()
        self.name = ""

    @property
    def _engine(self) -> Engine:
        """The one that is described and saved. Without a named model, that is the English one."""
        if self._router.is_auto:
            raise UsageError(f"{AUTO} stands for several models, and this needs one, such as en")
        return self._router.main

    @property
    def _model(self) -> Model:
        return self._engine.model

    @classmethod
    @typed
    def load(
        cls,
        model: Name | None = None,
        *,
        lexicon: GivenLexicon | None = None,
        language: str | None = None,
        allow_download: bool = False,
    ) -> Parser:
        """Open a model file, or a bundled model by its name or its language.

        Without a `model`, each text gets the bundled model for its language. A text that is too
        short to tell is English. If a language's model needs a download, that is a `DataError`,
        unless you `allow_download`. The name `auto` is for mixed text: it marks every sentence with
        its language, and leaves such a language unparsed.

        `lexicon` is a file, or a list of its lines. Each line is a token that is never cut, and may
        add its lemma, UPOS, XPOS and FEATS after tabs. A method's own `lexicon` replaces this one.

        `language` tells `multi` the language, such as `nl`. Without it, the language is recognised.
        """
        parser = cls(Router.load(model, language, allow_download), lexicon)
        parser.name = os.fspath(model or language or AUTO)
        return parser

    @typed
    def save(self, path: Name) -> None:
        """Write the model file to `path`."""
        self._model.save(path)

    @property
    def lexicon(self) -> list[str]:
        """The lines of the lexicon that it was loaded with. A model file does not keep them."""
        lexicon = self._lexicon
        return lexicon.to_bytes().decode().split("\n") if lexicon and lexicon.forms else []

    @property
    def tasks(self) -> list[str]:
        """What its model has learned, such as `tokens`, `lemmas` and `tree`."""
        return list(self._router.named.model.description.tasks if self._router.named else TASKS)

    def to_bytes(self) -> bytes:
        """The contents of the model file."""
        return self._model.to_bytes()

    def info(self) -> dict[str, Any]:
        """What `arcloom info` prints: settings, sizes, inventories and training record."""
        model = self._model
        encoder = model.description.encoder
        return {
            "format_version": model.description.format_version,
            "tasks": list(model.description.tasks),
            "language": self._engine.writing.code,
            "languages": list(filter(None, model.description.languages)),
            "encoder": encoder and encoder.pinned().described(),
            "system": model.config.system,
            "parameters": sum(map(math.prod, model.description.shapes().values())),
            "features": len(model.description.features),
            "single_root": model.description.single_root,
            "ud_rules": list(model.description.keeps),
            "labels": list(self._engine.labels),
            "tags": sorted(self._engine.vocabulary.tags),
            "training": msgspec.to_builtins(model.description.training),
            "config": msgspec.to_builtins(model.config),
        }

    def _pipeline(self, options: Options, parses: bool = True) -> Pipeline:
        if options.lexicon is None and self._lexicon is not None:
            options = replace(options, lexicon=self._lexicon)
        return Pipeline(self._router, options, parses=parses, warned=self._warned)

    @typed
    @takes_options("offsets", "lines", "threads")
    def parse(self, sentence: Words, **options: Any) -> Sentence:
        """Parse one `sentence`, and give a copy with the result.

        It is a list of words or of (word, tag) pairs, a `Sentence`, or a `conllu.TokenList`.
        A sentence without tags gets every column.
        """
        pipeline = self._pipeline(Options(threads=1, **options))
        [parsed] = sinks.sentences(pipeline, pipeline.sources.sentences([_as_sentence(sentence)]))
        return parsed

    @typed
    @takes_options()
    def parse_all(self, sentences: Iterable[Words] | Inputs, **options: Any) -> Iterator[Sentence]:
        """Parse a stream of sentences, or files in any format, in order. It works in batches, and
        so is faster than a loop over `parse`."""
        names, given = names_or_sentences(sentences, _as_sentence)
        pipeline = self._pipeline(Options(**options))
        if names:
            yield from _parsed_files(pipeline, names)
        else:
            yield from sinks.sentences(pipeline, pipeline.sources.sentences(given))

    @typed
    def disputes(
        self, data: Sentences, top: int = 20, *, threads: int | None = None
    ) -> list[Dispute]:
        """The `top` gold arcs that the model most firmly disagrees with; with 0, all of them."""
        gold, given = itertools.tee(Reader().given(data))
        return firmest(
            zip(gold, self.parse_all(given, threads=threads, confidence=True), strict=True), top
        )

    @typed
    @takes_reading()
    @takes_options("confidence")
    def select(
        self, inputs: Sentences, count: int, *, done: Sentences | None = None, **options: Any
    ) -> list[Sentence]:
        """The `count` sentences that are most worth annotating, the best first: those that the
        model doubts most, and that are unlike each other. They come parsed, with confidence.
        Sentences that are in `done` already are left out."""
        if count < 1:
            raise UsageError(f"choose 1 sentence or more, not {count}")
        pipeline = self._pipeline(replace(Options.taken_from(options), confidence=True))
        names = as_files(inputs)
        parses = placed(
            _parsed_files(pipeline, names, Reading(**options)), has_several_files(names)
        )
        return most_worth(parses, count, () if done is None else Reader().given(done))

    @typed
    @takes_options(*FOR_WORDS)
    def parse_text(self, text: str, **options: Any) -> Document:
        """Parse plain `text` into a `Document`, which is a list of sentences. Calling the parser
        itself does the same.

        A word stands at `text[word.start : word.end]`.
        """
        return Document(self._of_text(text, Options(**options), True), text=text)

    __call__ = parse_text

    @typed
    @takes_options(*FOR_WORDS)
    def parse_texts(
        self, texts: Iterable[str | None], ids: Iterable[object] | None = None, **options: Any
    ) -> Iterator[Document]:
        """Parse a stream of `texts`, such as a column, in batches. Each gives one `Document`.

        A document has its id from `ids`, or else its number from 1. An empty or missing text gives
        a document without sentences.
        """
        if isinstance(texts, str | bytes | dict) or hasattr(texts, "columns"):
            wanted = "many strings, such as a list or one column; parse_text takes a single one"
            raise wrong_type("texts", wanted, texts)
        if isinstance(ids, str):
            raise wrong_type("ids", "an id for each text, such as a list or a column", ids)
        return sinks.documents(self._pipeline(Options(**options)), texts, ids)

    @typed
    @takes_options(*FOR_TREES)
    def tokenise(self, text: str, **options: Any) -> list[Sentence]:
        """The sentences and words of a plain `text`, without tags or trees."""
        return list(self._of_text(text, Options(**options), False))

    def _of_text(self, text: str, options: Options, parses: bool) -> Iterator[Sentence]:
        if not options.threads and len(text) <= PASSAGE // self._router.chunk_divisor:
            options = replace(options, threads=1)
        pipeline = self._pipeline(options, parses)
        return sinks.sentences(pipeline, pipeline.sources.text(text))

    @guarded()
    @typed
    @takes_reading()
    @takes_options()
    def parse_files(
        self,
        inputs: Sentences,
        output: Target = None,
        *,
        to: str | None = None,
        language_column: str | None = None,
        keep_columns: Sequence[str] = (),
        scheduler: str | None = None,
        **keywords: Any,
    ) -> int:
        """Do what `arcloom parse` does, at its speed, and count the words parsed.

        `to` is the output's format; by default its name tells it.
        `text_column` and `id_column` name the columns of a table that
        hold the texts and their ids. `header` and `quoting` say whether a CSV or TSV file has a
        header, and whether its cells are quoted; by default both are guessed.
        `language_column` names the column that tells each text's language.
        `keep_columns` names those that a table of words is to have too.

        If `output` is a folder, or ends in a slash, each input file gets its own file there, and
        a second run does only what is missing. Then `scheduler` may name a dask cluster.
        """
        router, options = self._router, Options.taken_from(keywords)
        path, reading = "" if output is None else os.fspath(output), Reading(**keywords)
        is_folder = bool(scheduler) or os.path.isdir(path) or path.endswith(("/", os.sep))
        format = output_format(to, None if is_folder else output)
        require_room(
            format,
            enhanced=options.enhanced,
            offsets=options.offsets,
            confidence=options.confidence,
        )
        if format.kind is Kind.PICTURES and router.is_calibrated:  # they mark the doubtful arcs
            options = replace(options, confidence=True)
        kept = (keep_columns,) if isinstance(keep_columns, str) else tuple(keep_columns)
        if language_column and not router.identifies:
            raise UsageError("--language-column goes without -m, or with -m auto or -m multi")
        if kept and format.kind is not Kind.WORD_TABLE:
            raise UsageError(f"--keep-column is for csv, tsv and parquet, not for {format.name}")
        projection = None if reading.projection is None else os.fspath(reading.projection)
        columns = kept + ("lang",) * router.is_auto
        layout = Layout(format.name, columns, projection, router.is_auto, reading.encoding)
        pipeline = self._pipeline(options)
        names = as_files(inputs)
        as_objects = layout.needs_objects
        reader = pipeline.reader(reading).for_output(format.name, language_column, kept)
        if is_folder:
            from arcloom.parser.pipeline.folder_sink import write_folder

            return write_folder(pipeline, reader, names, path, layout, scheduler)
        chunks = pipeline.sources.files(reader, reader.open(names), as_objects)
        return write_file(pipeline, chunks, output, layout)

    def __reduce__(self) -> tuple[type[Parser], tuple[Router, Lexicon | None]]:
        return type(self), (self._router, self._lexicon)


def _parsed_files(
    pipeline: Pipeline, names: list[str], reading: Reading | None = None
) -> Iterator[Sentence]:
    reader = pipeline.reader(reading)
    return sinks.sentences(pipeline, pipeline.sources.files(reader, reader.open(names), True))


def _as_sentence(given: Any) -> Sentence:
    if isinstance(given, Sentence):
        return given
    if hasattr(given, "metadata"):
        return Sentence.from_tokenlist(given)
    if isinstance(given, str | bytes) or not isinstance(given, Iterable):
        kinds = "a list of words or of (word, tag) pairs, a Sentence or a conllu.TokenList"
        raise UsageError(f"a sentence is {kinds}, not {given!r:.40}. parse_text takes plain text.")
    items = cast(Any, given).pos() if is_tree(given) else given
    return Sentence.from_tagged([(item, None) if isinstance(item, str) else item for item in items])
