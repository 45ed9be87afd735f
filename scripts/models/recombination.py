"""New sentences for a teacher to label, made from the phrases of a treebank.

Where raw text is short or of another genre, these have the treebank's length and style. The method
is substructure substitution (Shi, Livescu and Gimpel 2021).
"""

import itertools
import random
from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from arcloom.convert import Sentence, Word

# The chance that a phrase is exchanged, and the most words of one.
_CHANCE, _LONGEST = 0.35, 15


class _Phrase(NamedTuple):
    first: int
    stop: int
    role: tuple[object, ...]


def recombined(trees: list[Sentence], words: int) -> Iterator[Sentence]:
    """Bare sentences, of about so many words in all. Each is one of the trees, with some of its
    phrases exchanged for others of the same relation, side and tags."""
    phrases, chance = list(map(_phrases, trees)), random.Random(1)
    by_role = defaultdict(list)
    for tree, tree_phrases in zip(trees, phrases, strict=True):
        for first, stop, role in tree_phrases:
            by_role[role].append(tree[first:stop])
    for tree, tree_phrases in itertools.cycle(zip(trees, phrases, strict=True)):
        found, done = list[Word](), 0
        for first, stop, role in tree_phrases:
            if first >= done and chance.random() < _CHANCE:
                found, done = found + tree[done:first] + chance.choice(by_role[role]), stop
        yield (sentence := Sentence([Word(word.form) for word in found + tree[done:]]))
        if (words := words - len(sentence)) <= 0:
            return


def _phrases(tree: Sentence) -> list[_Phrase]:
    """The subtrees without gaps, from left to right, the larger first."""
    found = []
    for word in tree:
        places = [below.id - 1 for below in tree.subtree(word)]
        first, stop, head = min(places), max(places) + 1, tree.head_of(word)
        if head and word.upos != "PUNCT" and stop - first == len(places) <= _LONGEST:
            side = word.id < head.id, first == 0
            found.append(
                _Phrase(first, stop, (word.deprel, word.upos, word.feats, head.upos, side))
            )
    return sorted(found, key=lambda span: (span.first, -span.stop))
