"""Classes of characters. A model keeps its own table, since Unicode's grows with Python."""

import unicodedata

import numpy as np

from arcloom.parser.compiler.arrays import Bytes
from arcloom.parser.compiler.kernels import routine

OUTSIDE, SMALL, CAPITAL, LETTER, HAN, HIRAGANA, KATAKANA, HANGUL, MARK, DIGIT = range(10)
OPENING, CLOSING, DASH, PUNCTUATION, CURRENCY, OPERATOR, SYMBOL, OTHER = range(10, 18)
TABLED = 0x10000
JOINER = 0x200D
_BY_CATEGORY = {
    "Ll": SMALL, "Lu": CAPITAL, "Lt": CAPITAL, "L": LETTER, "M": MARK, "N": DIGIT, "Ps": OPENING,
    "Pi": OPENING, "Pe": CLOSING, "Pf": CLOSING, "Pd": DASH, "P": PUNCTUATION, "Sc": CURRENCY,
    "Sm": OPERATOR, "S": SYMBOL,
}  # fmt: skip
_SCRIPTS = (
    (0x3041, 0x3097, HIRAGANA),
    (0x30A1, 0x30FB, KATAKANA),
    (0x30FC, 0x3100, KATAKANA),
    (0x3400, 0xA000, HAN),
    (0xAC00, 0xD7A4, HANGUL),
    (0x200C, JOINER + 1, MARK),
    (0x00AD, 0x00AE, MARK),
)


def class_table() -> Bytes:
    """The class of each character below TABLED."""
    categories = (unicodedata.category(chr(code)) for code in range(TABLED))
    classes = (_BY_CATEGORY.get(name) or _BY_CATEGORY.get(name[0], OTHER) for name in categories)
    table = np.fromiter(classes, np.uint8)
    for first, stop, script in _SCRIPTS:
        table[first:stop] = script
    return table


def is_mark(table: Bytes, code: int) -> bool:
    """Whether a character belongs to the one before it."""
    if code < TABLED:
        return bool(table[code] == MARK)
    return (
        0x1F3FB <= code <= 0x1F3FF or code >= 0xE0000 or unicodedata.category(chr(code))[0] == "M"
    )


@routine
def class_of(table: Bytes, code: int) -> int:
    """Beyond the table lie old scripts, emoji with their skin tones, rare Han, and selectors."""
    if code < TABLED:
        return int(table[code])
    if 0x1F3FB <= code <= 0x1F3FF or code >= 0xE0000:
        return MARK
    return HAN if code >= 0x20000 else SYMBOL if code >= 0x1F000 else LETTER


@routine
def is_alphanumeric(kind: int) -> bool:
    """Whether a class is that of letters, their marks, or digits."""
    return SMALL <= kind <= DIGIT
