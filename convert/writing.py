"""Writing sentences in any format."""

import itertools
import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any

from arcloom.convert.arguments import typed
from arcloom.convert.document import Document
from arcloom.convert.errors import UsageError, unknown
from arcloom.convert.files.guard import guarded
from arcloom.convert.files.output import Target, open_output
from arcloom.convert.files.source import STANDARD_STREAM
from arcloom.convert.formats.bracketing import bracket_writer
from arcloom.convert.formats.documents.libraries import library
from arcloom.convert.formats.endings import check_ending
from arcloom.convert.formats.format import Format, Kind
from arcloom.convert.formats.registry import OUTPUTS, WORD_TABLE
from arcloom.convert.formats.validity import writable
from arcloom.convert.formats.words.frames import frame_of
from arcloom.convert.formats.words.vertical import VerticalWriter
from arcloom.convert.formats.words.writing import TableWriter, table_writer
from arcloom.convert.match import Match
from arcloom.convert.reading.inputs import Sentences, items_of
from arcloom.convert.reading.options import Name, Reading
from arcloom.convert.reading.reader import Reader
from arcloom.convert.sentence import Sentence
from arcloom.convert.text.metadata import as_one_file


def output_format(name: str) -> Format:
    """Its record. An unknown name is a wrong call."""
    if name not in OUTPUTS:
        raise UsageError(unknown("output format", name, OUTPUTS))
    return OUTPUTS[name]


def writer_for(
    format: str, projection: Name | None = None, stage: str = "ps", all_columns: bool = False
) -> Callable[[Sentence], str]:
    """The function that gives a sentence's text. A table's rows are made from CoNLL-U."""
    text_of = output_format(format).write
    assert text_of
    if format == "brackets" and projection is not None:
        from arcloom.convert.projection.stages import stage_writer

        return stage_writer(projection, stage, all_columns)
    if stage != "ps" or all_columns:
        raise UsageError("--stage and --all-columns go with --to brackets and --projection")
    return bracket_writer() if format == "brackets" else text_of


@contextmanager
def open_table(
    output: Target, format: str, kept: Sequence[str] = ()
) -> Iterator[TableWriter | VerticalWriter]:
    """An output in one of the formats that have a word a row. A table gets a column for each of the
    documents' properties that is `kept`."""
    if format == "vertical":
        with open_output(output, format=format) as stream:
            yield (vertical := VerticalWriter(stream))
            vertical.add(None)
        return
    if format == "parquet":
        library("pyarrow", "Parquet")
        if output in (None, STANDARD_STREAM) and sys.stdout.isatty():
            raise UsageError("Parquet is no text: name a file with -o")
    with (
        open_output(output, format=WORD_TABLE.name) as stream,
        table_writer(stream, format, kept) as table,
    ):
        yield table


@guarded()
@typed
def write(
    sentences: Sentences,
    output: Target = None,
    format: str = "conllu",
    *,
    projection: Name | None = None,
    stage: str = "ps",
    all_columns: bool = False,
) -> int:
    """Write sentences in UTF-8 to a file, all or nothing, or to standard output. Count them.

    `brackets` needs a `projection`, and can stop at its `stage` `ds+` or `ps+`. With
    `all_columns` its leaves also carry lemmas, FEATS and MISC, and comments are kept.

    A word of white space becomes `SpacesAfter` of the word before. A sentence that could not be
    read back, such as one with a tab inside a word, raises `DataError`. Parses of several texts
    get distinct `sent_id`s.
    """
    text_of, count = writer_for(format, projection, stage, all_columns), 0
    reader = Reader(Reading(projection=projection)).for_output(format)
    given = as_one_file(reader.given(sentences))
    check_ending(output, format)
    if OUTPUTS[format].kind is Kind.WORD_TABLE:
        with open_table(output, format) as table:
            for _, of_file in itertools.groupby(given, lambda sentence: sentence.path):
                table.add(None)
                for sentence in of_file:
                    table.add(writable(sentence))
                    count += 1
        return count
    with open_output(output, format=format) as stream:
        for sentence in given:
            stream.write(text_of(writable(sentence)).encode())
            count += 1
    return count


@typed
def to_frame(documents: Sentences | Iterable[Match]) -> Any:
    """A pandas frame with a word a row, of `documents`, sentences or files.

    It has the columns of the formats `csv`, `tsv` and `parquet`. `doc_id` is a document's `id`.
    Given the matches of `search`, it has a match a row.
    """
    given: list[Any] = [documents] if isinstance(documents, Document) else list(items_of(documents))
    if given and all(isinstance(own, Match) for own in given):
        return library("pandas", "to_frame").DataFrame([own.row() for own in given])
    if all(isinstance(own, Document) for own in given):
        return frame_of((own.id, own) for own in given)
    files = itertools.groupby(Reader().given(given), lambda sentence: sentence.path)
    return frame_of((None, sentences) for _, sentences in files)
