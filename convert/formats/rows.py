"""What the word-a-line formats share: cutting a line into cells, and finishing a sentence."""

import re

from arcloom.convert.errors import DataError, quoted
from arcloom.convert.limits import MAX_SENTENCE_LINES, MAX_WORDS, TOO_MANY_WORDS
from arcloom.convert.sentence import BLANK, Sentence
from arcloom.convert.structure.trees import tree_fault

_QUOTED = re.compile(r'"((?:[^"]|"")*)"')
_WIDE_GAP = re.compile(r" *\t *| {2,}")
_GAP = re.compile(r"[ \t]+")
_PADDED_OR_QUOTED = re.compile(r' \t|\t[ \t"]|^[ \t"]|[ \t]$')
PADDING = " \t"


def is_blank(line: str) -> bool:
    """Whether a line ends a sentence. A spreadsheet writes such a line as empty cells."""
    return not line or line.isspace() or ("\t" in line and not line.replace('""', "").strip())


def split_cells(line: str, width: int) -> list[str]:
    """Cut a line at its tabs, or at runs of spaces if only that gives `width` cells.

    Padding, surplus empty cells and a spreadsheet's quotation marks are removed.
    """
    cells = line.split("\t")
    if len(cells) == width and not _PADDED_OR_QUOTED.search(line):
        return cells
    cells = [cell.strip(" ") for cell in cells]
    while len(cells) > width and cells[-1] in ("", '""'):
        cells.pop()
    if len(cells) > width and not cells[0]:
        cells = [cell.strip(" ") for cell in line.strip(PADDING).split("\t")]
    if len(cells) != width:
        aligned = line.strip(PADDING)
        # Among tabs, a single space is part of its cell.
        gaps = (_WIDE_GAP,) if "\t" in aligned else (_WIDE_GAP, _GAP)
        cuts = [gap.split(aligned) for gap in gaps]
        cells = next((cut for cut in cuts if len(cut) == width), cells if cells[1:] else cuts[-1])
    return _unquoted(cells)


def _unquoted(cells: list[str]) -> list[str]:
    """A spreadsheet quotes every text cell, or only those with a comma or a quotation mark."""
    matches = [_QUOTED.fullmatch(cell) for cell in cells]
    all_quoted = all(match or cell.isdigit() for match, cell in zip(matches, cells, strict=True))
    return [
        match[1].replace('""', '"')
        if match and (all_quoted or '"' in match[1] or "," in match[1])
        else cell
        for match, cell in zip(matches, cells, strict=True)
    ]


def is_number(cell: str) -> bool:
    """Whether a cell is a word's number."""
    return cell.isascii() and cell.isdigit() and len(cell) < 10


class Draft:
    """A sentence while its lines are read. It remembers its first fault and takes no more."""

    def __init__(self, path: str, check_heads: bool) -> None:
        self.sentence = Sentence([], path=path)
        self.check_heads = check_heads
        self.word_lines: list[int] = []
        self.fault: tuple[int, str] | None = None
        self.started = False

    def accepts(self, number: int) -> bool:
        """Note that line `number` belongs to the sentence, and tell whether to read it."""
        self.sentence.line = self.sentence.line or number
        if len(self.sentence.comments) + len(self.sentence.extras) >= MAX_SENTENCE_LINES:
            self.fail(number, f"more than the limit of {MAX_SENTENCE_LINES:,} lines in a sentence")
        if len(self.word_lines) > MAX_WORDS:
            self.fail(self.word_lines[-1], TOO_MANY_WORDS)
        return self.fault is None

    def fail(self, number: int, cause: str) -> None:
        """Record a fault, unless there is one already."""
        self.fault = self.fault or (number, cause)

    def head(self, cell: str, number: int) -> int | None:
        """Read a HEAD cell."""
        if is_number(cell):
            return int(cell)
        if cell not in (BLANK, "") and self.check_heads:
            self.fail(number, f"the head {quoted(cell)} is not a word's number")
        return None

    def finish(self) -> Sentence | DataError:
        """The sentence, or what is wrong with it."""
        sentence = self.sentence
        if self.accepts(sentence.line) and not sentence.words:
            self.fail(sentence.line, "a sentence without words")
        wants_tree = self.check_heads and self.fault is None
        if wants_tree and (fault := tree_fault([word.head for word in sentence.words])):
            self.fail(self.word_lines[fault[0] - 1], fault[1])
        if self.fault:
            return DataError(self.fault[1], sentence.path, self.fault[0], sentence.id)
        return sentence
