"""Words and sentences: what every reader makes and every writer takes."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field, fields
from types import MappingProxyType
from typing import TYPE_CHECKING, overload

from arcloom.convert.errors import DataError, UsageError, wrong_type

if TYPE_CHECKING:
    import conllu

    from arcloom.convert.structure.phrase import Phrase

BLANK, CONFIDENCE = "_", "Confidence"
_WORDS_IN_REPR = 8
UNIVERSAL_TAGS = frozenset(
    "ADJ ADP ADV AUX CCONJ DET INTJ NOUN NUM PART PRON PROPN PUNCT SCONJ SYM VERB X".split()
)
_RANGE = re.compile(r"([0-9]+)-([0-9]+)\t")
_SENTENCE_ID = re.compile(r"#\s*sent_id\s*=\s*(.*\S)")


@dataclass(slots=True, repr=False)
class Word:
    """One word, with the columns of CoNLL-U.

    `form`, `lemma`, `upos`, `xpos`, `feats`, `deprel`, `deps` and `misc` are text, and `_` if they
    are empty. `id` is the word's number in its sentence, from 1. `head` is its head's number: 0 for
    a root, and None if it is unknown. A word from plain text has a `start` and an `end`, so that it
    stands at `text[word.start : word.end]`.
    """

    form: str
    lemma: str = BLANK
    upos: str = BLANK
    xpos: str = BLANK
    feats: str = BLANK
    head: int | None = None
    deprel: str = BLANK
    deps: str = BLANK
    misc: str = BLANK
    start: int | None = field(default=None, compare=False)
    end: int | None = field(default=None, compare=False)
    id: int | None = field(default=None, compare=False)

    @property
    def features(self) -> Mapping[str, str]:
        """FEATS by name, as in `word.features.get("Number")`. To change them, set `feats`."""
        return MappingProxyType(attributes(self.feats))

    @property
    def tag(self) -> str:
        """The treebank's own tag, or else the universal one."""
        return self.upos if self.xpos == BLANK else self.xpos

    @property
    def confidence(self) -> float | None:
        """The chance that the head and the label are right, if MISC has one."""
        try:
            return float(attributes(self.misc)[CONFIDENCE]) if CONFIDENCE in self.misc else None
        except (KeyError, ValueError):
            return None

    def __repr__(self) -> str:
        columns = ((own.name, getattr(self, own.name)) for own in fields(self)[1:] if own.compare)
        given = (f", {name}={value!r}" for name, value in columns if value not in (BLANK, None))
        return f"Word({self.form!r}{''.join(given)})"

    def copy(self) -> Word:
        """An independent word with the same columns."""
        return Word(
            self.form, self.lemma, self.upos, self.xpos, self.feats,
            self.head, self.deprel, self.deps, self.misc, self.start, self.end, self.id,
        )  # fmt: skip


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
        from arcloom.convert.formats.tokenlist import from_tokenlist

        if not hasattr(tokens, "metadata"):
            raise wrong_type("tokens", "a conllu.TokenList", tokens)
        return from_tokenlist(tokens)

    def to_tokenlist(self) -> conllu.TokenList:
        """The sentence as a `conllu.TokenList`."""
        from arcloom.convert.formats.tokenlist import to_tokenlist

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
        from arcloom.convert.formats.conll import to_conllu

        return to_conllu(self)[:-1]

    def __repr__(self) -> str:
        start = " ".join(word.form for word in self.words[:_WORDS_IN_REPR])
        name, more = f" {self.id}" * bool(self.id), " …" * (len(self) > _WORDS_IN_REPR)
        return f"<Sentence{name} of {len(self)} words: {start[:50]}{more}>"

    @property
    def text(self) -> str:
        """The value of the `text` comment, or else the tokens with their spacing."""
        from arcloom.convert.text.metadata import text_of

        return text_of(self)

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
        spans = ((_RANGE.match(line), line) for _, line in self.extras)
        return [(int(span[1]), int(span[2]), line.split("\t")) for span, line in spans if span]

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

    def with_arcs(self, heads: Iterable[int], labels: Iterable[str]) -> Sentence:
        """A copy with these `heads` and `labels`."""
        copy = self.copy()
        for word, head, label in zip(copy.words, heads, labels, strict=True):
            word.head, word.deprel = head, label
        return copy

    def error(self, cause: str, skippable: bool = True) -> DataError:
        """A `DataError` with this `cause`, perhaps `skippable`, that points at this sentence."""
        return DataError(cause, self.path, self.line, self.id, skippable)

    def _repr_html_(self) -> str:
        from arcloom.convert.drawing.page import notebook_figure

        return notebook_figure(self)


def relation(label: str) -> str:
    """A label without its subtype."""
    return label.partition(":")[0]


def place_tags(words: list[Word]) -> None:
    """Move the tags of a one-tag format from XPOS to UPOS if they are all universal."""
    if all(word.xpos in UNIVERSAL_TAGS for word in words):
        for word in words:
            word.upos, word.xpos = word.xpos, BLANK


def sentence_id(comments: Iterable[str]) -> str:
    """The `sent_id` among comment lines, or the empty string."""
    return next((found[1] for line in comments if (found := _SENTENCE_ID.match(line))), "")


def attributes(column: str) -> dict[str, str]:
    """Split a FEATS or MISC column. An item without `=` gets an empty value."""
    items = [] if column == BLANK else [item.partition("=") for item in column.split("|")]
    return {key: value for key, _, value in items}


def without_attributes(column: str, *keys: str) -> str:
    """A FEATS or MISC column without some of its items."""
    return (
        "|".join(item for item in column.split("|") if item.partition("=")[0] not in keys) or BLANK
    )


def with_attribute(column: str, key: str, value: str) -> str:
    """Append `key=value` to a FEATS or MISC column, escaping a bar as UD does."""
    item = key + "=" + value.replace("|", "\\p")
    return item if column == BLANK else f"{column}|{item}"
