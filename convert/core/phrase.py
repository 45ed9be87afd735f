"""Phrase-structure trees. Nothing here recurses, so any depth is safe."""

from __future__ import annotations

import re
from collections.abc import Callable, Container, Iterator
from dataclasses import dataclass, field, replace
from typing import Self

from arcloom.convert.core.errors import DataError
from arcloom.convert.core.notation import sentence_id
from arcloom.convert.core.word import Word

EMPTY_TAG = "-NONE-"
WRAPPERS = ("", "ROOT", "TOP")
_SQUARE = str.maketrans("() ", "[]_")


class Branching:
    """A node of any ordered tree."""

    __slots__ = ()
    children: list[Self]

    def nodes(self) -> list[Self]:
        """This node and all below it, each before its children, left to right."""
        found, waiting = [], [self]
        while waiting:
            node = waiting.pop()
            found.append(node)
            waiting += node.children[::-1]
        return found


@dataclass(slots=True, eq=False, repr=False)
class Phrase(Branching):
    """A phrase with its children, or a tagged word.

    `head` is the index of the head child, as the file marks it or as rules found it. `rule` is
    the file's name for the production. `position` orders the words, which a tree may not.
    `edge` is the node's function, where the file gives that apart from its label. `secondary`
    are its further parents, each with its function there.
    """

    label: str
    children: list[Phrase] = field(default_factory=list)
    word: Word | None = None
    head: int | None = None
    rule: str = ""
    position: int = 0
    edge: str = ""
    secondary: tuple[tuple[Phrase, str], ...] = ()

    @property
    def full_label(self) -> str:
        """The label with the function, as in `NP-SB`."""
        return f"{self.label}-{self.edge}" if self.edge else self.label

    @property
    def is_bare_mark(self) -> bool:
        """Whether this is punctuation that is its own tag, as in `(.)`."""
        return bool(
            self.word and self.word.form == self.label and not re.search(r"\w|[$#%&]", self.label)
        )

    def leaves(self) -> list[Phrase]:
        """The tagged words, in the tree's order."""
        return [node for node in self.nodes() if node.word is not None]

    def prune(self, unwanted: Callable[[Phrase], bool]) -> bool:
        """Remove some leaves, and the phrases that they leave empty. Tell if anything is left."""
        gone: set[Phrase] = set()
        for node in reversed(self.nodes()):
            if gone and not gone.isdisjoint(node.children):
                marked = None if node.head is None else node.children[node.head]
                node.children = [child for child in node.children if child not in gone]
                node.head = node.children.index(marked) if marked and marked not in gone else None
            if unwanted(node) if node.word else not node.children:
                gone.add(node)
        return self not in gone

    def copies(self) -> dict[Phrase, Phrase]:
        """For each node, its like in an independent tree that has the same words."""
        new = {node: replace(node) for node in self.nodes()}
        for node in new.values():
            node.children = [new[child] for child in node.children]
            node.secondary = tuple((new[up], edge) for up, edge in node.secondary if up in new)
        return new

    def pieces(self, spell: Callable[[Phrase], str] | None = None) -> Iterator[str]:
        """The tree in brackets, on one line, piece by piece. `spell` gives a leaf's text."""
        waiting: list[Phrase | None] = [self]
        while waiting:
            node = waiting.pop()
            if node is None:
                yield ")"
                continue
            label = node.full_label.translate(_SQUARE)
            yield f"({label}" if node is self else f" ({label}"
            if node.word:
                yield f" {spell(node) if spell else node.word.form})"
            else:
                waiting += [None, *node.children[::-1]]

    def __repr__(self) -> str:
        return "".join(self.pieces())


@dataclass(slots=True)
class Tree:
    """A phrase-structure tree as read, before it has dependencies.

    `rules` names the head rules that go with its format. Each `joined` leaf forms one token with
    the next.
    """

    top: Phrase
    comments: list[str]
    path: str
    line: int
    rules: str = ""
    joined: Container[Phrase] = ()

    def error(self, cause: str) -> DataError:
        """An error that points at this tree."""
        return DataError(cause, self.path, self.line, sentence_id(self.comments))
