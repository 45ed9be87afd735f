"""A quick language identifier: logistic regression over words, letter trigrams and scripts.

It tells the bundled languages apart, and sorts all others into groups. It loads in a millisecond,
where py3langid, which names those others, takes most of a second. `scripts/models/identifier.py`
trains it.
"""

import functools
from pathlib import Path
from typing import NamedTuple

import numpy as np
import safetensors.numpy

from arcloom.parser.compiler.arrays import Bytes, FloatRows, IntRows, Ints, SignedByteRows
from arcloom.parser.compiler.kernels import kernel, routine
from arcloom.parser.compiler.unicode import LOWER, cases, code_points, in_case
from arcloom.parser.features.vocabulary import mix

FILE = Path(__file__).with_name("identifier.safetensors")
# The first WITH_WORD_LIST of the languages part their words by spaces.
LANGUAGES = ("en", "de", "es", "fr", "it", "pt", "ru", "ja", "ko", "zh")
GROUPS = ("Germanic", "Romance", "Slavic", "Cyrillic", "Latin script", "other script")
WITH_WORD_LIST, CLASSES = 7, 16
WEIGHT_ROWS, WORD_LIST_ROWS = 1 << 16, 1 << 18
# A weight of 1 stands for so many nats.
STEP = 0.125
_NO_LETTER, _LATIN, _CYRILLIC, _HANGUL, _OTHER_SCRIPT, _KANA, _HAN = range(7)
_WORD_SEED, _TRIGRAM_SEED, _NAME_SEED, _EDGE = 7 << 50, 11 << 50, 13 << 50, 1
_A, _Z, _ZERO, _NINE, _AT, _SLASH, _UNDERSCORE, _DOT, _HASH = map(ord, "az09@/_.#")
_COLON, _EQUALS = map(ord, ":=")


class Features(NamedTuple):
    """Of some texts: the rows of their features, and those of their words in small letters.
    `starts` and `word_starts` say where each text's begin."""

    rows: Ints
    starts: Ints
    words: Ints
    word_starts: Ints


class Evidence(NamedTuple):
    """For each text: its score for each language and group, in nats; its number of words in small
    letters; and how many more of those each language's word list lacks than it usually does."""

    scores: FloatRows
    words: Ints
    excess_unknown: FloatRows


def features_of(text: str, bounds: Ints) -> Features:
    """Those of the stretches of a text between some `bounds`."""
    starts, word_starts = np.zeros((2, len(bounds)), np.int32)
    rows, words = np.empty(3 * len(text) + 1, np.int32), np.empty(len(text) + 1, np.int32)
    features = Features(rows, starts, words, word_starts)
    _extract(code_points(text + "  "), bounds, cases(), features)
    return features


def evidence_in(text: str, bounds: Ints) -> Evidence:
    """That of the stretches of a text between some `bounds`."""
    tables, features = _tables(), features_of(text, bounds)
    scores = np.zeros((len(bounds) - 1, CLASSES), np.int32)
    known = np.zeros((len(scores), WITH_WORD_LIST), np.int32)
    _add_up(features, tables["weights"], tables["word_lists"], scores, known)
    words = np.diff(features.word_starts)
    return Evidence(scores * np.float32(STEP), words, words[:, None] * tables["coverage"] - known)


_tables = functools.cache(lambda: safetensors.numpy.load_file(FILE))


@routine
def _script(code: int) -> int:
    if code < 0xC0:
        is_letter = _A <= code | 0x20 <= _Z or code == 0xA1 or code == 0xBF  # ¡ and ¿ tell Spanish
        return _LATIN if is_letter else _NO_LETTER
    if code < 0x2B0 or 0x300 <= code < 0x370 or 0x1E00 <= code < 0x1F00:
        return _NO_LETTER if code == 0xD7 or code == 0xF7 else _LATIN
    if 0x400 <= code < 0x530:
        return _CYRILLIC
    if 0xAC00 <= code < 0xD7A4 or 0x1100 <= code < 0x1200:
        return _HANGUL
    if 0x3041 <= code < 0x30FB or 0xFF66 <= code < 0xFFA0:
        return _KANA
    if 0x3400 <= code < 0xA000:
        return _HAN
    return _OTHER_SCRIPT if 0x370 <= code < 0x2000 else _NO_LETTER


@routine
def _joins_code(code: int) -> bool:
    """Whether a character shows the letters beside it to be part of an address or a code."""
    is_mark = code == _AT or code == _SLASH or code == _UNDERSCORE or code == _EQUALS
    return is_mark or _ZERO <= code <= _NINE


@kernel
def _extract(text: Ints, bounds: Ints, letters: IntRows, features: Features) -> None:
    """A Han character or a kana counts as a word. A capitalised word inside a text is likely to be
    a name, so its trigrams are features of their own."""
    count = words = 0
    for number in range(len(bounds) - 1):
        at = int(bounds[number])
        while at < bounds[number + 1]:
            begin, script, at = at, _script(text[at]), at + 1
            if script == _NO_LETTER:
                continue
            while script < _KANA and _script(text[at]) == script:
                at += 1
            before = int(text[begin - 1]) if begin else 0
            is_code = before == _DOT or before == _HASH or _joins_code(before)
            is_code |= text[at] == _COLON and text[at + 1] == _SLASH
            if script == _LATIN and (is_code or _joins_code(text[at])):
                continue
            is_small = in_case(letters, LOWER, text[begin]) == text[begin]
            seed = _TRIGRAM_SEED if is_small or count == features.starts[number] else _NAME_SEED
            word, previous, letter = _WORD_SEED, _EDGE, in_case(letters, LOWER, text[begin])
            for place in range(begin + 1, at + 1):
                following = in_case(letters, LOWER, text[place]) if place < at else _EDGE
                word = mix(word, letter)
                if script <= _CYRILLIC:
                    trigram = mix(seed, (previous << 32) + (letter << 16) + following)
                    features.rows[count], count = trigram & (WEIGHT_ROWS - 1), count + 1
                previous, letter = letter, following
            features.rows[count], count = script, count + 1
            if script <= _CYRILLIC or script >= _KANA:
                features.rows[count], count = word & (WEIGHT_ROWS - 1), count + 1
            if is_small and script <= _CYRILLIC:
                features.words[words], words = (word >> 16) & (WORD_LIST_ROWS - 1), words + 1
        features.starts[number + 1], features.word_starts[number + 1] = count, words


@kernel
def _add_up(
    features: Features, weights: SignedByteRows, word_lists: Bytes, scores: IntRows, known: IntRows
) -> None:
    for number in range(len(scores)):
        for row in features.rows[features.starts[number] : features.starts[number + 1]]:
            for column in range(CLASSES):
                scores[number, column] += weights[row, column]
        for word in features.words[features.word_starts[number] : features.word_starts[number + 1]]:
            for column in range(WITH_WORD_LIST):
                known[number, column] += (word_lists[word] >> column) & 1
