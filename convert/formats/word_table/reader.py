"""Reading a table of words back, also after pandas or a spreadsheet has saved it again."""

import itertools
import re
from collections.abc import Iterator

from arcloom.convert.core.errors import DataError
from arcloom.convert.core.sentence import Sentence
from arcloom.convert.formats.conll import ConllReader
from arcloom.convert.formats.documents.cells import Record
from arcloom.convert.formats.documents.delimited import Row
from arcloom.convert.formats.documents.layout import Hints
from arcloom.convert.formats.documents.libraries import library
from arcloom.convert.formats.documents.records import records_of
from arcloom.convert.formats.evidence import Evidence
from arcloom.convert.formats.format import ReaderOptions
from arcloom.convert.formats.word_table.rows import (
    CONLLU,
    NAMES,
    OTHER_LINES,
    conllu_lines,
    plain_comments,
    restored,
)
from arcloom.convert.io.source import PARQUET, Source

_NEEDED = NAMES[:12]
_MOST_LINES = 8  # up to the header
_ID, _HEAD = CONLLU.index("id"), CONLLU.index("head")


def is_word_table(evidence: Evidence) -> bool:
    """Whether the file has the columns that Arcloom writes, and the user names no others."""
    source = evidence.source
    if evidence.names_columns or evidence.asks_for_texts:
        return False
    if source.head() != PARQUET:
        lines = source.head().split("\n", _MOST_LINES)[:_MOST_LINES]
        names = (set(re.split(r'[\t,;|"\s]', line.lower())) for line in lines)
        return any(cells.issuperset(_NEEDED) and "#" not in cells for cells in names)
    arrow, parquet = library("pyarrow", "Parquet"), library("pyarrow.parquet", "Parquet")
    try:
        return set(parquet.read_schema(source.whole_file()).names).issuperset(_NEEDED)
    except (arrow.ArrowException, OSError, ValueError):
        return False


def read_word_table(source: Source, options: ReaderOptions) -> Iterator[Sentence | DataError]:
    """The columns about heads, offsets and confidence only repeat what the others say."""
    is_parquet = source.head() == PARQUET
    names, rows, _ = records_of(source, "parquet" if is_parquet else "csv", Hints(True, True))
    if not names:
        return
    names = [name.lower() for name in names]
    if lacking := [name for name in _NEEDED if name not in names]:
        raise source.failure(f"the table has no column {lacking[0]}", line=1)
    places = [names.index(name) for name in (*_NEEDED, OTHER_LINES) if name in names]
    reader, before = ConllReader(source.name, options.check_heads, ""), ""
    for group in _sentences(rows, places):
        if isinstance(group, DataError):
            yield group
            continue
        numbers = [number for number, _ in group]
        table = [cells if is_parquet else list(map(restored, cells)) for _, cells in group]
        doc_id, sent_id, others = *table[0][:2], "".join(table[0][len(_NEEDED) :])
        words = [row[2 : len(_NEEDED)] for row in table]
        for word, place in itertools.product(words, (_ID, _HEAD)):
            word[place] = word[place].removesuffix(".0")
        try:
            if any(re.search("[\t\r\n]", cell) for row in table for cell in row):
                raise ValueError("a cell holds a tab or a line break")
            if any(re.search("[\0\udc80-\udcff]", cell) for row in table for cell in row):
                raise ValueError("a cell holds bytes that are no text")
            if any(_is_emptied(*word[1:3]) for word in words):
                raise ValueError(
                    "a form or lemma is empty. pandas drops words such as NA and null, "
                    "unless it reads with keep_default_na=False"
                )
            lines = conllu_lines(words, others)
        except ValueError as error:
            yield DataError(str(error), source.name, numbers[0], sent_id)
            continue
        located = [(numbers[min(max(at, 0), len(numbers) - 1)], line) for at, line in lines]
        for found in reader.read([*located, (numbers[-1], "")]):
            if isinstance(found, Sentence) and not others:
                found.comments = plain_comments(found, doc_id * (doc_id != before), sent_id)
            yield found
        before = doc_id


def _is_emptied(form: str, lemma: str) -> bool:
    return not form or (not lemma and form.lower().rstrip("s") in ("na", "n/a", "nan", "null"))


def _sentences(
    rows: Iterator[Record | DataError], places: list[int]
) -> Iterator[list[Row] | DataError]:
    """Each one's rows, with only the cells at some places. A bad row spoils its sentence."""
    group, fault = list[Row](), None
    for row in rows:
        if isinstance(row, DataError):
            fault = fault or row
        elif any(row[1].values()):
            cells = [row[1][place] for place in places]
            if group and (cells[:2] != group[0][1][:2] or cells[2] in ("1", "1.0")):
                yield fault or group
                group, fault = [], None
            group.append((row[0], cells))
    if group or fault:
        yield fault or group
