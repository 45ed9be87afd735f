"""Learning where to cut: a lexicon, and logistic regression by AdaGrad."""

import math
from collections import Counter
from collections.abc import Callable

import numpy as np

from arcloom.parser.compiler.arrays import IntRows, Ints, Weights, ints, starts_of
from arcloom.parser.compiler.kernels import kernel
from arcloom.parser.compiler.unicode import cases, code_points
from arcloom.parser.features.letter_variants import Variants
from arcloom.parser.features.vocabulary import mix
from arcloom.parser.spelling.characters import class_table
from arcloom.parser.tokenizer.cuts import (
    ALL_FOLDS,
    FEATURES,
    FOLDS,
    LONGEST_WORD,
    WEIGHT_UNIT,
    Cutter,
    fingerprint,
    gap_features,
    lexicon_row,
    new_view,
    symbol_of,
    view_stretch,
)
from arcloom.parser.training.components.tokenizer.corpus import Line
from arcloom.parser.training.components.tokenizer.regression import regression

_LARGEST_TABLE = 1 << 20
_MOST_GAPS = 3_000_000
# A fold has runs of sentences: as long as a document, but no whole treebank among several.
_LONGEST_RUN = 100


def learn_cuts(
    lines: list[Line],
    variants: Variants,
    random: np.random.Generator,
    old: Weights | None = None,
    is_listed: Callable[[str], object] = bool,
) -> Weights:
    """The cutter's tensors, perhaps going on from `old` ones. Its lexicon has each piece that
    `is_listed`.

    A table is indexed by the low bits of a hash, so an old one grows by being repeated.
    """
    run = min(len(lines) / FOLDS, _LONGEST_RUN)
    folds = [int(number / run) % FOLDS for number in range(len(lines))]
    stretches = _stretches(lines, folds)
    gaps = sum(len("".join(pieces)) - 1 for pieces, _ in stretches)
    size = min(_LARGEST_TABLE, 1 << (4 * gaps + 256).bit_length())
    start = np.zeros(1, np.int8) if old is None else old["segmenter.cuts"]
    size = max(size, len(start))
    cutter = _with_lexicon(lines, folds, size, variants, old, is_listed)
    texts = ["".join(pieces) for pieces, _ in stretches]
    features = np.empty((gaps, FEATURES), np.int32)
    view = new_view(max(map(len, texts), default=0))
    stretch_folds = ints(fold for _, fold in stretches)
    text, starts = code_points("".join(texts)), starts_of(map(len, texts))
    used = _all_features(cutter, text, starts, stretch_folds, view, features)
    is_end = np.zeros(len(text), np.bool_)
    is_end[starts_of(len(piece) for pieces, _ in stretches for piece in pieces)[1:] - 1] = True
    is_cut = np.delete(is_end, starts[1:] - 1)
    start = np.tile(start, size // len(start))
    return {
        "segmenter.cuts": regression(features, used, is_cut, start, WEIGHT_UNIT, random),
        "segmenter.lexicon": cutter.lexicon,
        "segmenter.classes": cutter.classes,
    }


def _stretches(lines: list[Line], folds: list[int]) -> list[tuple[tuple[str, ...], int]]:
    """Each stretch's pieces and fold. One that occurs n times is taken about √n times."""
    found: list[tuple[tuple[str, ...], int]] = []
    seen, gaps = Counter[tuple[str, ...]](), 0
    for number, (line, fold) in enumerate(zip(lines, folds, strict=True)):
        # Where sentences follow each other without a space, every other one meets the next.
        following = lines[number + 1].pieces if number % 2 and number + 1 < len(lines) else []
        stretch: list[str] = []
        for piece in line.pieces + ([] if line.pieces[-1].space_after else following[:3]):
            stretch.append(piece.form)
            if piece.space_after:
                gaps += _take(tuple(stretch), fold, seen, found)
                stretch = []
        gaps += _take(tuple(stretch), fold, seen, found) if stretch else 0
        if gaps > _MOST_GAPS:
            break
    return found


def _take(
    stretch: tuple[str, ...],
    fold: int,
    seen: Counter[tuple[str, ...]],
    found: list[tuple[tuple[str, ...], int]],
) -> int:
    seen[stretch] += 1
    if math.isqrt(seen[stretch]) ** 2 != seen[stretch]:
        return 0
    found.append((stretch, fold))
    return sum(map(len, stretch))


def _with_lexicon(
    lines: list[Line],
    folds: list[int],
    size: int,
    variants: Variants,
    old: Weights | None,
    is_listed: Callable[[str], object],
) -> Cutter:
    masks: dict[str, int] = {}
    for line, fold in zip(lines, folds, strict=True):
        for piece in line.pieces:
            if len(piece.form) <= LONGEST_WORD and is_listed(piece.form):
                masks[piece.form] = masks.get(piece.form, 0) | 1 << fold
    known = np.zeros(1, np.int32) if old is None else old["segmenter.lexicon"]
    lexicon = np.tile(known, max((2 << len(masks).bit_length()) // len(known), 1))
    classes = class_table() if old is None else old["segmenter.classes"]
    cutter = Cutter(np.zeros(size, np.int8), lexicon, classes, variants.folded(cases()))
    _enter(cutter, code_points("".join(masks)), starts_of(map(len, masks)), ints(masks.values()))
    return cutter


@kernel
def _enter(cutter: Cutter, text: Ints, starts: Ints, masks: Ints) -> None:
    for word in range(len(masks)):
        key = 1
        for code in text[starts[word] : starts[word + 1]]:
            key = mix(key, symbol_of(cutter, code))
        row = lexicon_row(cutter.lexicon, key)
        if row >= 0:
            cutter.lexicon[row] |= fingerprint(key) << FOLDS | masks[word]


@kernel
def _all_features(
    cutter: Cutter, text: Ints, starts: Ints, folds: Ints, view: IntRows, features: IntRows
) -> int:
    """Fill in a row for each gap, and say how much of a row is used."""
    row = used = 0
    for stretch in range(len(folds)):
        characters = text[starts[stretch] : starts[stretch + 1]]
        view_stretch(cutter, characters, ALL_FOLDS ^ 1 << folds[stretch], view)
        for gap in range(1, len(characters)):
            used = gap_features(view, gap, features[row], len(cutter.weights))
            row += 1
    return used
