"""Words as they can safely be shown, and how wide they then are."""

import re
import unicodedata
from collections.abc import Iterable

# Control characters, line separators, and the marks that reorder the text around them.
_UNSAFE = re.compile(
    "[\x00-\x1f\x7f-\x9f\u2028\u2029\u202a-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]"
)


def printable(text: str) -> str:
    """The text with anything that a terminal or an XML reader would act on spelled out."""
    return _UNSAFE.sub(lambda found: ascii(found[0])[1:-1], text)


def display_width(text: str) -> int:
    """The terminal cells that a text fills: two for Chinese and Japanese, none for accents."""
    if text.isascii():
        return len(text)
    return sum(
        0
        if unicodedata.category(c) in ("Mn", "Me", "Cf")
        else 1 + (unicodedata.east_asian_width(c) in "WF")
        for c in unicodedata.normalize("NFC", text)
    )


def padded(text: str, width: int) -> str:
    """The text with spaces after it, up to a width."""
    return text + " " * (width - display_width(text))


def runs_right_to_left(words: Iterable[str]) -> bool:
    """Whether most letters are of such a script, as Hebrew and Arabic are."""
    text = "".join(words)
    kinds = [] if text.isascii() else list(map(unicodedata.bidirectional, text))
    return kinds.count("R") + kinds.count("AL") > kinds.count("L")
