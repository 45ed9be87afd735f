"""The sink that writes one file, or standard output, in any format."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from typing import NamedTuple

from arcloom.convert.core.notation import to_conllu
from arcloom.convert.core.sentence import Sentence
from arcloom.convert.formats.format import Format, Kind
from arcloom.convert.formats.output_format import output_format
from arcloom.convert.io import guard
from arcloom.convert.io.output import Target, open_output
from arcloom.convert.tools.write import open_table, write, write_edition, writer_for
from arcloom.parser.arrays.objects import sentences_in
from arcloom.parser.arrays.sentence_ids import Numbering
from arcloom.parser.pipeline.chunks import Chunk
from arcloom.parser.pipeline.parsing import Parsed
from arcloom.parser.pipeline.pipeline import Pipeline
from arcloom.parser.pipeline.threads import Pause


class Layout(NamedTuple):
    """The output's format, the columns that a table of words keeps, and the projection that writes
    brackets. With `has_unparsed`, some sentences may lack a tree. An XML document that gets the
    annotation is read again, in its `encoding`."""

    to: str = "conllu"
    keep_columns: tuple[str, ...] = ()
    projection: str | None = None
    has_unparsed: bool = False
    encoding: str | None = None

    @property
    def format(self) -> Format:
        """The record of the format."""
        return output_format(self.to)

    @property
    def needs_objects(self) -> bool:
        """Whether the format is written from sentences, and not from their CoNLL-U."""
        return writer_for(self.to, self.projection) is not to_conllu

    def text_of(self, sentences: Iterable[Sentence]) -> bytes:
        """A format that needs trees leaves out the unparsed sentences."""
        if self.has_unparsed and self.format.needs_heads:
            sentences = (sentence for sentence in sentences if sentence.has_heads)
        return "".join(map(writer_for(self.to, self.projection), sentences)).encode()

    def rendered(self, parsed: Parsed) -> bytes | memoryview:
        """What `Output.write` takes."""
        return self.text_of(parsed.content) if isinstance(parsed.content, list) else parsed.content


class Output(NamedTuple):
    """`write` takes a chunk's text, whether that is of plain text, and whether it is the first of
    its file. `flush` hands on all that has been written."""

    write: Callable[[bytes | memoryview, bool, bool], None]
    flush: Callable[[], None]


def write_file(
    pipeline: Pipeline, chunks: Iterable[Chunk | Pause], target: Target, layout: Layout
) -> int:
    """Parse all chunks into one output, and count the words."""
    words, paths = 0, list[str]()

    def noted(chunk: Chunk | Pause) -> Chunk | Pause:
        if isinstance(chunk, Chunk) and chunk.opens is not None:
            paths.append(chunk.path)
        return chunk

    guard.plan_output(target or "-")
    with opened(target, layout, paths) as output:
        for result in pipeline.run(map(noted, chunks)):
            if isinstance(result, Pause):
                output.flush()
                continue
            is_prose, opens_file = result.counts is not None, result.opens is not None
            output.write(layout.rendered(result), is_prose, opens_file)
            words += result.words
    return words


@contextmanager
def opened(target: Target, layout: Layout, paths: list[str]) -> Iterator[Output]:
    """Open an output. The sentences of plain text are numbered on their way there. By the end,
    `paths` has the inputs."""
    numbering, kind, collected = Numbering(), layout.format.kind, list[Sentence]()

    def sentences(text: bytes | memoryview, is_prose: bool) -> Iterator[Sentence]:
        return sentences_in(numbering.numbered(text) if is_prose else bytes(text))

    def collect(text: bytes | memoryview, is_prose: bool, _: bool) -> None:
        collected.extend(sentences(text, is_prose))

    def write_rows(text: bytes | memoryview, is_prose: bool, opens_file: bool) -> None:
        if opens_file:
            table.add(None)
        for sentence in sentences(text, is_prose):
            table.add(sentence)

    def write_text(text: bytes | memoryview, is_prose: bool, _: bool) -> None:
        if is_prose and layout.to == "conllu":
            text = numbering.numbered(text)
        elif is_prose:
            text = layout.text_of(sentences(text, True))
        stream.write(text)

    if kind is Kind.PICTURES:
        yield Output(collect, lambda: None)
        write([sentence for sentence in collected if sentence.has_heads], target, layout.to)
    elif kind is Kind.EDITION:
        yield Output(collect, lambda: None)
        write_edition(collected, paths, target, layout.encoding)
    elif kind is Kind.WORD_TABLE:
        with open_table(target, layout.to, layout.keep_columns) as table:
            yield Output(write_rows, table.hand_on)
    else:
        with open_output(target, format=layout.to) as stream:
            yield Output(write_text, stream.flush)
