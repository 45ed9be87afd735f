"""The parser as programs use it."""

from __future__ import annotations

import itertools
import math
import os
from collections.abc import Iterable, Iterator, Sequence
from functools import partial
from typing import TYPE_CHECKING, Any, cast

import msgspec

from arcloom.convert.core.document import Document
from arcloom.convert.core.errors import UsageError, wrong_type
from arcloom.convert.core.offsets import with_offsets
from arcloom.convert.core.sentence import Sentence
from arcloom.convert.core.subsets import placed
from arcloom.convert.core.type_checks import typed
from arcloom.convert.formats.format import Kind
from arcloom.convert.formats.output_format import output_format, require_room
from arcloom.convert.io.guard import guarded
from arcloom.convert.io.inputs import Inputs, has_several_files
from arcloom.convert.io.output import Target
from arcloom.convert.reader.inputs import Sentences, as_files, is_tree, names_or_sentences
from arcloom.convert.reader.options import Name, Reading, takes_reading
from arcloom.convert.reader.reader import Reader
from arcloom.convert.tools.write import to_frame as to_frame
from arcloom.parser.arrays.blocks import in_batches
from arcloom.parser.arrays.objects import sentences_in
from arcloom.parser.arrays.sentence_ids import Numbering
from arcloom.parser.engine.engine import KEEP, REPLACE, Engine
from arcloom.parser.evaluation.disputes import Dispute, firmest
from arcloom.parser.evaluation.selection import most_worth
from arcloom.parser.features.tokens import tokens_of
from arcloom.parser.models.file import DEFAULT_MODEL, Model
from arcloom.parser.pipeline.documents import parsed_texts
from arcloom.parser.pipeline.options import Options
from arcloom.parser.pipeline.prose import Prose, passages_in, segmenter_of
from arcloom.parser.pipeline.rendering import by_passage, render
from arcloom.parser.pipeline.router import Polyglot, load_engine, several_models
from arcloom.parser.pipeline.stream import parse_to_stream, parsed_files
from arcloom.parser.pipeline.suitability import Suitability
from arcloom.parser.pipeline.threads import on_threads
from arcloom.parser.spelling.lexicon import GivenLexicon, Lexicon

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
        self, model: Model | Engine, lexicon: GivenLexicon | Lexicon | None = None
    ) -> None:
        self._engine = (model if isinstance(model, Engine) else Engine(model)).with_lexicon(lexicon)
        self._suitability = Suitability(self._engine)
        self.name = ""

    @property
    def _model(self) -> Model:
        if isinstance(self._engine, Polyglot):
            raise several_models()
        return self._engine.model

    @classmethod
    @typed
    def load(
        cls,
        model: Name = DEFAULT_MODEL,
        *,
        lexicon: GivenLexicon | None = None,
        language: str | None = None,
        allow_download: bool = False,
    ) -> Parser:
        """Open a model file, or a bundled model by name.

        `lexicon` is a file, or a list of its lines. Each line is a token that is never cut, and may
        add its lemma, UPOS, XPOS and FEATS after tabs. A method's own `lexicon` replaces this one.

        `language` is the code of the language whose lemmas `multi` is to give, such as `nl`.
        Without it, the language is recognised.

        The name `auto` chooses a bundled model for each document or paragraph. Other languages are
        left unparsed; with `allow_download`, they go to `multi`.
        """
        parser = cls(load_engine(model, language, allow_download), lexicon)
        parser.name = os.fspath(model)
        return parser

    @typed
    def save(self, path: Name) -> None:
        """Write the model file to `path`."""
        self._model.save(path)

    @property
    def lexicon(self) -> list[str]:
        """The lines of the lexicon that it was loaded with. A model file does not keep them."""
        own = self._engine.lexicon
        return own.to_bytes().decode().split("\n") if own and own.forms else []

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

    @typed
    def parse(
        self,
        sentence: Words,
        *,
        beam: int = 1,
        tags: str = KEEP,
        confidence: bool = False,
        keep_arcs: bool = False,
        lexicon: GivenLexicon | None = None,
    ) -> Sentence:
        """Parse one `sentence`, and give a copy with the result.

        It is a list of words or of (word, tag) pairs, a `Sentence`, or a `conllu.TokenList`.
        A sentence without tags gets every column.
        """
        engine, given = self._engine.with_lexicon(lexicon), [_as_sentence(sentence)]
        [parsed] = engine.parse(self._checked(given, tags), beam, tags, confidence, keep_arcs)
        engine.report()
        return parsed

    @typed
    def parse_all(
        self,
        sentences: Iterable[Words] | Inputs,
        *,
        beam: int = 1,
        threads: int | None = None,
        tags: str = KEEP,
        confidence: bool = False,
        keep_arcs: bool = False,
        lexicon: GivenLexicon | None = None,
    ) -> Iterator[Sentence]:
        """Parse a stream of sentences, or files in any format, in order. It works in batches, and
        so is faster than a loop over `parse`."""
        names, given = names_or_sentences(sentences, _as_sentence)
        engine = self._engine.with_lexicon(lexicon)
        if names:
            reader = engine.reader(None, keep_arcs)
            yield from parsed_files(
                engine,
                reader,
                names,
                Options(beam=beam, tags=tags, confidence=confidence, keep_arcs=keep_arcs),
                threads,
            )
            return
        batches = (self._checked(batch, tags) for batch in in_batches(given, engine.chunk_divisor))
        jobs = (
            partial(engine.parse, batch, beam, tags, confidence, keep_arcs) for batch in batches
        )
        for parsed in on_threads(jobs, threads):
            yield from parsed
        engine.report()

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
    def select(
        self,
        inputs: Sentences,
        count: int,
        *,
        done: Sentences | None = None,
        threads: int | None = None,
        **reading: Any,
    ) -> list[Sentence]:
        """The `count` sentences that are most worth annotating, the best first: those that the
        model doubts most, and that are unlike each other. They come parsed, with confidence.
        Sentences that are in `done` already are left out."""
        if count < 1:
            raise UsageError(f"choose 1 sentence or more, not {count}")
        reader, options = self._engine.reader(Reading(**reading)), Options(confidence=True)
        names = as_files(inputs)
        parses = parsed_files(self._engine, reader, names, options, threads)
        return most_worth(
            placed(parses, has_several_files(names)),
            count,
            () if done is None else Reader().given(done),
        )

    @typed
    def parse_text(
        self,
        text: str,
        *,
        lines: bool = False,
        offsets: bool = False,
        confidence: bool = False,
        beam: int = 1,
        threads: int | None = None,
        lexicon: GivenLexicon | None = None,
    ) -> Document:
        """Parse plain `text` into a `Document`, which is a list of sentences.

        A word stands at `text[word.start : word.end]`.
        """
        engine = self._engine.with_lexicon(lexicon)
        options = Options(beam=beam, offsets=True, confidence=confidence)
        cut = list(passages_in(engine, text, lines))
        jobs = (
            partial(render, engine, Prose([passage], lines), options, self._suitability.follow)
            for passage in cut
        )
        numbering, sentences = Numbering(), list[Sentence]()
        for rendered in on_threads(jobs, threads if len(cut) > 1 else 1):
            sentences += with_offsets(
                sentences_in(numbering.numbered(bytes(rendered.text))), offsets
            )
        engine.report()
        return Document(sentences, text=text)

    @typed
    def parse_texts(
        self,
        texts: Iterable[str | None],
        ids: Iterable[object] | None = None,
        *,
        lines: bool = False,
        offsets: bool = False,
        confidence: bool = False,
        beam: int = 1,
        threads: int | None = None,
        lexicon: GivenLexicon | None = None,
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
        engine = self._engine.with_lexicon(lexicon)
        segmenter_of(engine)
        engine.check(beam, KEEP, confidence)
        options = Options(beam=beam, offsets=offsets, confidence=confidence)
        return parsed_texts(engine, texts, ids, lines, options, threads, self._suitability.follow)

    @typed
    def tokenise(
        self, text: str, *, lines: bool = False, lexicon: GivenLexicon | None = None
    ) -> list[Sentence]:
        """The sentences and words of a plain `text`, without tags or trees."""
        engine = self._engine.with_lexicon(lexicon)
        cut = passages_in(engine, text, lines)
        options = Options(offsets=True)
        texts = (
            by_passage(engine, Prose([own], lines), options, parses=False)[0][0] for own in cut
        )
        return list(with_offsets(sentences_in(Numbering().numbered(b"".join(texts))), False))

    def _checked(self, sentences: list[Sentence], tags: str) -> list[Sentence]:
        if self._suitability.wants_words and tags != REPLACE:
            self._suitability.inspect(tokens_of(sentences))
        return sentences

    @guarded()
    @typed
    @takes_reading()
    def parse_files(
        self,
        inputs: Sentences,
        output: Target = None,
        *,
        to: str | None = None,
        beam: int = 1,
        tags: str = KEEP,
        offsets: bool = False,
        confidence: bool = False,
        keep_arcs: bool = False,
        enhanced: bool = False,
        language_column: str | None = None,
        keep_columns: Sequence[str] = (),
        threads: int | None = None,
        scheduler: str | None = None,
        lexicon: GivenLexicon | None = None,
        **reading: Any,
    ) -> int:
        """Do what `arcloom parse` does, at its speed, and count the words parsed.

        With `enhanced`, DEPS is filled as by `enhance`.
        `to` is the output's format; by default its name tells it.
        `text_column` and `id_column` name the columns of a table that
        hold the texts and their ids. `header` and `quoting` say whether a CSV or TSV file has a
        header, and whether its cells are quoted; by default both are guessed.
        `language_column` names the column that tells the model `auto` each text's language.
        `keep_columns` names those that a table of words is to have too.

        If `output` is a folder, or ends in a slash, each input file gets its own file there, and
        a second run does only what is missing. Then `scheduler` may name a dask cluster.
        """
        path = "" if output is None else os.fspath(output)
        is_folder = bool(scheduler) or os.path.isdir(path) or path.endswith(("/", os.sep))
        format = output_format(to, None if is_folder else output)
        require_room(format, enhanced=enhanced, offsets=offsets, confidence=confidence)
        engine, to = self._engine.with_lexicon(lexicon), format.name
        if format.kind is Kind.PICTURES:  # they mark the doubtful arcs
            confidence |= bool(engine.model.description.calibration)
        kept = (keep_columns,) if isinstance(keep_columns, str) else tuple(keep_columns)
        reader = engine.reader(Reading(**reading), keep_arcs).for_output(to, language_column, kept)
        if language_column and not isinstance(engine, Polyglot):
            raise UsageError("--language-column goes with -m auto")
        if kept and to not in ("csv", "tsv", "parquet"):
            raise UsageError(f"--keep-column is for csv, tsv and parquet, not for {to}")
        if isinstance(engine, Polyglot):
            kept += ("lang",)
        projection = reader.reading.projection
        tables = None if projection is None else os.fspath(projection)
        options = Options(
            beam=beam,
            tags=tags,
            offsets=offsets,
            confidence=confidence,
            keep_arcs=keep_arcs,
            enhanced=enhanced,
            to=to,
            keep_columns=kept,
            projection=tables,
        )
        self._engine.check(beam, tags, confidence)
        options.writer()
        if enhanced and not engine.has_tree:
            raise UsageError("this model has learned no trees, and so gives no enhanced graphs")
        inputs = as_files(inputs)
        if enhanced:
            from arcloom.parser.pipeline.enhancer import require_universal

            require_universal(engine.labels, self.name)
        if is_folder:
            from arcloom.parser.pipeline.folder_sink import parse_to_folder

            words = parse_to_folder(engine, reader, inputs, path, options, threads, scheduler)
        else:
            words = parse_to_stream(engine, reader, inputs, output, options, threads)
        engine.report()
        return words

    def __reduce__(self) -> tuple[type[Parser], tuple[Model, Lexicon | None]]:
        return type(self), (self._model, self._engine.lexicon)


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
