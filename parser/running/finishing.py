"""The last step for the parsed chunks of one output, which it must be given in order."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager

from arcloom.convert.files.output import Target, open_output
from arcloom.convert.formats.endings import check_ending
from arcloom.convert.formats.format import Kind
from arcloom.convert.writing import open_table
from arcloom.parser.bulk.numbering import Numbering
from arcloom.parser.bulk.objects import sentences_in
from arcloom.parser.running.options import Options

# Takes a chunk's text, whether that is of prose, and whether it is the first of its file.
Write = Callable[[bytes | memoryview, bool, bool], None]


@contextmanager
def finishing(output: Target, options: Options) -> Iterator[Write]:
    """Open an output. Prose is numbered on its way there, and put into the ordered format."""
    check_ending(output, options.to)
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
                text = "".join(map(text_of, sentences_in(text))).encode()
        stream.write(text)

    if options.format.kind is Kind.WORD_TABLE:
        with open_table(output, options.to) as table:
            yield write_rows
    else:
        with open_output(output, format=options.to) as stream:
            yield write_text
