"""How many copies of each kind are made."""

import itertools
import random
from collections.abc import Callable, Iterator
from typing import TypeVar

from arcloom.convert.core.sentence import Sentence, relation
from arcloom.convert.core.word import UNIVERSAL_RELATIONS
from arcloom.parser.tagger.morphology.record import Morphology
from arcloom.parser.training.data.everyday.clauses import (
    QUESTION_MARKS,
    Clause,
    noun_phrase,
    short_clause,
)
from arcloom.parser.training.data.everyday.nouns import Nouns
from arcloom.parser.training.data.everyday.styles import Typist, chat
from arcloom.parser.training.data.everyday.verbs import Verbs
from arcloom.parser.training.data.everyday.word_order import WordOrder

# The shares of the copies' words. `EverydayCopier` has those of the kinds of clause.
_CHAT, _NOUN_PHRASES = 0.45, 0.04
# Chance makes a new copy of a tree up to so many times, and so many clauses are enough to draw on.
_TRIES, _ENOUGH_CLAUSES = 4, 30_000
_Item = TypeVar("_Item")


class EverydayCopier:
    """It learns the language's marks, verbs and word orders from the `known` sentences."""

    def __init__(self, known: list[Sentence], morphology: Morphology | None, seed: int) -> None:
        self._chance = chance = random.Random(seed)
        self._seen, trees = set(map(_forms, known)), list(filter(_is_ud_tree, known))
        for tree in trees:
            tree.number_words()
        self._typist, self._nouns = Typist(trees, chance), Nouns(trees, chance)
        verbs, order = Verbs(trees, morphology, chance), WordOrder(trees, chance)
        self._kinds: list[tuple[Callable[[Clause], Clause | None], float]] = [
            (_command_or_question, 0.06),
            (lambda clause: clause, 0.12),
            (verbs.replaced, 0.12),
            (verbs.command, 0.07),
            (verbs.without_subject, 0.06),
            (verbs.instruction, 0.01),
            (order.late_particle, 0.02),
            (order.question, 0.05),
        ]

    def copies(self, sentences: list[Sentence], share: float) -> list[Sentence]:
        """New sentences, with up to about that share of these ones' words."""
        chance, words = self._chance, share * sum(map(len, sentences))
        trees = list(filter(_is_ud_tree, sentences))
        found = self._new(map(chat, chance.sample(trees, len(trees))), _CHAT * words)
        phrases = (noun_phrase(tree, chance) for tree in self._drawn(trees))
        found += self._new(map(self._typist.typed, filter(None, phrases)), _NOUN_PHRASES * words)
        cut = filter(None, (short_clause(tree, chance) for tree in self._drawn(trees)))
        clauses = list(itertools.islice(cut, min(int(words), _ENOUGH_CLAUSES)))
        for make, part in self._kinds:
            made = map(self._nouns.varied, filter(None, map(make, self._drawn(clauses))))
            found += self._new(map(self._typist.typed, made), part * words)
        return found

    def _drawn(self, items: list[_Item]) -> Iterator[_Item]:
        for _ in range(_TRIES):
            yield from self._chance.sample(items, len(items))

    def _new(self, candidates: Iterator[Sentence | None], words: float) -> list[Sentence]:
        found = list[Sentence]()
        for copy in candidates:
            if words <= 0:
                break
            if copy and (forms := _forms(copy)) not in self._seen:
                self._seen.add(forms)
                found.append(copy)
                words -= len(copy)
        return found


def _command_or_question(clause: Clause) -> Clause | None:
    """Treebanks have few of them, so each that there is gets its short copies."""
    return clause if clause.mark in QUESTION_MARKS or "Mood=Imp" in clause.root.feats else None


def _is_ud_tree(sentence: Sentence) -> bool:
    return (
        sentence.has_heads
        and sentence.heads.count(0) == 1
        and all(relation(word.deprel) in UNIVERSAL_RELATIONS for word in sentence)
    )


def _forms(sentence: Sentence) -> tuple[str, ...]:
    return tuple(word.form for word in sentence)
