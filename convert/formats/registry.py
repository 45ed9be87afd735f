"""The record of each format."""

from collections.abc import Callable, Iterator
from functools import partial

from arcloom.convert.core.notation import to_conllu
from arcloom.convert.formats import (
    bracket_writer,
    brackets,
    conll,
    json_and_triples,
    lines,
    malttab,
    tokens,
)
from arcloom.convert.formats.detection import by_lines, is_annotated_tei, is_running_xml
from arcloom.convert.formats.documents import detection, subtitles, texts
from arcloom.convert.formats.evidence import Evidence
from arcloom.convert.formats.format import Format, Item, Kind, ReaderOptions, deferred
from arcloom.convert.formats.treebanks import detection as treebanks
from arcloom.convert.formats.word_table.reader import is_word_table, read_word_table
from arcloom.convert.io.source import Source

_EVERYTHING = ("enhanced", "offsets", "confidence")
_COLUMNS = ("columns",)


def _voted(name: str) -> Callable[[Evidence], bool]:
    return lambda evidence: evidence.verdict(by_lines) == name


def _refuse_text(source: Source, _: ReaderOptions) -> Iterator[Item]:
    if source.head():
        yield source.failure(
            "the text has no tags, nor yet any words: `arcloom parse` finds both. If it is "
            "tokenised or tagged, name its format with --from",
            line=1,
        )


def _table_of_texts(name: str, recognise: Callable[[Evidence], object], *endings: str) -> Format:
    reader = partial(texts.texts_of, name)
    return Format(
        name, Kind.DOCUMENTS, endings, recognise, _refuse_text, texts=reader, has_columns=True
    )


def _table_of_words(name: str, *endings: str, shows: tuple[str, ...] = _EVERYTHING) -> Format:
    return Format(name, Kind.WORD_TABLE, endings, write=to_conllu, keeps_comments=True, shows=shows)


def _pictures(name: str, *endings: str) -> Format:
    return Format(
        name, Kind.PICTURES, endings, write=to_conllu, needs_heads=True, shows=("confidence",)
    )


def _tabular(name: str, table: lines.Tabular, *endings: str) -> partial[Format]:
    recognise = _voted(name)
    return partial(Format, name, Kind.SENTENCES, endings, recognise, table.read, table.line_reader)


def _treebank(name: str, kind: Kind, *endings: str) -> partial[Format]:
    recognise, read = getattr(treebanks, f"is_{name}"), deferred(f"treebanks.{name}", "read")
    return partial(Format, name, kind, endings, recognise, read, lacks_ids=True)


WORD_TABLE = Format("word-table", Kind.WORD_TABLE, (), is_word_table, read_word_table)
# The first that recognises a file gets it. A name may stand for one format as input, and for
# another as output.
FORMATS = (
    WORD_TABLE,
    Format(
        "gbi",
        Kind.PHRASES,
        recognise=lambda evidence: evidence.is_xml_with(
            r"<(Sentences|Trees?|Node|\w+:include)[\s>]"
        ),
        read=deferred("gbi", "read_gbi"),
        lacks_ids=True,
    ),
    Format(
        "syntagrus",
        Kind.SENTENCES,
        recognise=lambda evidence: evidence.is_xml_with(r"<W\s|<body>\s*<S\s|<text[^>]*>\s*<inf"),
        read=deferred("syntagrus", "read_syntagrus"),
        lacks_ids=True,
    ),
    _treebank("perseus", Kind.SENTENCES)(),
    _treebank("proiel", Kind.SENTENCES)(),
    _treebank("tiger", Kind.PHRASES)(),
    _treebank("alpino", Kind.PHRASES)(),
    _treebank("ssf", Kind.SENTENCES, ".ssf")(),
    _treebank("export", Kind.PHRASES, ".export")(),
    _treebank("cabocha", Kind.SENTENCES, ".cabocha")(own_options=("bunsetsu",)),
    _treebank("knp", Kind.SENTENCES, ".knp")(own_options=("bunsetsu",)),
    _treebank("conll2012", Kind.PHRASES)(),
    _treebank("icepahc", Kind.PHRASES)(),
    _treebank("discbracket", Kind.PHRASES, ".dbr", ".discbracket")(
        write=bracket_writer.to_discbracket, needs_heads=True
    ),
    Format(
        "tei", Kind.SENTENCES, (), is_annotated_tei, deferred("tei.reader", "read"), lacks_ids=True
    ),
    Format(
        "xml",
        Kind.DOCUMENTS,
        (),
        is_running_xml,
        _refuse_text,
        texts=deferred("tei.paragraphs", "texts_of"),
    ),
    _table_of_texts("parquet", detection.is_parquet, ".parquet"),
    Format(
        "subtitles",
        Kind.DOCUMENTS,
        (".srt", ".vtt"),
        detection.is_subtitles,
        _refuse_text,
        texts=subtitles.texts_of,
    ),
    _table_of_texts("jsonl", detection.is_json_lines, ".jsonl", ".ndjson"),
    _table_of_texts("tsv", detection.is_tsv, ".tsv"),
    _table_of_texts("csv", detection.is_csv, ".csv"),
    _tabular("conllu", lines.Tabular(conll.ConllReader), ".conllu")(
        write=to_conllu, keeps_comments=True, shows=_EVERYTHING
    ),
    _tabular("conllx", lines.Tabular(conll.ConllXReader), ".conllx")(write=conll.to_conllx),
    _tabular("malttab", lines.Tabular(), ".tab", ".malt")(
        write=malttab.to_malttab, own_options=_COLUMNS
    ),
    _tabular("vertical", lines.Tabular(), ".vrt", ".vert")(own_options=_COLUMNS),
    _tabular("table", lines.Tabular())(own_options=_COLUMNS),
    Format(
        "tagged",
        Kind.SENTENCES,
        (),
        _voted("tagged"),
        lines.read_tagged,
        lines.tagged_reader,
        own_options=_COLUMNS,
    ),
    Format(
        "brackets",
        Kind.PHRASES,
        (".mrg", ".ptb"),
        _voted("brackets"),
        brackets.read_file,
        lacks_ids=True,
        write=bracket_writer.to_brackets,
        own_options=("projection",),
        needs_heads=True,
    ),
    Format("tokens", Kind.SENTENCES, read=tokens.read_tokens, lacks_ids=True),
    Format("text", Kind.PROSE, (), _voted("text"), _refuse_text),
    Format("lines", Kind.PROSE, read=_refuse_text),
    Format(
        "triples",
        Kind.SENTENCES,
        (".triples",),
        write=json_and_triples.to_triples,
        needs_heads=True,
    ),
    Format(
        "jsonl",
        Kind.SENTENCES,
        (".jsonl", ".ndjson", ".json"),
        write=json_and_triples.to_jsonl,
        keeps_comments=True,
        shows=_EVERYTHING,
    ),
    _table_of_words("csv", ".csv"),
    _table_of_words("tsv", ".tsv"),
    _table_of_words("vertical", ".vrt", ".vert", shows=("offsets", "confidence")),
    _table_of_words("parquet", ".parquet"),
    Format("tei", Kind.EDITION, (".xml", ".tei"), write=to_conllu, keeps_comments=True),
    _pictures("html", ".html", ".htm"),
    _pictures("svg", ".svg"),
    _pictures("tex", ".tex"),
)
INPUTS = {format.name: format for format in FORMATS if format.read}
OUTPUTS = {format.name: format for format in FORMATS if format.write}
