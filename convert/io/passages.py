"""Cutting plain text of any length into passages that can be segmented one by one.

The cuts depend on the text alone, not on how it was saved; but for those where a pipe pauses.
"""

import bisect
import itertools
import re
from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple

from arcloom.convert.core.errors import DataError
from arcloom.convert.core.limits import LONGEST_GAP
from arcloom.convert.io.source import UNDECODED, Source

PASSAGE = 1 << 17
_BREAK = r"(?:\r\n|\n|\r(?!\n))"
# It starts with a class of characters, for which `re` searches quickly.
_BETWEEN_PARAGRAPHS = re.compile(
    rf"[\r\n\u2029](?:(?<=\u2029)|(?:(?<=\r)\n)?+[^\S\r\n]*+{_BREAK})\s*+"
)
_BETWEEN_LINES = re.compile(r"[\r\n\u2029]\s*+")
_SPACES = re.compile(r"[\s\u200b]*")
_TAIL = 1 << 12
# Tells where the sentences of a text start, and where its last token does.
Starts = Callable[[str], tuple[list[int], int]]


class Passage(NamedTuple):
    """Text up to the start of a sentence or the end of its document, `offset` characters in.

    `heading` is the comment lines before its first sentence. It starts on `line` of its document.
    Its `language` is known if the input names it. `marks` are the XML tags in it, at their offsets.
    """

    text: str
    offset: int
    opens_paragraph: bool
    is_last: bool = False
    heading: str = ""
    line: int = 1
    language: str = ""
    marks: tuple[tuple[int, str], ...] = ()


def passages(
    pieces: Iterable[str],
    by_lines: bool,
    starts: Starts,
    size: int = PASSAGE,
    heading: str = "",
    is_paused: Callable[[], bool] = bool,
) -> Iterator[Passage]:
    """Cut between paragraphs, or `by_lines`. Where there is no such place for a whole passage, cut
    before a late sentence, or else before a token. If the text `is_paused` after a piece, no whole
    paragraph or line is held back."""
    rest, offset, line = "", 0, 1
    # The white space at the end of the last passage. A paragraph's break may go on after a pause.
    gap = "\n\n"

    def opens(text: str) -> bool:
        return _ends_paragraph(gap + text[: len(text) - len(text.lstrip())])

    for piece in pieces:
        rest, start = rest + piece, 0
        while cut := (len(rest) - start > size and _cut(rest, start, by_lines, starts, size)) or (
            is_paused() and _last_break(rest, start, by_lines)
        ):
            text = rest[start:cut]
            yield Passage(text, offset, opens(text), False, heading, line)
            gap, heading, line = text[len(text.rstrip()) :], "", line + _breaks(text)
            start, offset = cut, offset + len(text)
        rest = rest[start:]
    if rest.strip():
        yield Passage(rest, offset, opens(rest), True, heading, line)


def _last_break(text: str, start: int, by_lines: bool) -> int:
    between = _BETWEEN_LINES if by_lines else _BETWEEN_PARAGRAPHS
    found = between.finditer(text, _after_spaces(text, start), len(text.rstrip("\r")))
    return max((gap.end() for gap in found), default=0)


def paragraph_bounds(text: str, by_lines: bool) -> list[int]:
    """Where each of a text's paragraphs or lines starts, and where the last ends."""
    between = _BETWEEN_LINES if by_lines else _BETWEEN_PARAGRAPHS
    gaps = between.finditer(text, _after_spaces(text, 0), len(text.rstrip()))
    return [0, *(gap.end() for gap in gaps), len(text)]


def cut_passage(passage: Passage, bounds: list[int]) -> list[Passage]:
    """The parts of a passage between some of its `paragraph_bounds`."""
    text, parts, following = passage.text, [], passage
    for start, stop in itertools.pairwise(bounds):
        part, is_last = text[start:stop], passage.is_last and stop == len(text)
        parts.append(following._replace(text=part, offset=passage.offset + start, is_last=is_last))
        line = following.line + _breaks(part)
        following = following._replace(opens_paragraph=_ends_paragraph(part), heading="", line=line)
    return parts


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
        for whole in passages(
            source.text(), by_lines, starts, size, is_paused=lambda: source.pipe.is_paused
        ):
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
