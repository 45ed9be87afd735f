"""Telling apart the formats that have no mark of their own: CoNLL, tables, brackets, tagged text
and prose. Lines vote, so that a bad one does not decide.

Each format needs evidence that prose does not give, and that a damaged file still does. What has
none is plain text.
"""

import itertools
import re
from collections.abc import Callable, Sequence

from arcloom.convert.core.notation import COLUMNS, declared_columns
from arcloom.convert.formats import tagged
from arcloom.convert.formats.evidence import XML_START, Evidence
from arcloom.convert.formats.markup import tag_in
from arcloom.convert.formats.rows import is_blank, is_number, split_cells
from arcloom.convert.formats.tagger_tables import cells
from arcloom.convert.formats.tagger_tables.delimiters import find_delimiter, sample_with_tabs
from arcloom.convert.formats.tagger_tables.layout import Sample, declared_attributes, is_comment

_SAMPLE_LINES = 100
_JSON_START = re.compile(r'\s*(\[\s*)*\{\s*"|\s*\[\s*\[\s*"')
_NUMBERED = re.compile(r'[ \t]*"?[0-9]+([-.][0-9]+)?"?[ \t]')
_METADATA = re.compile(r'^"?#\s*(sent_id|text|newdoc id)\s*=', re.MULTILINE)
_BRACKETED = re.compile(r"\(\s*([^\s()]*)((?:[ \t]+[^\s()]+){0,2})\s*(?=([()])|\Z)|\)|\s+")
# Punctuation that sticks to a word, or a long run of Chinese or Japanese, shows running text.
_BARE_TOKEN = re.compile(r"[^\w\s]+|&\w+;|[^\s\u3000-\u9fff]*[^\s,;!?\u3000-\u9fff]|\w{1,6}")
_PHRASE_LABEL = re.compile(r"[^a-z]+|.*[-+.:=0-9].*[^.:]")


def _share(items: Sequence[str], test: Callable[[str], object]) -> float:
    return sum(bool(test(item)) for item in items) / max(len(items), 1)


def by_lines(evidence: Evidence) -> str | None:
    """The name of the format; None for XML, JSON or a table that Arcloom cannot read."""
    sample, has_columns = evidence.sample, evidence.names_columns
    if _JSON_START.match(sample) or sample.startswith(("%PDF", "{\\rtf")):
        return None
    if not has_columns and "\t" not in sample and not re.search(r"[^\W_]", sample):
        return "text" if sample.strip("# \n") else "conllu"
    if declared_attributes(sample) or _is_untagged_vertical(evidence):
        return "vertical"
    delimiter = find_delimiter(sample)
    if delimiter != "\t":
        found = _table_format(tabbed := sample_with_tabs(sample, delimiter), has_columns)
        if found in ("conllu", "conllx", "table"):
            return found
        if Sample(tabbed).header:
            return "table"
        if found and not _is_tagged(sample):
            return None
    if found := _table_format(sample, has_columns, needs_tabs=True):
        return found
    if _is_bracketed(sample):
        return "brackets"
    if _is_tagged(sample):
        return "tagged"
    if found := _table_format(sample, has_columns):
        return found
    if has_columns:
        has_parts = _share(sample.split(), re.compile(r".[/_|#].").search) > 0.5
        return "tagged" if has_parts else "table"
    lines = [line for line in sample.split("\n") if not is_blank(line)]
    if all(line.startswith("#") for line in lines) and re.search(
        r"\(\S+\(|^#\s*\S+\s*=|\A\Z", sample
    ):
        return "conllu"
    is_markup = XML_START.match(sample) and re.search(r"</\w+>|/>|\?>", sample)
    return None if is_markup and _share(lines[:3], re.compile(r">\s*$").search) else "text"


def _is_untagged_vertical(evidence: Evidence) -> bool:
    """A bare token on each line, between lines of markup or in a file that is named so."""
    is_named = evidence.ending in (".vrt", ".vert")
    if evidence.names_columns or not (is_named or XML_START.match(evidence.sample)):
        return False
    lines = [line.strip() for line in evidence.sample.split("\n", 4 * _SAMPLE_LINES)[:-1]]
    words = [line for line in lines if line and not tag_in(line)]
    if not words or any(re.search(r"\t|<\w.*>|</", word) for word in words):
        return False
    is_bare = _share(words, _BARE_TOKEN.fullmatch) >= 0.8 and not _is_tagged(evidence.sample)
    is_run = any(a in words and b in words for a, b in itertools.pairwise(lines))
    return is_bare and (is_named or is_run)


def is_running_xml(evidence: Evidence) -> bool:
    """TEI, or other XML with documents or paragraphs of running text."""
    sample = evidence.sample
    if evidence.names_columns or not (XML_START.match(sample) or re.match(r"\s*<!", sample)):
        return False
    if re.search(r"<(\w+:)?(TEI|teiCorpus)[\s>.]", sample):
        return evidence.verdict(by_lines) != "vertical" or "<teiHeader" in sample
    has_units = re.search(r"</(p|doc|para|paragraph)>|<doc[\s>]", sample)
    is_page = re.search(r"(?i)<html[\s>]", sample)
    return bool(has_units) and not is_page and evidence.verdict(by_lines) in (None, "text")


def is_annotated_tei(evidence: Evidence) -> bool:
    """TEI in which most of the text, apart from notes and headings, stands in tokens."""
    if not re.search(r"<(\w+:)?w[\s>]", evidence.sample) or not is_running_xml(evidence):
        return False
    body = re.sub(r"(?s)<!--.*?-->|<(teiHeader|note|head|desc|del)\b.*?</\1>", "", evidence.sample)
    rest, count = re.subn(r"(?s)<((?:\w+:)?(?:w|pc))\b[^<>]*(?<!/)>.*?</\1>", " ", body)
    return count > 4 * len(re.sub(r"<[^<>]*>?", " ", rest).split())


def _table_format(sample: str, has_columns: bool, needs_tabs: bool = False) -> str | None:
    every = sample.split("\n")
    content = (line for line in every if not (is_blank(line) or tag_in(line) or is_comment(line)))
    lines = list(itertools.islice(content, _SAMPLE_LINES))
    if not lines or (needs_tabs and _share(lines, lambda line: "\t" in line.strip()) < 0.5):
        return None
    declared = next(filter(None, map(declared_columns, every[:40])), None)
    is_conll = _share(lines, _is_conll_row) >= 0.3
    if not has_columns:
        if declared and (declared == COLUMNS or "global.columns" in sample):
            return "conllu"
        numbered = _share(lines, _NUMBERED.match) >= 0.5
        if (is_conll or declared) and _has_conll_width(lines):
            is_marked_up = any(map(tag_in, every[:40])) and all(x.endswith("\t_\t_") for x in lines)
            return (
                "conllx" if is_marked_up or _share(lines, _has_projective_head) > 0.5 else "conllu"
            )
        if numbered and _METADATA.search(sample) and not _is_regular(Sample(sample)):
            return "conllu"
    table = Sample(sample)
    if table.header and (needs_tabs or _has_annotation(table, False)):
        return "table"
    if not (is_conll or _has_annotation(table, needs_tabs or "\t" in sample)):
        return None
    if (
        needs_tabs
        and _is_tagged(sample)
        and _share(lines[0].split(), re.compile("[/_|#]").search) == 1
    ):
        return None
    if has_columns or table.width > 4:
        return "table"
    is_malt = table.width > 2 and _share([r[2] for r in table.rows if r[2:]], is_number) >= 0.5
    return (
        "malttab" if is_malt or (table.width == 4 and table.rows[0][2:3] == ["_"]) else "vertical"
    )


def _is_conll_row(line: str) -> bool:
    if not _NUMBERED.match(line):
        return False
    fields = line.split("\t") if line.count("\t") >= 7 else line.split()
    heads = (field.strip(' "') for field in fields[6:8])
    return (
        len(fields) >= 8
        and (line.count("\t") >= 7 or any(h == "_" or is_number(h) for h in heads))
        and ("_" in line or "\t" in line or cells.looks_like_tag(fields[3]))
    )


def _has_conll_width(lines: list[str]) -> bool:
    """Ten columns or eight, or one off, with the heads in their place. Others are tables."""
    rows = [split_cells(line, 10) for line in lines]
    fitting = [row for row in rows if 8 <= len(row) <= 11]
    heads = [row[6].removesuffix(".0") for row in fitting]
    is_placed = _share(heads, lambda cell: cell in ("_", "") or is_number(cell)) >= 0.5
    return len(fitting) >= 0.3 * len(rows) and (is_placed or all(len(row) == 10 for row in fitting))


def _has_projective_head(line: str) -> bool:
    fields = split_cells(line, 10)
    return len(fields) == 8 or (len(fields) == 10 and is_number(fields[8]))


def _is_regular(table: Sample) -> bool:
    return 1 < table.width < 8 and all(len(row) == table.width for row in table.rows)


def _has_annotation(table: Sample, has_tabs: bool) -> bool:
    """Whether the rows have one width, hold words rather than phrases, and have tags or heads."""
    rows = [row for row in table.rows if len(row) == table.width]
    if not rows:
        return False
    if table.width == 1:  # most tags may have been lost
        rows = [row for row in table.rows if len(row) > 1]
        is_many = len(rows) >= 0.25 * len(table.rows)
        return has_tabs and is_many and _share([row[1] for row in rows], cells.is_known_tag) > 0.5
    if len(rows) < 0.5 * len(table.rows):
        return False
    columns = list(zip(*rows, strict=True))
    if any(sum(cell.count(" ") for cell in column) > len(column) for column in columns[:2]):
        return False
    if not has_tabs:
        return any(
            map(_is_plainly_tags, itertools.pairwise(columns), itertools.repeat(table.width))
        )
    if table.width == 2 and _share(columns[0], is_number) == 1 and len(rows) > 1:
        return _share(columns[1], lambda cell: " " not in cell) == 1
    return any(map(_could_be_tags, columns[1:])) or _is_plainly_tags((columns[1], columns[0]), 2)


def _could_be_tags(column: Sequence[str]) -> bool:
    """Between tabs, codes of any kind will do, and so will few distinct values."""
    if _share(column, lambda cell: " " in cell) > 0.3:
        return False
    words = [cell for cell in column if not cells.is_mark(cell)]
    is_repetitive = len(words) > 3 and len(set(words)) <= 0.7 * len(words)
    return not words or is_repetitive or _share(words, _is_code) >= 0.5


def _is_code(cell: str) -> bool:
    is_short = len(cell) <= 4 and not cell.istitle() and cell[-1:] not in ".!?"
    return cells.looks_like_tag(cell) or is_short or bool(re.fullmatch(r"[^a-z]*-[^a-z]*", cell))


def _is_plainly_tags(pair: tuple[Sequence[str], Sequence[str]], width: int) -> bool:
    """Between spaces, a column must leave no doubt: a line of prose has columns too."""
    before, column = pair
    words = [cell for cell in column if not cells.is_mark(cell)]
    is_shouted = _share(before, str.isupper) > 0.5 and len(words) < 20
    if len(column) == 1 and width > 4:
        return False
    if _share(words, lambda cell: cell.isupper() and cells.is_known_tag(cell)) >= 0.6:
        return len(column) > 1 or (
            not is_shouted and (width == 2 or words[0] not in ("IN", "TO", "AS"))
        )
    is_repetitive = len(words) >= 20 and len(set(words)) <= 0.5 * len(set(before))
    is_coded = _share(words, cells.is_capital_code) >= 0.8 and len(words) > 1 and not is_shouted
    return is_coded or (is_repetitive and _share(words, _is_code) >= 0.8)


def _is_bracketed(sample: str) -> bool:
    """Most of the text is brackets with a label and perhaps a word, and the labels are codes."""
    lines = [line.strip() for line in sample.split("\n")[: 4 * _SAMPLE_LINES]]
    text = "\n".join(line for line in lines if not line.startswith(("#", "*x*")))
    text = re.sub(r"</?[A-Za-z][^<>\n]*>", "", text) if text.lstrip()[:1] == "<" else text
    first = re.search(r"^\s*\(", text, re.MULTILINE)
    if not first or (
        text[: first.start()].strip()
        and sample.lstrip()[:1] != "<"
        and first.start() > len(text) / 2
    ):
        return False
    text = text[first.start() :][: 1 << 13]
    found = list(_BRACKETED.finditer(text))
    covered = sum(len("".join(match[0].split())) for match in found) / len("".join(text.split()))
    labels = [match[1] for match in found if match[1]]
    leaves = [match[1] for match in found if match[2] and match[3] == ")"]
    is_nested = any(match[3] == "(" and not match[2] for match in found)
    coded = _share(labels, lambda label: _PHRASE_LABEL.fullmatch(label) and not label.isdigit())
    is_known = _share(leaves, lambda label: label.isupper() and cells.is_known_tag(label)) > 0.5
    if is_nested:
        return (
            covered >= 0.6
            and bool(labels)
            and (coded >= 0.4 or (len(leaves) >= 3 and covered > 0.9))
        )
    return covered >= 0.9 and is_known


def _is_tagged(sample: str) -> bool:
    lines = [line for line in tagged.token_lines(sample) if line]
    tokens = [token for line in lines for token in line]
    separator = tagged.find_separator(tokens)

    def parts(token: str) -> list[str]:
        if token.rfind(separator, 0, -1) <= 0 or ("://" in token and not token[-1].isupper()):
            return []
        return token.split(separator)

    def is_known(token: str) -> bool:
        other_pieces = parts(token)
        tags = [tag for tag in other_pieces[1:][-3:] if cells.is_known_tag(tag)]
        is_word = bool(other_pieces) and not (
            other_pieces[0].isupper() and len(other_pieces[0]) > 1
        )
        return any(tag.isupper() and is_word for tag in tags) or bool(
            other_pieces and cells.is_mark(token) and len(token) > 2 and other_pieces[0]
        )

    having = [token for token in tokens if parts(token)]
    if not having:
        return False
    # A damaged file still has lines in which half the tokens have a well-known tag.
    sound = [line for line in lines if _share(line, is_known) >= 0.5]
    if any(not cells.is_mark(token) for line in sound for token in line if is_known(token)):
        count = sum(map(len, sound))
        if count >= 0.2 * len(tokens) or (sound[0] is lines[0] and len(sound[0]) >= 3):
            return True
    if len(having) < 0.7 * len(tokens):
        return False
    rows = [pieces for token in having if not cells.is_mark("".join(pieces := parts(token)))]
    tags = [
        row[-1] if len(row) == 2 or not cells.looks_like_tag(row[1]) else row[1] for row in rows
    ]
    if _share(tags, cells.is_capital_code) >= 0.7:
        is_shouted = _share([row[0] for row in rows], str.isupper) > 0.6
        return (
            not is_shouted
            or _share(tags, cells.is_known_tag) > 0.7
            or len(set(tags)) < 0.5 * len(tags)
        )
    has_stop = any(cells.is_mark(parts(token)[0]) for token in having)
    is_repetitive = len(tags) >= 8 and len(set(tags)) <= 0.6 * len(tags)
    is_coded = len(tags) > 1 and _share(tags, cells.looks_like_tag) >= 0.7
    is_plain = _share(tags, re.compile(r"[-\w:+$]{1,30}").fullmatch) >= 0.9
    return is_plain and (has_stop or is_repetitive or is_coded)
