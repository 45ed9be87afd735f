"""Which arc lies above which, in the terminal and in SVG alike."""

from typing import NamedTuple

from arcloom.convert.sentence import Sentence
from arcloom.convert.structure.trees import non_projective


class Arc(NamedTuple):
    """An arc between words. Arcs that share a stretch never share a `level`, which starts at 1."""

    head: int
    dependent: int
    level: int
    is_crossing: bool


def arrange(sentence: Sentence) -> list[Arc]:
    """The arcs between words, shorter ones below longer ones. Arcs from the root are left out."""
    crossing = set(non_projective(sentence.heads)) if sentence.has_heads else set()
    pairs = [(word.head, number) for number, word in enumerate(sentence, 1) if word.head]
    height = [0] * (len(sentence) + 1)  # of the gap after each word
    arcs = []
    for head, dependent in sorted(pairs, key=lambda pair: abs(pair[0] - pair[1])):
        left, right = sorted((head, dependent))
        level = max(height[left:right]) + 1
        height[left:right] = [level] * (right - left)
        arcs.append(Arc(head, dependent, level, dependent in crossing))
    return arcs


def mistakes(sentence: Sentence, gold: Sentence | None) -> dict[int, tuple[bool, bool]]:
    """For each word that differs from the gold one: whether its head does, and its label."""
    pairs = enumerate(zip(sentence, gold or sentence, strict=True), 1)
    found = {
        n: (w.head != right.head, w.deprel != right.deprel)
        for n, (w, right) in pairs
        if w.head is not None
    }
    return {number: kinds for number, kinds in found.items() if any(kinds)}


def correction(number: int, gold: Sentence) -> str:
    """What the gold tree says of a word."""
    word = gold.words[number - 1]
    return (
        f"{word.deprel} of {word.head} {gold.words[word.head - 1].form}"
        if word.head
        else word.deprel
    )
