"""Cutting a file into the lines of each sentence."""

import re
from collections.abc import Iterator

from arcloom.convert.errors import DataError
from arcloom.convert.files.source import Line, Source
from arcloom.convert.limits import MAX_SENTENCE_LINES


def blocks(
    source: Source, opening: str, closing: str, end: str
) -> Iterator[list[Line] | Line | DataError]:
    """The lines from each that matches `opening` up to one that matches `closing`, and the lines
    between such blocks one by one. Blank lines are left out. `end` names the closing line."""
    opens, closes, block = re.compile(opening).match, re.compile(closing).match, list[Line]()
    for number, line in source.lines():
        if not (line := line.strip(" \t")):
            continue
        if block and (opens(line) or closes(line)):
            is_whole = closes(line) and len(block) <= MAX_SENTENCE_LINES
            yield block if is_whole else _unfinished(source, block, end)
            block = [] if closes(line) else [(number, line)]
        elif block or opens(line):
            block += [(number, line)] * (len(block) <= MAX_SENTENCE_LINES)
        else:
            yield number, line
    if block:
        yield _unfinished(source, block, end)


def _unfinished(source: Source, block: list[Line], end: str) -> DataError:
    cause = f"the sentence lacks its {end}"
    if len(block) > MAX_SENTENCE_LINES:
        cause = f"the sentence is longer than the limit of {MAX_SENTENCE_LINES:,} lines"
    return DataError(cause, source.name, block[0][0])
