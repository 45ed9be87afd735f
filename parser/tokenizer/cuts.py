"""Cutting the stretches between white space into pieces.

Each gap between two characters is judged by a linear model over hashed features: the characters
and classes around it, the parts of the stretch on either side, and the known words that end at,
start at or cover it. Nothing outside the stretch counts, so equal stretches are judged once.
A token that a rule has made, such as a URL, is a stretch of its own.
Saved models depend on these features: never change them.
"""

from typing import NamedTuple

import numpy as np

from arcloom.parser.compiler.arrays import Bytes, HashRows, IntRows, Ints, SignedBytes, Weights
from arcloom.parser.compiler.kernels import kernel, routine
from arcloom.parser.compiler.unicode import LOWER, cases, in_case, is_space
from arcloom.parser.features.letter_variants import Variants
from arcloom.parser.features.vocabulary import mix
from arcloom.parser.spelling.characters import (
    CAPITAL,
    DIGIT,
    JOINER,
    MARK,
    OUTSIDE,
    SMALL,
    class_of,
    is_alphanumeric,
)
from arcloom.parser.tokenizer.constraints import APART, CUT, NO_CUT

# What follows a piece.
GLUED, SPACE, LINE, PARAGRAPH = range(4)
# A longer run of characters is cut, whatever it is.
LONGEST_PIECE = 1000
FEATURES = 64
# Weights are stored in steps of 1 / WEIGHT_UNIT.
WEIGHT_UNIT = 48
# An entry of the lexicon has a word's hash above a mask of the FOLDS of the training text that
# hold it. In training, a text's own fold is left out, so that its rare words look unseen.
FOLDS = 8
ALL_FOLDS = (1 << FOLDS) - 1
LONGEST_WORD = 10
_PROBES = 16
_WINDOW, _LONGEST_GRAM, _FARTHEST = 4, 4, 24
_SYMBOL, _CLASS, _ENDS, _STARTS, _COVERS = range(5)
_SIGNS = np.frombuffer(b"/:@._-=", np.uint8)
_ZERO, _APOSTROPHE, _QUOTE, _LF, _CR = b"0'\"\n\r"
_KEY, _CUTS = range(2)
_REMEMBERED, _LONGEST_REMEMBERED = 1 << 17, 62


class Cutter(NamedTuple):
    """The sizes of `weights` and `lexicon` are powers of two. Unless it `cuts_words`, no time goes
    to the gaps inside them."""

    weights: SignedBytes
    lexicon: Ints
    classes: Bytes
    cases: IntRows
    cuts_words: bool = True


class Pieces(NamedTuple):
    """Where each piece begins and ends in a text, and what follows it."""

    begins: Ints
    ends: Ints
    gaps: Bytes


def cutter_of(weights: Weights, variants: Variants, cuts_words: bool = True) -> Cutter:
    """Prepare a model's tables for kernels."""
    cuts, lexicon, classes = (weights[f"segmenter.{n}"] for n in ("cuts", "lexicon", "classes"))
    return Cutter(cuts, lexicon, classes, variants.folded(cases()), cuts_words)


def new_view(characters: int) -> IntRows:
    """Room for what `view_stretch` notes."""
    return np.empty((_COVERS + 1, characters + 2 * _WINDOW + 1), np.int32)


def new_memory() -> HashRows:
    """Room for the hashes of the latest stretches, each with a mask of its cuts."""
    return np.zeros((_REMEMBERED, 2), np.int64)


def cut(cutter: Cutter, text: Ints, rules: Bytes, memory: HashRows) -> Pieces:
    """The pieces of a text, given `Constraints.gaps`. No other thread may use the `memory`."""
    size = len(text)
    pieces = Pieces(np.empty(size, np.int32), np.empty(size, np.int32), np.empty(size, np.uint8))
    count = _cut(cutter, text, rules, new_view(size), np.empty(FEATURES, np.int32), memory, pieces)
    return Pieces._make(array[:count] for array in pieces)


@routine
def symbol_of(cutter: Cutter, code: int) -> int:
    """Letters in lower case, all digits alike, and curly quotation marks as straight ones."""
    if 0x2018 <= code <= 0x201E:
        return _APOSTROPHE if code < 0x201C else _QUOTE
    return _ZERO if class_of(cutter.classes, code) == DIGIT else in_case(cutter.cases, LOWER, code)


@routine
def lexicon_row(lexicon: Ints, key: int) -> int:
    """The row of the word with this hash, or a free one for it, or -1."""
    for probe in range(_PROBES):
        row = ((key >> 32) + probe) & (len(lexicon) - 1)
        if lexicon[row] == 0 or lexicon[row] >> FOLDS == fingerprint(key):
            return row
    return -1


@routine
def fingerprint(key: int) -> int:
    """The part of a word's hash that the lexicon keeps."""
    return key & ((1 << (31 - FOLDS)) - 1)


@routine
def view_stretch(cutter: Cutter, stretch: Ints, folds: int, view: IntRows) -> None:
    """Note each character's symbol and class, and the longest known words at the gap before it."""
    size = len(stretch)
    for place in range(size + 2 * _WINDOW + 1):
        view[_SYMBOL, place] = view[_CLASS, place] = OUTSIDE
        view[_ENDS, place] = view[_STARTS, place] = view[_COVERS, place] = 0
    for place in range(size):
        view[_SYMBOL, _WINDOW + place] = symbol_of(cutter, stretch[place])
        view[_CLASS, _WINDOW + place] = class_of(cutter.classes, stretch[place])
    for first in range(_WINDOW, _WINDOW + size):
        key = 1
        for stop in range(first + 1, min(first + LONGEST_WORD, _WINDOW + size) + 1):
            key = mix(key, view[_SYMBOL, stop - 1])
            row = lexicon_row(cutter.lexicon, key)
            if row >= 0 and cutter.lexicon[row] & folds:
                length = min(stop - first, 5)
                view[_STARTS, first], view[_ENDS, stop] = length, max(view[_ENDS, stop], length)
                for inside in range(first + 1, stop):
                    view[_COVERS, inside] = max(view[_COVERS, inside], length)


@routine
def _add(features: Ints, count: int, key: int, size: int) -> int:
    features[count] = mix(key, count) & (size - 1)
    return count + 1


@routine
def _add_side(view: IntRows, gap: int, step: int, features: Ints, count: int, size: int) -> int:
    """The features of all that lies to one side of a gap."""
    near, across = gap - (step < 0), gap - (step > 0)
    whole = run = shape = 1
    signs, in_run, place = 0, True, near
    while view[_CLASS, place] != OUTSIDE and abs(place - near) < _FARTHEST:
        symbol, kind = view[_SYMBOL, place], view[_CLASS, place]
        whole = mix(whole, symbol)
        in_run &= is_alphanumeric(kind) or place == near
        run = mix(run, symbol) if in_run else run
        if not is_alphanumeric(kind):
            for sign in range(len(_SIGNS)):
                signs |= (symbol == _SIGNS[sign]) << sign
            shape = mix(shape, symbol)
        elif place == near or kind != view[_CLASS, place - step]:
            shape = mix(shape, kind)
        place += step
    other, both = _coarse(view, across), mix(_coarse(view, near), _coarse(view, across))
    is_far = view[_CLASS, place] != OUTSIDE
    if is_far:
        whole = shape = 0
    count = _add(features, count, whole, size)
    count = _add(features, count, mix(whole, other), size)
    count = _add(features, count, mix(run, other), size)
    count = _add(features, count, mix(mix(run, other), _coarse(view, across - step)), size)
    count = _add(features, count, mix(shape, other), size)
    return _add(features, count, mix(mix(both, signs), is_far), size)


@routine
def _coarse(view: IntRows, place: int) -> int:
    """A letter's or digit's class, or else the symbol."""
    kind = view[_CLASS, place]
    return int(kind if is_alphanumeric(kind) else view[_SYMBOL, place])


@routine
def gap_features(view: IntRows, gap: int, features: Ints, size: int) -> int:
    """The weights' rows for the gap before character `gap` of the viewed stretch. Count them."""
    gap, count = gap + _WINDOW, 0
    for first in range(gap - _WINDOW, gap + _WINDOW):
        exact = coarse = 1
        for place in range(first, min(first + _LONGEST_GRAM, gap + _WINDOW)):
            exact, coarse = mix(exact, view[_SYMBOL, place]), mix(coarse, _coarse(view, place))
            if gap - 2 <= place and first <= gap + 1:
                count = _add(features, count, exact, size)
            if gap - 1 <= place and first <= gap:
                count = _add(features, count, coarse, size)
    classes = mix(view[_CLASS, gap - 1], view[_CLASS, gap])
    ends, starts, covers = view[_ENDS, gap], view[_STARTS, gap], view[_COVERS, gap]
    words = mix(mix(mix(1, ends), starts), covers)
    before, after = view[_ENDS, gap - 1], view[_STARTS, gap + 1]
    for key in (
        classes,
        mix(view[_SYMBOL, gap - 1], view[_CLASS, gap]),
        mix(view[_CLASS, gap - 1], view[_SYMBOL, gap]),
        mix(classes, view[_SYMBOL, gap - 1] == view[_SYMBOL, gap]),
        mix(view[_SYMBOL, gap - 2], view[_SYMBOL, gap]),
        mix(view[_SYMBOL, gap - 1], view[_SYMBOL, gap + 1]),
        mix(classes, ends),
        mix(classes, starts),
        mix(classes, covers),
        mix(classes, words),
        mix(mix(view[_SYMBOL, gap - 1], starts), covers),
        mix(mix(view[_SYMBOL, gap], ends), covers),
        mix(mix(words, view[_COVERS, gap - 1] > 0), view[_COVERS, gap + 1] > 0),
        mix(mix(words, before), after),
        mix(mix(mix(view[_SYMBOL, gap - 1], before), after), covers),
        mix(mix(mix(view[_SYMBOL, gap], before), after), covers),
        mix(
            mix(mix(mix(words, view[_ENDS, gap - 2] > 1), view[_STARTS, gap + 2] > 1), before > 1),
            after > 1,
        ),
        mix(mix(mix(words, view[_STARTS, gap - 1]), view[_ENDS, gap + 1]), classes),
    ):
        count = _add(features, count, key, size)
    for step in (-1, 1):
        count = _add_side(view, gap, step, features, count, size)
    return count


@routine
def _is_cut(cutter: Cutter, view: IntRows, gap: int, features: Ints) -> bool:
    """A combining mark, and what a joiner joins, stay with the character before."""
    if view[_CLASS, _WINDOW + gap] == MARK or view[_SYMBOL, _WINDOW + gap - 1] == JOINER:
        return False
    score = 0
    for row in features[: gap_features(view, gap, features, len(cutter.weights))]:
        score += cutter.weights[row]
    return score > 0


@routine
def _is_in_word(cutter: Cutter, text: Ints, gap: int) -> bool:
    before, after = class_of(cutter.classes, text[gap - 1]), class_of(cutter.classes, text[gap])
    return after == SMALL and (before == SMALL or before == CAPITAL)


@routine
def _gap_after(text: Ints, position: int) -> tuple[int, int]:
    """What the white space at a position stands for, and where it ends."""
    start, breaks = position, 0
    while position < len(text) and is_space(text[position]):
        code = text[position]
        is_second_half = code == _LF and position > start and text[position - 1] == _CR
        breaks += (code == _LF or code == _CR) and not is_second_half
        breaks += 2 * (code == 0x2029)
        position += 1
    return GLUED if position == start else min(SPACE + breaks, PARAGRAPH), position


@routine
def _cuts_at(
    cutter: Cutter, stretch: Ints, gap: int, view: IntRows, features: Ints, is_viewed: bool
) -> tuple[bool, bool]:
    """Whether to cut before a character, and whether the stretch has been viewed by now."""
    if not cutter.cuts_words and _is_in_word(cutter, stretch, gap):
        return False, is_viewed
    if not is_viewed:
        view_stretch(cutter, stretch, ALL_FOLDS, view)
    return _is_cut(cutter, view, gap, features), True


@routine
def _end_of_word(cutter: Cutter, text: Ints, rules: Bytes, begin: int) -> int:
    """The first gap at which the model or a rule might cut."""
    stop, limit = begin + 1, min(begin + LONGEST_PIECE, len(text))
    if not cutter.cuts_words and stop < limit and _is_in_word(cutter, text, stop):
        while stop < limit and class_of(cutter.classes, text[stop]) == SMALL and not rules[stop]:
            stop += 1
    return stop


@kernel
def _cut(
    cutter: Cutter,
    text: Ints,
    rules: Bytes,
    view: IntRows,
    features: Ints,
    memory: HashRows,
    pieces: Pieces,
) -> int:
    """A stretch that rules forbid to cut, or that is one plain word, is neither judged nor
    remembered."""
    count, begin = 0, _gap_after(text, 0)[1]
    while begin < len(text):
        stop = _end_of_word(cutter, text, rules, begin)
        if stop == len(text) or is_space(text[stop]):
            pieces.begins[count], pieces.ends[count] = begin, stop
            pieces.gaps[count], begin = _gap_after(text, stop)
            count += 1
            continue
        stop, key, is_whole = begin + 1, mix(1, text[begin]), True
        while stop < len(text) and not is_space(text[stop]) and not rules[stop] & APART:
            if rules[stop] & NO_CUT == 0:
                is_whole &= not cutter.cuts_words and _is_in_word(cutter, text, stop)
            key, stop = mix(key, text[stop]), stop + 1
        key, stretch = mix(key, stop - begin) | 1, text[begin:stop]
        known, last, cuts = memory[(key >> 1) & (len(memory) - 1)], 0, 0
        is_known, is_viewed = not is_whole and known[_KEY] == key, False
        for gap in range(1, len(stretch)):
            is_cut = is_known and known[_CUTS] >> gap & 1 != 0
            if not (is_known or is_whole):
                is_cut, is_viewed = _cuts_at(cutter, stretch, gap, view, features, is_viewed)
            cuts |= is_cut << min(gap, _LONGEST_REMEMBERED)
            rule = rules[begin + gap]
            if (is_cut and not rule & NO_CUT) or rule & CUT or gap - last >= LONGEST_PIECE:
                pieces.begins[count], pieces.ends[count] = begin + last, begin + gap
                pieces.gaps[count], count, last = GLUED, count + 1, gap
        if len(stretch) <= _LONGEST_REMEMBERED and not is_whole:
            known[_KEY], known[_CUTS] = key, cuts
        pieces.begins[count], pieces.ends[count] = begin + last, stop
        pieces.gaps[count], begin = _gap_after(text, stop)
        count += 1
    return count
