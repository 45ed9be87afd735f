"""Learning the linear model that settles most sentence ends before the network is asked."""

import numpy as np

from arcloom.parser.compiler.arrays import SignedBytes, ints, starts_of
from arcloom.parser.tokenizer.cuts import PARAGRAPH, Cutter
from arcloom.parser.tokenizer.sentence_ends import FEATURES, WEIGHT_UNIT, Gaps, gap_features
from arcloom.parser.tokenizer.spacing import usual_spacing
from arcloom.parser.training.components.tokenizer.corpus import Line, laid_out
from arcloom.parser.training.components.tokenizer.regression import regression

_SIZE = 1 << 17
# The chance that a sentence opens a paragraph although the treebank's goes on.
_BREAK = 0.1


def learn_ends(
    lines: list[Line], cutter: Cutter, random: np.random.Generator, old: SignedBytes | None
) -> SignedBytes:
    """The weights, perhaps going on from `old` ones."""
    lines = [
        line._replace(opens_paragraph=line.opens_paragraph or random.random() < _BREAK)
        for line in lines
    ]
    (text, pieces), numbers = laid_out(lines), dict[str, int]()
    type_of = ints(numbers.setdefault(p.form, len(numbers)) for line in lines for p in line.pieces)
    is_end = np.zeros(len(type_of), np.bool_)
    is_end[starts_of(len(line.pieces) for line in lines)[1:] - 1] = True
    start = np.zeros(_SIZE, np.int8) if old is None else old
    gaps = Gaps(text, pieces, type_of, usual_spacing(text, pieces, cutter.classes), PARAGRAPH)
    inner = np.flatnonzero(pieces.gaps[:-1] != PARAGRAPH)
    features = gap_features(cutter, gaps, len(start))[inner]
    return regression(features, FEATURES, is_end[inner], start, WEIGHT_UNIT, random)
