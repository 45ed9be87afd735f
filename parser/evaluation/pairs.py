"""Pairing the words of gold trees with those of parses."""

import itertools
import unicodedata
from collections.abc import Iterable, Iterator

import numpy as np

from arcloom.convert.core.errors import DataError, quoted
from arcloom.convert.core.sentence import Sentence, Word
from arcloom.convert.drawing.layout import ELSEWHERE
from arcloom.parser.arrays.blocks import in_batches
from arcloom.parser.evaluation.alignment import UNALIGNED, align, stretches
from arcloom.parser.evaluation.tables import Rows, WordTable, WordTables

_MOST_SHOWN = 4


def overlaid(
    gold: Iterable[Sentence], system: Iterable[Sentence]
) -> Iterator[tuple[Sentence, Sentence]]:
    """Each of the system's sentences, after the gold tree over its words. Both have one text."""
    tables = WordTables()
    for right, found in stretches(*(map(tables.of, in_batches(side)) for side in (gold, system))):
        yield from overlay(right, found, align(right, found))


def homes_of(gold: WordTable, system: WordTable, partners: Rows) -> Rows:
    """For each gold word, the system's that is its partner, or in which it starts."""
    starts = np.searchsorted(system.spans[1], gold.spans[0], "right").clip(max=len(system.rows) - 1)
    return np.where(partners == UNALIGNED, starts, partners)


def overlay(gold: WordTable, system: WordTable, partners: Rows) -> list[tuple[Sentence, Sentence]]:
    """The same for two tables, given each gold word's partner. A tree has the ids of the gold
    sentences that it covers."""
    sentences = [gold.sentence(number) for number in range(len(gold))]
    words = [word for sentence in sentences for word in sentence]
    firsts = np.repeat(gold.starts[:-1], np.diff(gold.starts)).tolist()
    partner_of, (begins, ends) = partners.tolist(), gold.spans
    gold_of = {found: gold_number for gold_number, found in enumerate(partner_of)}

    def laid_over(place: int, first: int, stop: int) -> Word:
        if place not in gold_of:
            begin, end = (int(span[place]) for span in system.spans)
            covered = words[np.searchsorted(ends, begin, "right") : np.searchsorted(begins, end)]
            forms = " ".join(word.form for word in covered[:_MOST_SHOWN])
            return Word(
                forms, head=ELSEWHERE, deprel=(covered or words)[0].deprel, misc=f"words: {forms}"
            )
        word = words[gold_of[place]].copy()
        if word.head:
            head = firsts[gold_of[place]] + word.head - 1
            word.misc = f"{word.deprel} of {words[head].form}"
            word.head = (
                partner_of[head] - first + 1 if first <= partner_of[head] < stop else ELSEWHERE
            )
        return word

    pairs, gold_starts = [], begins[gold.starts[:-1]]
    for number, (first, stop) in enumerate(itertools.pairwise(system.starts.tolist())):
        begin, end = system.spans[0][first], system.spans[1][stop - 1]
        earliest = max(int(np.searchsorted(gold_starts, begin, "right")) - 1, 0)
        own = sentences[earliest : np.searchsorted(gold_starts, end)]
        ids = " + ".join(sentence.id for sentence in own if sentence.id)
        tree = [laid_over(place, first, stop) for place in range(first, stop)]
        pairs.append((Sentence(tree, [f"# sent_id = {ids}"] * bool(ids)), system.sentence(number)))
    return pairs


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
