"""An epoch's batches: sentences of like length, with features dropped and tags spoilt."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from arcloom.parser.compiler.arrays import ByteRows, Flags, Floats, IntRows, Ints
from arcloom.parser.features import spelling as kinds
from arcloom.parser.features.tokens import batches_by_length, gather_runs
from arcloom.parser.features.vocabulary import UNKNOWN
from arcloom.parser.training.data.examples import Trees
from arcloom.parser.training.data.tag_noise import TagNoise
from arcloom.parser.training.data.treebank import Treebank

_MORPHOLOGY = (kinds.LEMMA, kinds.FEATURE, kinds.FEATURES)
_COLUMNS = (*_MORPHOLOGY, kinds.UPOS, kinds.XPOS)
# What users leave out: nothing; all but the form; all but XPOS; all but UPOS; all but the two;
# XPOS; the lemma.
_OMISSIONS = (
    (),
    _COLUMNS,
    (*_MORPHOLOGY, kinds.UPOS),
    (*_MORPHOLOGY, kinds.XPOS),
    _MORPHOLOGY,
    (kinds.XPOS,),
    (kinds.LEMMA,),
)
_NOTHING, _EVERYTHING = 0, 1
_OMISSION_SHARES = np.array([0, 0, 0.5, 0.3, 0.1, 0.05, 0.05])
# Taggers that fill FEATS too are better than those that give one column, and treebanks fill it.
_NOISE_WITH_FEATS, _SEVERITY_WITH_FEATS = 0.2, 0.4
_SEVERITIES = (0.1, 1.3)


def _among(*chosen: int) -> Flags:
    return np.isin(range(len(kinds.LETTERS)), chosen)


_OMITTED = np.array([_among(*omitted) for omitted in _OMISSIONS])
_IS_TAG, _IS_COLUMN = _among(kinds.UPOS, kinds.XPOS), _among(*_COLUMNS)
_IS_WORD = _among(kinds.FORM, kinds.LEMMA, kinds.VECTOR)
_IS_PART = _among(kinds.SUFFIX, kinds.PREFIX, kinds.FEATURES, kinds.INITIAL, kinds.CHARACTER)
_IS_SPELLED = _among(*(kind for kind in kinds.LEXICAL if kind != kinds.VECTOR))


class Batch(NamedTuple):
    """Gold trees and analyses, and two bags of features for each word.

    Word `i` has those of its form from `offsets[2 * i]` on, then those of its given columns.
    `is_complete` tells whether its sentence has tags and FEATS. `sources` and `other_targets` are
    as in `Others`.
    """

    trees: Trees
    features: Ints
    offsets: Ints
    analyses: Ints
    is_complete: Flags
    sources: Ints
    other_targets: IntRows
    pretrained: ByteRows | None = None
    languages: Ints | None = None


def plan_epoch(
    sentences: Ints, all_lengths: Ints, words: int, random: np.random.Generator
) -> list[Ints]:
    """Deal some sentences into batches."""
    jittered = all_lengths[sentences] * random.uniform(0.9, 1.1, len(sentences))
    batches = batches_by_length(sentences[np.argsort(jittered)], all_lengths, words)
    return [batches[index] for index in random.permutation(len(batches))]


class Batches:
    """Gathers sentences as users have them: with all columns, some or none, right or wrong."""

    def __init__(self, treebank: Treebank) -> None:
        self._treebank, self._config = treebank, treebank.description.config
        self._noise, self._types = TagNoise(treebank), treebank.tokens.types.count(b"\n")
        untagged = self._config.tag_dropout if treebank.description.analyses else 0.0
        self._shares = (1 - untagged) * self._config.column_dropout * _OMISSION_SHARES
        self._shares[_EVERYTHING] = untagged
        self._shares[_NOTHING] = max(1 - self._shares.sum(), 0)

    def make(self, sentences: Ints, random: np.random.Generator | None) -> Batch:
        """Without `random`, nothing is dropped or spoilt."""
        treebank = self._treebank
        words, starts = gather_runs(treebank.tokens.starts, sentences)
        sentence_of = np.repeat(np.arange(len(sentences)), np.diff(starts))
        tagged_as, types = words, treebank.tokens.type_of[words]
        if random is not None:
            omissions = random.choice(len(self._shares), len(sentences), p=self._shares)
            # A teacher's tags tell a BiLSTM nothing that it cannot guess. Shown them, and
            # spoilt ones all the more, a network learns to ignore tags that surprise it.
            is_taught = sentences >= treebank.gold
            if self._config.layers and treebank.description.analyses:
                omissions[is_taught] = _EVERYTHING
            severity = (self._severities(omissions, random) * ~is_taught)[sentence_of]
            tagged_as = self._noise.mistaken_for(words, severity, random)
            is_shouted = random.random(len(sentences)) < self._config.capitals
            types += self._types * is_shouted[sentence_of]
        bundles = np.stack([types, treebank.given_of[tagged_as]], axis=1)
        rows, offsets = gather_runs(treebank.feature_starts, bundles.ravel())
        word_of = np.repeat(np.arange(len(words), dtype=np.int32), np.diff(offsets[::2]))
        kind, kept = treebank.kinds[rows], treebank.features[rows] != UNKNOWN
        is_given = np.ones(len(rows), np.bool_)
        if random is not None:
            omission = omissions[sentence_of][word_of]
            is_only_tag = _IS_TAG[kind] & (np.bincount(word_of, _IS_TAG[kind])[word_of] == 1)
            is_given = ~_OMITTED[omission, kind] | (is_only_tag & (omission != _EVERYTHING))
            kept &= is_given & ~self._dropped(rows, word_of, random)
        with_feats = sentence_of[word_of[is_given & (kind == kinds.FEATURES)]]
        vector_of = np.arange(len(words), dtype=np.int32)
        bag_of = 2 * word_of + _IS_COLUMN[kind]
        return Batch(
            Trees(starts, treebank.heads[words], treebank.outputs[words], vector_of),
            treebank.features[rows[kept]],
            np.searchsorted(bag_of[kept], np.arange(2 * len(words))).astype(np.int32),
            treebank.analysis_of[words],
            np.isin(sentence_of, with_feats),
            treebank.others.source[words],
            treebank.others.targets[words],
            None if treebank.pretrained is None else treebank.pretrained[words],
            None if treebank.language_of is None else treebank.language_of[words],
        )

    def _severities(self, omissions: NDArray[np.int64], random: np.random.Generator) -> Floats:
        """How bad each sentence's tagger is."""
        has_feats = ~_OMITTED[omissions, kinds.FEATURES]
        chance = self._config.tag_noise * np.where(has_feats, _NOISE_WITH_FEATS, 1)
        severity = random.uniform(*_SEVERITIES, len(omissions))
        severity *= np.where(has_feats, _SEVERITY_WITH_FEATS, 1)
        return np.where(random.random(len(omissions)) < chance, severity, 0).astype(np.float32)

    def _dropped(self, rows: Ints, word_of: Ints, random: np.random.Generator) -> Flags:
        config, kind, words = self._config, self._treebank.kinds[rows], word_of[-1] + 1
        dropped: Flags = _IS_WORD[kind] & (random.random(words) < config.word_dropout)[word_of]
        dropped |= _IS_PART[kind] & (random.random(len(kind)) < config.word_dropout)
        # A rare word loses its form, and often its rarer affixes too, as an unseen one would.
        rarity = config.rare_dropout / (config.rare_dropout + self._treebank.counts[rows].clip(1))
        dropped |= _IS_SPELLED[kind] & (random.random(words)[word_of] < rarity)
        dropped |= random.random(len(kind)) < config.feature_dropout
        return dropped
