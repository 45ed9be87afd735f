"""Projection tables: which phrase a tag projects, and where and under what tag a link attaches."""

import os
from typing import Annotated, Literal, NamedTuple

from msgspec import Meta, field

from arcloom.convert.core.errors import UsageError, log
from arcloom.convert.core.phrase import WRAPPERS
from arcloom.convert.core.sentence import BLANK, Word
from arcloom.convert.formats.escapes import escape_function, unescape
from arcloom.convert.io.settings import Settings, checked, read_table

# The heights of a projection chain. A FREE dependent takes that of its outer neighbour.
FREE, PHRASE, ADJOINED, CLAUSE, SUBORDINATE, COORDINATION = range(6)
_LEVELS = ("free", "phrase", "adjoined", "clause", "subordinate", "coordination")
# Tags that describe a phrase, and stand for no link.
PREDICATE, WH, COORDINATED = "PRD", "WH", "CRD"
LIFTED, UNKNOWN = "NP2P", "LINK"

Symbol = Annotated[str, Meta(pattern=r"^[^\W\d_][^\W_]*\Z")]


class Link(Settings):
    """One row of the link table."""

    tag: Symbol
    level: Literal["free", "phrase", "adjoined", "clause", "subordinate", "coordination"] = "phrase"
    role: Literal["", "relative", "subordinate", "coordinate", "conjunct"] = ""


class Table(Settings):
    """A whole file. docs/phrase-structure.md explains each key."""

    column: Literal["upos", "xpos"] = "upos"
    root: str = "root"
    clause: Symbol = "S"
    subordinate: Symbol = "SBAR"
    verb_phrase: Symbol = "VP"
    unlike: Symbol = "UCP"
    default_phrase: Symbol = "XP"
    wh_lemmas: list[str] = field(default_factory=list)
    wh_features: list[str] = field(default_factory=list)
    never_wh: list[str] = field(default_factory=list)
    heads: dict[str, Symbol] = field(default_factory=dict)
    bare: dict[str, str] = field(default_factory=dict)
    links: dict[str, Link] = field(default_factory=dict)


class Attachment(NamedTuple):
    """A label's function tag, its height in the head's chain, and its role in transformations."""

    tag: str
    level: int
    role: str = ""


class Projection:
    """A checked table."""

    def __init__(self, table: Table, origin: object) -> None:
        self.table = table
        self._link_of: dict[str, str] = {}
        for name, link in table.links.items():
            if link.tag in (PREDICATE, WH, COORDINATED, LIFTED, UNKNOWN, *self._link_of):
                raise UsageError(
                    f"{origin}: the tag {link.tag} of {name} is taken; each needs its own"
                )
            self._link_of[link.tag] = name
        phrases = [*table.heads.values(), table.clause, table.subordinate, table.default_phrase]
        if not set(WRAPPERS).isdisjoint(phrases):
            raise UsageError(f"{origin}: ROOT and TOP cannot name phrases")
        self._attachments: dict[str, Attachment] = {}
        self._wh_lemmas, self._wh_features = set(table.wh_lemmas), set(table.wh_features)

    @classmethod
    def load(cls, name: str | os.PathLike[str]) -> "Projection":
        """A shipped table by name, or a user's by path."""
        return cls(checked(read_table(name, "projections"), Table, name), name)

    def tags(self, word: Word) -> tuple[str, str]:
        """The tag that the head table goes by, and the other one."""
        return (word.upos, word.xpos) if self.table.column == "upos" else (word.xpos, word.upos)

    def category(self, word: Word) -> str:
        """The phrase that a word projects."""
        first, second = self.tags(word)
        return self.table.heads.get(second if first == BLANK else first, self.table.default_phrase)

    def is_wh(self, word: Word) -> bool:
        """Whether a word asks or relates."""
        if self.tags(word)[0] in self.table.never_wh:
            return False
        return word.lemma.lower() in self._wh_lemmas or (
            word.feats != BLANK and not self._wh_features.isdisjoint(word.feats.split("|"))
        )

    def attachment(self, label: str) -> Attachment:
        """How a label attaches. A subtype without a row follows its type, and stays in the tag."""
        if label not in self._attachments:
            name, colon, subtype = (
                (label, "", "") if label in self.table.links else label.partition(":")
            )
            if link := self.table.links.get(name):
                tag = link.tag + colon + escape_function(subtype)
                self._attachments[label] = Attachment(tag, _LEVELS.index(link.level), link.role)
            else:
                log.warning("the link %r is not in the projection: it attaches as a sister", label)
                self._attachments[label] = Attachment(unknown_tag(label), PHRASE)
        return self._attachments[label]

    def label(self, tag: str) -> str | None:
        """The link that a function tag stands for, if any."""
        name, colon, subtype = tag.partition(":")
        if name == UNKNOWN and subtype:
            return unescape(subtype)
        return self._link_of[name] + colon + unescape(subtype) if name in self._link_of else None


def unknown_tag(label: str) -> str:
    """The function tag that spells out a label."""
    return f"{UNKNOWN}:{escape_function(label)}"
