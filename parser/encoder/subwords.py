"""From words to the encoder's subwords."""

import functools
import re
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from arcloom.parser.compiler.arrays import Ints
from arcloom.parser.compiler.unicode import lowered
from arcloom.parser.encoder.files import Files
from arcloom.parser.encoder.record import GLUE
from arcloom.parser.encoder.subword_tokenizer import quick_tokenizer
from arcloom.parser.spelling.tables import is_unspaced

# So much of a word is read. The rest of a URL or the like would cost time and tell nothing.
_LONGEST_WORD = 40
_CLOSING, _OPENING = set(".,;:!?)]%»”…"), set("([«“¿¡")
_FEWEST_SHOUTED = 4
# Some treebanks write an expression as one word, as in a_través_de.
_JOINER = re.compile(r"(?<=[^\W_])_(?=[^\W_])")


class Split(NamedTuple):
    """A sentence's subwords. Word `i` has those from `firsts[i]` to `stops[i]`, and may share one.

    `edges` has bit 0 set if a subword starts with the word, and bit 1 if one ends with it.
    """

    subwords: Ints
    firsts: Ints
    stops: Ints
    edges: Ints


class Splitter:
    """Threads may share it. `opening` and `closing` are the subwords around every sequence."""

    def __init__(self, files: Files) -> None:
        self._tokenizer = quick_tokenizer(files)
        bare, whole = (
            self._tokenizer.encode("a", add_special_tokens=with_ends).ids
            for with_ends in (False, True)
        )
        self.opening, self.closing = whole[:1] * (bare != whole), whole[1:][-1:] * (bare != whole)
        unknown = map(self._tokenizer.token_to_id, ("<unk>", "[UNK]"))
        self.unknown = {subword for subword in unknown if subword is not None}
        added = self._tokenizer.get_added_tokens_decoder().items()
        special = {*self.opening, *self.closing, *self.unknown, *(n for n, t in added if t.special)}
        self._special = {subword: self._tokenizer.id_to_token(subword) for subword in special}

    def split(self, forms: Sequence[str], whole: bool = False) -> Split:
        """The words are joined as a text would have them, since that is what the encoder knows.

        A word for which the encoder has no subword gets a neighbour's. A long word is cut short,
        unless it is to be read `whole`.
        """
        words = [form.removeprefix(GLUE)[: None if whole else _LONGEST_WORD] for form in forms]
        words = [_JOINER.sub(" ", word) if "_" in word else word for word in words]
        if len(words) >= _FEWEST_SHOUTED and "".join(words).isupper():
            words = list(map(lowered, words))
        text, begins, last = "", [], ""
        for word, form in zip(words, forms, strict=True):
            text += " " * (bool(last) and form[:1] != GLUE and not _is_glued(last[-1], word[:1]))
            begins.append(len(text))
            text, last = text + word, word or last
        ends = np.add(begins, list(map(len, words)))
        sound = text.encode("utf-8", "replace").decode()
        numbers, offsets = self._encoded(sound)
        spans = np.array(offsets or [(0, 0)], np.int32)
        firsts = np.minimum(np.searchsorted(spans[:, 1], begins, "right"), len(spans) - 1)
        stops = np.maximum(np.searchsorted(spans[:, 0], ends), firsts + 1)
        edges = (firsts >= np.append(0, stops[:-1])) + 2 * (spans[stops - 1, 1] <= ends)
        subwords = numbers or [min(self.unknown, default=0)]
        return Split(*(np.array(array, np.int32) for array in (subwords, firsts, stops, edges)))

    def _encoded(self, text: str) -> tuple[list[int], list[tuple[int, int]]]:
        """Some vocabularies list `<s>` among their subwords. Where it is typed, it is spelled."""
        found = self._tokenizer.encode(text, add_special_tokens=False)
        if self._special.keys().isdisjoint(numbers := found.ids):
            return numbers, found.offsets
        numbers, offsets, unknown = [], [], min(self.unknown, default=0)
        for number, (start, end) in zip(found.ids, found.offsets, strict=True):
            if number in self.unknown and text[start:end] != self._special[number]:
                letters = ""
            else:
                letters = self._special.get(number, "")
            spelled = [self._tokenizer.token_to_id(letter) or unknown for letter in letters]
            numbers += spelled or [number]
            offsets += [(start, end)] * (len(letters) or 1)
        return numbers, offsets


@functools.lru_cache(1 << 16)
def _is_glued(before: str, after: str) -> bool:
    return after in _CLOSING or before in _OPENING or is_unspaced(before) or is_unspaced(after)
