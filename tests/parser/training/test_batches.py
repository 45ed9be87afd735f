import dataclasses

import numpy as np
import pytest

from arcloom.parser.compiler.arrays import ints
from arcloom.parser.training.data.batches import Batches
from untrained import prepared

ALWAYS_TAGGED = {"tag_dropout": 0, "column_dropout": 0, "tag_noise": 1}
NOTHING_HIDDEN = {"word_dropout": 0, "rare_dropout": 0, "feature_dropout": 0}


def columns_shown(preset, gold):
    """Each distinct sequence of given features that the sample sentences get in many batches."""
    treebank = dataclasses.replace(prepared(preset, **ALWAYS_TAGGED, **NOTHING_HIDDEN), gold=gold)
    maker, random, shown = Batches(treebank), np.random.default_rng(0), set()
    for _ in range(200):
        batch = maker.make(ints([0, 1, 2]), random)
        shown.add(tuple(np.concatenate(np.split(batch.features, batch.offsets[1:])[1::2])))
    return shown


@pytest.mark.parametrize("preset", ["fast", "accurate"])
def test_a_treebanks_tags_are_spoilt_at_times(preset):
    assert len(columns_shown(preset, gold=3)) > 1


def test_a_teachers_tags_are_never_spoilt_and_never_shown_to_an_encoder():
    [tags] = columns_shown("fast", gold=0)
    assert tags
    assert columns_shown("accurate", gold=0) == {()}
