"""The columns of CoNLL-2012 and OntoNotes, of which the sixth holds the tree in pieces."""

import re
from collections.abc import Iterator
from functools import partial

from arcloom.convert.core.errors import DataError, quoted
from arcloom.convert.core.limits import MAX_WORDS, TOO_MANY_WORDS
from arcloom.convert.core.phrase import Phrase, Tree
from arcloom.convert.core.sentence import BLANK, Word
from arcloom.convert.formats.format import ReaderOptions
from arcloom.convert.formats.treebanks.common import column, comments, located
from arcloom.convert.io.source import Line, Source

_PIECE = re.compile(r"((?:\([^()*]*)*)\*(\)*)")
_DOCUMENT = re.compile(r"#begin document \((.*)\)(?:; part (\S+))?")
_NAMED = ("Frameset", "Sense", "Speaker", "NamedEntity")
_FEWEST_COLUMNS = 6


def read(source: Source, _: ReaderOptions) -> Iterator[Tree | DataError]:
    """Trees, and an error in the place of each bad one."""
    rows, notes = list[Line](), list[str]()
    for number, line in _ending_blank(source):
        if line and line[0] != "#":
            rows += [(number, line)] * (len(rows) <= MAX_WORDS)
            continue
        if rows:
            make = partial(_tree, rows, notes, source.name)
            yield located(make, source.name, rows[0][0], notes)
            rows, notes = [], []
        if document := _DOCUMENT.match(line):
            notes += comments([("newdoc id", "/".join(filter(None, document.groups())))])
        elif line and not line.startswith("#end document"):
            notes.append(line.replace("\t", " "))


def _ending_blank(source: Source) -> Iterator[Line]:
    yield from ((number, line.strip(" \t")) for number, line in source.lines())
    yield 0, ""


def _tree(rows: list[Line], notes: list[str], path: str) -> Tree:
    if len(rows) > MAX_WORDS:
        raise DataError(TOO_MANY_WORDS)
    open_phrases, width = [top := Phrase("")], len(re.split(r"[ \t]+", rows[0][1]))
    for place, (number, line) in enumerate(rows):
        cells = re.split(r"[ \t]+", line)
        if len(cells) != width or width < _FEWEST_COLUMNS:
            cause = f"{len(cells)} columns instead of {max(width, _FEWEST_COLUMNS)}"
            raise DataError(cause, line=number)
        if cells[2] != str(place):
            raise DataError(f"word {place} has the number {quoted(cells[2])}", line=number)
        if not cells[3].strip():
            raise DataError("a word without a form", line=number)
        if not (piece := _PIECE.fullmatch(cells[5])):
            raise DataError(f"{quoted(cells[5])} is no piece of a tree", line=number)
        for label in piece[1].split("(")[1:]:
            open_phrases[-1].children.append(phrase := Phrase(label))
            open_phrases.append(phrase)
        open_phrases[-1].children.append(Phrase(cells[4], word=_word(cells), position=place))
        if len(piece[2]) >= len(open_phrases):
            raise DataError("unbalanced brackets: a ')' too many", line=number)
        del open_phrases[len(open_phrases) - len(piece[2]) :]
    if len(open_phrases) > 1:
        raise DataError(f"unbalanced brackets: the tree lacks {len(open_phrases) - 1} ')'")
    is_chinese = any(node.label in ("IP", "PU", "VV") for node in top.nodes())
    return Tree(top, notes, path, rows[0][0], "ctb" if is_chinese else "ptb")


def _word(cells: list[str]) -> Word:
    """After the named columns, each predicate has one. The last is for coreference."""
    _, _, _, form, tag, _, lemma, *rest = [*cells, "-"] if len(cells) == _FEWEST_COLUMNS else cells
    arguments = [f"Arguments{number}" for number in range(1, len(rest) - len(_NAMED))]
    values = zip([*_NAMED, *arguments, "Coreference"], rest, strict=False)
    misc = column(pair for pair in values if pair[1] not in ("-", "*"))
    return Word(form, BLANK if lemma == "-" != form else lemma, xpos=tag, misc=misc)
