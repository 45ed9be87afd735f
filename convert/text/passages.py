"""Cutting plain text of any length into passages that can be segmented one by one.

The cuts depend on the text alone, not on how it was saved or delivered.
"""

import re
from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple

from arcloom.convert.errors import DataError
from arcloom.convert.files.source import UNDECODED, Source
from arcloom.convert.limits import LONGEST_GAP

PASSAGE = 1 << 17
_BREAK = r"(?:\r\n|\n|\r(?!\n))"
_BETWEEN_PARAGRAPHS = re.compile(rf"(?:{_BREAK}[^\S\r\n]*+{_BREAK}|\u2029)\s*+")
_BETWEEN_LINES = re.compile(r"[\r\n\u2029]\s*+")
_SPACES = re.compile(r"\s*")
_TAIL = 1 << 12


class Passage(NamedTuple):
    """Text up to the start of a sentence or the end of its document, `offset` characters in."""

    text: str
    offset: int
    opens_paragraph: bool
    is_last: bool = False


def passages(
    pieces: Iterable[str], by_lines: bool, last_start: Callable[[str], int]
) -> Iterator[Passage]:
    """Cut between paragraphs, or `by_lines`. Where there is no such place for a whole passage,
    `last_start` tells where a late sentence, or else a token, starts in a stretch of text."""
    rest, offset, opens = "", 0, True
    for piece in pieces:
        rest, start = rest + piece, 0
        while len(rest) - start > PASSAGE and (cut := _cut(rest, start, by_lines, last_start)):
            text = rest[start:cut]
            yield Passage(text, offset, opens)
            opens = bool(_BETWEEN_PARAGRAPHS.search(text, len(text.rstrip())))
            start, offset = cut, offset + len(text)
        rest = rest[start:]
    if rest.strip():
        yield Passage(rest, offset, opens, is_last=True)


def _cut(text: str, start: int, by_lines: bool, last_start: Callable[[str], int]) -> int:
    """Where the passage from `start` ends, or 0 if that takes more text to tell."""
    first = _after_spaces(text, start)
    stop = _after_spaces(text, first + PASSAGE)
    if stop - start > PASSAGE + LONGEST_GAP:
        cause = f"more than the limit of {LONGEST_GAP:,} characters of white space in a row"
        raise DataError(cause, skippable=False)
    if stop >= len(text):
        return 0
    between = _BETWEEN_LINES if by_lines else _BETWEEN_PARAGRAPHS
    for begin in (stop - _TAIL, first):
        if ends := [gap.end() for gap in between.finditer(text, begin, stop)]:
            return ends[-1]
    tail = first + PASSAGE - _TAIL
    found = last_start(text[tail:stop])
    return tail + found if found else stop


def _after_spaces(text: str, position: int) -> int:
    spaces = _SPACES.match(text, position)
    return spaces.end() if spaces else position


def passages_of(
    source: Source, by_lines: bool, last_start: Callable[[str], int]
) -> Iterator[Passage | DataError]:
    """A file's passages, with an error in the place of each paragraph that cannot be decoded."""
    between, line = _BETWEEN_LINES if by_lines else _BETWEEN_PARAGRAPHS, 1
    try:
        for text, offset, opens, is_last in passages(source.text(), by_lines, last_start):
            start = 0
            while source.damaged and (fault := UNDECODED.search(text, start)):
                before = [gap.end() for gap in between.finditer(text, start, fault.start())]
                if before and text[start : before[-1]].strip():
                    yield Passage(text[start : before[-1]], offset + start, opens)
                place = line + _breaks(text[: fault.start()])
                yield DataError(source.damage(fault[0]), source.name, place)
                after = between.search(text, fault.end())
                start, opens = after.end() if after else len(text), True
            if start < len(text):
                yield Passage(text[start:], offset + start, opens, is_last)
            line += _breaks(text)
    except DataError as error:
        raise source.failure(error.cause, error.line or line) from None


def _breaks(text: str) -> int:
    return text.count("\n") or text.count("\r")
