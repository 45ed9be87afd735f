"""The last step for the parsed chunks of one output, which it must be given in order."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import NamedTuple

from arcloom.convert.core.sentence import Sentence
from arcloom.convert.formats.format import Kind
from arcloom.convert.io.output import Target, open_output
from arcloom.convert.tools.write import open_table, write
from arcloom.parser.arrays.objects import sentences_in
from arcloom.parser.arrays.sentence_ids import Numbering
from arcloom.parser.pipeline.options import Options


class Output(NamedTuple):
    """`write` takes a chunk's text, whether that is of prose, and whether it is the first of its
    file. `flush` hands on all that has been written."""

    write: Callable[[bytes | memoryview, bool, bool], None]
    flush: Callable[[], None]


@contextmanager
def finishing(output: Target, options: Options) -> Iterator[Output]:
    """Open an output. Prose is numbered on its way there, and put into the ordered format."""
    numbering, text_of = Numbering(), options.writer()

    def write_rows(text: bytes | memoryview, is_prose: bool, opens_file: bool) -> None:
        if opens_file:
            table.add(None)
        for sentence in sentences_in(numbering.numbered(text) if is_prose else bytes(text)):
            table.add(sentence)

    def write_text(text: bytes | memoryview, is_prose: bool, _: bool) -> None:
        if is_prose:
            text = numbering.numbered(text)
            if options.to != "conllu":
                found = sentences_in(text)
                if options.format.needs_heads:  # `auto` leaves some languages unparsed
                    found = (sentence for sentence in found if sentence.has_heads)
                text = "".join(map(text_of, found)).encode()
        stream.write(text)

    if options.format.kind is Kind.PICTURES:
        sentences = list[Sentence]()

        def collect(text: bytes | memoryview, is_prose: bool, _: bool) -> None:
            found = sentences_in(numbering.numbered(text) if is_prose else bytes(text))
            sentences.extend(sentence for sentence in found if sentence.has_heads)

        yield Output(collect, lambda: None)
        write(sentences, output, options.to)
    elif options.format.kind is Kind.WORD_TABLE:
        with open_table(output, options.to, options.keep_columns) as table:
            yield Output(write_rows, table.hand_on)
    else:
        with open_output(output, format=options.to) as stream:
            yield Output(write_text, stream.flush)
