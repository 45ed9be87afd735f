"""Cutting a file into chunks that are parsed one by one, and turning each into its output."""

from collections.abc import Iterator
from functools import partial
from typing import NamedTuple

from arcloom.convert.errors import DataError, UsageError, log
from arcloom.convert.formats.conll import to_conllu
from arcloom.convert.formats.format import Kind
from arcloom.convert.reading.files import File
from arcloom.convert.reading.reader import Reader
from arcloom.convert.sentence import BLANK, CONFIDENCE, Sentence
from arcloom.convert.text.metadata import newdoc
from arcloom.convert.text.passages import PASSAGE, Passage, passages_of
from arcloom.parser.bulk.blocks import Run, in_batches, runs
from arcloom.parser.bulk.objects import sentences_in
from arcloom.parser.bulk.scanning import Scanned
from arcloom.parser.bulk.splicing import splice
from arcloom.parser.decoding.confidence import hundredths
from arcloom.parser.engine.engine import REPLACE, Engine
from arcloom.parser.engine.prose import (
    NO_TOKENISER,
    Prose,
    gathered,
    passages_in,
    segmented,
    starts_in,
)
from arcloom.parser.engine.suitability import Suitability
from arcloom.parser.features.tokens import Tokens, tokens_of
from arcloom.parser.running.options import Options

Chunk = Scanned | Prose | list[Sentence]
_SAMPLE_CHARACTERS = 2000
_EARLIER = f"{CONFIDENCE}=".encode()


class Rendered(NamedTuple):
    """A chunk's output and its number of words. That of prose is CoNLL-U that has yet to be
    numbered and put into the ordered format."""

    text: bytes | memoryview
    words: int
    is_prose: bool


class Chunker:
    """Cuts the files of one run, and warns of what the model will not do justice to."""

    def __init__(
        self, engine: Engine, reader: Reader, options: Options, shares_output: bool
    ) -> None:
        self._engine, self._reader, self._options = engine, reader, options
        self._shares_output = shares_output
        self._suitability = Suitability(engine, options.tags != REPLACE)
        self._checks_deps = (
            engine.has_tree and options.format.keeps_comments and not options.enhanced
        )

    def chunks(self, file: File, as_objects: bool = False) -> Iterator[Chunk]:
        """Runs of whole sentences, or passages of plain text."""
        self._suitability.restart()
        for chunk in self._passages(file) if file.record.is_text else self._runs(file, as_objects):
            if self._suitability.wants_words:
                self._suitability.inspect(self._tokens(chunk))
            if self._checks_deps and not as_objects and _has_deps(chunk):
                self._checks_deps = False
                log.warning(
                    "%s: the DEPS column is kept as it was, and belongs to the old trees: "
                    "scores of the enhanced graph, such as ELAS, say nothing of these parses",
                    file.source.name,
                )
            yield chunk

    def _runs(self, file: File, as_objects: bool) -> Iterator[Chunk]:
        if self._options.offsets:
            raise UsageError(
                f"--offsets is for plain text, and {file.source.name} is {file.format}"
            )
        if self._options.keep_arcs and self._engine.has_tree:
            checked = map(self._engine.core.keeper.checked, self._reader.of(file))
            return in_batches(self._reader.faults.sift(checked, False), self._engine.chunk_divisor)
        if as_objects or self._options.writer() is not to_conllu:
            return in_batches(self._reader.of(file), self._engine.chunk_divisor)
        # An earlier confidence is replaced, which only objects allow.
        found = runs(
            self._reader,
            file,
            lambda s: not self._options.confidence or _EARLIER not in s.text(),
            self._engine.chunk_divisor,
        )
        return (run.scanned if isinstance(run, Run) else run for run in found)

    def _passages(self, file: File) -> Iterator[Chunk]:
        segmenter, by_lines = self._engine.segmenter, file.format == "lines"
        if segmenter is None:
            if file.source.head():
                self._reader.faults.reject(file.source.failure(NO_TOKENISER, line=1))
            return
        if file.record.kind is Kind.DOCUMENTS:
            yield from gathered(self._engine, self._of_documents(file), False, True)
            return
        found = passages_of(
            file.source,
            by_lines,
            partial(starts_in, segmenter, by_lines),
            PASSAGE // self._engine.chunk_divisor,
            newdoc(file.name),
        )
        for passage in self._reader.faults.sift(found):
            yield Prose([passage], by_lines, self._shares_output)

    def _of_documents(self, file: File) -> Iterator[Passage]:
        for text, heading, line in self._reader.texts(file):
            try:
                yield from passages_in(self._engine, text, False, heading)
            except DataError as error:
                raise file.source.failure(error.cause, line) from None

    def _tokens(self, chunk: Chunk) -> Tokens:
        if isinstance(chunk, Prose):
            is_slow = self._engine.model.description.encoder_segments
            size = _SAMPLE_CHARACTERS // (8 if is_slow else 1)
            text = "\n\n".join(passage.text[:size] for passage in chunk.passages[:size])
            start = Prose([Passage(text[:size], 0, True)], chunk.by_lines)
            return segmented(self._engine, start, False).tokens
        return chunk.tokens if isinstance(chunk, Scanned) else tokens_of(chunk)


def _has_deps(chunk: Chunk) -> bool:
    if isinstance(chunk, list):
        return any(word.deps != BLANK for sentence in chunk for word in sentence.words)
    return isinstance(chunk, Scanned) and chunk.has_deps


def render(engine: Engine, chunk: Chunk, options: Options) -> Rendered:
    """Parse a chunk."""
    if isinstance(chunk, list):
        parsed = engine.parse(
            chunk, options.beam, options.tags, options.confidence, options.keep_arcs
        )
        parsed = _enhanced(engine, parsed) if options.enhanced else parsed
        return Rendered(
            "".join(map(options.writer(), parsed)).encode(), sum(map(len, chunk)), False
        )
    scanned = segmented(engine, chunk, options.offsets) if isinstance(chunk, Prose) else chunk
    text: bytes | memoryview = annotated(engine, scanned, options)
    if options.enhanced:
        sentences = _enhanced(engine, list(sentences_in(bytes(text))))
        text = "".join(map(to_conllu, sentences)).encode("utf-8", "surrogatepass")
    return Rendered(text, len(scanned.forms), isinstance(chunk, Prose))


def _enhanced(engine: Engine, sentences: list[Sentence]) -> list[Sentence]:
    from arcloom.parser.enhancing import enhanced

    description = engine.model.description
    return [enhanced(own, description.lemma_language or engine.writing.code) for own in sentences]


def annotated(engine: Engine, scanned: Scanned, options: Options) -> memoryview:
    """Scanned CoNLL-U with its parses."""
    tokens, arcs, odds = engine.annotate(
        scanned.tokens, options.beam, options.tags, options.confidence
    )
    return splice(
        scanned,
        tokens,
        arcs and arcs[:2],
        engine.labels,
        None if odds is None else hundredths(odds),
    ).data
