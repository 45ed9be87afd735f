"""Parsing files: cutting them into pieces, and turning each piece into its output."""

import itertools
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property, partial
from typing import cast

from arcloom.convert.files.inputs import Inputs
from arcloom.convert.files.output import Target, open_output
from arcloom.convert.files.source import CHUNK_BYTES, split_lines
from arcloom.convert.formats.conll import COLUMNS, ConllReader
from arcloom.convert.reading.files import File
from arcloom.convert.reading.reader import Reader
from arcloom.convert.sentence import Sentence
from arcloom.convert.writing import writer_for
from arcloom.parser.bulk.scanning import Scanned, scan, splice
from arcloom.parser.running.engine import Engine, check_beam
from arcloom.parser.running.pipeline import in_batches, on_threads

Piece = Scanned | list[Sentence]
_NEXT_SENTENCE = re.compile(rb"(?:#[^\n]*\n)*+[0-9]")
_Block = tuple[int, bytes]
_END = (0, b"")
_SHORT_BLOCK, _LONGEST_BLOCK = 1 << 13, 4 * CHUNK_BYTES


@dataclass(frozen=True)
class Order:
    """How to parse and what to write."""

    beam: int
    to: str
    projection: str | None

    def __post_init__(self) -> None:
        check_beam(self.beam)
        _ = self.text_of

    @cached_property
    def text_of(self) -> Callable[[Sentence], str]:
        """The writer."""
        return writer_for(self.to, self.projection)

    def __reduce__(self) -> tuple[type["Order"], tuple[int, str, str | None]]:
        return type(self), (self.beam, self.to, self.projection)


def parse_to_stream(
    engine: Engine,
    reader: Reader,
    inputs: Inputs,
    output: Target,
    order: Order,
    threads: int | None,
) -> int:
    """Parse all inputs into one output, and count the words."""
    jobs = (
        partial(render, engine, piece, order)
        for file in reader.files.of(inputs)
        for piece in pieces(reader, file, order)
    )
    total = 0
    with open_output(output) as stream:
        for text, words in on_threads(jobs, threads):
            stream.write(text)
            total += words
    reader.faults.report()
    return total


def render(engine: Engine, piece: Piece, order: Order) -> tuple[bytes | memoryview, int]:
    """A piece's parsed text, and its number of words."""
    if isinstance(piece, Scanned):
        heads, labels = engine.decode(piece.tokens, order.beam)
        return splice(piece, heads, labels, engine.labels).data, len(heads)
    return "".join(map(order.text_of, engine.parse(piece, order.beam))).encode(), sum(
        map(len, piece)
    )


def pieces(reader: Reader, file: File, order: Order) -> Iterator[Piece]:
    """A file as runs of whole sentences: scanned bytes where that is possible."""
    source = file.source
    if file.format != "conllu" or order.to != "conllu" or reader.reading.drop_punct:
        yield from in_batches(reader.of(file))
        return
    general = ConllReader(source.name, check_heads=False)

    def sorted_out(first: int, block: bytes) -> Iterator[Scanned | _Block]:
        """Halve a block that the scanner refuses, so that one odd line slows little else."""
        may_scan = general.columns == COLUMNS and not source.damaged
        if may_scan and (scanned := scan(block)):
            yield scanned
        elif (
            may_scan and len(block) > _SHORT_BLOCK and (cut := _last_break(block, len(block) // 2))
        ):
            yield from sorted_out(first, block[:cut])
            yield from sorted_out(first + block.count(b"\n", 0, cut), block[cut:])
        else:
            yield first, block

    def runs() -> Iterator[Scanned | _Block]:
        starts_sentence = True
        for first, block, ends_sentence in _blocks(source.chunks()):
            yield from (
                sorted_out(first, block) if starts_sentence and ends_sentence else [(first, block)]
            )
            starts_sentence = ends_sentence

    for is_scanned, group in itertools.groupby(runs(), lambda run: isinstance(run, Scanned)):
        if is_scanned:
            yield from cast(Iterator[Scanned], group)
        else:
            lines = itertools.chain.from_iterable(itertools.starmap(split_lines, group))
            yield from in_batches(
                reader.conversion.of(reader.items.among(source, general.read(lines)))
            )


def _blocks(chunks: Iterator[tuple[int, bytes]]) -> Iterator[tuple[int, bytes, bool]]:
    """Runs of lines with their first line's number, and whether they end with a sentence."""
    rest, first = b"", 1
    for (_, chunk), following in itertools.pairwise(itertools.chain(chunks, [_END])):
        if following is _END:
            yield first, b"".join([rest, chunk, b"" if chunk.endswith(b"\n\n") else b"\n"]), True
        elif (cut := _last_break(chunk, len(chunk))) or len(rest) > _LONGEST_BLOCK:
            yield first, b"".join([rest, memoryview(chunk)[: cut or None]]), bool(cut)
            rest = chunk[cut:] if cut else b""
            first = following[0] - rest.count(b"\n")
        else:
            rest += chunk


def _last_break(chunk: bytes, end: int) -> int:
    """The place after the last blank line before `end` that parts two sentences, or 0."""
    while (blank := chunk.rfind(b"\n\n", 0, end)) > 0:
        previous = chunk.rfind(b"\n", 0, blank) + 1
        if chunk[previous : previous + 1].isdigit() and _NEXT_SENTENCE.match(chunk, blank + 2):
            return blank + 2
        end = blank
    return 0
