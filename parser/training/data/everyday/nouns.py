"""Other nouns, names and adjectives, so that a rare kind of clause comes with many words."""

import random
from collections import defaultdict

from arcloom.convert.core.sentence import Sentence, Word
from arcloom.parser.training.data.everyday.clauses import Clause, arranged

# The chance that each is replaced.
_CHANCE = 0.3
_VARIED = ("NOUN", "PROPN", "ADJ")


class Nouns:
    """Those of some sentences. Each is drawn as often as any other, however rare it is."""

    def __init__(self, sentences: list[Sentence], chance: random.Random) -> None:
        found = defaultdict[tuple[str, str, str], dict[str, Word]](dict)
        for sentence in sentences:
            for word in sentence[1:]:
                if word.upos in _VARIED and word.form.isalpha() and not word.form.isupper():
                    found[word.upos, word.xpos, word.feats].setdefault(word.form.lower(), word)
        self._chance, self._words = chance, {tags: [*some.values()] for tags, some in found.items()}

    def varied(self, clause: Clause) -> Clause:
        """With some of them replaced by others that have the same tags."""
        tree = arranged(clause.tree)
        for word in tree:
            others = self._words.get((word.upos, word.xpos, word.feats))
            if others and self._chance.random() < _CHANCE:
                other = self._chance.choice(others)
                word.form = other.form.capitalize() if word.form.istitle() else other.form
                word.lemma = other.lemma
        return clause._replace(tree=tree)
