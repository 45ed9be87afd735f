"""Writing what a search has found to a file: a table, the sentences, or their trees."""

import codecs
import csv
import io
import itertools
from collections.abc import Iterable, Iterator, Sequence

from arcloom.convert.core.errors import UsageError
from arcloom.convert.core.match import Match, row_names
from arcloom.convert.core.sentence import Sentence
from arcloom.convert.core.units import Place, Units, as_subset
from arcloom.convert.drawing.browser import View
from arcloom.convert.drawing.files import save
from arcloom.convert.formats.documents.libraries import library
from arcloom.convert.formats.output_format import output_format
from arcloom.convert.formats.word_table.rows import disarmed
from arcloom.convert.io.inputs import has_several_files, title_of
from arcloom.convert.io.output import check_writable, ending_of, open_output
from arcloom.convert.tools.write import write
from arcloom.parser.corpus_search.search import Hits, Search

TABLES = (".csv", ".tsv", ".parquet")
_PICTURES = (".html", ".htm", ".svg", ".tex")
_ROWS_AT_ONCE = 5000


def check_output(output: str, is_table: bool) -> None:
    """Refuse a name that does not tell what to write."""
    ending = ending_of(output)
    if ending not in TABLES and (is_table or ending not in (".conllu", *_PICTURES)):
        others = "" if is_table else "; .conllu for the sentences; or .html for their trees"
        raise UsageError(f"name the output .csv, .tsv or .parquet for a table{others}")
    check_writable(output)


def write_matches(search: Search, found: Iterable[Hits], output: str, names: list[str]) -> None:
    """Write the matches in the inputs with some `names`. The output's ending says how."""
    if ending_of(output) in TABLES:
        rows = (list(match.row().values()) for hits in found for match in search.matches(hits))
        write_table(row_names(search.nodes, search.edges), rows, output)
    elif ending_of(output) in _PICTURES:
        title, about = f"Matches in {title_of(names)}", {"Request": search.text.content}
        views = _views(_placed_matches(search, found))
        save(views, output, output_format(None, output).name, title, about)
    else:
        write(as_subset(_placed_sentences(found, has_several_files(names))), output)


def _placed_sentences(found: Iterable[Hits], names_files: bool) -> Iterator[tuple[Sentence, Place]]:
    units, of_batch = Units(), list[Place]()
    for hits in found:
        batch = hits.batch
        if hits.is_new:
            if hits.file is not None:
                units.open_file(hits.file, names_files)
            of_batch = [units.place_of(batch.comments(n)) for n in range(batch.count)]
        for number in dict.fromkeys(hits.rows[:, 0].tolist()):
            yield batch.sentence(number), of_batch[number]


def _placed_matches(search: Search, found: Iterable[Hits]) -> Iterator[tuple[str, int, Match]]:
    """Each after its file, and the number of its sentence there."""
    file, before, count = "", 0, 0
    for hits in found:
        if hits.is_new:
            file, before = (file, before + count) if hits.file is None else (hits.file, 0)
            count = hits.batch.count
        for number, match in zip(hits.rows[:, 0].tolist(), search.matches(hits), strict=True):
            yield file, before + number + 1, match


def _views(placed: Iterable[tuple[str, int, Match]]) -> Iterator[View]:
    for (file, number), group in itertools.groupby(placed, lambda item: item[:2]):
        matches = [match for _, _, match in group]
        sentence, count = matches[0].sentence, len(matches)
        lit = {word.id for match in matches for word in match.nodes.values() if word.id}
        title = f"{file}, {sentence.id or f'sentence {number}'}: {count} match{'es' * (count > 1)}"
        yield View(sentence, title, lit=lit, matches=count)


def write_table(names: Sequence[object], rows: Iterable[Sequence[object]], output: str) -> None:
    """As CSV, TSV or Parquet, by the output's ending."""
    ending, remaining = ending_of(output), iter(rows)
    groups = iter(lambda: list(itertools.islice(remaining, _ROWS_AT_ONCE)), [])
    with open_output(output) as stream:
        if ending != ".parquet":
            stream.write(codecs.BOM_UTF8 * (ending == ".csv"))
            for group in itertools.chain([[names]], groups):
                text, style = io.StringIO(), (",", "\r\n") if ending == ".csv" else ("\t", "\n")
                csv.writer(text, delimiter=style[0], lineterminator=style[1]).writerows(
                    [disarmed(cell) if isinstance(cell, str) else cell for cell in row]
                    for row in group
                )
                stream.write(text.getvalue().encode())
            return
        arrow, first = library("pyarrow", "Parquet"), next(groups, [])
        kinds = {int: arrow.int64(), float: arrow.float64()}
        sample = first[0] if first else names
        schema = arrow.schema(
            [
                (n, kinds.get(type(cell), arrow.string()))
                for n, cell in zip(names, sample, strict=True)
            ]
        )
        with library("pyarrow.parquet", "Parquet").ParquetWriter(stream, schema) as writer:
            for group in filter(None, itertools.chain([first], groups)):
                writer.write_table(
                    arrow.table([*map(list, zip(*group, strict=True))], schema=schema)
                )
