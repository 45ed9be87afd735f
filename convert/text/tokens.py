"""A sentence's surface: its tokens, and whether a space follows each."""

import re
from collections.abc import Callable, Iterable, Iterator

from arcloom.convert.notation import Token, spelled_out, surface
from arcloom.convert.sentence import Sentence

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
