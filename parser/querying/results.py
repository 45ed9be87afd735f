"""Writing what a search has found to a file: a table, the sentences, or their trees."""

import codecs
import csv
import io
import itertools
from collections.abc import Iterable, Iterator, Sequence

from arcloom.convert.drawing.browsing import View
from arcloom.convert.drawing.saving import save
from arcloom.convert.errors import UsageError
from arcloom.convert.files.output import ending_of, is_picture, open_output
from arcloom.convert.formats.documents.libraries import library
from arcloom.convert.formats.words.spreadsheets import disarmed
from arcloom.convert.match import Match, row_names
from arcloom.convert.sentence import Sentence
from arcloom.convert.writing import write
from arcloom.parser.querying.searching import Search

TABLES = (".csv", ".tsv", ".parquet")
_ROWS_AT_ONCE = 5000


def check_output(output: str, is_table: bool) -> None:
    """Refuse a name that does not tell what to write."""
    if ending_of(output) not in TABLES and (
        is_table or not (is_picture(output) or ending_of(output) == ".conllu")
    ):
        others = "" if is_table else "; .conllu for the sentences; or .html for their trees"
        raise UsageError(f"name the output .csv, .tsv or .parquet for a table{others}")


def write_matches(search: Search, matches: Iterable[Match], output: str, title: str) -> None:
    """The output's ending says how."""
    if ending_of(output) in TABLES:
        rows = (list(match.row().values()) for match in matches)
        write_table(row_names(search.nodes, search.edges), rows, output)
    elif is_picture(output):
        save(_views(matches), output, title)
    else:
        write(_sentences(matches), output)


def _by_sentence(matches: Iterable[Match]) -> Iterator[list[Match]]:
    group: list[Match] = []
    for match in matches:
        if group and match.sentence is not group[0].sentence:
            yield group
            group = []
        group.append(match)
    yield from [group] if group else []


def _sentences(matches: Iterable[Match]) -> Iterator[Sentence]:
    return (own[0].sentence for own in _by_sentence(matches))


def _views(matches: Iterable[Match]) -> Iterator[View]:
    for number, own in enumerate(_by_sentence(matches), 1):
        lit = frozenset(word.id for match in own for word in match.nodes.values() if word.id)
        yield View(own[0].sentence, own[0].sentence.id or f"Sentence {number}", lit=lit)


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
                    [disarmed(own) if isinstance(own, str) else own for own in row] for row in group
                )
                stream.write(text.getvalue().encode())
            return
        arrow, first = library("pyarrow", "Parquet"), next(groups, [])
        kinds = {int: arrow.int64(), float: arrow.float64()}
        sample = first[0] if first else names
        schema = arrow.schema(
            [
                (n, kinds.get(type(own), arrow.string()))
                for n, own in zip(names, sample, strict=True)
            ]
        )
        with library("pyarrow.parquet", "Parquet").ParquetWriter(stream, schema) as writer:
            for group in filter(None, itertools.chain([first], groups)):
                writer.write_table(
                    arrow.table([*map(list, zip(*group, strict=True))], schema=schema)
                )
