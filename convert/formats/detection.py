"""Recognising a format from the start of a file. Lines vote, so that a bad one does not decide."""

import itertools
import re
from collections.abc import Callable

from arcloom.convert.formats import malttab
from arcloom.convert.formats.conll import declared_columns
from arcloom.convert.formats.rows import is_blank, is_number, split_cells
from arcloom.convert.formats.tagged import find_separator

_SAMPLE_LINES = 100
_XML_START = re.compile(r"<[?!]?[A-Za-z-]")
_CONLL_ROW = re.compile(r'[ \t]*"?[0-9]+([-.][0-9]+)?"?(\t[^\t]*){4}|[ \t]*[0-9]+([ \t]+\S+){7}')
_TREE_LINE = re.compile(r"[ \t]*(\((?![ \t]+[^ \t(]+[ \t]*$|\t)|\)+[ \t]*$)")


def detect_format(sample: str) -> str | None:
    """The name of the format, or None if the text has none that Arcloom reads."""
    if _XML_START.match(sample):
        if re.search(r"<(Sentences?|\w+:include)[\s>]", sample):
            return "gbi"
        if re.search(r"<W\s|<body>\s*<S\s|<text[^>]*>\s*<inf", sample):
            return "syntagrus"
        if re.search(r"(^|>)[ \t]*\(\s*\S*\s*\(", sample, re.MULTILINE):
            return "brackets"
        if sample.startswith("<?xml") and "\t" not in sample:
            return None
    lines = [line for line in sample.split("\n")[:_SAMPLE_LINES] if not is_blank(line)]
    if any(map(declared_columns, lines[:20])):
        return "conllu"
    lines = list(itertools.islice(filter(_is_content, sample.split("\n")), _SAMPLE_LINES))

    def share(test: Callable[[str], object]) -> float:
        return sum(bool(test(line)) for line in lines) / len(lines)

    if not lines:
        return "conllu"
    separator, tagged = find_separator("\n".join(lines))
    if share(_CONLL_ROW.match) >= 0.5 and (tagged < 0.5 or separator != "/"):
        return "conllx" if share(_has_projective_head) > 0.5 else "conllu"
    if tagged > 0.6:
        return "tagged"
    if share(_TREE_LINE.match) > 0.5 or (lines[0].strip()[0] == "(" and share(_ends_tree) > 0.5):
        return "brackets"
    if share(_is_malt_row) >= 0.5:
        return "malttab"
    if share(_is_vertical_row) > 0.5:
        return "vertical"
    return "tagged" if tagged > 0.3 else None


def _is_content(line: str) -> bool:
    if line.startswith(("# ", '"#')) and not is_blank(line):
        return line[0] == "#" and not malttab.is_comment(line)
    return not (is_blank(line) or malttab.is_markup(line) or line.startswith("*x*")) and (
        line[0] != "#" or "\t" in line.rstrip() or bool(re.match(r"#\S*[/_|][A-Z#]", line))
    )


def _ends_tree(line: str) -> bool:
    return line.rstrip().endswith(")") and "\t" not in line.strip()


def _has_projective_head(line: str) -> bool:
    cells = split_cells(line, 10)
    return len(cells) == 8 or (len(cells) == 10 and is_number(cells[8]))


def _is_malt_row(line: str) -> bool:
    cells = malttab.cells_of(line)
    if len(cells) not in (3, 4) or not _is_tag(cells[1], line):
        return False
    return is_number(cells[2]) or (cells[2] == "_" and len(cells) == 4)


def _is_vertical_row(line: str) -> bool:
    cells = malttab.cells_of(line)
    return (len(cells) == 2 or (len(cells) == 3 and "\t" in line)) and _is_tag(cells[1], line)


def _is_tag(cell: str, line: str) -> bool:
    """Between spaces, a run of letters that is not all capitals is more likely a second word."""
    is_wordlike = re.fullmatch(r"[^\W\d_]+[.!?]?", cell) and not (cell.isascii() and cell.isupper())
    return " " not in cell and ("\t" in line or not is_wordlike)
