"""Telling a file of many texts from prose, and from a table that has a word a row."""

import re

from arcloom.convert.formats.detection import by_lines
from arcloom.convert.formats.documents import subtitles
from arcloom.convert.formats.documents.delimited import declared_separator
from arcloom.convert.formats.documents.layout import Hints, Layout, layouts, table_start
from arcloom.convert.formats.documents.text_column import (
    is_text_name,
    is_title,
    mean_words,
    prose_columns,
)
from arcloom.convert.formats.evidence import Evidence
from arcloom.convert.formats.tagger_tables.columns import FORM, header_names
from arcloom.convert.io.source import PARQUET

_JSON_LINE = re.compile(r'\s*\{[ \t]*".*\}[ \t]*(\n|\Z)|\s*\{"[^\n]*\Z')
_OUR_JSON = re.compile(r'\s*\{"id": .*?"comments": \[.*"words": \[')
_VOTING_LINES, _SENTENCE_WORDS = 50, 4


def _may_hold_texts(evidence: Evidence) -> bool:
    is_conll = evidence.verdict(by_lines) in ("conllu", "conllx")
    is_conll &= bool(re.search(r"\t_(\s|\Z)", evidence.sample))
    return not evidence.names_columns and (evidence.asks_for_texts or not is_conll)


def is_parquet(evidence: Evidence) -> bool:
    """By its first bytes."""
    return evidence.sample == PARQUET


def is_subtitles(evidence: Evidence) -> bool:
    """By WebVTT's first word, or by the times of the first cue."""
    return bool(subtitles.START.match(evidence.sample)) and _may_hold_texts(evidence)


def is_json_lines(evidence: Evidence) -> bool:
    """By the first line, or by most. The sentences that Arcloom writes do not count."""
    sample = evidence.sample
    if "{" not in sample or _OUR_JSON.match(sample):
        return False
    lines = [line for line in sample.split("\n", _VOTING_LINES)[:_VOTING_LINES] if line.strip()]
    votes = [
        bool(_JSON_LINE.match(line)) for line in lines if not line.startswith(("#", "//", "```"))
    ]
    return bool(_JSON_LINE.match(sample)) or 2 * sum(votes) >= max(len(votes), 1)


def is_tsv(evidence: Evidence) -> bool:
    """Whether it has a text a row, between tabs."""
    return evidence.verdict(_separator) == "\t"


def is_csv(evidence: Evidence) -> bool:
    """Whether it has a text a row, between other separators or alone."""
    return evidence.verdict(_separator) not in (None, "\t")


def _separator(evidence: Evidence) -> str | None:
    sample, is_asked = evidence.sample, evidence.asks_for_texts
    if not (sample and _may_hold_texts(evidence)) or _OUR_JSON.match(sample):
        return None
    otherwise, first = evidence.verdict(by_lines), sample.partition("\n")[0]
    is_named = is_asked or evidence.ending in (".csv", ".tsv") or bool(declared_separator(sample))
    if not (is_named or re.search("[\t;,|]", first)):
        return None
    if is_named or any(is_text_name(cell.strip('"')) for cell in re.split("[\t;,|]", first)):
        sample = table_start(evidence.source)
    has_words = otherwise not in ("text", None)
    for layout in layouts(
        sample, "\t" if has_words and "\t" in first else "\t;,|", Hints(), is_named
    ):
        if is_asked or (
            _has_no_words(layout, otherwise) if has_words else _holds_texts(layout, is_named)
        ):
            return layout.dialect.separator
    return None


def _has_no_words(layout: Layout, otherwise: str | None) -> bool:
    """Of a file that could be read as words, which may have their sentence beside them."""
    names, body = layout.names, layout.body
    prose = prose_columns(names, body)
    if not prose or otherwise == "brackets" or (len(names) == 1 and not layout.has_header):
        return False
    roles = header_names(names) or [] if layout.has_header else []
    forms = [place for place, role in enumerate(roles) if role == FORM]
    if any(mean_words([row[place] for row in body]) < 1.5 for place in forms):
        return False
    if any(map(is_text_name, names)) or all(name[:1].isalpha() for name in names[1:] or [""]):
        return True
    return otherwise != "tagged" and any(
        size >= _SENTENCE_WORDS
        and (layout.has_header or len({row[place] for row in body}) > 0.8 * len(body))
        for place, size in prose.items()
    )


def _holds_texts(layout: Layout, is_named: bool) -> bool:
    names, body, share = layout.names, layout.body, layout.share
    prose, says_text = prose_columns(names, body), any(map(is_text_name, names))
    if is_named:
        return says_text or bool(prose) or (layout.has_header and all(map(is_title, names)))
    if len(names) == 1:
        return False
    if says_text and all(cell == cell.strip() and is_title(cell) for cell in layout.first):
        return bool(prose) and share > 0.8
    is_filled = all(any(row[place].strip() for row in body) for place in range(len(names)))
    is_listing = layout.first[0].endswith(":") or len(body) < 2
    is_tabbed = layout.dialect.separator == "\t"
    return is_tabbed and bool(prose) and share == 1 and is_filled and not is_listing
