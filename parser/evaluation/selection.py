"""Choosing the sentences of a text that are most worth annotating."""

import heapq
from collections import Counter
from collections.abc import Iterable

from arcloom.convert.core.errors import log
from arcloom.convert.core.ids import Ids
from arcloom.convert.core.sentence import Sentence
from arcloom.convert.core.units import Place, as_subset
from arcloom.convert.tools.split import words_of

# Opening a sentence costs an annotator as much as so many words do. That keeps scraps out.
_OVERHEAD = 5
# What a doubtful word is still worth after each sentence that had it; and likewise its kind of arc.
_WORD_AGAIN, _ARC_AGAIN = 0.5, 0.98
# The most doubtful sentences are kept in memory: so many for each that is wanted.
_CANDIDATES = 20


def _doubts(sentence: Sentence) -> list[tuple[float, str, str]]:
    """Each word's chance of an error, its form, and its kind of arc."""
    tags = ["", *(word.tag for word in sentence)]
    return [
        (1 - (w.confidence or 0), w.form.casefold(), f"{w.tag} {w.deprel} {tags[w.head or 0]}")
        for w in sentence
    ]


def _worth(sentence: Sentence, seen: Counter[str]) -> float:
    """The errors of new kinds that annotating it would mend, for each word of work."""
    word_doubts = (
        d * _WORD_AGAIN ** seen[form] * _ARC_AGAIN ** seen[arc]
        for d, form, arc in _doubts(sentence)
    )
    return sum(word_doubts) / (len(sentence) + _OVERHEAD)


def most_worth(
    parses: Iterable[tuple[Sentence, Place]], count: int, done: Iterable[Sentence]
) -> list[Sentence]:
    """The best first. Each choice lowers the worth of sentences that are like it."""
    texts, seen = Ids(), Counter[str]()
    for sentence in done:
        texts.add(words_of(sentence))
    candidates = (
        (-_worth(sentence, seen), number, sentence, place)
        for number, (sentence, place) in enumerate(parses)
        if sentence.has_heads and texts.add(words_of(sentence))
    )
    waiting = heapq.nsmallest(_CANDIDATES * count, candidates)
    chosen = list[tuple[Sentence, Place]]()
    while waiting and len(chosen) < count:
        before, number, sentence, place = heapq.heappop(waiting)
        # Worth only falls, so one that is still the best need not be compared with all the others.
        if (now := -_worth(sentence, seen)) > before:
            heapq.heappush(waiting, (now, number, sentence, place))
            continue
        chosen.append((sentence, place))
        seen.update({key for _, *keys in _doubts(sentence) for key in keys})
    if len(chosen) < count:
        log.warning("the input has only %s new and distinct sentences", f"{len(chosen):,}")
    return list(as_subset(chosen))
