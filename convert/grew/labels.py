"""An edge's label as Grew sees it: a list of features."""

import re

# What the label of an edge in DEPS starts with.
ENHANCED = "E:"
# The same, if the basic tree has that edge too. No label in a file has a zero byte.
REPEATED = ENHANCED + "\0"
# The features of a compact label, each with the mark before it: comp:obj@agent$x/m.
_MARKS = {"1": "", "2": ":", "deep": "@", "subsem": "$", "type": "/"}
_COMPACT = re.compile(r"([^:@$/]*)(?::([^@$/]*))?(?:@([^$/]*))?(?:\$([^/]*))?(?:/(.*))?", re.DOTALL)
_SPELLED_OUT = re.compile(r"\w+=[^,]*(?:,\w+=[^,]*)*")


def shown(label: str) -> str:
    """As users write it."""
    return label.replace("\0", "")


def label_parts(label: str) -> dict[str, str]:
    """Its features, and the whole as `label`."""
    rest = shown(label).removeprefix(ENHANCED)
    if _SPELLED_OUT.fullmatch(rest):
        parts = dict(pair.partition("=")[::2] for pair in rest.split(","))
    else:
        compact = _COMPACT.fullmatch(rest)
        assert compact
        parts = dict(zip(_MARKS, compact.groups(""), strict=True))
    if label.startswith(ENHANCED):
        parts["enhanced"] = "yes"
    return {key: value for key, value in parts.items() if value} | {"label": shown(label)}


def label_of(features: dict[str, str]) -> str:
    """The label with some features. With any that has no mark, it is spelled out: 1=obj,new=yes."""
    parts = {key: value for key, value in features.items() if key not in ("enhanced", "label")}
    if parts.get("1") == "_":
        del parts["1"]
    if parts.keys() <= _MARKS.keys():
        text = "".join(mark + parts[key] for key, mark in _MARKS.items() if parts.get(key))
    else:
        text = ",".join(map("=".join, sorted(parts.items())))
    return ENHANCED * ("enhanced" in features) + (text or "_")
