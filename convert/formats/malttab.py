"""Malt-TAB (word, tag, head and perhaps a label) and vertical text (word, tag, perhaps a lemma)."""

import itertools
import re
from collections.abc import Callable, Iterable, Iterator

from arcloom.convert.errors import DataError, quoted
from arcloom.convert.files.source import Line
from arcloom.convert.formats.rows import Draft, is_blank, is_number, split_cells
from arcloom.convert.sentence import BLANK, Sentence, Word, place_tags

_MARKUP = re.compile(r"</?[A-Za-z][^<>\t]*>\s*")
_HEADER = re.compile(r'"?(form|word|token)"?[ \t]+"?(pos|tag|postag|upos|xpos)\b', re.IGNORECASE)


def is_comment(line: str) -> bool:
    """Whether a line is a comment, and not the row of a word that starts with `#`."""
    if not line.startswith("#") or "\t" in line.rstrip():
        return False
    fields = line.split()
    is_aligned_row = (len(fields) == 2 and not re.search("[a-z]", fields[1])) or (
        len(fields) in (3, 4) and is_number(fields[2]) and fields[1] not in ("=", "sent_id")
    )
    return not is_aligned_row


def cells_of(line: str) -> list[str]:
    """The cells of a row of up to four columns. Only empty ones at its end do not count."""
    cells = line.rstrip(" \t").split("\t")
    return split_cells(line, len(cells if len(cells) > 1 else re.findall("[^ \t]+", line)))


def is_markup(line: str) -> bool:
    """Whether a line is a tag such as the `<s>` of corpus tools."""
    return bool(_MARKUP.fullmatch(line))


def is_header(line: str) -> bool:
    """Whether a file's first line names its columns."""
    return bool(_HEADER.match(line))


def _malt_word(cells: list[str], draft: Draft, number: int) -> Word | None:
    if len(cells) not in (3, 4):
        draft.fail(number, f"{len(cells)} columns, where word, tag, head and label are expected")
        return None
    label = cells[3] if len(cells) == 4 else BLANK
    return Word(cells[0], xpos=cells[1], head=draft.head(cells[2], number), deprel=label or BLANK)


def _vertical_word(cells: list[str], draft: Draft, number: int) -> Word | None:
    if len(cells) == 1:
        draft.fail(number, f"the word {quoted(cells[0])} has no tag")
    elif len(cells) > 3:
        draft.fail(number, f"{len(cells)} columns, where word, tag and perhaps lemma are expected")
    else:
        return Word(cells[0], cells[2] if len(cells) == 3 else BLANK, xpos=cells[1])
    return None


def _read(
    lines: Iterable[Line],
    path: str,
    check_heads: bool,
    word_of: Callable[[list[str], Draft, int], Word | None],
) -> Iterator[Sentence | DataError]:
    draft = Draft(path, check_heads)
    for number, line in itertools.chain(lines, [(0, "")]):
        if is_blank(line) or is_markup(line):
            if draft.started:
                place_tags(draft.sentence.words)
                yield draft.finish()
                draft = Draft(path, check_heads)
        elif not draft.accepts(number) or (number == 1 and is_header(line)):
            continue
        elif is_comment(line):
            draft.sentence.comments.append(line)
        else:
            draft.started, cells = True, cells_of(line)
            if "" in cells:
                draft.fail(number, "an empty column")
            elif word := word_of(cells, draft, number):
                draft.sentence.words.append(word)
                draft.word_lines.append(number)


def read_malttab(
    lines: Iterable[Line], path: str, check_heads: bool
) -> Iterator[Sentence | DataError]:
    """Sentences, and an error in the place of each bad one."""
    return _read(lines, path, check_heads, _malt_word)


def read_vertical(lines: Iterable[Line], path: str) -> Iterator[Sentence | DataError]:
    """Sentences without heads, and an error in the place of each bad one."""
    return _read(lines, path, False, _vertical_word)


def to_malttab(sentence: Sentence) -> str:
    """A sentence in Malt-TAB, with its closing blank line."""
    rows = (
        f"{word.form}\t{word.tag}\t{BLANK if word.head is None else word.head}\t{word.deprel}\n"
        for word in sentence
    )
    return "".join(rows) + "\n"
