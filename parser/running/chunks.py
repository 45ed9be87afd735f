"""Cutting a file into pieces that are parsed one by one, and turning each into its output."""

from collections.abc import Iterator
from functools import partial
from typing import NamedTuple

from arcloom.convert.errors import UsageError, log
from arcloom.convert.formats.registry import PLAIN_TEXT
from arcloom.convert.reading.files import File
from arcloom.convert.reading.reader import Reader
from arcloom.convert.sentence import BLANK, CONFIDENCE, Sentence
from arcloom.convert.text.passages import passages_of
from arcloom.parser.bulk.blocks import Run, in_batches, runs
from arcloom.parser.bulk.objects import sentences_in
from arcloom.parser.bulk.scanning import Scanned
from arcloom.parser.bulk.splicing import splice
from arcloom.parser.decoding.confidence import hundredths
from arcloom.parser.engine.engine import REPLACE, Engine
from arcloom.parser.engine.prose import NO_TOKENISER, Numbering, Prose, segmented, starts_in
from arcloom.parser.engine.suitability import Watch
from arcloom.parser.features.tokens import Tokens, tokens_of
from arcloom.parser.running.options import Order

Piece = Scanned | Prose | list[Sentence]
_WATCHED_CHARACTERS = 2000
_EARLIER = f"{CONFIDENCE}=".encode()


class Rendered(NamedTuple):
    """A piece's output and its number of words. That of prose is CoNLL-U that has yet to be
    numbered and put into the ordered format."""

    text: bytes | memoryview
    words: int
    is_prose: bool


class Cutting:
    """Cuts the files of one run, and warns of what the model will not do justice to."""

    def __init__(self, engine: Engine, reader: Reader, order: Order, shares_output: bool) -> None:
        self._engine, self._reader, self._order = engine, reader, order
        self._shares_output = shares_output
        self._watch = Watch(engine, order.tags != REPLACE)
        self._watches_deps = engine.has_tree and order.to in ("conllu", "jsonl")

    def pieces(self, file: File, as_objects: bool = False) -> Iterator[Piece]:
        """Runs of whole sentences, or passages of plain text."""
        self._watch.restart()
        for piece in (
            self._passages(file) if file.format in PLAIN_TEXT else self._runs(file, as_objects)
        ):
            if self._watch.is_watching:
                self._watch.inspect(self._tokens(piece))
            if self._watches_deps and not as_objects and _has_deps(piece):
                self._watches_deps = False
                log.warning(
                    "%s: the DEPS column is kept as it was, and belongs to the old trees: "
                    "scores of the enhanced graph, such as ELAS, say nothing of these parses",
                    file.source.name,
                )
            yield piece

    def _runs(self, file: File, as_objects: bool) -> Iterator[Piece]:
        if self._order.offsets:
            raise UsageError(
                f"--offsets is for plain text, and {file.source.name} is {file.format}"
            )
        if as_objects or self._order.to != "conllu":
            return in_batches(self._reader.of(file))
        # An earlier confidence is replaced, which only objects allow.
        found = runs(
            self._reader, file, lambda s: not self._order.confidence or _EARLIER not in s.text()
        )
        return (run.scanned if isinstance(run, Run) else run for run in found)

    def _passages(self, file: File) -> Iterator[Piece]:
        segmenter, by_lines = self._engine.segmenter, file.format == "lines"
        if segmenter is None:
            if file.source.head():
                self._reader.faults.reject(file.source.failure(NO_TOKENISER, line=1))
            return
        found = passages_of(file.source, by_lines, partial(starts_in, segmenter, by_lines))
        for passage in self._reader.faults.sift(found):
            yield Prose(passage, by_lines, self._shares_output)

    def _tokens(self, piece: Piece) -> Tokens:
        if isinstance(piece, Prose):
            start = piece.passage._replace(text=piece.passage.text[:_WATCHED_CHARACTERS])
            return segmented(self._engine, piece._replace(passage=start), False).tokens
        return piece.tokens if isinstance(piece, Scanned) else tokens_of(piece)


def _has_deps(piece: Piece) -> bool:
    if isinstance(piece, list):
        return any(word.deps != BLANK for sentence in piece for word in sentence.words)
    return isinstance(piece, Scanned) and piece.has_deps


def render(engine: Engine, piece: Piece, order: Order) -> Rendered:
    """Parse a piece."""
    if isinstance(piece, list):
        parsed = engine.parse(piece, order.beam, order.tags, order.confidence)
        return Rendered("".join(map(order.writer(), parsed)).encode(), sum(map(len, piece)), False)
    scanned = segmented(engine, piece, order.offsets) if isinstance(piece, Prose) else piece
    tokens, arcs, odds = engine.annotate(scanned.tokens, order.beam, order.tags, order.confidence)
    text = splice(
        scanned,
        tokens,
        arcs and arcs[:2],
        engine.labels,
        None if odds is None else hundredths(odds),
    ).data
    return Rendered(text, len(scanned.forms), isinstance(piece, Prose))


class Finishing:
    """The last step for the pieces of one output, which it must be given in order."""

    def __init__(self, order: Order) -> None:
        self._numbering = Numbering()
        self._text_of = None if order.to == "conllu" else order.writer()

    def finished(self, text: bytes | memoryview, is_prose: bool) -> bytes | memoryview:
        """What is to be written."""
        if not is_prose:
            return text
        numbered = self._numbering.numbered(bytes(text))
        if self._text_of is None:
            return numbered
        return "".join(map(self._text_of, sentences_in(numbered))).encode()
