"""CoNLL-U, CoNLL-U Plus and CoNLL-X."""

import re
from collections.abc import Iterable, Iterator

from arcloom.convert.core.errors import DataError, log, quoted
from arcloom.convert.core.notation import COLUMNS, TEXT, declared_columns, word_row
from arcloom.convert.core.sentence import BLANK, Sentence, Word, attributes, with_attribute
from arcloom.convert.formats.markup import Structure, tag_in
from arcloom.convert.formats.rows import (
    Draft,
    is_blank,
    is_from_spreadsheet,
    is_number,
    split_cells,
    unquoted_line,
)
from arcloom.convert.io.pipes import Pipe
from arcloom.convert.io.source import Line

X_COLUMNS = (*COLUMNS[:8], "PHEAD", "PDEPREL")
_RANGE_OR_EMPTY_NODE = re.compile(r"[0-9]{1,9}[-.][0-9]{1,9}")
_FIRST_ROW = re.compile(r'[ \t"]*(?:1|1-[0-9]+|0\.1)"?[ \t]')
_NUMBERS = {str(number): number for number in range(500)}
_COMMENT = re.compile(r'[ \t]*"?#')


class ConllReader:
    """Reads the lines of one file, at once or in runs that end with a sentence."""

    columns: tuple[str, ...] = COLUMNS

    def __init__(self, path: str, check_heads: bool = True, sample: str = "") -> None:
        self.path = path
        self.check_heads = check_heads
        self.from_sheet, self.structure = is_from_spreadsheet(sample), Structure("")
        self.pipe = Pipe()

    def read(self, lines: Iterable[Line]) -> Iterator[Sentence | DataError]:
        """Sentences, and an error in the place of each bad one."""
        draft = Draft(self.path, self.check_heads)
        finished: Sentence | DataError | None = None
        comments: list[Line] = []
        remaining, has_paused = iter(lines), False
        while True:
            is_plain = (
                draft.word_lines and not (comments or draft.fault) and self.columns == COLUMNS
            )
            following = _after_plain_rows(draft, remaining) if is_plain else next(remaining, None)
            if following is None:
                break
            number, line = following
            if not line[:1].isdigit():
                tag = tag_in(line)
                ends = is_blank(line) or bool(tag and self.structure.ends_sentence(tag, draft))
                if ends and draft.started:
                    self._add_comments(draft, comments)
                    finished, draft = self._finished(draft), Draft(self.path, self.check_heads)
                if finished is not None and not comments and self.pipe.pauses_after(number):
                    yield finished
                    finished, has_paused = None, True
                if ends or tag or self._note(number, line, comments):
                    continue
            if draft.started and self._starts_sentence(line, draft):
                finished, draft = self._finished(draft), Draft(self.path, self.check_heads)
            if finished is not None:
                yield finished
                finished = None
            if not draft.started:
                draft.sentence.comments += self.structure.take_comments()
            if comments:
                self._add_comments(draft, comments)
            draft.started = True
            if draft.accepts(number):
                self._add_row(draft, number, line)
        if draft.started:
            finished = self._finished(draft)
        if isinstance(finished, Sentence):  # comments at the end stay with the last sentence
            finished.extras += [(len(finished), text) for _, text in comments]
        if finished is not None:
            yield finished
        elif comments and has_paused:
            log.warning("%s:%d: no sentence follows these comments", self.path, comments[0][0])

    def _finished(self, draft: Draft) -> Sentence | DataError:
        if self.structure.has_markup:
            self.structure.add_marks(draft.sentence)
        return draft.finish()

    def _note(self, number: int, line: str, comments: list[Line]) -> bool:
        """Take a comment or a header. False if the line is neither."""
        is_comment = bool(_COMMENT.match(line))
        if is_comment and (line[0] != "#" or line.endswith("\t" * 2)):
            line = unquoted_line(line)
        if columns := declared_columns(line):
            self.columns = columns
            is_comment = is_comment and columns == COLUMNS
        if is_comment:
            comments.append((number, line))
        return is_comment or bool(columns)

    def _starts_sentence(self, line: str, draft: Draft) -> bool:
        """Whether a row opens a sentence although no blank line came before it."""
        has_rows = bool(draft.word_lines or draft.fault)
        return has_rows and self.columns[0] == "ID" and bool(_FIRST_ROW.match(line))

    @staticmethod
    def _add_comments(draft: Draft, comments: list[Line]) -> None:
        for number, text in comments:
            if draft.accepts(number):
                if draft.started:
                    draft.sentence.extras.append((len(draft.sentence), text))
                else:
                    draft.sentence.comments.append(text)
        comments.clear()

    def _cells(self, line: str, comments: list[str]) -> list[str]:
        text = "\n".join(filter(TEXT.match, comments)) if '"' in line else ""
        return split_cells(line, len(self.columns), self.from_sheet, text)

    def _add_row(self, draft: Draft, number: int, line: str) -> None:
        words = draft.sentence.words
        cells = self._cells(line, draft.sentence.comments)
        if len(cells) != len(self.columns):
            draft.fail(number, f"{len(cells)} columns, where {len(self.columns)} are expected")
            return
        if self.columns != COLUMNS:
            cells = self._standard(cells, len(words) + 1)
        if "" in cells:
            raw = line.split("\t")
            if not cells[1] and len(raw) == len(self.columns) and "FORM" in self.columns:
                cells[1] = raw[self.columns.index("FORM")].strip('"')
            if not cells[1]:
                draft.fail(number, "the FORM column is empty")
            cells = [cell or BLANK for cell in cells]
        identifier, form, lemma, upos, xpos, feats, head, deprel, deps, misc = cells
        if is_number(identifier):
            if (found := int(identifier)) != len(words) + 1:
                kind = "duplicate id" if 0 < found <= len(words) else "id"
                draft.fail(number, f"{kind} {found}, where {len(words) + 1} is expected")
            governor = draft.head(head, number)
            draft.add_word(
                number, Word(form, lemma, upos, xpos, feats, governor, deprel, deps, misc)
            )
        elif _RANGE_OR_EMPTY_NODE.fullmatch(identifier) and "-" in identifier:
            draft.add_range(number, cells)
        elif _RANGE_OR_EMPTY_NODE.fullmatch(identifier):
            draft.sentence.extras.append((len(words), "\t".join(cells)))
        else:
            draft.fail(number, f"the id {quoted(identifier)} is not a number or a range")

    def _standard(self, cells: list[str], position: int) -> list[str]:
        """Put cells in CoNLL-U's order. Those of other columns become attributes in MISC."""
        named = {"ID": str(position)} | dict(zip(self.columns, cells, strict=True))
        row = [named.pop(name, BLANK) or ("" if name == "FORM" else BLANK) for name in COLUMNS]
        for name, cell in named.items():
            if cell not in (BLANK, ""):
                row[-1] = with_attribute(row[-1], name, cell)
        return row


def _after_plain_rows(draft: Draft, lines: Iterator[Line]) -> Line | None:
    """Most rows are the next word, with a head, and need none of the care that others get. Add
    those, and give the first other line."""
    words, numbers, number_in = draft.sentence.words, draft.word_lines, _NUMBERS.get
    count = len(words)
    for number, line in lines:
        cells, count = line.split("\t"), count + 1
        if len(cells) != 10 or " " in line or '"' in line or "" in cells:
            return number, line
        word_id, form, lemma, upos, xpos, feats, governor, deprel, deps, misc = cells
        if (head := number_in(governor)) is None or number_in(word_id) != count or form.isspace():
            return number, line
        words.append(Word(form, lemma, upos, xpos, feats, head, deprel, deps, misc))
        numbers.append(number)
    return None


class ConllXReader(ConllReader):
    """CoNLL-X, whose last two columns many tools leave out."""

    columns = X_COLUMNS

    def _cells(self, line: str, comments: list[str]) -> list[str]:
        cells = super()._cells(line, comments)
        return [*cells, BLANK, BLANK] if len(cells) == 8 and self.columns == X_COLUMNS else cells


def to_conllx(sentence: Sentence) -> str:
    """A sentence in CoNLL-X, which has no comments, multiword tokens, DEPS or MISC.

    It wants both tags, so one stands in for the other, and no spaces, so they become `_`.
    """
    rows = []
    for number, word in enumerate(sentence.words, 1):
        plain, misc = word.copy(), attributes(word.misc)
        plain.deps, plain.misc = misc.get("PHEAD", BLANK), misc.get("PDEPREL", BLANK)
        plain.upos, plain.xpos = word.xpos if word.upos == BLANK else word.upos, word.tag
        rows.append(word_row(number, plain).replace(" ", "_"))
    return "\n".join([*rows, "\n"])
