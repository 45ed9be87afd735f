"""Which of the straight quotation marks in tokenised text close a quotation."""

from collections.abc import Iterator

import numpy as np

from arcloom.parser.compiler.arrays import Flags, Ints
from arcloom.parser.features.tokens import Tokens
from arcloom.parser.spelling.classes import opens


def closing(tokens: Tokens, marks: list[int]) -> Flags:
    """Which words are of the types `marks`, and close."""
    found = np.zeros(len(tokens.type_of), np.bool_)
    if marks:
        firsts = [line[:1] for line in tokens.types.decode("utf-8", "surrogatepass").split("\n")]
        words = np.flatnonzero(np.isin(tokens.type_of, marks))
        found[words] = list(_closes(words.tolist(), tokens.type_of, tokens.starts, firsts))
    return found


def _closes(words: list[int], type_of: Ints, starts: Ints, firsts: list[str]) -> Iterator[bool]:
    """For some quotation marks, given the first character of each word type."""
    is_open, last_sentence = False, -1
    for word, sentence in zip(words, np.searchsorted(starts, words, "right").tolist(), strict=True):
        before = firsts[type_of[word - 1]] if word > starts[sentence - 1] else ""
        after = firsts[type_of[word + 1]] if word + 1 < starts[sentence] else ""
        is_open = opens(before, after, is_open and sentence == last_sentence)
        last_sentence = sentence
        yield not is_open
