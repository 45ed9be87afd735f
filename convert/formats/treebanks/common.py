"""Keeping what has no column, in MISC or in comments, and giving errors their place."""

import re
from collections.abc import Callable, Container, Iterable, Iterator
from typing import TypeVar

from arcloom.convert.core.errors import DataError
from arcloom.convert.core.limits import MAX_SENTENCE_LINES
from arcloom.convert.core.metadata import one_line
from arcloom.convert.core.sentence import BLANK, Sentence, sentence_id, with_attribute
from arcloom.convert.io.source import Line, Source

Made = TypeVar("Made")


def column(items: Iterable[tuple[str, str]], without: Container[str] = ()) -> str:
    """FEATS or MISC. Empty values are left out."""
    found = BLANK
    for key, value in items:
        if key not in without and (value := one_line(value)):
            found = with_attribute(found, _local(key), value)
    return found


def comments(items: Iterable[tuple[str, str]]) -> list[str]:
    """Likewise. The key `id` is UD's `sent_id`."""
    lines = (("sent_id" if key == "id" else _local(key), one_line(text)) for key, text in items)
    return [f"# {key} = {value}" for key, value in lines if value]


def _local(key: str) -> str:
    return re.sub(r"[|=]", "_", key.rpartition("}")[2])


def located(make: Callable[[], Made], path: str, line: int, notes: list[str]) -> Made | DataError:
    """What is made, or else its error. A sentence gets the comments before its own."""
    try:
        made = make()
    except DataError as error:
        return DataError(error.cause, path, error.line or line, sentence_id(notes))
    if isinstance(made, Sentence):
        made.comments, made.path, made.line = notes + made.comments, path, line
    return made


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
