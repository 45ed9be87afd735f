"""Reversible escapes for what cannot stand in a bracketed tree.

Brackets in words become -LRB- and -RRB-, as is usual. All else is percent-encoded as in a URL:
white space, and whatever would otherwise be mistaken for an escape.
"""

import re
from urllib.parse import unquote

_ALWAYS = r"\s|%(?=[0-9A-Fa-f]{2})|\\$"
_IN_WORD = re.compile(rf"{_ALWAYS}|-(?=[LR]RB)")
_IN_TAG = re.compile(rf"{_ALWAYS}|[()^]|^-(?=NONE-)")
_IN_FUNCTION = re.compile(rf"{_ALWAYS}|[-()=]")
_BRACKET = re.compile("-([LR])RB-")


def _encoded(found: re.Match[str]) -> str:
    return "".join(f"%{byte:02X}" for byte in found[0].encode())


def escape_word(form: str) -> str:
    """A word as a leaf."""
    return _IN_WORD.sub(_encoded, form).replace("(", "-LRB-").replace(")", "-RRB-")


def unescape_word(leaf: str) -> str:
    """Undo `escape_word`."""
    return unescape(_BRACKET.sub(lambda found: "(" if found[1] == "L" else ")", leaf))


def escape_tag(tag: str) -> str:
    """A column as a part of a preterminal's label."""
    return _IN_TAG.sub(_encoded, tag)


def escape_function(text: str) -> str:
    """A link's name as a part of a function tag."""
    return _IN_FUNCTION.sub(_encoded, text)


def unescape(text: str) -> str:
    """Undo `escape_tag` or `escape_function`."""
    plain = unquote(text)
    return text if "%" in text and re.search("[\t\n\r\0]", plain) else plain
