"""Attachment scores, counted as the scorer of the CoNLL 2018 shared task counts them."""

from collections import Counter
from dataclasses import dataclass, field
from typing import Any

from arcloom.convert.sentence import Sentence, Word, relation
from arcloom.convert.structure.punctuation import is_punctuation


def percent(part: int, whole: int) -> float:
    """A share in percent; 0 of nothing."""
    return 100 * (part / whole) if whole else 0.0


@dataclass
class Tally:
    """Words, and how many have the right head, also the right relation, also the right subtype."""

    words: int = 0
    heads: int = 0
    relations: int = 0
    labels: int = 0

    def add(self, gold: Word, system: Word) -> None:
        """Count one word."""
        self.words += 1
        if gold.head == system.head:
            self.heads += 1
            self.relations += relation(gold.deprel) == relation(system.deprel)
            self.labels += gold.deprel == system.deprel

    def to_dict(self) -> dict[str, float]:
        """The three scores in percent, and the number of words."""
        counts = {"uas": self.heads, "las": self.relations, "las_full": self.labels}
        return {name: percent(n, self.words) for name, n in counts.items()} | {"words": self.words}


@dataclass
class Scores:
    """The result of `evaluate`. Scores are in percent."""

    punctuation: bool = True
    sentences: int = 0
    _all: Tally = field(default_factory=Tally)
    _without_punctuation: Tally = field(default_factory=Tally)
    _exact: Counter[str] = field(default_factory=Counter)
    _by_relation: Counter[tuple[str, str]] = field(default_factory=Counter)

    @property
    def words(self) -> int:
        """How many words were scored."""
        return self._all.words

    @property
    def uas(self) -> float:
        """Words with the right head."""
        return self._all.to_dict()["uas"]

    @property
    def las(self) -> float:
        """Words with the right head and relation. Subtypes, as in `nmod:poss`, are ignored."""
        return self._all.to_dict()["las"]

    def add(self, gold: Sentence, system: Sentence) -> None:
        """Count one aligned pair."""
        system.require_heads(skippable=False)
        tally = self._all
        heads_missed, relations_missed = tally.words - tally.heads, tally.words - tally.relations
        for right, found in zip(gold, system, strict=True):
            if not is_punctuation(right):
                self._without_punctuation.add(right, found)
            elif not self.punctuation:
                continue
            tally.add(right, found)
            expected, given = relation(right.deprel), relation(found.deprel)
            self._by_relation[expected, "gold"] += 1
            self._by_relation[given, "system"] += 1
            self._by_relation[expected, "correct"] += right.head == found.head and expected == given
        self.sentences += 1
        self._exact["unlabelled"] += tally.words - tally.heads == heads_missed
        self._exact["labelled"] += tally.words - tally.relations == relations_missed

    def to_dict(self) -> dict[str, Any]:
        """What `arcloom eval --json` prints."""
        counts, relations = self._by_relation, {}
        for name in sorted({name for name, _ in counts}, key=lambda n: (-counts[n, "gold"], n)):
            gold, system, correct = (counts[name, kind] for kind in ("gold", "system", "correct"))
            relations[name] = {
                "gold": gold,
                "system": system,
                "correct": correct,
                "precision": percent(correct, system),
                "recall": percent(correct, gold),
                "f1": percent(2 * correct, gold + system),
            }
        return self._all.to_dict() | {
            "sentences": self.sentences,
            "exact_match": percent(self._exact["labelled"], self.sentences),
            "exact_match_unlabelled": percent(self._exact["unlabelled"], self.sentences),
            "no_punct": self._without_punctuation.to_dict(),
            "relations": relations,
        }
