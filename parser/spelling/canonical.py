"""Spellings that are the same for every model, with a map back to the original text."""

import functools
import re
import unicodedata
from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np

from arcloom.parser.compiler.arrays import Ints
from arcloom.parser.spelling.tables import any_of, beyond_ascii, characters

# From where to where a text changes, and to what.
Change = tuple[int, int, str]
_BREAK = re.compile(r"[^\S\r\n]*+(?:\r\n?|\n)[^\S\r\n]*+(?=\S)")
_SOFT_HYPHEN = "\xad"
# Putting marks in order takes quadratic time, so they are taken in runs, as Unicode advises.
_MOST_MARKS = 30


class Mapped(NamedTuple):
    """A text whose character `i` stands for the original's from `origins[i]` to `origins[i + 1]`.

    What was dropped belongs to the character before it. If one character became several, all have
    its origin. Without `origins`, every character is in its place.
    """

    text: str
    origins: Ints | None = None

    def changed(self, changes: Iterable[Change]) -> "Mapped":
        """With some changes, which come in order and do not overlap."""
        text, parts, done = self.text, list[str](), 0
        stretches: list[int] = []  # each one's origin, size, and whether its origins count up
        for start, stop, new in changes:
            parts += text[done:start], new
            stretches += done, start - done, True, start, len(new), False
            done = stop
        if not parts:
            return self
        stretches += done, len(text) + 1 - done, True
        firsts, sizes, steps = np.array(stretches).reshape(-1, 3).T
        offsets = np.arange(sizes.sum()) - np.repeat(np.cumsum(sizes) - sizes, sizes)
        origins = (np.repeat(firsts, sizes) + offsets * np.repeat(steps, sizes)).astype(np.int32)
        return Mapped(
            "".join([*parts, text[done:]]),
            origins if self.origins is None else self.origins[origins],
        )


def canonical(text: str, joins_lines: bool = False) -> Mapped:
    """Composed, and without ligatures, invisible characters and optional accents.

    With `joins_lines`, a soft hyphen at a line's end takes the line break with it.
    """
    return Mapped(text).changed(_changes(text, joins_lines))


def canonical_form(form: str) -> str:
    """The same for a word, which never vanishes."""
    return form if form.isascii() else canonical(form).text.strip() or form


def may_change(character: str) -> bool:
    """Whether `canonical` could change a text for having this character."""
    return _is_replaced(character) or _attaches(character)


@functools.cache
def _replacements() -> dict[int, str]:
    other_table = characters()
    codes = (
        code for ends in other_table.compatible for code in range(ord(ends[0]), ord(ends[1]) + 1)
    )
    table = {code: unicodedata.normalize("NFKD", chr(code)) for code in codes}
    return (
        table
        | dict.fromkeys(map(ord, other_table.invisible), "")
        | dict.fromkeys(map(ord, other_table.spaces), " ")
    )


@functools.cache
def _is_replaced(character: str) -> bool:
    return (
        ord(character) in _replacements()
        or character in characters().optional_accents
        or not unicodedata.is_normalized("NFC", character)
    )


@functools.cache
def _attaches(character: str) -> bool:
    """Whether it may form one character with that before it: a mark, or a Korean vowel or final."""
    first = _replacements().get(ord(character), character)[:1]
    return not first or unicodedata.category(first)[0] == "M" or "\u1160" <= first <= "\u11ff"


def _changes(text: str, joins_lines: bool) -> Iterator[Change]:
    present = beyond_ascii(text) | set("\0" * ("\0" in text))
    if not any(map(may_change, present)):
        return
    replaced, attached = set(filter(_is_replaced, present)), set(filter(_attaches, present))
    if not replaced and unicodedata.is_normalized("NFC", text):
        return
    done = 0
    for found in re.finditer(
        f"{any_of(replaced | attached)}{any_of(attached)}{{,{_MOST_MARKS}}}", text
    ):
        start, stop = found.span()
        start -= start > done and found[0][0] in attached and not text[start - 1].isspace()
        old, done = text[start:stop], stop
        is_divided = joins_lines and old[-1] == _SOFT_HYPHEN and old[0].isalpha()
        if is_divided and (gap := _BREAK.match(text, stop)):
            done = gap.end()
        if (new := _composed(old)) != old:
            yield start, done, new


@functools.lru_cache(1 << 15)
def _composed(cluster: str) -> str:
    """A letter and its marks."""
    text = unicodedata.normalize("NFD", cluster.translate(_replacements()))
    for accent, letters in characters().optional_accents.items():
        if text and text[0] in letters:
            text = text.replace(accent, "")
    return unicodedata.normalize("NFC", text)
