"""An epoch's batches: sentences of like length, with words and whole columns dropped at random."""

from typing import NamedTuple

import numpy as np

from arcloom.parser.compiled.arrays import Flags, Ints
from arcloom.parser.features import spelling as kinds
from arcloom.parser.features.tokens import batches_by_length, gather_runs
from arcloom.parser.features.vocabulary import UNKNOWN
from arcloom.parser.training.examples import Trees
from arcloom.parser.training.treebank import Treebank

_MORPHOLOGY = (kinds.LEMMA, kinds.FEATURE, kinds.FEATURES)
# What users leave out: nothing; all but XPOS; all but UPOS; all but the two; XPOS; the lemma.
_OMISSIONS = (
    (),
    (*_MORPHOLOGY, kinds.UPOS),
    (*_MORPHOLOGY, kinds.XPOS),
    _MORPHOLOGY,
    (kinds.XPOS,),
    (kinds.LEMMA,),
)
_OMISSION_SHARES = np.array([0, 0.4, 0.4, 0.1, 0.05, 0.05])
_OMITTED = np.array([np.isin(range(len(kinds.LETTERS)), omitted) for omitted in _OMISSIONS])
_IS_TAG = np.isin(range(len(kinds.LETTERS)), (kinds.UPOS, kinds.XPOS))
_IS_WORD = np.isin(range(len(kinds.LETTERS)), (kinds.FORM, kinds.LEMMA, kinds.VECTOR))
_IS_PART = np.isin(range(len(kinds.LETTERS)), (kinds.SUFFIX, kinds.PREFIX, kinds.FEATURES))
_IS_SPELLED = np.isin(range(len(kinds.LETTERS)), [k for k in kinds.LEXICAL if k != kinds.VECTOR])


class Batch(NamedTuple):
    """Gold trees, and the features of their words: those of word `i` from `offsets[i]` on."""

    trees: Trees
    features: Ints
    offsets: Ints


def plan_epoch(lengths: Ints, words: int, random: np.random.Generator) -> list[Ints]:
    """Deal the sentences into batches."""
    jittered = lengths * random.uniform(0.9, 1.1, len(lengths))
    batches = batches_by_length(np.argsort(jittered).astype(np.int32), lengths, words)
    return [batches[index] for index in random.permutation(len(batches))]


def make_batch(treebank: Treebank, sentences: Ints, random: np.random.Generator | None) -> Batch:
    """Gather some sentences. Without `random`, nothing is dropped."""
    words, starts = gather_runs(treebank.tokens.starts, sentences)
    rows, offsets = gather_runs(treebank.feature_starts, treebank.tokens.type_of[words])
    word_of = np.repeat(np.arange(len(words), dtype=np.int32), np.diff(offsets))
    kept = treebank.features[rows] != UNKNOWN
    if random is not None:
        kept &= ~_dropped(treebank, rows, word_of, starts, random)
    vector_of = np.arange(len(words), dtype=np.int32)
    return Batch(
        Trees(starts, treebank.heads[words], treebank.outputs[words], vector_of),
        treebank.features[rows[kept]],
        np.searchsorted(word_of[kept], vector_of).astype(np.int32),
    )


def _dropped(
    treebank: Treebank, rows: Ints, word_of: Ints, starts: Ints, random: np.random.Generator
) -> Flags:
    config, kind = treebank.description.config, treebank.kinds[rows]
    shares = config.column_dropout * _OMISSION_SHARES
    shares[0] = 1 - config.column_dropout
    omission = np.repeat(random.choice(len(shares), len(starts) - 1, p=shares), np.diff(starts))
    is_only_tag = _IS_TAG[kind] & (np.bincount(word_of, _IS_TAG[kind])[word_of] == 1)
    dropped: Flags = _OMITTED[omission[word_of], kind] & ~is_only_tag
    dropped |= _IS_WORD[kind] & (random.random(starts[-1]) < config.word_dropout)[word_of]
    dropped |= _IS_PART[kind] & (random.random(len(kind)) < config.word_dropout)
    # A rare word loses its form, and often its rarer affixes too, as an unseen one would.
    rarity = config.rare_dropout / (config.rare_dropout + treebank.counts[rows].clip(1))
    dropped |= _IS_SPELLED[kind] & (random.random(starts[-1])[word_of] < rarity)
    dropped |= random.random(len(kind)) < config.feature_dropout
    return dropped
