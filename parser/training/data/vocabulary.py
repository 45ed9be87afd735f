"""Choosing a model's vocabulary: the features that are common enough to learn."""

import numpy as np

from arcloom.parser.compiler.arrays import Ints
from arcloom.parser.features.spelling import (
    FEATURE,
    KIND,
    KINDS_BY_NAME,
    LEMMA,
    UPOS,
    XPOS,
    Spelling,
)
from arcloom.parser.features.vocabulary import UNKNOWN, Vocabulary, hashes
from arcloom.parser.models.config import Config


def choose_features(
    spelling: Spelling, bundles: Ints, gold_words: int, config: Config, inherited: list[str]
) -> tuple[list[str], Ints]:
    """The vocabulary, and how often each feature of the `spelling` occurs.

    It has the `inherited` features, and then those that occur `min_count` times, with all tags
    and values. Under a `features_limit`, only the commonest of both stay.
    """
    gold, taught = (
        np.repeat(
            np.bincount(part.ravel(), minlength=len(spelling.starts) - 1), np.diff(spelling.starts)
        )
        for part in (bundles[:, :gold_words], bundles[:, gold_words:])
    )
    kinds = spelling.features[:, KIND]
    # A BiLSTM is never shown a teacher's lemmas.
    weights = gold + config.teacher_weight * taught * ((kinds != LEMMA) | (not config.layers))
    _, first, same = np.unique(hashes(spelling), return_index=True, return_inverse=True)
    counts = np.bincount(same, weights).astype(np.int32)[same]
    is_tag = np.isin(kinds, (UPOS, XPOS, FEATURE))
    weights[is_tag] *= config.min_count
    weights[~np.isin(kinds, [kind for name in config.features for kind in KINDS_BY_NAME[name]])] = 0
    votes = np.bincount(same, weights)
    is_chosen = votes >= max(min(config.min_count, votes.max()), config.teacher_weight)
    if config.features_limit:
        is_chosen |= (Vocabulary(inherited).numbers(spelling)[first] != UNKNOWN) & (votes > 0)
        ranks = np.lexsort((-votes, ~is_tag[first], ~is_chosen))
        is_chosen[ranks[config.features_limit :]] = False
    names = sorted(map(spelling.name, first[is_chosen]))
    if config.features_limit:
        inherited = list(filter(set(names).__contains__, inherited))
    return list(dict.fromkeys(inherited + names)), counts
