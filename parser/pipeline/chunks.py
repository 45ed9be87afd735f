"""Cutting a file into chunks that are parsed one by one."""

from collections.abc import Iterator
from functools import partial

from arcloom.convert.core.errors import DataError, UsageError
from arcloom.convert.core.metadata import newdoc
from arcloom.convert.core.notation import to_conllu
from arcloom.convert.core.sentence import CONFIDENCE, Sentence
from arcloom.convert.formats.format import Kind
from arcloom.convert.io.passages import PASSAGE, Passage, passages_of
from arcloom.convert.reader.files import File
from arcloom.convert.reader.reader import Reader
from arcloom.parser.arrays.blocks import Run, in_batches, runs, taken
from arcloom.parser.arrays.scanner import Scanned
from arcloom.parser.engine.engine import REPLACE, Engine
from arcloom.parser.features.tokens import Tokens, tokens_of
from arcloom.parser.pipeline.options import Options
from arcloom.parser.pipeline.prose import (
    NO_TOKENISER,
    Prose,
    gathered,
    passages_of_text,
    segmented,
    starts_in,
)
from arcloom.parser.pipeline.rendering import Chunk
from arcloom.parser.pipeline.router import Polyglot
from arcloom.parser.pipeline.suitability import Suitability

_SAMPLE_CHARACTERS = 2000
_EARLIER = f"{CONFIDENCE}=".encode()


class Chunker:
    """Cuts the files of one run, and warns of what the model will not do justice to."""

    def __init__(
        self, engine: Engine, reader: Reader, options: Options, shares_output: bool
    ) -> None:
        self._engine, self._reader, self._options = engine, reader, options
        self._shares_output = shares_output
        self._suitability = Suitability(engine, options.tags != REPLACE)
        self.watch = self._suitability.watch
        self._sentences, self._texts = list[Sentence](), list[Passage]()

    def chunks(self, file: File, as_objects: bool = False) -> Iterator[Chunk]:
        """Runs of whole sentences, or passages of plain text."""
        self._suitability.restart()
        if self._reader.items.options.language_column and not file.record.has_columns:
            raise UsageError(
                f"--language-column is for tables, and {file.source.name} is {file.format}"
            )
        for chunk in self._passages(file) if file.record.is_text else self._runs(file, as_objects):
            if self._suitability.wants_words:
                self._suitability.inspect(self._tokens(chunk))
            yield chunk

    def held(self) -> list[Chunk]:
        """Take what has been read, but is too little for a chunk so far."""
        chunks: list[Chunk] = [taken(self._sentences)] if self._sentences else []
        return chunks + ([Prose(taken(self._texts), False, True, True)] if self._texts else [])

    def _runs(self, file: File, as_objects: bool) -> Iterator[Chunk]:
        if self._options.offsets:
            raise UsageError(
                f"--offsets is for plain text, and {file.source.name} is {file.format}"
            )
        if self._options.keep_arcs and self._engine.has_tree:
            checked = map(self._engine.core.keeper.checked, self._reader.of(file))
            return in_batches(
                self._reader.faults.sift(checked, False),
                self._engine.chunk_divisor,
                self._sentences,
            )
        if (
            as_objects
            or isinstance(self._engine, Polyglot)
            or self._options.writer() is not to_conllu
        ):
            return in_batches(self._reader.of(file), self._engine.chunk_divisor, self._sentences)
        # An earlier confidence is replaced, which only objects allow.
        found = runs(
            self._reader,
            file,
            lambda s: not self._options.confidence or _EARLIER not in s.text(),
            self._engine.chunk_divisor,
            held=self._sentences,
        )
        return (run.scanned if isinstance(run, Run) else run for run in found)

    def _passages(self, file: File) -> Iterator[Chunk]:
        segmenter, by_lines = self._engine.segmenter, file.format == "lines"
        if segmenter is None:
            if file.source.head():
                self._reader.faults.reject(file.source.failure(NO_TOKENISER, line=1))
            return
        if file.record.kind is Kind.DOCUMENTS:
            yield from gathered(self._engine, self._of_documents(file), False, True, self._texts)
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
        for text in self._reader.texts(file):
            try:
                yield from passages_of_text(self._engine, text)
            except DataError as error:
                raise file.source.failure(error.cause, text.line) from None

    def _tokens(self, chunk: Chunk) -> Tokens:
        if isinstance(chunk, Prose):
            is_slow = self._engine.model.description.encoder_segments
            size = _SAMPLE_CHARACTERS // (8 if is_slow else 1)
            text = "\n\n".join(passage.text[:size] for passage in chunk.passages[:size])
            start = Prose([Passage(text[:size], 0, True)], chunk.by_lines)
            return segmented(self._engine, start, False).tokens
        return chunk.tokens if isinstance(chunk, Scanned) else tokens_of(chunk)
