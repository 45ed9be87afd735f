"""Sentences: what every reader makes and every writer takes."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, overload

from arcloom.convert.core import notation
from arcloom.convert.core.display import as_html
from arcloom.convert.core.errors import DataError, UsageError, wrong_type
from arcloom.convert.core.notation import sentence_id
from arcloom.convert.core.word import (
    BLANK,
    CONFIDENCE,
    UNIVERSAL_TAGS,
    Word,
    attributes,
    with_attribute,
    without_attributes,
)

if TYPE_CHECKING:
    import conllu

    from arcloom.convert.core.phrase import Phrase

__all__ = [
    "BLANK", "CONFIDENCE", "UNIVERSAL_TAGS", "Sentence", "Word", "attributes", "place_tags",
    "relation", "sentence_id", "with_attribute", "without_attributes",
]  # fmt: skip
_WORDS_IN_REPR = 8
_EMPTY_NODE = re.compile(r"[0-9]+\.[0-9]+\t")


@dataclass(slots=True, repr=False)
class Sentence:
    """A sequence of `words`, with the lines that CoNLL-U keeps around them. It prints as CoNLL-U.

    `comments` are whole lines, `#` included. `extras` holds the lines of multiword tokens and
    empty nodes, each with the number of words before it. `tree` is the phrase structure that
    the sentence was converted from, if any. `path` and `line` say where it was read.
    """

    words: list[Word]
    comments: list[str] = field(default_factory=list)
    extras: list[tuple[int, str]] = field(default_factory=list)
    tree: Phrase | None = field(default=None, compare=False)
    path: str = field(default="", compare=False)
    line: int = field(default=0, compare=False)

    def __post_init__(self) -> None:
        if self.words and self.words[-1].id is None:
            self.number_words()

    def number_words(self) -> None:
        """Set each word's `id`. Call this after adding or removing words."""
        for number, word in enumerate(self.words, 1):
            word.id = number

    @classmethod
    def from_tagged(cls, pairs: Iterable[tuple[str, str | None]]) -> Sentence:
        """Make a sentence of (word, tag) `pairs`. Universal tags go to UPOS, others to XPOS."""
        if isinstance(pairs, str) or not isinstance(pairs, Iterable):
            raise wrong_type("a tagged sentence", "a list of (word, tag) pairs", pairs)
        words = []
        for pair in pairs:
            is_pair = isinstance(pair, (tuple, list)) and len(pair) == 2
            # NLTK's taggers give None for a word that they do not know.
            if not (is_pair and isinstance(pair[0], str) and isinstance(pair[1] or "", str)):
                raise wrong_type("a tagged sentence", "a list of (word, tag) pairs", [pair])
            words.append(Word(pair[0], BLANK, BLANK, pair[1] or BLANK))
        place_tags(words)
        return cls(words)

    @classmethod
    def from_tokenlist(cls, tokens: conllu.TokenList) -> Sentence:
        """Make a sentence of the `tokens` in a `conllu.TokenList`."""
        from arcloom.convert.core.tokenlist import add_tokenlist

        if not hasattr(tokens, "metadata"):
            raise wrong_type("tokens", "a conllu.TokenList", tokens)
        add_tokenlist(sentence := cls([]), tokens)
        return sentence

    def to_tokenlist(self) -> conllu.TokenList:
        """The sentence as a `conllu.TokenList`."""
        from arcloom.convert.core.tokenlist import to_tokenlist

        return to_tokenlist(self)

    def __len__(self) -> int:
        return len(self.words)

    def __iter__(self) -> Iterator[Word]:
        return iter(self.words)

    @overload
    def __getitem__(self, index: int) -> Word: ...
    @overload
    def __getitem__(self, index: slice) -> list[Word]: ...
    def __getitem__(self, index: int | slice) -> Word | list[Word]:
        """Counted from 0, as in any list: while heads count from 1: see `head_of`."""
        if not (isinstance(index, slice) or hasattr(index, "__index__")):
            raise wrong_type("a sentence's index", "a whole number or a slice", index)
        return self.words[index]

    def __str__(self) -> str:
        """CoNLL-U. `print` adds the blank line that ends it."""
        return notation.to_conllu(self)[:-1]

    def __repr__(self) -> str:
        start = " ".join(word.form for word in self.words[:_WORDS_IN_REPR])
        name, more = f" {self.id}" * bool(self.id), " …" * (len(self) > _WORDS_IN_REPR)
        return f"<Sentence{name} of {len(self)} words: {start[:50]}{more}>"

    @property
    def text(self) -> str:
        """The value of the `text` comment, or else the tokens with their spacing."""
        return notation.text_of(self)

    def head_of(self, word: Word | int) -> Word | None:
        """The head of a `word`, which is given as itself or by its number. None for a root."""
        if not (number := self._number_of(word)):
            raise UsageError("words are numbered from 1")
        if (head := self.words[number - 1].head) is None:
            raise self.error(f"word {number} has no head")
        return self.words[head - 1] if head else None

    def children(self, word: Word | int) -> list[Word]:
        """The dependents of a `word`, given as itself or by its number, with 0 for the root."""
        number = self._number_of(word)
        return [other for other in self.words if other.head == number]

    def subtree(self, word: Word | int) -> list[Word]:
        """A `word` and all words below it, in the order of the text."""
        dependents: dict[int | None, list[int]] = {}
        for number, other in enumerate(self.words, 1):
            dependents.setdefault(other.head, []).append(number)
        found = [self._number_of(word)]
        for number in found:
            found += dependents.pop(number, ())
        return [self.words[number - 1] for number in sorted(set(found)) if number]

    def _number_of(self, word: Word | int) -> int:
        if isinstance(word, int) and 0 <= word <= len(self):
            return word
        for number, other in enumerate(self.words, 1):
            if other is word:
                return number
        raise UsageError(f"{word!r:.40} is no word of this sentence")

    @property
    def id(self) -> str:
        """The value of the `sent_id` comment, or the empty string."""
        return sentence_id(self.comments)

    @property
    def heads(self) -> list[int]:
        """Each word's head. It is an error if one has none."""
        heads = [word.head for word in self.words if word.head is not None]
        if len(heads) < len(self.words):
            self.require_heads()
        return heads

    @property
    def has_heads(self) -> bool:
        """Whether every word has a head."""
        return all(word.head is not None for word in self.words)

    def multiword_tokens(self) -> list[tuple[int, int, list[str]]]:
        """For each multiword token: its first and last word, from 1, and the cells of its line."""
        return notation.multiword_tokens(self)

    def require_heads(self, skippable: bool = True) -> None:
        """Raise a `DataError`, perhaps a `skippable` one, unless every word has a head."""
        missing = [number for number, word in enumerate(self.words, 1) if word.head is None]
        if missing:
            is_bare = len(missing) == len(self.words)
            cause = "the words have no heads" if is_bare else f"word {missing[0]} has no head"
            raise self.error(cause, skippable)

    def copy(self) -> Sentence:
        """An independent sentence with the same lines, but without the phrase structure."""
        words = [word.copy() for word in self.words]
        return Sentence(words, self.comments[:], self.extras[:], None, self.path, self.line)

    def without_deps(self) -> Sentence:
        """A copy without the enhanced graph: DEPS is empty, and there are no empty nodes."""
        copy = self.copy()
        for word in copy.words:
            word.deps = BLANK
        copy.extras = [extra for extra in copy.extras if not _EMPTY_NODE.match(extra[1])]
        return copy

    def with_arcs(self, heads: Iterable[int], labels: Iterable[str]) -> Sentence:
        """A copy with these `heads` and `labels`. If they are new, it has no enhanced graph."""
        arcs = list(zip(heads, labels, strict=True))
        is_same = arcs == [(word.head, word.deprel) for word in self.words]
        copy = self.copy() if is_same else self.without_deps()
        for word, (head, label) in zip(copy.words, arcs, strict=True):
            word.head, word.deprel = head, label
        return copy

    def error(self, cause: str, skippable: bool = True) -> DataError:
        """A `DataError` with this `cause`, perhaps `skippable`, that points at this sentence."""
        return DataError(cause, self.path, self.line, self.id, skippable)

    def _repr_html_(self) -> str:
        return as_html(self)


def relation(label: str) -> str:
    """A label without its subtype."""
    return label.partition(":")[0]


def place_tags(words: list[Word]) -> None:
    """Move the tags of a one-tag format from XPOS to UPOS if they are all universal."""
    if all(word.xpos in UNIVERSAL_TAGS for word in words):
        for word in words:
            word.upos, word.xpos = word.xpos, BLANK
