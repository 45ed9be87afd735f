"""Sentences as arrays. Words that agree in all that the parser reads share one word type."""

import itertools
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from arcloom.convert.core.limits import MAX_WORDS, TOO_MANY_WORDS
from arcloom.convert.core.sentence import Sentence
from arcloom.parser.compiler.arrays import Ints, ints

_NO_SEPARATORS = str.maketrans("\t\n", "  ")


class Tokens(NamedTuple):
    """`types` has a line of UTF-8 for each, by first occurrence: FORM to FEATS, between tabs.

    Word `i` has type `type_of[i]`. Sentence `s` is the words `starts[s]` to `starts[s + 1]`.
    """

    types: bytes
    type_of: Ints
    starts: Ints

    @property
    def lengths(self) -> Ints:
        """The number of words in each sentence."""
        return np.diff(self.starts)


def longest(starts: Ints) -> int:
    """The length of the longest run."""
    return int(starts[1] if len(starts) == 2 else np.diff(starts).max(initial=0))


def gather_runs(starts: Ints, chosen: Ints) -> tuple[Ints, Ints]:
    """The positions in some runs, such as sentences, one after the other, and their new starts."""
    lengths = starts[chosen + 1] - starts[chosen]
    new_starts = np.zeros(len(chosen) + 1, np.int32)
    np.cumsum(lengths, out=new_starts[1:])
    shifts = np.repeat(starts[chosen] - new_starts[:-1], lengths)
    return np.arange(new_starts[-1], dtype=np.int32) + shifts, new_starts


def tokens_of(sentences: Iterable[Sentence]) -> Tokens:
    """Number the word types of some sentences."""
    numbers: dict[tuple[str, ...], int] = {}
    type_of, starts = [], [0]
    for sentence in sentences:
        if len(sentence) > MAX_WORDS:
            raise sentence.error(TOO_MANY_WORDS)
        type_of += [
            numbers.setdefault((w.form, w.lemma, w.upos, w.xpos, w.feats), len(numbers))
            for w in sentence.words
        ]
        starts.append(len(type_of))
    text = "\n".join([*map("\t".join, numbers), ""])
    if text.count("\t") + text.count("\n") != 5 * len(numbers):
        rows = ("\t".join(cell.translate(_NO_SEPARATORS) for cell in row) for row in numbers)
        text = "\n".join([*rows, ""])
    return Tokens(text.encode("utf-8", "surrogatepass"), ints(type_of), ints(starts))


def batches_by_length(order: Ints, lengths: Ints, words: int) -> list[Ints]:
    """Cut a list of sentences into batches of about `words` words."""
    batch_of = (np.cumsum(lengths[order]) - 1) // words
    return np.split(order, np.flatnonzero(np.diff(batch_of)) + 1) if len(order) else []


def sentence_texts(tokens: Tokens) -> list[str]:
    """Each sentence's forms, between spaces."""
    lines = tokens.types.decode("utf-8", "surrogatepass").split("\n")
    forms = np.array([line.partition("\t")[0] for line in lines], object)[tokens.type_of].tolist()
    return [" ".join(forms[a:b]) for a, b in itertools.pairwise(tokens.starts.tolist())]
