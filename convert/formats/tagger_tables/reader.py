"""Reading a table of any layout: Malt-TAB, vertical text, CoNLL-2000 to 2009, data frames."""

from collections.abc import Iterable, Iterator

from arcloom.convert.core.errors import DataError, quoted
from arcloom.convert.core.sentence import BLANK, Sentence, Word, place_tags, with_attribute
from arcloom.convert.formats.markup import Structure, tag_in, unescaped
from arcloom.convert.formats.rows import Draft, is_blank, split_cells, unquoted_line
from arcloom.convert.formats.tagger_tables.cells import number_in
from arcloom.convert.formats.tagger_tables.columns import (
    DEPREL,
    FORM,
    HEAD,
    ID,
    LEMMA,
    SENTENCE,
    TAG,
    UPOS,
    XPOS,
    WordMaker,
)
from arcloom.convert.formats.tagger_tables.inference import ARGUMENT
from arcloom.convert.formats.tagger_tables.layout import (
    DOCUMENT_START,
    Layout,
    cells_of,
    is_comment,
)
from arcloom.convert.io.source import Line

# What may still follow the mark that ends a sentence.
CLOSERS = frozenset([*")]}»”’", "''", "-RRB-"])
Finished = Iterator[Sentence | DataError]


def closes(form: str, words: list[Word]) -> bool:
    """Whether a word closes a bracket or a quotation that stands among the words before it."""
    return form in CLOSERS or (form == '"' and sum(word.form == '"' for word in words) % 2 == 1)


class TableReader:
    """Reads the lines of one file, at once or in runs that end with a sentence."""

    def __init__(self, path: str, layout: Layout, structure: Structure, check_heads: bool) -> None:
        self.layout, self.structure = layout, structure
        self._path, self._check_heads = path, check_heads and HEAD in layout.columns
        self._has_arguments = layout.columns[-1] == ARGUMENT
        self._columns = layout.columns[: -3 if self._has_arguments else None]
        self._place = {name: place for place, name in enumerate(self._columns)}
        self._maker = WordMaker(self._columns)
        self._draft = Draft(path, self._check_heads)
        self._ids: list[int | None] = []
        self._name, self._is_stopped = "", False

    def read(self, lines: Iterable[Line]) -> Finished:
        """Sentences, and an error in the place of each bad one."""
        for number, line in lines:
            if is_blank(line):
                if not self.structure.is_inside:
                    yield from self._finish()
            elif tag := tag_in(line):
                if self.structure.ends_sentence(tag, self._draft, bool(self.layout.final_tag)):
                    yield from self._finish()
            elif line.startswith(DOCUMENT_START):
                yield from self._finish()
                self._draft.sentence.comments.append("# newdoc")
            elif is_comment(line):
                if self._draft.accepts(number):
                    self._draft.sentence.comments.append(unquoted_line(line))
            else:
                cells = self._cells(line)
                if cells[: len(self.layout.header)] != self.layout.header:
                    if self._draft.started and self._starts_sentence(cells):
                        yield from self._finish()
                    self._add_row(number, line, cells)
        yield from self._finish()

    def _cells(self, line: str) -> list[str]:
        width, from_sheet = len(self._columns), self.layout.from_sheet
        if self._has_arguments:
            return cells_of(line, from_sheet)
        cells = split_cells(line, width, from_sheet)
        # Only a last lemma or label may be left out, or what a header has announced.
        is_optional = self._columns[-1] in (LEMMA, DEPREL) and len(cells) == width - 1 > 1
        if is_optional and self._columns[-2] == HEAD:  # or else another cell is the one missing
            is_optional = cells[-1] == BLANK or number_in(cells[-1]) is not None
        if is_optional or (self.layout.header and self._place[FORM] < len(cells) - 1):
            cells += [""] * (width - len(cells))
        return cells

    def _cell(self, cells: list[str], name: str) -> str:
        place = self._place.get(name, len(cells))
        return cells[place] if place < len(cells) else ""

    def _starts_sentence(self, cells: list[str]) -> bool:
        if self._cell(cells, SENTENCE) not in ("", self._name):
            return True
        if ID in self._place and self._ids:
            word_number = number_in(self._cell(cells, ID).partition("-")[0])
            return (
                word_number is not None and word_number <= 1 and word_number <= (self._ids[-1] or 0)
            )
        if not self._is_stopped or self.structure.is_inside:
            return False
        is_final = (self._cell(cells, TAG) or self._cell(cells, XPOS)) == self.layout.final_tag
        return not (is_final or closes(self._cell(cells, FORM), self._draft.sentence.words))

    def _add_row(self, number: int, line: str, cells: list[str]) -> None:
        draft, width = self._draft, len(self._columns)
        if not draft.started:
            draft.started = True
            draft.sentence.comments += self.structure.take_comments()
            self._name = self._cell(cells, SENTENCE)
        if not draft.accepts(number):
            return
        if len(cells) == 1 < width:
            draft.fail(number, f"the word {quoted(cells[0])} has no tag")
        elif len(cells) < width or (len(cells) > width and not self._has_arguments):
            draft.fail(
                number, f"{len(cells)} columns, where {','.join(self._columns)} are expected"
            )
        elif "-" in self._cell(cells, ID)[1:]:
            row = [self._cell(cells, ID), self._cell(cells, FORM), *[BLANK] * 8]
            draft.add_range(number, row)
        elif "|" in self._cell(cells, ID):
            self._add_joined_words(number, line, cells)
        else:
            self._add_word(number, line, cells)

    def _add_joined_words(self, number: int, line: str, cells: list[str]) -> None:
        """ParlaMint has a multiword token in one row, with bars between its words' values. Their
        forms are in the column after the token's."""
        form, first = self._place[FORM], len(self._draft.sentence) + 1
        count = self._cell(cells, ID).count("|") + 1
        columns = [
            cell.split("|") if cell.count("|") == count - 1 else [cell] * count for cell in cells
        ]
        span = f"{first}-{first + count - 1}"
        self._draft.add_range(number, [span, unescaped(cells[form]), *[BLANK] * 8])
        columns[form] = columns[min(form + 1, len(cells) - 1)]
        for row in zip(*columns, strict=True):
            self._add_word(number, line, list(row))

    def _add_word(self, number: int, line: str, cells: list[str]) -> None:
        draft = self._draft
        if self.structure.has_markup and "&" in line:
            cells = list(map(unescaped, cells))
        if self._has_arguments:
            self._drop_copies(cells)
        word = self._maker.word(cells)
        if not word.form:
            raw = line.split("\t")
            word.form = raw[self._place[FORM]].strip('"') if len(raw) >= len(cells) else ""
        is_untagged = (
            word.tag == BLANK and "" in cells and bool({TAG, UPOS, XPOS} & set(self._place))
        )
        if not word.form or (is_untagged and not self.layout.header):
            draft.fail(number, "an empty column")
        for place, cell in enumerate(cells[len(self._columns) :]):
            name = ("FILLPRED", "PRED", f"{ARGUMENT}{place - 1}")[min(place, 2)]
            word.misc = word.misc if cell == BLANK else with_attribute(word.misc, name, cell)
        if HEAD in self._place:
            head = self._cell(cells, HEAD).removeprefix("tok")
            is_root = head in ("-", BLANK, "") and word.deprel.lower() == "root"
            word.head = 0 if is_root and self.structure.has_markup else draft.head(head, number)
        if ID in self._place:
            self._add_id(number, self._cell(cells, ID))
        draft.add_word(number, word)
        self._is_stopped |= word.xpos == self.layout.final_tag

    def _drop_copies(self, cells: list[str]) -> None:
        """A predicted column of CoNLL-2009 is kept only where it differs from the gold one."""
        for gold in range(2, len(self._columns), 2):
            if cells[gold] == cells[gold + 1]:
                cells[gold + self._columns[gold].islower()] = BLANK

    def _add_id(self, number: int, cell: str) -> None:
        word_number, last = number_in(cell), self._ids[-1] if self._ids else None
        if word_number is None:
            self._draft.fail(number, f"the id {quoted(cell)} is not a number")
        elif last is not None and word_number != last + 1:
            self._draft.fail(number, f"id {word_number}, where {last + 1} is expected")
        self._ids.append(word_number)

    def _finish(self) -> Finished:
        draft = self._draft
        if not draft.started:
            return
        if self._ids and draft.fault is None:
            _count_heads_from_one(draft.sentence.words, self._ids[0] or 0)
        if TAG in self._place and UPOS not in self._place:
            place_tags(draft.sentence.words)
        self.structure.add_marks(draft.sentence)
        self._draft, self._ids, self._is_stopped = Draft(self._path, self._check_heads), [], False
        yield draft.finish()


def _count_heads_from_one(words: list[Word], first: int) -> None:
    """Ids may count from 0 or through a whole document, and a root may be its own head."""
    has_zero_root = first > 0 and any(word.head == 0 for word in words)
    for word_number, word in enumerate(words, first):
        if word.head == word_number and not has_zero_root:
            word.head = 0
        elif word.head is not None and (word.head or not first):
            word.head = word.head - first + 1 if word.head >= first else -1
