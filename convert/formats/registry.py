"""The formats by name."""

from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple, Protocol

from arcloom.convert.errors import DataError, log
from arcloom.convert.files.inputs import Include
from arcloom.convert.files.source import Line, Source
from arcloom.convert.formats import brackets, conll, malttab, records, tagged, tokens
from arcloom.convert.formats.markup import Structure
from arcloom.convert.formats.tables.columns import Columns
from arcloom.convert.formats.tables.delimiters import find_delimiter, sample_with_tabs, with_tabs
from arcloom.convert.formats.tables.inference import DoubtError
from arcloom.convert.formats.tables.layout import Sample
from arcloom.convert.formats.tables.reader import TableReader
from arcloom.convert.formats.words.reading import read_word_table
from arcloom.convert.sentence import Sentence
from arcloom.convert.structure.phrase import Tree

Item = Sentence | Tree | Include | DataError


# Formats whose words a model has yet to find.
DOCUMENTS = ("csv", "tsv", "jsonl", "parquet", "subtitles")
PLAIN_TEXT = ("text", "lines", *DOCUMENTS)
# What Arcloom writes with a word a row; and the name under which all three are read back.
WORD_TABLES, WORD_TABLE = ("csv", "tsv", "parquet"), "word-table"
TABLES = ("malttab", "vertical", "table")


class Wishes(NamedTuple):
    """Whether bad heads are errors, whether bracketed leaves may have lemmas, and the columns
    that the user has named. `said` collects how layouts were read, so that each is said once."""

    check_heads: bool
    lemmas: bool
    columns: Columns | None
    said: set[str]


class LineReader(Protocol):
    """The reader of one file, which can also be given runs of lines that end with a sentence."""

    structure: Structure

    def read(self, lines: Iterable[Line]) -> Iterator[Sentence | DataError]:
        """Sentences, and an error in the place of each bad one."""


def line_reader(source: Source, format: str, wishes: Wishes) -> LineReader:
    """The reader for CoNLL, a table or tagged text, once the layout is known and announced."""
    sample = source.head()
    if format != "tagged":
        sample = sample_with_tabs(sample, find_delimiter(sample))
    if format in ("conllu", "conllx") and not wishes.columns:
        kind = conll.ConllReader if format == "conllu" else conll.ConllXReader
        return kind(source.name, wishes.check_heads, sample)
    try:
        if format == "tagged":
            dialect = tagged.find_dialect(sample, wishes.columns)
            _announce(source, str(dialect), dialect.is_usual, wishes)
            return tagged.TaggedReader(source.name, dialect, Structure(sample))
        layout = Sample(sample).layout(wishes.columns)
    except DoubtError as doubt:
        cause = f"{doubt}: name all columns with --columns, as in --columns form,lemma,xpos,_"
        raise source.failure(cause, line=1) from None
    _announce(source, f"the columns {layout}", layout.is_usual, wishes)
    return TableReader(source.name, layout, Structure(sample), wishes.check_heads)


def _announce(source: Source, layout: str, is_usual: bool, wishes: Wishes) -> None:
    if not (is_usual or wishes.columns or layout in wishes.said):
        wishes.said.add(layout)
        log.info("%s: read as %s. --columns overrides this.", source.name, layout)


def _by_lines(format: str) -> Callable[[Source, Wishes], Iterator[Item]]:
    def read(source: Source, wishes: Wishes) -> Iterator[Item]:
        delimiter = "\t" if format == "tagged" else find_delimiter(source.head())
        yield from line_reader(source, format, wishes).read(with_tabs(source.lines(), delimiter))

    return read


def _read_brackets(source: Source, wishes: Wishes) -> Iterator[Item]:
    lemmas = wishes.lemmas or (not wishes.check_heads and brackets.has_lemmas(source.head()))
    return brackets.read_brackets(source.lines(), source.name, lemmas)


def _refuse_text(source: Source, _: Wishes) -> Iterator[Item]:
    if source.head():
        yield source.failure(
            "the text has no tags, nor yet any words: `arcloom parse` finds both. If it is "
            "tokenised or tagged, name its format with --from",
            line=1,
        )


def _read_word_table(source: Source, wishes: Wishes) -> Iterator[Item]:
    return read_word_table(source, wishes.check_heads)


# The XML readers are imported on use: lxml would slow every start-up.
def _read_gbi(source: Source, _: Wishes) -> Iterator[Item]:
    from arcloom.convert.formats.gbi import read_gbi

    return read_gbi(source)


def _read_syntagrus(source: Source, _: Wishes) -> Iterator[Item]:
    from arcloom.convert.formats.syntagrus import read_syntagrus

    return read_syntagrus(source)


READERS: dict[str, Callable[[Source, Wishes], Iterator[Item]]] = {
    **dict.fromkeys(PLAIN_TEXT, _refuse_text),
    "tokens": lambda s, _: tokens.read_tokens(s.lines(), s.name),
    **{name: _by_lines(name) for name in ("tagged", "conllu", "conllx", *TABLES)},
    WORD_TABLE: _read_word_table,
    "brackets": _read_brackets,
    "gbi": _read_gbi,
    "syntagrus": _read_syntagrus,
}
WRITERS: dict[str, Callable[[Sentence], str]] = {
    "conllu": conll.to_conllu,
    "conllx": conll.to_conllx,
    "malttab": malttab.to_malttab,
    "brackets": brackets.to_brackets,
    "triples": records.to_triples,
    "jsonl": records.to_jsonl,
}
OUTPUT_FORMATS = (*WRITERS, *WORD_TABLES)
