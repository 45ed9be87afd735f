"""Telling a file of many texts from prose, and from a table that has a word a row."""

import re

from arcloom.convert.files.source import PARQUET
from arcloom.convert.formats.detection import by_lines
from arcloom.convert.formats.documents import delimited, subtitles
from arcloom.convert.formats.documents.choosing import (
    is_text_name,
    is_title,
    mean_words,
    prose_columns,
)
from arcloom.convert.formats.documents.records import has_header
from arcloom.convert.formats.evidence import Evidence
from arcloom.convert.formats.tables.columns import FORM, header_names

_JSON_LINE = re.compile(r'\s*\{[ \t]*".*\}[ \t]*(\n|\Z)|\s*\{"[^\n]*\Z')
_OUR_JSON = re.compile(r'\s*\{"id": .*?"comments": \[.*"words": \[')
_TABLE_ENDING = re.compile(r"\.[ct]sv(\.(gz|bz2|xz))?\Z", re.IGNORECASE)


def _may_hold_texts(evidence: Evidence) -> bool:
    is_conll = evidence.verdict(by_lines) in ("conllu", "conllx") and "\t_" in evidence.sample
    return not evidence.names_columns and (evidence.asks_for_texts or not is_conll)


def is_parquet(evidence: Evidence) -> bool:
    """By its first bytes."""
    return evidence.sample == PARQUET


def is_subtitles(evidence: Evidence) -> bool:
    """By WebVTT's first word, or by the times of the first cue."""
    return bool(subtitles.START.match(evidence.sample)) and _may_hold_texts(evidence)


def is_json_lines(evidence: Evidence) -> bool:
    """Unless they are the sentences that Arcloom writes."""
    return bool(_JSON_LINE.match(evidence.sample)) and not _OUR_JSON.match(evidence.sample)


def is_tsv(evidence: Evidence) -> bool:
    """Whether it has a text a row, between tabs."""
    return evidence.verdict(_separator) == "\t"


def is_csv(evidence: Evidence) -> bool:
    """Whether it has a text a row, between other separators or alone."""
    return evidence.verdict(_separator) not in (None, "\t")


def _separator(evidence: Evidence) -> str | None:
    sample, name, is_asked = evidence.sample, evidence.source.name, evidence.asks_for_texts
    if not (sample and _may_hold_texts(evidence)) or _OUR_JSON.match(sample):
        return None
    otherwise = evidence.verdict(by_lines)
    is_named = is_asked or bool(_TABLE_ENDING.search(name) or delimited.declared_separator(sample))
    sample = delimited.from_header(sample)[1] if is_named else sample
    has_words = otherwise not in ("text", None) and "\t" in sample.partition("\n")[0]
    for separator in ["\t"] if has_words else delimited.likely_separators(sample):
        rows = delimited.sample_rows(sample, separator)
        if is_asked or _holds_texts(rows, separator, otherwise, is_named):
            return separator
    return None


def _holds_texts(
    rows: list[list[str] | None], separator: str, otherwise: str | None, is_named: bool
) -> bool:
    if not rows or not (first := rows[0]) or (len(first) == 1 and not is_named):
        return False
    fitting = [row for row in rows if row and len(row) == len(first)]
    is_headed = has_header(fitting)
    names, body = (first, fitting[1:]) if is_headed else ([""] * len(first), fitting)
    prose, share = prose_columns(names, body), len(fitting) / len(rows)
    says_text = is_headed and any(map(is_text_name, names))
    if otherwise not in ("text", None):
        # A table of words may also have their sentence, or a gloss, in each row.
        roles = header_names([name.strip() for name in names]) or [] if is_headed else []
        forms = [place for place, role in enumerate(roles) if role == FORM]
        are_words = any(mean_words([row[place] for row in body]) < 1.5 for place in forms)
        is_headed &= all(name[:1].isalpha() for name in names[1:])
        return is_headed and bool(prose) and not are_words and otherwise != "brackets"
    if is_named:
        is_table = is_headed and all(map(is_title, names)) and len(body) > 0
        # Unquoted lines of prose that happen to have as many commas are no table.
        is_prose = not is_headed and all(row[-1][:1] == " " for row in body) and len(first) > 1
        return says_text or is_table or (bool(prose) and share > 0.9 and not is_prose)
    if says_text and all(own == own.strip() and is_title(own) for own in names):
        return bool(prose) and share > 0.8
    is_filled = all(any(row[place].strip() for row in body) for place in range(len(first)))
    is_listing = first[0].endswith(":") or len(body) < 2
    return separator == "\t" and bool(prose) and share == 1 and is_filled and not is_listing
