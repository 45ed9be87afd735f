"""What a cell looks like: a tag, a number, a chunk, a list of features, a form's lemma."""

import functools
import os
import re

from arcloom.convert.io.settings import read_table

_NUMBER = re.compile(r"(?:tok)?([0-9]{1,9})(?:[.,]0+)?")
_CHUNK = re.compile(r"O|[BIELSU]-\S+")
_CAPITAL_CODE = re.compile(r"[^\sa-z]*[A-Z][^\sa-z]*")
_MIXED_CODE = re.compile(r"[A-Za-z][-A-Za-z0-9+:$]*")
_CODE_MARK = re.compile(r"[0-9+:$]|[A-Z].*[A-Z]|^[A-Za-z]?[^aeiouy]*$")
_LONGEST_TAG = 60


@functools.cache
def _known_tags() -> frozenset[str]:
    return frozenset(" ".join(read_table("common", "tagsets")["tags"].values()).upper().split())


def is_known_tag(cell: str) -> bool:
    """Whether a cell is a tag of a common tagset."""
    return cell.upper() in _known_tags()


def is_mark(cell: str) -> bool:
    """Whether a cell has neither letters nor digits."""
    return bool(cell) and not any(character.isalnum() for character in cell)


def is_capital_code(cell: str) -> bool:
    """Whether a cell is written as most tags are."""
    return len(cell) <= _LONGEST_TAG and cell.isascii() and bool(_CAPITAL_CODE.fullmatch(cell))


def looks_like_tag(cell: str) -> bool:
    """Whether a cell is a known tag, or a code such as `NNS`, `Ncms` or `vmip3s0`, and no word."""
    is_mixed = len(cell) <= _LONGEST_TAG and _MIXED_CODE.fullmatch(cell) and _CODE_MARK.search(cell)
    return is_capital_code(cell) or bool(is_mixed) or is_known_tag(cell)


def number_in(cell: str) -> int | None:
    """A whole number, which a data frame may write as `2.0`, and ParlaMint as `tok2`."""
    found = _NUMBER.fullmatch(cell)
    return int(found[1]) if found else None


def is_chunk(cell: str) -> bool:
    """Whether a cell marks a chunk or a name, as `B-NP` and `O` do."""
    return bool(_CHUNK.fullmatch(cell))


def resembles(form: str, cell: str) -> bool:
    """Whether a cell could be the form's lemma, by how both start."""
    form, cell = form.lower(), cell.lower()
    shared = len(os.path.commonprefix([form, cell]))  # noqa: RUF071
    return shared >= min(3, len(form), max(len(cell) - 1, 2))
