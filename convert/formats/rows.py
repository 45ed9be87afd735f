"""What the word-a-line formats share: cutting a line into cells, and finishing a sentence."""

import re

from arcloom.convert.core.errors import DataError, quoted
from arcloom.convert.core.limits import MAX_SENTENCE_LINES, MAX_WORDS, TOO_MANY_WORDS
from arcloom.convert.core.sentence import BLANK, Sentence, Word
from arcloom.convert.trees.heads import tree_fault
from arcloom.convert.trees.word_removal import without_space_words

_QUOTED = re.compile(r'"((?:[^"]|"")*)"')
_WIDE_GAP = re.compile(r" *\t *| {2,}")
_GAP = re.compile(r"[ \t]+")
_PADDED_OR_QUOTED = re.compile(r' \t|\t[ \t"]|^[ \t"]|[ \t]$')
_FIGURE = re.compile(r"[0-9.]*")
_EMPTY_CELLS = re.compile(r'(?:\t(?:"")?)+\Z')
_SHEET = re.compile(r'^(?:(?:"")?(?:\t(?:"")?)+|[#<][^\t\n]*\t+|"[#<][^\t\n]*\t*)$', re.MULTILINE)
PADDING = " \t"


def is_blank(line: str) -> bool:
    """Whether a line ends a sentence. A spreadsheet writes such a line as empty cells."""
    return not line or line.isspace() or ("\t" in line and not line.replace('""', "").strip())


def unquoted_line(line: str) -> str:
    """A line of one cell, without the padding and the quotation marks of a spreadsheet."""
    line = _EMPTY_CELLS.sub("", line).strip(PADDING)
    return line[1:].removesuffix('"').replace('""', '"') if line[:1] == '"' else line


def is_from_spreadsheet(sample: str) -> bool:
    """Whether blank lines or comments are padded to whole rows, or quoted."""
    return bool(_SHEET.search(sample))


def split_cells(line: str, width: int, from_sheet: bool = True, text: str = "") -> list[str]:
    """Cut a line at its tabs, or at runs of spaces if only that gives `width` cells.

    Padding, surplus empty cells and a spreadsheet's quotation marks are removed. Unless the file
    is known to come `from_sheet`, a cell such as `","` is a word, and so is any cell in the
    sentence's `text`.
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
    return _unquoted(cells, from_sheet, text)


def _unquoted(cells: list[str], from_sheet: bool, text: str) -> list[str]:
    """A spreadsheet quotes every text cell, or only those with a comma or a quotation mark."""
    matches = [_QUOTED.fullmatch(cell) for cell in cells]
    if all(match or _FIGURE.fullmatch(cell) for match, cell in zip(matches, cells, strict=True)):
        marks = ""
    else:
        marks = '",;' if from_sheet else '"'
    return [
        match[1].replace('""', '"')
        if match and (not marks or (any(mark in match[1] for mark in marks) and cell not in text))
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
        self._range = 0, 0  # the line and the last word of the latest multiword token
        self.started = self.has_space_words = False

    def accepts(self, number: int) -> bool:
        """Note that line `number` belongs to the sentence, and tell whether to read it."""
        self.sentence.line = self.sentence.line or number
        if len(self.sentence.comments) + len(self.sentence.extras) >= MAX_SENTENCE_LINES:
            self.fail(number, f"more than the limit of {MAX_SENTENCE_LINES:,} lines in a sentence")
        if len(self.word_lines) > MAX_WORDS:
            self.fail(self.word_lines[-1], f"{TOO_MANY_WORDS}: are its ends marked?")
        return self.fault is None

    def fail(self, number: int, cause: str) -> None:
        """Record a fault, unless there is one already."""
        self.fault = self.fault or (number, cause)

    def add_word(self, number: int, word: Word) -> None:
        """Take the word of line `number`."""
        self.sentence.words.append(word)
        self.word_lines.append(number)
        self.has_space_words |= word.form.isspace()

    def add_range(self, number: int, cells: list[str]) -> None:
        """Take a multiword token's row, in CoNLL-U's columns."""
        first, _, last = cells[0].partition("-")
        words = len(self.sentence.words)
        if not (is_number(first) and is_number(last) and self._range[1] <= words == int(first) - 1):
            self.fail(number, f"the range {quoted(cells[0])} does not start at the next free word")
        elif int(last) < int(first):
            self.fail(number, f"the range {cells[0]} ends before it starts")
        else:
            self._range = number, int(last)
        self.sentence.extras.append((words, "\t".join(cells)))

    def head(self, cell: str, number: int) -> int | None:
        """Read a HEAD cell."""
        if is_number(whole := cell.removesuffix(".0")):
            return int(whole)
        if cell not in (BLANK, "") and self.check_heads:
            self.fail(number, f"the head {quoted(cell)} is not a word's number")
        return None

    def finish(self) -> Sentence | DataError:
        """The sentence, or what is wrong with it."""
        sentence = self.sentence
        if self.accepts(sentence.line) and not sentence.words:
            self.fail(sentence.line, "a sentence without words")
        if self._range[1] > len(sentence.words):
            cause = f"the range ends at word {self._range[1]}, past the sentence's last word"
            self.fail(self._range[0], cause)
        wants_tree = self.check_heads and self.fault is None
        if wants_tree and (fault := tree_fault([word.head for word in sentence.words])):
            self.fail(self.word_lines[fault[0] - 1], fault[1])
        if self.fault is None and self.has_space_words:
            sentence = without_space_words(sentence)
        if self.fault:
            return DataError(self.fault[1], sentence.path, self.fault[0], sentence.id)
        return sentence
