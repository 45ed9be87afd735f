"""A first guess at the sentences, so that the encoder need read a text only once.

The segmenter's network decides twice: first without the encoder, and then with its vectors for
the sentences of that first pass. Those vectors are cached, so the encoder runs again only on
sentences whose boundaries changed.
"""

import itertools
from typing import NamedTuple

import numpy as np

from arcloom.parser.compiler.arrays import Flags, Ints, starts_of
from arcloom.parser.encoder.record import GLUE, Forms
from arcloom.parser.features.spelling import normalised
from arcloom.parser.tokenizer.multiword import Expansions


class FirstPass(NamedTuple):
    """Pieces that will be joined are still apart, which gives the same subwords. A multiword token
    has its words. `firsts` numbers each piece's first word."""

    sentences: list[Forms]
    firsts: Ints


def first_pass_of(
    types: bytes,
    type_of: Ints,
    expansions: Expansions,
    is_multiword: Flags,
    is_end: Flags,
    is_open: Flags,
) -> FirstPass:
    """From what is decided of each piece. Only a doubtful one has to be `is_multiword`.
    Where the gap before a piece `is_open`, the encoder is to see no space."""
    whole = [(line.partition("\t")[0],) for line in normalised(types).split("\n")]
    text, bounds = expansions.text.tobytes(), expansions.starts.tolist()
    cut = [
        tuple(normalised(text[first:stop]).split("\t")) if first < stop else one_word
        for one_word, (first, stop) in zip(whole, itertools.pairwise(bounds), strict=False)
    ]
    is_cut = is_multiword | ~expansions.is_doubtful[type_of]
    pairs = zip(type_of.tolist(), is_cut.tolist(), strict=True)
    pieces = [cut[word_type] if has_words else whole[word_type] for word_type, has_words in pairs]
    for piece in np.flatnonzero(is_open).tolist():
        pieces[piece] = (GLUE + pieces[piece][0], *pieces[piece][1:])
    firsts, words = starts_of(map(len, pieces)), list(itertools.chain.from_iterable(pieces))
    starts = [0, *firsts[np.flatnonzero(is_end[:-1]) + 1].tolist(), len(words)]
    return FirstPass(
        [tuple(words[a:b]) for a, b in itertools.pairwise(starts) if a < b], firsts[:-1]
    )
