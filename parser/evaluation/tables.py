"""Sentences as the scorer sees them: arrays with an entry a word, and the text without spaces."""

from __future__ import annotations

import itertools
import re
import unicodedata
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from arcloom.convert.core.sentence import BLANK, Sentence, Word, relation
from arcloom.convert.trees.punctuation import is_punctuation
from arcloom.parser.arrays.treebanks import ScannedTrees

# The inventories of the CoNLL 2018 shared task (Zeman and others 2018).
_FEATURES = frozenset(
    """Abbr Animacy Aspect Case Definite Degree Evident Foreign Gender Mood NumType Number Person
    Polarity Polite Poss PronType Reflex Tense VerbForm Voice""".split()
)
_CONTENT = frozenset(
    """acl advcl advmod amod appos ccomp compound conj csubj dep discourse dislocated expl fixed
    flat goeswith iobj list nmod nsubj nummod obj obl orphan parataxis reparandum root vocative
    xcomp""".split()
)
_FUNCTION = frozenset("aux case cc clf cop det mark".split())
# Text is compared by its hash. `head` is the distance to the head, and 0 for a root.
_TYPE = [(name, np.int64) for name in ("form", "lemma", "upos", "xpos", "feats", "is_punctuation")]
_ARC = [(name, np.int64) for name in ("label", "relation", "is_content", "is_function")]
ROW = np.dtype(
    [
        *_TYPE,
        *_ARC,
        ("head", np.int64),
        ("is_first", np.bool_),
        ("is_part", np.bool_),
        ("has_deps", np.bool_),
    ]
)
UNFILLED, NO_HEAD = hash(BLANK), 1 << 40
_MULTIWORD = re.compile(rb"\n([0-9]+)-([0-9]+)\t([^\t]*)")
_MOST_REMEMBERED = 200_000
Rows = NDArray[Any]


def _bare(form: str) -> str:
    return unicodedata.normalize("NFC", "".join(form.split()))


@dataclass(frozen=True)
class WordTable:
    """`forms` are the words' own. `texts` has each token's text at its first word.

    `sources` can make each sentence as an object, for a message.
    """

    rows: Rows
    forms: Rows
    texts: Rows
    sources: list[tuple[Callable[[int], Sentence], int]]

    @cached_property
    def starts(self) -> Rows:
        """Each sentence's first word, and the number of words."""
        return np.append(np.flatnonzero(self.rows["is_first"]), len(self.rows))

    @cached_property
    def text(self) -> str:
        """All tokens, with nothing between them."""
        return "".join(self.texts.tolist())

    @cached_property
    def spans(self) -> tuple[Rows, Rows]:
        """Where each word's token starts and ends in the text."""
        sizes = np.fromiter(map(len, self.texts.tolist()), np.int64, len(self.texts))
        ends = np.cumsum(sizes)
        return np.maximum.accumulate(np.where(sizes > 0, ends - sizes, 0)), ends

    @cached_property
    def sentence_ends(self) -> Rows:
        """Where each sentence ends in the text."""
        ends: Rows = self.spans[1][self.starts[1:] - 1]
        return ends

    def __len__(self) -> int:
        return len(self.sources)

    def __add__(self, other: WordTable) -> WordTable:
        pairs = zip(self._arrays(), other._arrays(), strict=True)
        rows, forms, texts = map(np.concatenate, pairs)
        return WordTable(rows, forms, texts, self.sources + other.sources)

    def split(self, sentences: int) -> tuple[WordTable, WordTable]:
        """The first sentences, and the rest."""
        cut, (rows, forms, texts) = self.starts[sentences], self._arrays()
        return (
            WordTable(rows[:cut], forms[:cut], texts[:cut], self.sources[:sentences]),
            WordTable(rows[cut:], forms[cut:], texts[cut:], self.sources[sentences:]),
        )

    def sentence(self, number: int) -> Sentence:
        """One of the sentences."""
        make, index = self.sources[number]
        return make(index)

    def _arrays(self) -> tuple[Rows, Rows, Rows]:
        return self.rows, self.forms, self.texts


EMPTY = WordTable(np.zeros(0, ROW), np.zeros(0, object), np.zeros(0, object), [])


class WordTables:
    """Makes tables, and remembers the name of each relation by its hash."""

    def __init__(self) -> None:
        self.relations: dict[int, str] = {}
        self._types: dict[str, tuple[tuple[int, ...], str, str]] = {}

    def of(self, batch: ScannedTrees | list[Sentence]) -> WordTable:
        """The table of some sentences."""
        return self._of_sentences(batch) if isinstance(batch, list) else self._of_scanned(batch)

    def _of_sentences(self, sentences: list[Sentence]) -> WordTable:
        sentences = [sentence for sentence in sentences if sentence]
        words = [word for sentence in sentences for word in sentence.words]
        starts = np.cumsum([0, *map(len, sentences)])
        types = ["\t".join((w.form, w.lemma, w.upos, w.xpos, w.feats)) for w in words]
        heads = np.array([-1 if w.head is None else w.head for w in words], np.int64)
        tokens = [
            (start + first - 1, last - first + 1, cells[1])
            for start, sentence in zip(starts.tolist(), sentences, strict=False)
            for first, last, cells in sentence.multiword_tokens()
        ]
        numbered = (*_numbered(types), *_numbered([word.deprel for word in words]))
        table = self._sheet(*numbered, heads, starts, tokens, sentences.__getitem__)
        table.rows["has_deps"] = [word.deps != BLANK for word in words]
        return table

    def _of_scanned(self, scanned_trees: ScannedTrees) -> WordTable:
        scanned, trees = scanned_trees.scanned, scanned_trees.trees
        found = list(_MULTIWORD.finditer(b"\n" + scanned.text()))
        firsts = np.searchsorted(scanned.forms, [match.start() for match in found]).tolist()
        tokens = [
            (first, int(match[2]) - int(match[1]) + 1, match[3].decode())
            for first, match in zip(firsts, found, strict=True)
        ]
        types, type_of, starts = scanned.tokens
        numbered = (types.decode().split("\n")[:-1], type_of, trees.names, trees.labels)
        table = self._sheet(
            *numbered, trees.heads, starts, tokens, lambda n: next(scanned_trees.sentences([n]))
        )
        table.rows["has_deps"] = scanned.data[scanned.stops + 1] != ord(BLANK)
        return table

    def _sheet(
        self,
        types: list[str],
        type_of: Rows,
        labels: list[str],
        label_of: Rows,
        heads: Rows,
        starts: Rows,
        tokens: list[tuple[int, int, str]],
        source: Callable[[int], Sentence],
    ) -> WordTable:
        if not types:
            return EMPTY
        if len(self._types) > _MOST_REMEMBERED:
            self._types.clear()
        keys, forms, texts = zip(*(self._types.get(t) or self._type(t) for t in types), strict=True)
        rows, arcs = np.zeros(len(heads), ROW), list(map(self._arc, labels))
        for columns, values, chosen in ((_TYPE, keys, type_of), (_ARC, arcs, label_of)):
            table = np.fromiter(itertools.chain.from_iterable(values), np.int64)
            for place, (name, _) in enumerate(columns):
                rows[name] = table[place :: len(columns)].take(chosen)
        numbers = np.arange(1, len(heads) + 1) - np.repeat(starts[:-1], np.diff(starts))
        rows["head"] = np.where(heads < 0, NO_HEAD, np.where(heads == 0, 0, heads - numbers))
        rows["is_first"][starts[:-1]] = True
        cells = np.array(texts, object)[type_of]
        for first, count, form in tokens:
            cells[first : first + count], cells[first] = "", _bare(form)
            rows["is_part"][first : first + count] = True
        sources = [(source, number) for number in range(len(starts) - 1)]
        return WordTable(rows, np.array(forms, object)[type_of], cells, sources)

    def _type(self, line: str) -> tuple[tuple[int, ...], str, str]:
        form, lemma, upos, xpos, feats = line.rsplit("\t", 4)
        universal = sorted(item for item in feats.split("|") if item.partition("=")[0] in _FEATURES)
        text, is_mark = _bare(form), is_punctuation(Word(form, lemma, upos, xpos))
        keys = (*map(hash, (text, lemma, upos, xpos, "|".join(universal))), is_mark)
        self._types[line] = found = (keys, form, text)
        return found

    def _arc(self, label: str) -> tuple[int, ...]:
        name = relation(label)
        self.relations[hash(name)] = name
        return hash(label), hash(name), name in _CONTENT, name in _FUNCTION


def _numbered(texts: Iterable[str]) -> tuple[list[str], Rows]:
    numbers: dict[str, int] = {}
    chosen = np.array([numbers.setdefault(text, len(numbers)) for text in texts], np.int64)
    return list(numbers), chosen
