"""Other treebanks beside the main one, whose conventions may differ.

The network is told which treebank such a sentence is from (Stymne and others 2018), and is never
told so of the main one's. The model keeps none of their tags and labels. Layers that serve only in
training predict those, so that they teach all the same.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from arcloom.convert.core.errors import log
from arcloom.convert.core.sentence import BLANK, Sentence
from arcloom.parser.compiler.arrays import IntRows, Ints
from arcloom.parser.training.data.examples import NO_OUTPUT

Treebanks = Sequence[list[Sentence]]
# An epoch has at most so many of their words for each of the main treebank's, unless it takes
# more to read them so many times in all.
WORDS_FOR_EACH, _FEWEST_READINGS = 2, 8


class Others(NamedTuple):
    """They have so many `sentences`, which follow the main treebank's. A word of theirs has the
    `source` of its treebank, from 1 on, and its `targets` number its label and its tags.
    All other words have the source 0, and NO_OUTPUT."""

    sentences: int
    source: Ints
    targets: IntRows


def others_among(treebanks: Treebanks, first: int, words: int) -> Others:
    """Their words come from the `first` on, among so many."""
    source, targets = np.zeros(words, np.int32), np.full((words, 2), NO_OUTPUT, np.int32)
    labels, tags = dict[object, int](), dict[object, int]()
    for number, sentences in enumerate(treebanks, 1):
        for word in (word for sentence in sentences for word in sentence):
            source[first] = number
            if word.deprel != BLANK:
                targets[first, 0] = labels.setdefault((number, word.deprel), len(labels))
            if (word.upos, word.xpos) != (BLANK, BLANK):
                targets[first, 1] = tags.setdefault((number, word.upos, word.xpos), len(tags))
            first += 1
    return Others(sum(map(len, treebanks)), source, targets)


def usable(sentences: list[Sentence], held: set[tuple[str, ...]], one_root: bool) -> list[Sentence]:
    """Without those that are `held` out, and those with more roots than the model may give."""
    fresh = [
        sentence for sentence in sentences if tuple(word.form for word in sentence) not in held
    ]
    kept = [
        sentence
        for sentence in fresh
        if not one_root or sum(word.head == 0 for word in sentence) <= 1
    ]
    for count, cause in (
        (len(sentences) - len(fresh), "are in the dev data too"),
        (len(fresh) - len(kept), "have several roots, which no tree of the main one has"),
    ):
        if count:
            log.warning("%d sentences of another treebank are left out: they %s", count, cause)
    return kept


def in_epochs(
    sentences: Ints, words: int, main_words: int, epochs: int, random: np.random.Generator
) -> list[Ints]:
    """Those of some `sentences`, with so many `words`, that each epoch reads."""
    share = min(max(WORDS_FOR_EACH * main_words / max(words, 1), _FEWEST_READINGS / epochs), 1)
    size = int(np.ceil(share * len(sentences)))
    stream = np.concatenate([random.permutation(sentences) for _ in range(epochs)])
    return np.split(stream[: size * epochs], epochs)
