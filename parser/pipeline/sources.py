"""The pipeline's sources. Each cuts its input into chunks: sentences, a text, texts, or files."""

import os
from collections.abc import Callable, Iterable, Iterator
from functools import partial

from arcloom.convert.core.errors import DataError, UsageError
from arcloom.convert.core.metadata import newdoc
from arcloom.convert.core.sentence import CONFIDENCE, Sentence
from arcloom.convert.formats.format import Kind, Text
from arcloom.convert.io.passages import PASSAGE, Passage, passages, passages_of
from arcloom.convert.reader.files import File
from arcloom.convert.reader.reader import Reader
from arcloom.parser.arrays.blocks import BATCH_WORDS, Run, runs
from arcloom.parser.arrays.composer import BETWEEN
from arcloom.parser.arrays.scanner import Scanned
from arcloom.parser.engine.engine import NO_TOKENISER
from arcloom.parser.pipeline.chunks import Chunk, Prose
from arcloom.parser.pipeline.options import Options
from arcloom.parser.pipeline.router import Router
from arcloom.parser.pipeline.threads import Pause, read_ahead

# Comments take memory, but hardly any time.
_HEADING_WEIGHS_LESS = 16
_NEWDOC, _EARLIER_CONFIDENCE = newdoc(), f"{CONFIDENCE}=".encode()
# Sentences and the passages of documents are gathered into chunks. The others are chunks already.
_Item = Sentence | Passage | Prose | Run


class _Gatherer:
    """Makes the chunks of one source. `shape` is a `Prose` like those that its passages go into."""

    def __init__(self, divisor: int, shape: Prose, path: str = "", name: str = "") -> None:
        self._divisor, self._shape, self._path = divisor, shape, path
        self._name: str | None = name
        self._sentences, self._passages, self._size = list[Sentence](), list[Passage](), 0

    def chunks(self, items: Iterable[_Item]) -> Iterator[Chunk]:
        """What came before a bad sentence comes before its error."""
        try:
            for item in items:
                if isinstance(item, Sentence):
                    self._sentences.append(item)
                    self._size += len(item)
                    if self._size >= BATCH_WORDS // self._divisor:
                        yield from self.rest()
                elif isinstance(item, Passage):
                    yield from self._add(item)
                else:
                    yield from self.rest()
                    content, line = item if isinstance(item, Run) else (item, 0)
                    yield self._chunk(content, line)
        except DataError:
            yield from self.rest()
            raise
        yield from self.rest()

    def rest(self) -> list[Chunk]:
        """Take what has been gathered so far."""
        sentences, passages = self._sentences, self._passages
        self._sentences, self._passages, self._size = [], [], 0
        if passages:
            return [self._chunk(self._shape._replace(passages=passages))]
        return [self._chunk(sentences)] if sentences else []

    def _add(self, passage: Passage) -> Iterator[Chunk]:
        size = len(passage.text) + len(BETWEEN) + len(passage.heading) // _HEADING_WEIGHS_LESS
        is_full = self._size + size > PASSAGE // self._divisor
        if self._passages and (is_full or not self._passages[-1].is_last):
            yield from self.rest()
        self._passages.append(passage)
        self._size += size

    def _chunk(self, content: Prose | Scanned | list[Sentence], line: int = 0) -> Chunk:
        name, self._name = self._name, None
        return Chunk(content, self._path, line, name)


class Sources:
    """Makes chunks of the size that suits a router's models."""

    def __init__(self, router: Router, options: Options) -> None:
        self._router, self._options, self._divisor = router, options, router.chunk_divisor

    def sentences(self, sentences: Iterable[Sentence]) -> Iterator[Chunk]:
        """The chunks of sentences from a program."""
        self._refuse_text_options("these are sentences")
        return _Gatherer(self._divisor, Prose([], False)).chunks(sentences)

    def text(self, text: str) -> Iterator[Chunk]:
        """The chunks of one plain text."""
        lines = self._options.lines
        proses = (Prose([passage], lines) for passage in self.passages(text, lines))
        return _Gatherer(self._divisor, Prose([], lines)).chunks(proses)

    def documents(self, passages: Iterable[Passage], is_followed: bool) -> Iterator[Chunk]:
        """The chunks of many texts, each of which has been cut into `passages`."""
        shape = Prose([], self._options.lines, is_followed, True)
        return _Gatherer(self._divisor, shape).chunks(passages)

    def passages(self, text: str, by_lines: bool, heading: str = _NEWDOC) -> Iterable[Passage]:
        """A text in passages that are short enough for a chunk."""
        if not self._router.reads_text:
            raise UsageError(NO_TOKENISER)
        if len(text) <= (size := PASSAGE // self._divisor):
            return [Passage(text, 0, True, True, heading)] if text.strip() else []
        return passages([text], by_lines, partial(self._starts, by_lines), size, heading)

    def files(
        self, reader: Reader, files: Iterable[File], as_objects: bool = False
    ) -> Iterator[Chunk | Pause]:
        """The chunks of files that go to one output, with a pause wherever a pipe waits."""
        for file in files:
            gatherer, items = self._opened(reader, file, as_objects, bool(file.name))
            if file.source.pipe.may_pause:
                yield from read_ahead(partial(_with_pauses, file, gatherer, items))
            else:
                yield from gatherer.chunks(items)

    def file(self, reader: Reader, file: File, as_objects: bool) -> Iterator[Chunk]:
        """The chunks of a file that has an output of its own."""
        gatherer, items = self._opened(reader, file, as_objects, False)
        return gatherer.chunks(items)

    def _opened(
        self, reader: Reader, file: File, as_objects: bool, is_followed: bool
    ) -> tuple[_Gatherer, Iterable[_Item]]:
        path, lines = file.source.name, self._options.lines or file.format == "lines"
        if reader.items.options.language_column and not file.record.has_columns:
            raise UsageError(f"--language-column is for tables, and {path} is {file.format}")
        name = file.name or os.path.basename(path)
        gatherer = _Gatherer(self._divisor, Prose([], lines, True, True), path, name)
        if not file.record.is_text:
            self._refuse_text_options(f"{path} is {file.format}")
            return gatherer, self._words(reader, file, as_objects)
        if not self._router.reads_text:
            if file.source.head():
                reader.faults.reject(file.source.failure(NO_TOKENISER, line=1))
            return gatherer, ()
        if file.record.kind is Kind.DOCUMENTS:
            return gatherer, (p for text in reader.texts(file) for p in self._document(file, text))
        starts, size = partial(self._starts, lines), PASSAGE // self._divisor
        found = reader.faults.sift(passages_of(file.source, lines, starts, size, newdoc(file.name)))
        return gatherer, (Prose([passage], lines, is_followed) for passage in found)

    def _words(self, reader: Reader, file: File, as_objects: bool) -> Iterator[Sentence | Run]:
        if self._options.keep_arcs and self._router.has_trees:
            checked = map(self._router.main.core.keeper.checked, reader.of(file))
            yield from reader.faults.sift(checked, False)
        elif as_objects:
            yield from reader.of(file)
        else:
            for run in runs(reader, file, self._may_stay_bytes, self._divisor, batch_words=1):
                yield from [run] if isinstance(run, Run) else run

    def _may_stay_bytes(self, scanned: Scanned) -> bool:
        """An earlier confidence is replaced, which only objects allow."""
        return not self._options.confidence or _EARLIER_CONFIDENCE not in scanned.text()

    def _document(self, file: File, text: Text) -> Iterator[Passage]:
        """A reader's text in passages, each with its share of the XML tags."""
        marks = text.marks
        try:
            for passage in self.passages(text.text, self._options.lines, text.heading):
                passage = passage._replace(line=passage.line + max(text.line - 1, 0))
                if text.language or text.is_part:
                    stop = passage.offset + len(passage.text)
                    inside = tuple(mark for mark in marks if mark[0] < stop or passage.is_last)
                    marks = tuple(mark for mark in marks if mark[0] >= stop)
                    opens = passage.opens_paragraph and (passage.offset > 0 or not text.is_part)
                    passage = passage._replace(
                        language=text.language, marks=inside, opens_paragraph=opens
                    )
                yield passage
        except DataError as error:
            raise file.source.failure(error.cause, text.line) from None

    def _starts(self, by_lines: bool, text: str) -> tuple[list[int], int]:
        """Where a text's sentences start; and where its last token does, or 0 if it has but one."""
        engine = self._router.engine_for_text(text).with_lexicon(self._options.lexicon)
        segments = engine.segment(text, by_lines)
        begins = segments.original(segments.begins)
        return begins[segments.starts[:-1]].tolist(), int(begins[-1]) if len(begins) > 1 else 0

    def _refuse_text_options(self, reason: str) -> None:
        for name in ("offsets", "lines"):
            if getattr(self._options, name):
                raise UsageError(f"--{name} is for plain text, and {reason}")


def _with_pauses(
    file: File, gatherer: _Gatherer, items: Iterable[_Item], give: Callable[[Chunk | Pause], None]
) -> None:
    def pause() -> None:
        for chunk in gatherer.rest():
            give(chunk)
        give(Pause())

    file.source.pipe.on_pause = pause
    for chunk in gatherer.chunks(items):
        give(chunk)
