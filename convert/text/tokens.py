"""A sentence's surface: its tokens, and whether a space follows each."""

import re
from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple

from arcloom.convert.sentence import Sentence

NO_SPACE = "SpaceAfter=No"
_ESCAPES = {" ": "\\s", "\t": "\\t", "\r": "\\r", "\n": "\\n"}
_OPENS_PARAGRAPH = re.compile(r"#\s*new(par|doc)\b")


class Token(NamedTuple):
    """A word, or a multiword token. It stands for the words `first` to `stop`, counted from 0."""

    form: str
    first: int
    stop: int
    space_after: bool


def has_space_after(misc: str) -> bool:
    """Whether a MISC column lacks `SpaceAfter=No`."""
    return NO_SPACE not in misc or NO_SPACE not in misc.split("|")


def surface(sentence: Sentence) -> list[Token]:
    """The tokens, in order."""
    spans = {first - 1: (last, cells) for first, last, cells in sentence.multiword_tokens()}
    tokens, first, words = [], 0, sentence.words
    while first < len(words):
        form, misc, stop = words[first].form, words[first].misc, first + 1
        if first in spans and first < spans[first][0] <= len(words):
            stop, cells = spans[first]
            form, misc = cells[1], cells[-1]
        tokens.append(Token(form, first, stop, has_space_after(misc)))
        first = stop
    return tokens


def change_misc(sentence: Sentence, token: Token, change: Callable[[str], str]) -> None:
    """Change a token's MISC, on its word or on its own line."""
    if token.stop == token.first + 1:
        sentence.words[token.first].misc = change(sentence.words[token.first].misc)
    for index, (position, line) in enumerate(sentence.extras):
        if line.startswith(f"{token.first + 1}-{token.stop}\t"):
            row, _, misc = line.rpartition("\t")
            sentence.extras[index] = position, f"{row}\t{change(misc)}"


def escaped_spaces(spaces: str) -> str:
    """White space as `SpacesAfter` has it."""
    return "".join(_ESCAPES.get(space, f"\\u{ord(space):04X}") for space in spaces)


def spelled_out(tokens: Iterable[Token]) -> str:
    """The text of some tokens, with the space after the last, if it has one."""
    return "".join([token.form + " " * token.space_after for token in tokens])


def opens_paragraph(sentence: Sentence) -> bool:
    """Whether a sentence has `newpar` or `newdoc`."""
    return any(map(_OPENS_PARAGRAPH.match, sentence.comments))


def running_text(sentences: Iterable[Sentence]) -> Iterator[str]:
    """The text, piece by piece: each paragraph's sentences joined, and blank lines between."""
    for number, sentence in enumerate(sentences):
        yield "\n\n" * (number > 0 and opens_paragraph(sentence)) + spelled_out(surface(sentence))
