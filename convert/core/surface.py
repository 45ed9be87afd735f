"""A sentence's surface: its tokens, and whether a space follows each."""

import re
from collections.abc import Callable, Iterable, Iterator, Mapping

from arcloom.convert.core.notation import (
    NO_SPACE,
    Token,
    has_space_after,
    spelled_out,
    surface,
    word_row,
)
from arcloom.convert.core.sentence import BLANK, Sentence, Word, without_attributes

_ESCAPES = {" ": "\\s", "\t": "\\t", "\r": "\\r", "\n": "\\n"}
_OPENS_PARAGRAPH = re.compile(r"#\s*new(par|doc)\b")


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


def opens_paragraph(sentence: Sentence) -> bool:
    """Whether a sentence has `newpar` or `newdoc`."""
    return any(map(_OPENS_PARAGRAPH.match, sentence.comments))


def running_text(sentences: Iterable[Sentence]) -> Iterator[str]:
    """The text, piece by piece: each paragraph's sentences joined, and blank lines between."""
    for number, sentence in enumerate(sentences):
        yield "\n\n" * (number > 0 and opens_paragraph(sentence)) + spelled_out(surface(sentence))


def join_words(
    sentence: Sentence, joins_next: list[bool], spellings: Mapping[int, str] | None = None
) -> None:
    """Make multiword tokens in a sentence that has none. One is spelled as its words in a row,
    unless `spellings` has the index of its first word. It takes the spacing of its last."""
    first = 0
    for last, joins in enumerate(joins_next):
        if joins and last + 1 < len(sentence):
            continue
        if words := sentence.words[first : last + 1] * (last > first):
            form = (spellings or {}).get(first) or "".join(word.form for word in words)
            token = Word(form, misc=BLANK if has_space_after(words[-1].misc) else NO_SPACE)
            sentence.extras.append((first, word_row(f"{first + 1}-{last + 1}", token)))
            for word in words:
                word.misc = without_attributes(word.misc, "SpaceAfter")
        first = last + 1
