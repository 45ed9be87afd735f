"""The features of a word type, each a kind and a stretch of its normalised text.

Saved models depend on these definitions: add kinds, never change one.
"""

import functools
import re
import unicodedata
from typing import NamedTuple

import numpy as np

from arcloom.parser.compiled.arrays import Ints
from arcloom.parser.compiled.compiling import kernel, routine

FORM, LEMMA, VECTOR, SUFFIX, PREFIX, CAPITAL, CAPITALS, DIGIT = range(8)
UPOS, XPOS, FEATURE, FEATURES = range(8, 12)
LEXICAL = (FORM, LEMMA, VECTOR, SUFFIX, PREFIX)
# The letter under which each kind stands in a vocabulary. A lemma shares the vector of the like
# form. The two tag columns share theirs, so that a tag means the same in either column.
LETTERS = "wwvspcCdttfF"
KINDS_BY_NAME = {
    "form": (FORM,),
    "lemma": (LEMMA,),
    "suffix": (SUFFIX,),
    "prefix": (PREFIX,),
    "shape": (CAPITAL, CAPITALS, DIGIT),
    "upos": (UPOS,),
    "xpos": (XPOS,),
    "feats": (FEATURE, FEATURES),
}
KIND, BEGIN, STOP = range(3)

_LONGEST_SUFFIX, _LONGEST_PREFIX = 4, 3
_MOST_VALUES = 16
_MOST_FEATURES = len(LETTERS) + _LONGEST_SUFFIX + _LONGEST_PREFIX + _MOST_VALUES
_TAB, _NEWLINE, _BAR, _BLANK, _ZERO = map(ord, "\t\n|_0")
_CASED_RANGE = 0x2000
_BRACKETS = {"LR": "(", "RR": ")", "LS": "[", "RS": "]", "LC": "{", "RC": "}"}
_PENN_ESCAPE, _PENN_QUOTE = re.compile("-([LR][RSC])B-"), re.compile("\n(?:``|'')\t")


class Spelling(NamedTuple):
    """Code points, and rows (KIND, BEGIN, STOP) over them. Type `t` has rows from `starts[t]`."""

    text: Ints
    features: Ints
    starts: Ints

    def name(self, feature: int) -> str:
        """A feature as a vocabulary lists it."""
        kind, begin, stop = self.features[feature]
        return str(LETTERS[kind] + "".join(map(chr, self.text[begin:stop])))


def code_points(text: str) -> Ints:
    """A string as a writable array."""
    return np.frombuffer(bytearray(text.encode("utf-32-le", "surrogatepass")), np.int32)


@functools.cache
def _folding() -> Ints:
    """Each letter's lower case, and 0 for each digit."""
    letters = np.arange(_CASED_RANGE, dtype="<i4").tobytes().decode("utf-32-le")
    table = code_points(letters.replace("İ", "i").replace("Σ", "σ").lower())
    table[_ZERO : _ZERO + 10] = _ZERO
    return table


def normalised(types: bytes) -> str:
    """Word types, a line each, with composed accents and without Penn's brackets and quotes."""
    text = unicodedata.normalize("NFC", "\n" + types.decode("utf-8", "surrogatepass"))
    text = _PENN_ESCAPE.sub(lambda found: _BRACKETS[found[1]], text)
    return _PENN_QUOTE.sub('\n"\t', text)[1:]


def spell(types: bytes) -> Spelling:
    """The features of word types, given as in `Tokens.types`."""
    text, count = code_points(normalised(types)), types.count(b"\n")
    features = np.empty((count * _MOST_FEATURES, 3), np.int32)
    starts = np.zeros(count + 1, np.int32)
    _spell(text, _folding(), features, starts)
    return Spelling(text, features[: starts[-1]], starts)


@routine
def _add(features: Ints, count: int, kind: int, begin: int, stop: int) -> int:
    features[count, KIND], features[count, BEGIN], features[count, STOP] = kind, begin, stop
    return count + 1


@routine
def _cell_end(text: Ints, position: int) -> int:
    while text[position] != _TAB and text[position] != _NEWLINE:
        position += 1
    return position


@routine
def _is_given(text: Ints, begin: int, stop: int) -> bool:
    return stop > begin + 1 or (stop > begin and text[begin] != _BLANK)


@routine
def _repeats(text: Ints, begin: int, middle: int, stop: int) -> bool:
    """Whether the cell that ends at `middle` equals the next one."""
    offset = middle + 1 - begin
    if stop != middle + offset:
        return False
    while begin < middle and text[begin] == text[begin + offset]:
        begin += 1
    return begin == middle


@routine
def _fold(text: Ints, folding: Ints, begin: int, stop: int) -> tuple[int, int]:
    """Fold a cell in place. Count its capitals and its digits."""
    capitals = digits = 0
    for position in range(begin, stop):
        if text[position] < len(folding):
            folded = folding[text[position]]
            digits += folded == _ZERO
            capitals += folded != _ZERO and folded != text[position]
            text[position] = folded
    return capitals, digits


@routine
def _add_form(text: Ints, folding: Ints, begin: int, stop: int, features: Ints, count: int) -> int:
    capitals, digits = _fold(text, folding, begin, stop)
    count = _add(features, count, FORM, begin, stop)
    count = _add(features, count, VECTOR, begin, stop)
    for size in range(1, min(_LONGEST_SUFFIX, stop - begin) + 1):
        count = _add(features, count, SUFFIX, stop - size, stop)
    for size in range(2, min(_LONGEST_PREFIX, stop - begin) + 1):
        count = _add(features, count, PREFIX, begin, begin + size)
    if capitals:
        count = _add(features, count, CAPITAL if capitals == 1 else CAPITALS, begin, begin)
    return _add(features, count, DIGIT, begin, begin) if digits else count


@routine
def _add_values(text: Ints, begin: int, stop: int, features: Ints, count: int) -> int:
    """The whole FEATS cell, and each of its values."""
    count = _add(features, count, FEATURES, begin, stop)
    most = count + _MOST_VALUES
    for position in range(begin, stop + 1):
        if (position == stop or text[position] == _BAR) and count < most:
            count = _add(features, count, FEATURE, begin, position)
            begin = position + 1
    return count


@kernel
def _spell(text: Ints, folding: Ints, features: Ints, starts: Ints) -> None:
    form = count = 0
    for word_type in range(len(starts) - 1):
        lemma = _cell_end(text, form) + 1
        upos = _cell_end(text, lemma) + 1
        xpos = _cell_end(text, upos) + 1
        feats = _cell_end(text, xpos) + 1
        end = _cell_end(text, feats)
        count = _add_form(text, folding, form, lemma - 1, features, count)
        _fold(text, folding, lemma, upos - 1)
        if _is_given(text, lemma, upos - 1) and not _repeats(text, form, lemma - 1, upos - 1):
            count = _add(features, count, LEMMA, lemma, upos - 1)
        if _is_given(text, upos, xpos - 1) and not _repeats(text, upos, xpos - 1, feats - 1):
            count = _add(features, count, UPOS, upos, xpos - 1)
        if _is_given(text, xpos, feats - 1):
            count = _add(features, count, XPOS, xpos, feats - 1)
        if _is_given(text, feats, end):
            count = _add_values(text, feats, end, features, count)
        starts[word_type + 1] = count
        form = end + 1
