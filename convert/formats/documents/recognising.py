"""Telling a file of many texts from prose, and from a table that has a word a row."""

import re

from arcloom.convert.files.source import PARQUET
from arcloom.convert.formats.documents import delimited, subtitles
from arcloom.convert.formats.documents.choosing import (
    is_text_name,
    is_title,
    mean_words,
    prose_columns,
)
from arcloom.convert.formats.documents.records import has_header
from arcloom.convert.formats.tables.columns import FORM, header_names

_JSON_LINE = re.compile(r'\s*\{[ \t]*".*\}[ \t]*(\n|\Z)|\s*\{"[^\n]*\Z')
_OUR_JSON = re.compile(r'\s*\{"id": .*?"comments": \[.*"words": \[')
_TABLE_ENDING = re.compile(r"\.[ct]sv(\.(gz|bz2|xz))?\Z", re.IGNORECASE)


def document_format(sample: str, name: str, otherwise: str | None, is_asked: bool) -> str | None:
    """The format, if the file holds documents. `otherwise` is what else it would be read as.
    The user `is_asked` for documents by naming a column."""
    if sample == PARQUET:
        return "parquet"
    if subtitles.START.match(sample):
        return "subtitles"
    if _JSON_LINE.match(sample):
        return None if _OUR_JSON.match(sample) else "jsonl"
    is_named = is_asked or bool(_TABLE_ENDING.search(name) or delimited.declared_separator(sample))
    if otherwise in ("gbi", "syntagrus") or not sample:
        return None
    sample = delimited.from_header(sample)[1] if is_named else sample
    has_words = otherwise not in ("text", None) and "\t" in sample.partition("\n")[0]
    for separator in ["\t"] if has_words else delimited.likely_separators(sample):
        rows = delimited.sample_rows(sample, separator)
        if is_asked or _holds_texts(rows, separator, otherwise, is_named):
            return "tsv" if separator == "\t" else "csv"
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
