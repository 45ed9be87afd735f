"""Clitics that may stand at either end of any word, as in Hebrew and Arabic."""

import functools
import itertools
import re

import numpy as np

from arcloom.parser.compiler.arrays import Bytes, Flags, Ints
from arcloom.parser.languages.facts import Clitics
from arcloom.parser.spelling.characters import LETTER, TABLED

_WORD = re.compile(r"[^\W\d_]{2,}")
_MOST_PREFIXES = 4


def clitic_gaps(text: str, clitics: Clitics) -> list[int]:
    """The places inside a text's words at which a clitic may end or start."""
    if not (clitics.prefixes or clitics.suffixes):
        return []
    return [
        word.start() + gap
        for word in _WORD.finditer(text)
        for gap in _gaps_in(word[0], clitics.prefixes, clitics.suffixes)
    ]


@functools.lru_cache(1 << 14)
def _gaps_in(word: str, prefixes: str, suffixes: str) -> set[int]:
    gaps = {0}
    for _ in range(_MOST_PREFIXES):
        gaps |= {at + len(p) for at in gaps for p in prefixes.split() if word.startswith(p, at)}
    gaps |= {len(word) - len(suffix) for suffix in suffixes.split() if word.endswith(suffix)}
    return gaps - {0, len(word)}


def goes_on(text: Ints, begins: Ints, ends: Ints, starts: Ints, classes: Bytes) -> Flags:
    """For each token, whether it is a further word of the token before it in its sentence."""
    is_letter = classes[text.clip(max=TABLED - 1)] == LETTER
    found = np.zeros(len(begins), np.bool_)
    found[1:] = (begins[1:] == ends[:-1]) & is_letter[ends[:-1] - 1] & is_letter[begins[1:]]
    found[starts[:-1]] = False
    return found


def shared_words(text: Ints, begins: Ints, ends: Ints, is_further: Flags) -> dict[int, str]:
    """The words of each such token, between tabs, by where it starts."""
    bounds = itertools.pairwise([*np.flatnonzero(~is_further).tolist(), len(begins)])
    return {
        int(begins[first]): "\t".join(
            "".join(map(chr, text[begins[word] : ends[word]])) for word in range(first, stop)
        )
        for first, stop in bounds
        if stop > first + 1
    }
