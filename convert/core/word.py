"""A word, and the attributes in its FEATS and MISC."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from types import MappingProxyType

BLANK, CONFIDENCE = "_", "Confidence"
UNIVERSAL_TAGS = frozenset(
    "ADJ ADP ADV AUX CCONJ DET INTJ NOUN NUM PART PRON PROPN PUNCT SCONJ SYM VERB X".split()
)
UNIVERSAL_RELATIONS = frozenset(
    """acl advcl advmod amod appos aux case cc ccomp clf compound conj cop csubj dep det discourse
    dislocated expl fixed flat goeswith iobj list mark nmod nsubj nummod obj obl orphan parataxis
    punct reparandum root vocative xcomp""".split()
)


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
        columns = (
            (field.name, getattr(self, field.name)) for field in fields(self)[1:] if field.compare
        )
        given = (f", {name}={value!r}" for name, value in columns if value not in (BLANK, None))
        return f"Word({self.form!r}{''.join(given)})"

    def copy(self) -> Word:
        """An independent word with the same columns."""
        return Word(
            self.form, self.lemma, self.upos, self.xpos, self.feats,
            self.head, self.deprel, self.deps, self.misc, self.start, self.end, self.id,
        )  # fmt: skip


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
