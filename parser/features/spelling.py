"""The features of a word type, each a kind and a stretch of its normalised text.

Saved models depend on these definitions: add kinds, never change one.
"""

import functools
import re
import unicodedata
from typing import NamedTuple

import numpy as np

from arcloom.parser.compiler.arrays import IntRows, Ints
from arcloom.parser.compiler.kernels import kernel, routine
from arcloom.parser.compiler.unicode import LOWER, cases, code_points

FORM, LEMMA, VECTOR, SUFFIX, PREFIX, CAPITAL, CAPITALS, DIGIT = range(8)
UPOS, XPOS, FEATURE, FEATURES = range(8, 12)
INITIAL, CHARACTER, HYPHEN = range(12, 15)
LEXICAL = (FORM, LEMMA, VECTOR, SUFFIX, PREFIX, INITIAL, CHARACTER)
TAGS = (UPOS, XPOS, FEATURE, FEATURES)
# The letter under which each kind stands in a vocabulary. A lemma shares the vector of the like
# form. The two tag columns share theirs, so that a tag means the same in either column.
LETTERS = "wwvspcCdttfFihy"
KINDS_BY_NAME = {
    "form": (FORM,),
    "lemma": (LEMMA,),
    "suffix": (SUFFIX,),
    "prefix": (PREFIX,),
    "shape": (CAPITAL, CAPITALS, DIGIT),
    "characters": (INITIAL, CHARACTER, HYPHEN),
    "upos": (UPOS,),
    "xpos": (XPOS,),
    "feats": (FEATURE, FEATURES),
}
KIND, BEGIN, STOP = range(3)
# In the place of a lemma, this tells the network that the word's tags are its own tagger's.
GUESSED = "\x01"

_LONGEST_SUFFIX, _LONGEST_PREFIX = 4, 3
_MOST_VALUES, _MOST_CHARACTERS = 16, 8
_MOST_FEATURES = len(LETTERS) + _LONGEST_SUFFIX + _LONGEST_PREFIX + _MOST_VALUES + _MOST_CHARACTERS
# From here on, a character is a syllable or a morpheme: Chinese, Japanese and Korean.
_FIRST_WIDE = 0x2E80
_TAB, _NEWLINE, _BAR, _BLANK, _ZERO, _HYPHEN = map(ord, "\t\n|_0-")
_BRACKETS = {"LR": "(", "RR": ")", "LS": "[", "RS": "]", "LC": "{", "RC": "}"}
_PENN_ESCAPE, _PENN_QUOTE = re.compile("-([LR][RSC])B-"), re.compile("\n(?:``|'')\t")


class Spelling(NamedTuple):
    """Code points, and rows (KIND, BEGIN, STOP) over them. Type `t` has rows from `starts[t]`."""

    text: Ints
    features: IntRows
    starts: Ints

    def name(self, feature: int) -> str:
        """A feature as a vocabulary lists it."""
        kind, begin, stop = self.features[feature]
        return str(LETTERS[kind] + "".join(map(chr, self.text[begin:stop])))


@functools.cache
def _folding() -> Ints:
    """Each letter's lower case, and 0 for each digit."""
    table: Ints = cases()[LOWER].copy()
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
def _add(features: IntRows, count: int, kind: int, begin: int, stop: int) -> int:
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
def _add_characters(text: Ints, begin: int, stop: int, features: IntRows, count: int) -> int:
    """The first character, each wide one, and whether there is a hyphen inside."""
    if stop - begin > 1:
        count = _add(features, count, INITIAL, begin, begin + 1)
    most, has_hyphen = count + _MOST_CHARACTERS, False
    for position in range(begin, stop):
        has_hyphen |= text[position] == _HYPHEN and begin < position < stop - 1
        if text[position] >= _FIRST_WIDE and count < most:
            count = _add(features, count, CHARACTER, position, position + 1)
    return _add(features, count, HYPHEN, begin, begin) if has_hyphen else count


@routine
def _add_form(
    text: Ints, folding: Ints, begin: int, stop: int, features: IntRows, count: int
) -> int:
    capitals, digits = _fold(text, folding, begin, stop)
    count = _add(features, count, FORM, begin, stop)
    count = _add(features, count, VECTOR, begin, stop)
    for size in range(1, min(_LONGEST_SUFFIX, stop - begin) + 1):
        count = _add(features, count, SUFFIX, stop - size, stop)
    for size in range(2, min(_LONGEST_PREFIX, stop - begin) + 1):
        count = _add(features, count, PREFIX, begin, begin + size)
    count = _add_characters(text, begin, stop, features, count)
    if capitals:
        count = _add(features, count, CAPITAL if capitals == 1 else CAPITALS, begin, begin)
    return _add(features, count, DIGIT, begin, begin) if digits else count


@routine
def _add_values(text: Ints, begin: int, stop: int, features: IntRows, count: int) -> int:
    """The whole FEATS cell, and each of its values."""
    count = _add(features, count, FEATURES, begin, stop)
    most = count + _MOST_VALUES
    for position in range(begin, stop + 1):
        if (position == stop or text[position] == _BAR) and count < most:
            count = _add(features, count, FEATURE, begin, position)
            begin = position + 1
    return count


@kernel
def _spell(text: Ints, folding: Ints, features: IntRows, starts: Ints) -> None:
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
