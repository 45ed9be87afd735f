"""How many copies of each kind are made."""

import itertools
import random
from collections.abc import Callable, Iterator
from typing import TypeVar

from arcloom.convert.core.sentence import Sentence, relation
from arcloom.convert.core.word import UNIVERSAL_RELATIONS
from arcloom.parser.tagger.morphology.record import Morphology
from arcloom.parser.training.data.everyday.clauses import (
    LONGEST,
    QUESTION_MARKS,
    Clause,
    noun_phrase,
    short_clause,
)
from arcloom.parser.training.data.everyday.nouns import Nouns
from arcloom.parser.training.data.everyday.styles import Typist, chat
from arcloom.parser.training.data.everyday.verbs import Verbs
from arcloom.parser.training.data.everyday.word_order import WordOrder

# So large a share of the copies' words, up to a limit, is in short ones. The rest is chat.
_SHORT, _MOST_SHORT_WORDS = 0.6, 100_000
# Shares of those words. `EverydayCopier` has the shares of the kinds of clause. Without these two,
# a model would learn that every short text is a clause.
_NOUN_PHRASES, _SHORT_SENTENCES = 0.1, 0.17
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
            (_command_or_question, 0.09),
            (lambda clause: clause, 0.14),
            (verbs.replaced, 0.18),
            (verbs.command, 0.11),
            (verbs.without_subject, 0.08),
            (verbs.instruction, 0.03),
            (order.late_particle, 0.03),
            (order.question, 0.07),
        ]

    def copies(self, sentences: list[Sentence], share: float) -> list[Sentence]:
        """New sentences, with up to about that share of these ones' words."""
        chance, total = self._chance, share * sum(map(len, sentences))
        trees, words = list(filter(_is_ud_tree, sentences)), min(_SHORT * total, _MOST_SHORT_WORDS)
        found = self._new(map(chat, chance.sample(trees, len(trees))), total - words)
        short = self._drawn([Clause(tree) for tree in trees if len(tree) <= LONGEST])
        found += self._new(
            (self._nouns.varied(one).tree for one in short), _SHORT_SENTENCES * words
        )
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
            # A word whose head was cut away would be a second root.
            if copy and copy.heads.count(0) == 1 and (forms := _forms(copy)) not in self._seen:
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
