"""The heads and labels of scanned CoNLL-U, if its sentences are trees."""

from typing import NamedTuple

import numpy as np

from arcloom.parser.arrays.scanner import Scanned, number_at
from arcloom.parser.compiler.arrays import Bytes, IntRows, Ints
from arcloom.parser.compiler.kernels import kernel, routine
from arcloom.parser.features.word_types import TypeTable, intern, new_type_table

_TAB, _ZERO, _BLANK = b"\t0_"
NO_HEAD = _NO_TREE = -1
_FIRST, _NEXT, _RANK, _END = range(4)


class Trees(NamedTuple):
    """Each word's head and its label among `names`; each sentence's non-projective arcs.

    Either all words of a sentence have NO_HEAD, or none has.
    """

    heads: Ints
    labels: Ints
    names: list[str]
    crossing: Ints


def trees_of(scanned: Scanned) -> Trees | None:
    """None if any sentence is neither a tree, or several, nor without heads."""
    starts, arcs = scanned.tokens.starts, arcs_of(scanned)
    crossing = np.empty(len(starts) - 1, np.int32)
    links = np.empty((scanned.tokens.lengths.max(initial=0) + 1, _END + 1), np.int32)
    if arcs is None or not _count_crossing(arcs[0], starts, links, crossing):
        return None
    return Trees(*arcs, crossing)


def arcs_of(scanned: Scanned) -> tuple[Ints, Ints, list[str]] | None:
    """The heads, labels and names of `Trees`, whatever they form. None if a head is no number."""
    count = len(scanned.begins)
    heads, labels = np.empty((2, count), np.int32)
    names = new_type_table(count, int((scanned.stops - scanned.begins).sum()))
    used = _read_arcs(scanned.data, scanned.begins, scanned.stops, names, heads, labels)
    return None if used == _NO_TREE else (heads, labels, names.texts(used))


@kernel
def _read_arcs(
    data: Bytes, begins: Ints, stops: Ints, names: TypeTable, heads: Ints, labels: Ints
) -> int:
    """Count the labels."""
    count = 0
    for word in range(len(begins)):
        begin = begins[word]
        heads[word], end = (NO_HEAD, begin + 1) if data[begin] == _BLANK else number_at(data, begin)
        if data[end] != _TAB or (data[begin] == _ZERO and end > begin + 1):
            return _NO_TREE
        labels[word] = intern(names, count, data, end + 1, stops[word])
        count = max(count, labels[word] + 1)
    return count


@routine
def _number_in_preorder(heads: Ints, links: IntRows) -> bool:
    """A word's descendants get the ranks from its _RANK up to its _END. False for no tree."""
    for word in range(len(heads) + 1):
        links[word, _FIRST] = 0
    for word in range(len(heads), 0, -1):
        if not 0 <= heads[word - 1] <= len(heads):
            return False
        links[word, _NEXT], links[heads[word - 1], _FIRST] = links[heads[word - 1], _FIRST], word
    word, rank = 0, 1
    links[0, _RANK] = 0
    while word or links[0, _FIRST]:
        child = links[word, _FIRST]
        if child:
            links[word, _FIRST], links[child, _RANK] = links[child, _NEXT], rank
            word, rank = child, rank + 1
        else:
            links[word, _END], word = rank, heads[word - 1]
    links[0, _END] = rank
    return rank == len(heads) + 1


@kernel
def _count_crossing(all_heads: Ints, starts: Ints, links: IntRows, crossing: Ints) -> bool:
    for sentence in range(len(crossing)):
        heads, missing = all_heads[starts[sentence] : starts[sentence + 1]], 0
        for head in heads:
            missing += head == NO_HEAD
        crossing[sentence] = 0
        if missing == len(heads):
            continue
        if not _number_in_preorder(heads, links):
            return False
        for word in range(1, len(heads) + 1):
            head, is_covered = heads[word - 1], True
            for inside in range(min(word, head) + 1, max(word, head)):
                is_covered &= links[head, _RANK] <= links[inside, _RANK] < links[head, _END]
            crossing[sentence] += not is_covered
    return True
