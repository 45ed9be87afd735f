"""Cutting plain text of any length into passages that can be segmented one by one.

The cuts depend on the text alone, not on how it was saved or delivered.
"""

import bisect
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
_SPACES = re.compile(r"[\s\u200b]*")
_TAIL = 1 << 12
# Tells where the sentences of a text start, and where its last token does.
Starts = Callable[[str], tuple[list[int], int]]


class Passage(NamedTuple):
    """Text up to the start of a sentence or the end of its document, `offset` characters in.

    `heading` is the comment lines before its first sentence. It starts on `line` of its document.
    """

    text: str
    offset: int
    opens_paragraph: bool
    is_last: bool = False
    heading: str = ""
    line: int = 1


def passages(
    pieces: Iterable[str], by_lines: bool, starts: Starts, size: int = PASSAGE, heading: str = ""
) -> Iterator[Passage]:
    """Cut between paragraphs, or `by_lines`. Where there is no such place for a whole passage, cut
    before a late sentence, or else before a token."""
    rest, offset, opens, line = "", 0, True, 1
    for piece in pieces:
        rest, start = rest + piece, 0
        while len(rest) - start > size and (cut := _cut(rest, start, by_lines, starts, size)):
            text = rest[start:cut]
            yield Passage(text, offset, opens, False, heading, line)
            opens, heading, line = _ends_paragraph(text), "", line + _breaks(text)
            start, offset = cut, offset + len(text)
        rest = rest[start:]
    if rest.strip():
        yield Passage(rest, offset, opens, True, heading, line)


def _cut(text: str, start: int, by_lines: bool, starts: Starts, size: int) -> int:
    """Where the passage from `start` ends, or 0 if that takes more text to tell."""
    first = _after_spaces(text, start)
    stop = _after_spaces(text, first + size)
    if stop - start > size + LONGEST_GAP:
        cause = f"more than the limit of {LONGEST_GAP:,} characters of white space in a row"
        raise DataError(cause, skippable=False)
    if stop >= len(text):
        return 0
    between = _BETWEEN_LINES if by_lines else _BETWEEN_PARAGRAPHS
    for begin in (stop - min(_TAIL, size // 8), first):
        if ends := [gap.end() for gap in between.finditer(text, begin, stop)]:
            return ends[-1]
    tail = first + size - min(_TAIL, size // 8)
    sentences, token = starts(text[tail:stop])
    # The last sentence may be cut short, so that the end of the one before it is in doubt.
    found = sentences[max(len(sentences) - 2, 1)] if len(sentences) > 1 else token
    return tail + found if found else stop


def _after_spaces(text: str, position: int) -> int:
    spaces = _SPACES.match(text, position)
    return spaces.end() if spaces else position


def passages_of(
    source: Source, by_lines: bool, starts: Starts, size: int = PASSAGE, heading: str = ""
) -> Iterator[Passage | DataError]:
    """A file's passages, with an error in the place of each sentence that cannot be decoded."""
    line = 1
    try:
        for whole in passages(source.text(), by_lines, starts, size):
            is_sound = not (source.damaged and UNDECODED.search(whole.text))
            for part in [whole] if is_sound else _sound_parts(source, whole, line, starts):
                if isinstance(part, Passage):
                    part, heading = part._replace(heading=heading), ""
                yield part
            line += _breaks(whole.text)
    except DataError as error:
        raise source.failure(error.cause, error.line or line) from None


def _sound_parts(
    source: Source, whole: Passage, line: int, starts: Starts
) -> Iterator[Passage | DataError]:
    """Sentences are found as if each bad byte were a letter."""
    text, done, counted, opens = whole.text, 0, 0, whole.opens_paragraph
    bounds = [0, *starts(UNDECODED.sub("x", text))[0][1:], len(text)]
    while fault := UNDECODED.search(text, done):
        after = bisect.bisect_right(bounds, fault.start())
        if (before := text[done : bounds[after - 1]]).strip():
            yield Passage(
                before, whole.offset + done, opens, line=whole.line + _breaks(text[:done])
            )
            opens = _ends_paragraph(before)
        line, counted = line + _breaks(text[counted : fault.start()]), fault.start()
        yield DataError(source.damage(fault[0]), source.name, line)
        done = bounds[after]
        opens |= _ends_paragraph(text[bounds[after - 1] : done])
    if done < len(text):
        line = whole.line + _breaks(text[:done])
        yield Passage(text[done:], whole.offset + done, opens, whole.is_last, line=line)


def _ends_paragraph(text: str) -> bool:
    return bool(_BETWEEN_PARAGRAPHS.search(text, len(text.rstrip())))


def _breaks(text: str) -> int:
    return text.count("\n") + (text.count("\r") - text.count("\r\n") if "\r" in text else 0)
