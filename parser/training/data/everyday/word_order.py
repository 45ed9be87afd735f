"""Word orders that a treebank has, but too seldom to learn from: a preposition that a question
leaves behind, and a particle after the object. A treebank that lacks them gets no such copies."""

import random

from arcloom.convert.core.sentence import Sentence, Word
from arcloom.parser.training.data.everyday.clauses import (
    QUESTION_MARKS,
    Clause,
    arranged,
    attached,
    number,
)

_FEWEST_EXAMPLES = 10


class WordOrder:
    """What some sentences show of those orders."""

    def __init__(self, sentences: list[Sentence], chance: random.Random) -> None:
        self._chance = chance
        self._strands = sum(map(_has_stranded, sentences)) >= _FEWEST_EXAMPLES
        self._shifts = sum(map(_has_late_particle, sentences)) >= _FEWEST_EXAMPLES
        questions = [s for s in sentences if s[-1].form in QUESTION_MARKS and self._strands]
        asking = [word for s in questions for word in s if "PronType=Int" in word.feats]
        self._pronouns = [w for w in asking if w.upos == "PRON" and w.deprel in ("obj", "obl")]
        self._determiners = [word for word in asking if word.deprel == "det"]
        # An auxiliary, a subject, and a verb that is its own lemma, as in "did you see".
        self._inversions = [
            s[place : place + 3]
            for s in questions
            for place in range(len(s) - 2)
            if [(w.deprel, w.head) for w in s[place : place + 2]]
            == [("aux", place + 3), ("nsubj", place + 3)]
            and (s[place + 2].upos, s[place + 2].form) == ("VERB", s[place + 2].lemma)
        ]

    def late_particle(self, clause: Clause) -> Clause | None:
        """*Turn off the light* becomes *turn the light off*."""
        particles = [word for word in clause.dependents("compound") if word.deprel[-4:] == ":prt"]
        objects = clause.dependents("obj")
        if not (self._shifts and particles and objects):
            return None
        end = number(clause.tree.subtree(objects[0])[-1]) + 0.5
        words = sorted(clause.tree, key=lambda word: end if word is particles[0] else number(word))
        return clause._replace(tree=arranged(words))

    def question(self, clause: Clause) -> Clause | None:
        """*She sat on a chair* becomes *which chair did she sit on*. An object is asked for too,
        so that a preposition can be told from a particle."""
        verb, subjects = clause.root, clause.dependents("nsubj")
        if not (self._inversions and self._pronouns and self._determiners):
            return None
        if verb.upos != "VERB" or clause.mark in QUESTION_MARKS or "Mood=Imp" in verb.feats:
            return None
        nouns = [
            w for w in clause.dependents("obl") if w.deprel == "obl" and number(w) > number(verb)
        ]
        nouns = nouns or clause.dependents("obj") * (self._chance.random() < 0.15)
        if not (
            nouns and subjects and nouns[-1].upos == "NOUN" and number(nouns[-1]) > number(verb)
        ):
            return None
        tree = self._inverted(clause)
        return self._fronted(tree, tree[number(nouns[-1]) - len(clause.tree) - 1])

    def _inverted(self, clause: Clause) -> Sentence:
        """With an auxiliary before the subject. What follows the verb stays at the end."""
        if auxiliaries := [w for w in clause.dependents("aux") if number(w) < number(clause.root)]:
            return arranged(sorted(clause.tree, key=lambda word: word is not auxiliaries[0]))
        auxiliary, subject, model = self._chance.choice(self._inversions)
        rest = arranged(clause.tree[number(clause.root) - 1 :])
        rest[0].form, rest[0].xpos, rest[0].feats = rest[0].lemma, model.xpos, model.feats
        tree = attached(rest, [auxiliary, subject], [])
        tree[0].form = tree[0].form.lower()
        return tree

    def _fronted(self, tree: Sentence, noun: Word) -> Clause | None:
        phrase = tree.subtree(noun)
        stranded = [word for word in tree.children(noun) if word.deprel == "case"]
        if len(stranded) != (noun.deprel == "obl"):
            return None
        asker = self._chance.choice(self._chance.choice([self._pronouns, self._determiners])).copy()
        asker.form, asker.id, asker.head = asker.form.lower(), -1, noun.id
        front = [asker, noun]
        if asker.upos == "PRON":
            asker.id, asker.head, asker.deprel, front = noun.id, noun.head, noun.deprel, [asker]
        gone = {word.id for word in phrase} - {word.id for word in stranded}
        return Clause(arranged(front + [word for word in tree if word.id not in gone]), "?")


def _has_stranded(sentence: Sentence) -> bool:
    """Whether a verb stands between an oblique and its preposition."""
    return any(
        word.deprel == "case"
        and noun.deprel == "obl"
        and word.head < (noun.head or 0) < number(word)
        for word in sentence
        if word.head and word.head < number(word)
        for noun in [sentence[word.head - 1]]
    )


def _has_late_particle(sentence: Sentence) -> bool:
    return any(
        other.deprel == "obj" and other.head == word.head
        for word in sentence
        if word.deprel == "compound:prt" and word.head
        for other in sentence[word.head : word.id]
    )
