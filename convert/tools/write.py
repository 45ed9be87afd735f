"""Writing sentences in any format."""

import itertools
import os
import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any

from arcloom.convert.core.document import Document
from arcloom.convert.core.errors import UsageError
from arcloom.convert.core.match import Match
from arcloom.convert.core.metadata import as_one_file
from arcloom.convert.core.sentence import Sentence
from arcloom.convert.core.type_checks import typed
from arcloom.convert.formats.bracket_writer import bracket_writer
from arcloom.convert.formats.documents.libraries import library
from arcloom.convert.formats.format import Kind
from arcloom.convert.formats.output_format import output_format
from arcloom.convert.formats.registry import WORD_TABLE
from arcloom.convert.formats.validity import writable
from arcloom.convert.formats.vertical_writer import VerticalWriter
from arcloom.convert.formats.word_table.frames import frame_of
from arcloom.convert.formats.word_table.writer import TableWriter, table_writer
from arcloom.convert.io import guard
from arcloom.convert.io.guard import guarded
from arcloom.convert.io.inputs import STANDARD_STREAM
from arcloom.convert.io.output import Target, open_output
from arcloom.convert.reader import unused_options
from arcloom.convert.reader.inputs import Sentences, items_of
from arcloom.convert.reader.options import Name, Reading
from arcloom.convert.reader.reader import Reader


def writer_for(
    format: str, projection: Name | None = None, stage: str = "ps", all_columns: bool = False
) -> Callable[[Sentence], str]:
    """The function that gives a sentence's text. A table's rows are made from CoNLL-U."""
    text_of = output_format(format).write
    assert text_of
    if format == "brackets" and projection is not None:
        from arcloom.convert.to_phrases.stages import stage_writer

        unused_options.note_use("projection")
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


def write_edition(
    sentences: Iterable[Sentence], paths: Sequence[str], output: Target, encoding: str | None = None
) -> None:
    """Write TEI. If the sentences are from an XML file among the `paths`, they go into its text."""
    from arcloom.convert.formats.tei.writer import tei_of

    document = tei_of(sentences, paths, encoding)
    with open_output(output, "tei") as stream:
        stream.write(document)


@guarded()
@typed
def write(
    sentences: Sentences,
    output: Target = None,
    format: str | None = None,
    *,
    projection: Name | None = None,
    stage: str = "ps",
    all_columns: bool = False,
) -> int:
    """Write sentences in UTF-8 to a file, all or nothing, or to standard output. Count them.

    By default the `format` is the one that the output's name ends in, or else `conllu`. The output
    may be the file that the sentences come from, but only if none of its sentences is missing.

    `brackets` needs a `projection`, and can stop at its `stage` `ds+` or `ps+`. With
    `all_columns` its leaves also carry lemmas, FEATS and MISC, and comments are kept.

    A word of white space becomes `SpacesAfter` of the word before. A sentence that could not be
    read back, such as one with a tab inside a word, raises `DataError`. Parses of several texts
    get distinct `sent_id`s.
    """
    record = output_format(format, output)
    text_of = writer_for(record.name, projection, stage, all_columns)
    reader = Reader(Reading(projection=projection)).for_output(record.name)
    counted = _Counted(as_one_file(reader.given(sentences)), output)
    if record.kind is Kind.PICTURES:
        from arcloom.convert.drawing.files import save, view_of

        views = itertools.starmap(view_of, enumerate(counted, 1))
        save(views, output, record.name, os.path.basename(output or "Sentences"))
    elif record.kind is Kind.EDITION:
        written = list(map(writable, counted))
        write_edition(written, list(dict.fromkeys(sentence.path for sentence in written)), output)
    elif record.kind is Kind.WORD_TABLE:
        with open_table(output, record.name) as table:
            for _, of_file in itertools.groupby(counted, lambda sentence: sentence.path):
                table.add(None)
                for sentence in of_file:
                    table.add(writable(sentence))
    else:
        with open_output(output, record.name) as stream:
            for sentence in counted:
                stream.write(text_of(writable(sentence)).encode())
    return counted.count


class _Counted:
    """Counts the sentences on their way to an output, and tells the guard if they replace a file
    that has more. A program may have read them long before, and have left some out."""

    def __init__(self, sentences: Iterable[Sentence], output: Target) -> None:
        self._sentences, self._output, self.count = sentences, os.fspath(output or ""), 0

    def __iter__(self) -> Iterator[Sentence]:
        paths = set[str]()
        for sentence in self._sentences:
            self.count += 1
            paths.add(sentence.path)
            yield sentence
        if not os.path.isfile(self._output):
            return
        sources = filter(os.path.isfile, paths)
        is_source = any(os.path.samefile(path, self._output) for path in sources)
        if (is_source or guard.is_input(self._output)) and self.count < self._old_count():
            guard.note_loss()

    def _old_count(self) -> int:
        reader = Reader(check_heads=False, on_invalid=lambda _: None)
        return sum(1 for file in reader.open(self._output) for _ in reader.items.of(file))


@typed
def to_frame(documents: Sentences | Iterable[Match]) -> Any:
    """A pandas frame with a word a row, of `documents`, sentences or files.

    It has the columns of the formats `csv`, `tsv` and `parquet`. `doc_id` is a document's `id`.
    Given the matches of `search`, it has a match a row.
    """
    given: list[Any] = [documents] if isinstance(documents, Document) else list(items_of(documents))
    if given and all(isinstance(item, Match) for item in given):
        return library("pandas", "to_frame").DataFrame([item.row() for item in given])
    if all(isinstance(item, Document) for item in given):
        return frame_of((document.id, document) for document in given)
    files = itertools.groupby(Reader().given(given), lambda sentence: sentence.path)
    return frame_of((None, sentences) for _, sentences in files)
