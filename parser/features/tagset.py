"""Noticing text that is tagged in another tagset than the model's."""

from collections import Counter

import numpy as np

from arcloom.convert.errors import log
from arcloom.parser.arrays import Ints
from arcloom.parser.features.spelling import KIND, UPOS, XPOS, Spelling
from arcloom.parser.features.tokens import Tokens
from arcloom.parser.features.vocabulary import UNKNOWN, Vocabulary

# Foreign tagsets share some tags with any model's, such as NN, so a third is already alarming.
_ALARMING_SHARE = 1 / 3
_TAGS_SHOWN = 80


class TagsetWatch:
    """Warns, once, when many words have no tag that the model knows."""

    def __init__(self, vocabulary: Vocabulary) -> None:
        self._vocabulary = vocabulary
        self._warned = False

    def inspect(self, tokens: Tokens, spelling: Spelling, features: Ints) -> None:
        """Look at some text and the numbers of its features."""
        if self._warned:
            return
        kinds = spelling.features[:, KIND]
        is_known_tag = ((kinds == UPOS) | (kinds == XPOS)) & (features != UNKNOWN)
        lost = ~np.logical_or.reduceat(is_known_tag, spelling.starts[:-1])
        affected = tokens.type_of[lost[tokens.type_of]]
        if len(affected) <= _ALARMING_SHARE * len(tokens.type_of):
            return
        self._warned = True
        rows = [row.split("\t")[2:4] for row in tokens.types.split("\n")]
        found = Counter(tag for n in affected.tolist() for tag in rows[n] if tag != "_")
        if expected := sorted(self._vocabulary.tags):
            log.warning(
                "%d%% of the words have no tag that the model knows (%s), so the parses will be "
                "poor. The model expects the tags %s%s",
                round(100 * len(affected) / len(tokens.type_of)),
                " ".join(tag for tag, _ in found.most_common(12)) or "they have no tags",
                " ".join(expected[:_TAGS_SHOWN]),
                " …" if len(expected) > _TAGS_SHOWN else "",
            )
