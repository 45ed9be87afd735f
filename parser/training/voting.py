"""One tree from the parses of several models."""

from collections import Counter
from collections.abc import Sequence

from arcloom.convert.sentence import Sentence
from arcloom.convert.structure.trees import tree_fault


def vote(parses: Sequence[Sentence]) -> Sentence:
    """Each word gets the arc with the most confidence behind it, and the first parse's tags.

    If those arcs are no tree with as many roots, the parse that the others support most wins.
    """
    arcs, support = [], [0.0] * len(parses)
    for words in zip(*parses, strict=True):
        heads, labelled = Counter[int](), Counter[tuple[int, str]]()
        for word in words:
            share = round(100 * (word.confidence or 0)) + 1
            heads[word.head or 0] += share
            labelled[word.head or 0, word.deprel] += share
        arcs.append(max(labelled, key=lambda arc: labelled[arc] + heads[arc[0]]))
        for number, word in enumerate(words):
            support[number] += labelled[word.head or 0, word.deprel]
    chosen = [head for head, _ in arcs]
    if tree_fault(chosen) or chosen.count(0) != parses[0].heads.count(0):
        best = parses[support.index(max(support))]
        arcs = [(word.head or 0, word.deprel) for word in best]
    return parses[0].with_arcs(*zip(*arcs, strict=True))
