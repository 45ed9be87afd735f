"""Attachment scores, counted as the scorer of the CoNLL 2018 shared task counts them."""

import itertools
import unicodedata
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from typing import Any

from arcloom.convert.errors import DataError, quoted
from arcloom.convert.reading import Name, Reader, Sentences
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


def evaluate(
    gold: Sentences, system: Sentences, *, punctuation: bool = True, report: Name | None = None
) -> Scores:
    """Score parses against gold trees. Each is a list of sentences, or a file to read.

    `report` names an HTML file for an error analysis.
    """
    pairs = aligned(Reader().given(gold), Reader().given(system))
    if report is not None:
        from arcloom.parser.scoring.report import write_report

        return write_report(pairs, punctuation, report)
    scores = Scores(punctuation)
    for pair in pairs:
        scores.add(*pair)
    return scores


def aligned(
    gold: Iterable[Sentence], system: Iterable[Sentence]
) -> Iterator[tuple[Sentence, Sentence]]:
    """Each gold tree with the system's sentence. It is an error if their words differ."""
    number = 0
    for number, (right, found) in enumerate(itertools.zip_longest(gold, system), 1):
        if right is None or found is None:
            shorter = "gold" if right is None else "system"
            cause = f"the {shorter} data ends after {number - 1} sentences, before this one"
            raise (found or right).error(cause, skippable=False)
        if difference := _difference(right, found):
            place = f" at {right.path}:{right.line}" if right.path else ""
            cause = f"sentence {number} does not align with the gold one{place}: {difference}"
            raise found.error(cause, skippable=False)
        right.require_heads(skippable=False)
        yield right, found
    if not number:
        raise DataError("there are no sentences to score", skippable=False)


def _difference(gold: Sentence, system: Sentence) -> str:
    for number, (right, found) in enumerate(zip(gold, system, strict=False), 1):
        if right.form != found.form and _composed(right.form) != _composed(found.form):
            return f"word {number} is {quoted(found.form)}, not {quoted(right.form)}"
    return f"it has {len(system)} words, not {len(gold)}" if len(gold) != len(system) else ""


def _composed(form: str) -> str:
    return unicodedata.normalize("NFC", form)
