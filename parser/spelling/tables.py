"""The facts about characters, from `configs/text/characters.toml`."""

import functools
import re

from arcloom.convert.io.settings import Settings, checked, read_table

_ASCII = bytes(range(128))


class Characters(Settings):
    """The shipped file explains each key."""

    invisible: str
    spaces: str
    compatible: list[str]
    unspaced: str
    emoji: str
    signs: str
    classes: list[list[str]]
    tokens: list[list[str]]
    smileys: list[str]
    among_unspaced: dict[str, str]
    optional_accents: dict[str, str]


@functools.cache
def characters() -> Characters:
    """They are read once."""
    return checked(read_table("characters", "text"), Characters, "characters")


def _within(ranges: str, character: str) -> bool:
    """Compiling a regular expression for a range of Han characters takes milliseconds."""
    return any(span[0] <= character <= span[-1] for span in re.findall(".-.|.", ranges))


@functools.cache
def is_unspaced(character: str) -> bool:
    """Whether a character is of a script without spaces, such as Chinese."""
    return character > "\x7f" and _within(characters().unspaced, character)


@functools.cache
def is_emoji(character: str) -> bool:
    """Whether a character is an emoji, or the selector or keycap that makes one."""
    return character in "\ufe0f\u20e3" or _within(characters().emoji, character)


@functools.cache
def emoji_pattern() -> re.Pattern[str]:
    """A run of flags, keycaps and emoji, with their joiners, skin tones and tags."""
    table = characters()
    modifiers = "\ufe0e\ufe0f\U0001f3fb-\U0001f3ff\U000e0020-\U000e007f"
    one = f"(?:[{table.emoji}]|[{table.signs}]\ufe0f)[{modifiers}]*"
    return re.compile(f"(?:[0-9#*]\ufe0f?\u20e3|{one}(?:\u200d{one})*)+")


def beyond_ascii(text: str) -> set[str]:
    """The characters of a text that could need a second look. Most texts have few."""
    if text.isascii():
        return set()
    rest = text.encode("utf-8", "surrogatepass").translate(None, _ASCII)
    return set(rest.decode("utf-8", "surrogatepass"))


def any_of(found: set[str]) -> str:
    """A regular expression for one of some characters."""
    return f"[{re.escape(''.join(sorted(found)))}]" if found else r"[^\s\S]"
