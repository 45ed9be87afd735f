"""Dividing a treebank into parts, with documents whole and duplicates together."""

import random
import re
from collections import Counter
from collections.abc import Sequence
from typing import Any

from arcloom.convert.arguments import typed
from arcloom.convert.errors import DataError, UsageError, log
from arcloom.convert.reading.inputs import Sentences
from arcloom.convert.reading.options import TEXT_OPTIONS, Reading, takes_reading
from arcloom.convert.reading.reader import Reader
from arcloom.convert.sentence import Sentence

SHARES = (80, 10, 10)
_NEW_DOCUMENT = re.compile(r"#\s*newdoc\b")
# From so many files on, each is taken for a document.
_MANY_FILES = 10
# Sentences such as "Thanks." can tie most documents together. Then only longer ones count.
_LONG_ENOUGH = 6
# Groups above this share of the smallest part are dealt first, so that the others can even out.
_LARGE = 0.2


def _documents(sentences: list[Sentence]) -> list[int]:
    """For each sentence, the first of its document. Without documents, each is its own."""
    are_files = len({sentence.path for sentence in sentences}) >= _MANY_FILES
    firsts, is_open = list[int](), False
    for number, sentence in enumerate(sentences):
        is_new_file = not number or sentence.path != sentences[number - 1].path
        is_marked = any(map(_NEW_DOCUMENT.match, sentence.comments))
        firsts.append(firsts[-1] if is_open and not (is_marked or is_new_file) else number)
        is_open = is_marked or are_files or (is_open and not is_new_file)
    return firsts


def _groups(sentences: list[Sentence], shortest: int) -> list[int]:
    """For each sentence, the first of all that must stay with it."""
    leader, seen = _documents(sentences), dict[str, int]()

    def top(number: int) -> int:
        while leader[number] != number:
            leader[number] = leader[leader[number]]
            number = leader[number]
        return number

    for number, sentence in enumerate(sentences):
        if len(sentence) >= shortest:
            twin = seen.setdefault(" ".join(word.form for word in sentence).casefold(), number)
            first, second = sorted((top(twin), top(number)))
            leader[second] = first
    return list(map(top, range(len(sentences))))


def _sizes(sentences: list[Sentence], groups: list[int]) -> Counter[int]:
    sizes = Counter[int]()
    for sentence, group in zip(sentences, groups, strict=True):
        sizes[group] += len(sentence)
    return sizes


def assign(sentences: list[Sentence], shares: Sequence[float], seed: int) -> list[int]:
    """Each sentence's part. The shares are of the words."""
    if len(shares) < 2 or not all(0 < share < float("inf") for share in shares):
        raise UsageError("there must be two parts or more, each with a share above 0")
    total = sum(map(len, sentences))
    wanted = [total * share / sum(shares) for share in shares]
    sizes = _sizes(sentences, groups := _groups(sentences, 0))
    if max(sizes.values(), default=0) > max(wanted):
        looser = _sizes(sentences, others := _groups(sentences, _LONG_ENOUGH))
        if max(looser.values()) < max(sizes.values()):
            sizes, groups = looser, others
            log.warning(
                "duplicates tie too many documents together, so those of under %d words may part",
                _LONG_ENOUGH,
            )
    if len(sizes) < len(shares):
        cause = f"{len(sizes)} documents or distinct sentences cannot fill {len(shares)} parts"
        raise DataError(cause, skippable=False)
    order = random.Random(seed).sample(list(sizes), len(sizes))
    order.sort(key=lambda group: -sizes[group] * (sizes[group] > _LARGE * min(wanted)))
    filled, part_of = [0] * len(shares), dict[int, int]()
    for place, group in enumerate(order):
        empty = [part for part, words in enumerate(filled) if not words]
        parts = empty if len(empty) == len(order) - place else range(len(shares))
        part_of[group] = part = max(parts, key=lambda own: wanted[own] - filled[own])
        filled[part] += sizes[group]
    return [part_of[group] for group in groups]


@typed
@takes_reading(*TEXT_OPTIONS)
def split(
    inputs: Sentences,
    shares: Sequence[float] = SHARES,
    *,
    folds: int | None = None,
    seed: int = 1,
    **reading: Any,
) -> list[list[Sentence]]:
    """Divide a treebank at random, by a `seed`, into parts with these `shares` of its words, or
    into so many equal `folds`. Each part keeps the order of the input.

    A document stays whole. It starts at `# newdoc`, or is one of ten or more files. Sentences with
    the same words stay together.
    """
    sentences = list(Reader(Reading(**reading)).given(inputs))
    shares = shares if folds is None else [1] * folds
    parts: list[list[Sentence]] = [[] for _ in shares]
    for sentence, part in zip(sentences, assign(sentences, shares, seed), strict=True):
        parts[part].append(sentence)
    return parts
