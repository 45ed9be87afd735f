"""Clauses with other verbs: commands, instructions, and verbs that look like nouns.

A treebank has *store* or *toques* as a noun, and seldom as a verb. The morphology knows both, so
such a form can take the place of a clause's verb, where only its neighbours show what it is.
"""

import functools
import random
from collections import Counter, defaultdict
from typing import NamedTuple

from arcloom.convert.core.sentence import BLANK, Sentence, Word
from arcloom.parser.tagger.morphology.grammar import FINITE, Features, feats_of, features_of
from arcloom.parser.tagger.morphology.readings import Lookup
from arcloom.parser.tagger.morphology.record import VERBS, Morphology
from arcloom.parser.training.data.everyday.clauses import SUBJECTS, Clause, arranged, number

_COMMAND, _STATEMENT = f"Mood=Imp|{FINITE}", f"Mood=Ind|Tense=Pres|{FINITE}"
_OPEN = {"VERB", "NOUN", "ADJ", "PROPN"}
# A language may leave subjects out if so many of its statements have none.
_MANY_WITHOUT_SUBJECT = 0.15


class _Form(NamedTuple):
    """A reading of a form as a verb."""

    form: str
    lemma: str
    features: Features


class Verbs:
    """The forms in some sentences that a morphology reads as forms of their verbs."""

    def __init__(
        self, sentences: list[Sentence], morphology: Morphology | None, chance: random.Random
    ) -> None:
        self._chance, self._forms, self._homographs = chance, list[_Form](), set[str]()
        # Each lemma with whether it was seen with an object.
        self._uses, classes = set[tuple[str, bool]](), defaultdict[str, set[str]](set)
        command_tags, has_subject = Counter[str](), list[bool]()
        for sentence in sentences:
            objects = {word.head for word in sentence if word.deprel == "obj"}
            subjects = {word.head for word in sentence if word.deprel[:5] in SUBJECTS}
            for word in sentence:
                classes[word.form.lower()].add(word.upos)
                if word.upos == "VERB":
                    self._uses.add((word.lemma, word.id in objects))
                    command_tags[word.xpos] += "Mood=Imp" in word.feats
                    if "Mood=Ind" in word.feats and word.head == 0:
                        has_subject.append(word.id in subjects)
        self._command_tag = max(command_tags, key=command_tags.__getitem__, default=BLANK)
        self._drops_subjects = has_subject.count(False) > _MANY_WITHOUT_SUBJECT * len(has_subject)
        self._readings = defaultdict[str, list[Features]](list)
        if morphology:
            self._read({form: tags for form, tags in classes.items() if form.isalpha()}, morphology)
        self._fitting = functools.cache(self._find)

    def _read(self, classes: dict[str, set[str]], morphology: Morphology) -> None:
        """`classes` has the UPOS of each form. One that is a function word too replaces no verb."""
        for form, readings in zip(classes, Lookup(morphology).readings([*classes]), strict=True):
            for lemma, upos, feats in readings:
                if upos not in VERBS:
                    self._homographs.add(form)
                elif "VerbForm" in feats:
                    self._readings[form].append(features_of(feats))
                    if upos == "VERB" and classes[form] <= _OPEN:
                        self._forms.append(_Form(form, lemma, features_of(feats)))

    def replaced(self, clause: Clause) -> Clause | None:
        """With another verb in the same form."""
        verb = clause.root
        if verb.upos != "VERB" or clause.dependents("xcomp", "expl", "compound"):
            return None
        if not (other := self._drawn(verb.feats, clause)):
            return None
        copy = clause._replace(tree=arranged(clause.tree))
        copy.root.form, copy.root.lemma = other.form, other.lemma
        return copy

    def command(self, clause: Clause) -> Clause | None:
        """A command, followed by what follows the clause's verb."""
        return self._verb_first(clause, _COMMAND, self._chance.choice(["", "", "!"]))

    def without_subject(self, clause: Clause) -> Clause | None:
        """The same as a statement, in a language whose verbs can do without a subject."""
        return self._verb_first(clause, _STATEMENT, "") if self._drops_subjects else None

    def instruction(self, clause: Clause) -> Clause | None:
        """An infinitive with its object, as in a recipe, unless it would read as a command."""
        verb = clause.root
        if "VerbForm=Inf" not in verb.feats or verb.form != verb.lemma:
            return None
        if not self._readings[verb.form] or self._is(verb.form, _COMMAND):
            return None
        if _asks(clause) or not clause.dependents("obj"):
            return None
        return Clause(arranged(_without(clause, "aux", *SUBJECTS)))

    def _verb_first(self, clause: Clause, feats: str, mark: str) -> Clause | None:
        verb = clause.root
        if verb.upos != "VERB" or FINITE not in verb.feats or _asks(clause):
            return None
        kept = _without(clause, "nsubj")
        words = [word for word in kept if number(word) >= number(verb)]
        if clause.dependents("aux", "xcomp", "expl") or not 1 < len(words) == len(kept):
            return None
        if any(word.upos == "PRON" and "Reflex=Yes" in word.feats for word in words):
            return None
        if not (other := self._drawn(feats, clause)):
            return None
        is_command = feats == _COMMAND
        if is_command and self._drops_subjects and self._is(other.form, _STATEMENT):
            mark = "!"
        tree = arranged(words)
        likeliest = {name: values[:1] for name, values in other.features.items()}
        tree[0].feats = feats_of({k: v for k, v in likeliest.items() if v != [BLANK]})
        tree[0].form, tree[0].lemma = other.form, other.lemma
        tree[0].xpos = self._command_tag if is_command else verb.xpos
        return Clause(tree, mark)

    def _drawn(self, feats: str, clause: Clause) -> _Form | None:
        """Half of the time, one that is another kind of word too."""
        every, homographs = self._fitting(feats, bool(clause.dependents("obj")))
        forms = self._chance.choice([every, homographs or every])
        return self._chance.choice(forms) if forms else None

    def _is(self, form: str, feats: str) -> bool:
        return any(_allows(features, feats) for features in self._readings[form])

    def _find(self, feats: str, has_object: bool) -> tuple[list[_Form], list[_Form]]:
        """The readings that allow some features, and the homographs among them."""
        forms = (one for one in self._forms if (one.lemma, has_object) in self._uses)
        every = [one for one in forms if "VerbForm" in feats and _allows(one.features, feats)]
        return every, [one for one in every if one.form in self._homographs]


def _allows(reading: Features, feats: str) -> bool:
    return all(given[0] in reading.get(name, given) for name, given in features_of(feats).items())


def _asks(clause: Clause) -> bool:
    return clause.mark == "?" or any("PronType=Int" in word.feats for word in clause.tree)


def _without(clause: Clause, *relations: str) -> list[Word]:
    """The words that are left without some dependents of the root, and all below those."""
    tree = clause.tree
    gone = {word.id for top in clause.dependents(*relations) for word in tree.subtree(top)}
    return [word for word in tree if word.id not in gone]
