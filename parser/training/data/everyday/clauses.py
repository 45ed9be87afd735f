"""Cutting short clauses and phrases out of trees."""

import random
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from arcloom.convert.core.notation import surface
from arcloom.convert.core.sentence import Sentence, Word, relation
from arcloom.convert.trees.heads import dependents_of

SUBJECTS = {"nsubj", "csubj", "expl"}
QUESTION_MARKS = set("?？؟")
FINAL_MARKS = set(".!。！।։") | QUESTION_MARKS
# A clause that stands alone keeps its word order if it has one of these relations.
_MAIN = {"root", "conj", "parataxis", "ccomp"}
# The chance that a dependent stays in a short clause. Any other is dropped.
_KEPT = dict.fromkeys(
    "nsubj obj iobj expl aux cop det case fixed flat compound goeswith clf mark nummod".split(), 1.0
) | {"xcomp": 1.0, "advmod": 0.5, "obl": 0.45, "amod": 0.35}
LONGEST = 8


class Clause(NamedTuple):
    """A tree without its opening capital, and without its final `mark`. An empty mark stands for
    the language's full stop."""

    tree: Sentence
    mark: str = ""

    @property
    def root(self) -> Word:
        """The word that heads it."""
        return next(word for word in self.tree if word.head == 0)

    def dependents(self, *relations: str) -> list[Word]:
        """Those of the root that have one of the relations."""
        root = self.root.id
        return [w for w in self.tree if w.head == root and relation(w.deprel) in relations]


def number(word: Word) -> int:
    """That of a word which stands in a sentence."""
    return word.id or 0


def arranged(words: Iterable[Word]) -> Sentence:
    """Copies of some words of a tree, in this order. One whose head is left out becomes a root."""
    listed = list(words)
    numbers: dict[int | None, int] = {word.id: place for place, word in enumerate(listed, 1)}
    copies = [Word(word.form, word.lemma, word.upos, word.xpos, word.feats) for word in listed]
    for copy, word in zip(copies, listed, strict=True):
        copy.head = numbers.get(word.head, 0)
        copy.deprel = word.deprel if copy.head else "root"
    return Sentence(copies)


def attached(tree: Sentence, before: list[Word], after: list[Word]) -> Sentence:
    """A copy with more words at its ends, each of which depends on the root."""
    root = tree.heads.index(0) + 1 + len(before)
    words = [word.copy() for word in (*before, *tree, *after)]
    for place, word in enumerate(words):
        is_new = not 0 <= place - len(before) < len(tree)
        word.id, word.head = place + 1, root if is_new else word.head and word.head + len(before)
    return Sentence(words)


def short_clause(sentence: Sentence, chance: random.Random) -> Clause | None:
    """A main clause, cut down to its core. A question and an exclamation keep their marks."""
    below, last = dependents_of(sentence.heads), sentence.words[-1].form
    heads = [
        number(word)
        for word in sentence
        if not (word.head and last in QUESTION_MARKS) and _stands_alone(sentence, word, below)
    ]
    tree = _core(sentence, chance.choice(heads), below, chance) if heads else None
    return Clause(tree, last if last in FINAL_MARKS else "") if tree else None


def noun_phrase(sentence: Sentence, chance: random.Random) -> Clause | None:
    """A subject or an object alone."""
    heads = [number(w) for w in sentence if w.upos == "NOUN" and w.deprel in ("nsubj", "obj")]
    if not heads:
        return None
    tree = _core(sentence, chance.choice(heads), dependents_of(sentence.heads), chance, "amod")
    return Clause(tree) if tree else None


def _stands_alone(sentence: Sentence, word: Word, below: list[list[int]]) -> bool:
    """Whether a word heads a finite clause that needs nothing from outside it."""
    if relation(word.deprel) not in _MAIN:
        return False
    dependents = [sentence[n - 1] for n in below[number(word)]]
    names = {relation(dependent.deprel) for dependent in dependents}
    is_predicate = word.upos == "VERB" or bool(names & {"cop", "nsubj"})
    if names & {"mark", "ccomp", "csubj", "orphan"} or not is_predicate:
        return False
    verbs = [word, *(dependent for dependent in dependents if dependent.upos == "AUX")]
    is_finite = any("VerbForm=Fin" in verb.feats or "Mood=" in verb.feats for verb in verbs)
    return not word.head or (is_finite and (bool(names & SUBJECTS) or "Mood=Imp" in word.feats))


def _core(
    sentence: Sentence, head: int, below: list[list[int]], chance: random.Random, *sure: str
) -> Sentence | None:
    """None if it is too long, or holds only part of a token."""
    kept = set(_needed(sentence, head, below, chance, sure))
    if len(kept) > LONGEST or any(
        len({n + 1 in kept for n in range(token.first, token.stop)}) > 1
        for token in (surface(sentence) if sentence.extras else ())
    ):
        return None
    tree = arranged(sentence[n - 1] for n in sorted(kept))
    if tree[0].form.istitle() and tree[0].lemma.islower() and tree[0].upos != "PROPN":
        tree[0].form = tree[0].form.lower()
    return tree


def _needed(
    sentence: Sentence,
    head: int,
    below: list[list[int]],
    chance: random.Random,
    sure: tuple[str, ...],
) -> Iterator[int]:
    waiting = [head]
    while waiting:
        yield (kept := waiting.pop())
        for dependent in below[kept]:
            word = sentence[dependent - 1]
            is_needed = word.deprel in sure or word.deprel.endswith(":poss")
            is_needed |= "Polarity=Neg" in word.feats or "PronType=Int" in word.feats
            is_needed |= word.form == "-" and word.deprel == "punct" and kept != head
            if is_needed or chance.random() < _KEPT.get(relation(word.deprel), 0):
                waiting.append(dependent)
