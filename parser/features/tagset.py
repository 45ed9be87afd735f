"""Noticing text that is tagged in another tagset than the model's."""

from collections import Counter

from arcloom.convert.errors import log
from arcloom.convert.sentence import BLANK
from arcloom.parser.features.spelling import normalised
from arcloom.parser.features.tokens import Tokens
from arcloom.parser.features.vocabulary import Vocabulary

# Foreign tagsets share some tags with any model's, such as NN, so a third is already alarming.
_ALARMING_SHARE = 1 / 3
_SAMPLE_WORDS, _FOUND_SHOWN, _EXPECTED_SHOWN = 200, 12, 80


class TagsetWatch:
    """Warns, once, when many words have no tag that the model knows."""

    def __init__(self, vocabulary: Vocabulary, can_tag: bool) -> None:
        self._can_tag = can_tag
        self._known = set(vocabulary.tags)
        self._is_watching = bool(self._known)

    def inspect(self, tokens: Tokens) -> None:
        """Look at the first words of some text."""
        if not self._is_watching:
            return
        sample = tokens.type_of[:_SAMPLE_WORDS].tolist()
        rows = normalised(b"\n".join(tokens.types.split(b"\n", _SAMPLE_WORDS)[:-1])).split("\n")
        pairs = [row.split("\t")[2:4] for row in rows]
        given = [pairs[n] for n in sample if not self._can_tag or pairs[n] != [BLANK, BLANK]]
        lost = [tags for tags in given if self._known.isdisjoint(tags)]
        if len(lost) <= _ALARMING_SHARE * len(sample):
            return
        self._is_watching = False
        found = Counter(tag for tags in lost for tag in tags if tag != BLANK)
        log.warning(
            "%d%% of the words have no tag that the model knows (%s), so the parses will be poor. "
            "The model expects the tags %s%s",
            round(100 * len(lost) / len(sample)),
            " ".join(tag for tag, _ in found.most_common(_FOUND_SHOWN)) or "they have no tags",
            " ".join(sorted(self._known)[:_EXPECTED_SHOWN]),
            " …" if len(self._known) > _EXPECTED_SHOWN else "",
        )
