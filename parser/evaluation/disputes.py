"""The gold arcs that a model most firmly disputes: likely errors of annotation or conversion."""

import heapq
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from arcloom.convert.core.sentence import BLANK, Sentence, relation


class Dispute(NamedTuple):
    """Word number `word` of the gold `sentence`, and the arc that the model gives it instead."""

    sentence: Sentence
    word: int
    head: int
    label: str
    confidence: float

    def __str__(self) -> str:
        sentence, word = self.sentence, self.sentence.words[self.word - 1]

        def arc(label: str, head: int) -> str:
            return f"{label} of {head} {sentence.words[head - 1].form}" if head else label

        cause = (
            f"word {self.word} {word.form} is {arc(word.deprel, word.head or 0)}; "
            f"the model says {arc(self.label, self.head)}, with confidence {self.confidence:.2f}"
        )
        return str(sentence.error(cause))

    def to_dict(self) -> dict[str, object]:
        """What `arcloom check -m --json` prints of it."""
        sentence, word = self.sentence, self.sentence.words[self.word - 1]
        place = {"file": sentence.path, "line": sentence.line, "sentence": sentence.id or None}
        gold = {
            "word": self.word,
            "form": word.form,
            "gold_head": word.head,
            "gold_label": word.deprel,
        }
        return (
            place | gold | {"head": self.head, "label": self.label, "confidence": self.confidence}
        )


def firmest(pairs: Iterable[tuple[Sentence, Sentence]], top: int) -> list[Dispute]:
    """Given gold trees with their parses. A subtype alone is not disputed. A `top` of 0 is all."""

    def disputes() -> Iterator[Dispute]:
        for gold, parsed in pairs:
            for number, (right, found) in enumerate(zip(gold, parsed, strict=True), 1):
                is_alike = relation(right.deprel) in (BLANK, relation(found.deprel))
                if not (is_alike and right.head == found.head) and right.head is not None:
                    yield Dispute(
                        gold, number, found.head or 0, found.deprel, found.confidence or 0
                    )

    if top:
        return heapq.nlargest(top, disputes(), lambda dispute: dispute.confidence)
    return sorted(disputes(), key=lambda dispute: -dispute.confidence)
