"""Writing a tree as a sentence, as chat, or as a headline."""

import random
from collections import Counter

from arcloom.convert.core.sentence import Sentence, Word
from arcloom.parser.training.data.everyday.clauses import FINAL_MARKS, Clause, arranged, attached

_OPENERS = {"?": "¿", "!": "¡"}
# Of the short copies, these shares are chat and headlines.
_CHAT, _HEADLINES = 0.2, 0.2


def chat(tree: Sentence) -> Sentence | None:
    """In small letters, and without punctuation. None if a mark has dependents."""
    copy = arranged(word for word in tree if word.upos != "PUNCT" or not word.head)
    for word in copy:
        word.form = word.form.lower()
    return copy if copy.heads.count(0) == 1 else None


class Typist:
    """It uses the marks of some sentences, as those are tagged."""

    def __init__(self, sentences: list[Sentence], chance: random.Random) -> None:
        ends = [word for s in sentences for word in (s[0], s[-1]) if word.upos == "PUNCT"]
        counts = Counter((word.form, word.xpos, word.feats) for word in ends)
        self._chance, self._marks = chance, dict[str, Word]()
        for (form, xpos, feats), _ in counts.most_common():
            mark = Word(form, form, "PUNCT", xpos, feats, deprel="punct")
            for key in (form, "") if form in FINAL_MARKS else (form,):
                self._marks.setdefault(key, mark)
        self._has_capitals = any(sentence[0].form.istitle() for sentence in sentences)

    def typed(self, clause: Clause) -> Sentence | None:
        """In one of the three styles."""
        draw = self._chance.random()
        if draw < _CHAT:
            return chat(clause.tree)
        return self._headline(clause) if draw < _CHAT + _HEADLINES else self._sentence(clause)

    def _sentence(self, clause: Clause) -> Sentence:
        before, after = (
            [self._marks[form]] if form is not None and form in self._marks else []
            for form in (_OPENERS.get(clause.mark), clause.mark)
        )
        tree = attached(clause.tree, before, after)
        self._capitalise(tree[len(before) :][:1])
        return tree

    def _headline(self, clause: Clause) -> Sentence | None:
        """Without a final mark, and perhaps without articles or with a capital on every word."""
        is_terse = self._chance.random() < 0.5
        tree = arranged(w for w in clause.tree if not (is_terse and "PronType=Art" in w.feats))
        self._capitalise(tree[: self._chance.choice([1, len(tree)])])
        return tree if tree.heads.count(0) == 1 else None

    def _capitalise(self, words: list[Word]) -> None:
        for word in words if self._has_capitals else ():
            word.form = word.form[:1].upper() + word.form[1:]
