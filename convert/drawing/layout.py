"""Which arc lies above which, and what is marked on it, in the terminal and in SVG alike."""

import heapq
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from arcloom.convert.core.sentence import BLANK, Sentence, Word
from arcloom.convert.trees.heads import non_projective

# An arc is marked if the parser's confidence in it is below this.
DOUBTFUL = 0.8
# A gold tree is drawn over the parser's words. Where the two were cut differently, a gold word has
# this head, and its MISC says what is right.
ELSEWHERE = -1


class Arc(NamedTuple):
    """An arc between words. Arcs that share a stretch never share a `level`, which starts at 1."""

    head: int
    dependent: int
    level: int
    is_crossing: bool


def crossing_words(sentence: Sentence) -> set[int]:
    """The dependents of the non-projective arcs."""
    return set(non_projective(sentence.heads)) if sentence.has_heads else set()


def levels(spans: Sequence[tuple[int, int]]) -> list[int]:
    """The level of each pair of positions, shorter ones below longer ones."""
    lowest = min(map(min, spans), default=0)
    height = [0] * (max(map(max, spans), default=0) - lowest + 1)  # of the gap after each position
    found = [0] * len(spans)
    for index in sorted(range(len(spans)), key=lambda n: abs(spans[n][0] - spans[n][1])):
        left, right = sorted(end - lowest for end in spans[index])
        found[index] = max(height[left:right]) + 1
        height[left:right] = [found[index]] * (right - left)
    return found


def stacked_arcs(sentence: Sentence) -> list[Arc]:
    """The arcs between words, each above all arcs from its dependent.

    So where they meet on a word, the highest is the one that comes from its head.
    """
    crossing, count = crossing_words(sentence), len(sentence)
    heads = [0, *(word.head or 0 for word in sentence)]
    waiting = Counter(heads)
    height, above = [0] * (count + 1), [0] * (count + 1)
    ready = [(abs(heads[n] - n), n) for n in range(1, count + 1) if heads[n] and not waiting[n]]
    heapq.heapify(ready)
    first, last, arcs = list(range(count + 1)), list(range(count + 1)), []
    while ready:
        head = heads[word := heapq.heappop(ready)[1]]
        left, right = sorted((head, word))
        level = max(*height[left:right], above[word]) + 1
        height[left:right], above[head] = [level] * (right - left), max(above[head], level)
        arcs.append(Arc(head, word, level, word in crossing))
        first[head], last[head] = min(first[head], first[word]), max(last[head], last[word])
        waiting[head] -= 1
        if heads[head] and not waiting[head]:
            reach = max(last[head], heads[head]) - min(first[head], heads[head])
            heapq.heappush(ready, (reach, head))
    return arcs


def shown_tag(word: Word) -> str:
    """The universal tag, or else the treebank's own."""
    return word.xpos if word.upos == BLANK else word.upos


def doubt_of(word: Word) -> float | None:
    """The confidence in a word's arc, if it is DOUBTFUL."""
    confidence = word.confidence
    return confidence if confidence is not None and confidence < DOUBTFUL else None


def mistakes(sentence: Sentence, gold: Sentence | None) -> dict[int, tuple[bool, bool]]:
    """For each word that differs from the gold one: whether its head does, and its label. What is
    blank in the gold tree makes no mistake."""
    pairs = enumerate(zip(sentence, gold or sentence, strict=True), 1)
    found = {
        n: (right.head not in (None, w.head), right.deprel not in (BLANK, w.deprel))
        for n, (w, right) in pairs
        if w.head is not None
    }
    return {number: kinds for number, kinds in found.items() if any(kinds)}


def correction(number: int, gold: Sentence) -> str:
    """What the gold tree says of a word."""
    word = gold.words[number - 1]
    if word.head == ELSEWHERE:
        return word.misc
    head = f" of {word.head} {gold.words[word.head - 1].form}" if word.head else ""
    return word.deprel + head
