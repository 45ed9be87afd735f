"""Reading dependencies back from a projected tree: from its function tags and traces alone.

A phrase's head child is the one with neither a link's tag nor an index. A phrase with a trace
depends on the word that heads the trace's parent, by the trace's link.
"""

import itertools
import re

from arcloom.convert.core.errors import quoted
from arcloom.convert.core.limits import MAX_WORDS, TOO_MANY_WORDS
from arcloom.convert.core.phrase import EMPTY_TAG, WRAPPERS, Phrase, Tree
from arcloom.convert.core.sentence import BLANK, Sentence, Word
from arcloom.convert.formats import phantoms
from arcloom.convert.formats.escapes import unescape, unescape_word
from arcloom.convert.to_phrases.multiword import take_multiword_tokens
from arcloom.convert.to_phrases.nodes import (
    COLUMN_SEPARATOR,
    LIFTED_TRACE,
    MOVED_UP,
    PHANTOM,
    WH_TRACE,
)
from arcloom.convert.to_phrases.tables import COORDINATED, LIFTED, PREDICATE, WH, Projection
from arcloom.convert.trees.heads import tree_fault

_TRACE = re.compile(f"({'|'.join(map(re.escape, (LIFTED_TRACE, WH_TRACE, MOVED_UP)))})-([0-9]+)")
_COLUMNS = 5
_LIFTED_LINK = "\t"  # no label can be this


def recover(tree: Tree, projection: Projection) -> Sentence:
    """The sentence that `tree` was projected from."""
    try:
        return _Recovery(projection).run(tree)
    except ValueError as error:
        raise tree.error(f"{error}; was the tree written with this projection?") from None


def _empty_element(node: Phrase) -> str:
    """The text of a phrase's only child, if that is an empty element."""
    only = node.children[0] if len(node.children) == 1 else None
    return only.word.form if only and only.word and only.label == EMPTY_TAG else ""


class _Recovery:
    def __init__(self, projection: Projection) -> None:
        self._projection = projection
        self._words: list[Word] = []
        self._is_phantom: list[bool] = []
        self._leaves: dict[Phrase, int] = {}
        self._head_word: dict[Phrase, int] = {}
        self._antecedents: dict[str, Word] = {}
        self._traces: list[tuple[str, str, int, str]] = []  # kind, index, head, link

    def run(self, tree: Tree) -> Sentence:
        wrapper = (
            tree.top if tree.top.label in WRAPPERS and not tree.top.word else Phrase("", [tree.top])
        )
        tokens = take_multiword_tokens(wrapper)
        nodes = wrapper.nodes()
        for node in nodes[1:]:
            self._note_word(node)
        if not 0 < len(self._words) - sum(self._is_phantom) <= MAX_WORDS:
            raise ValueError(
                TOO_MANY_WORDS if len(self._words) > MAX_WORDS else "there are no words"
            )
        for node in reversed(nodes[1:]):
            if node.children and not _empty_element(node):
                node.head = self._find_head(node)
                self._head_word[node] = self._head_word[node.children[node.head]]
                self._attach(node, self._head_word[node])
        self._attach(wrapper, 0)
        self._follow_traces()
        sentence = phantoms.sentence_of(self._words, self._is_phantom)
        sentence.extras = sorted(sentence.extras + tokens, key=lambda extra: extra[0])
        spans = [
            (0, 0),
            *(token[:2] for token in sentence.multiword_tokens()),
            (len(sentence) + 1, 0),
        ]
        if any(before[1] >= after[0] for before, after in itertools.pairwise(spans)):
            raise ValueError("a multiword token has more words than follow it")
        sentence.comments, sentence.path, sentence.line = tree.comments, tree.path, tree.line
        sentence.tree = wrapper.children[0] if len(wrapper.children) == 1 else wrapper
        return sentence

    def _note_word(self, node: Phrase) -> None:
        empty = _empty_element(node)
        if empty.startswith(PHANTOM):
            form = empty.removeprefix(PHANTOM) or BLANK
        elif node.word and node.label != EMPTY_TAG:
            form = node.word.form
        else:
            return
        columns = [unescape(column) or BLANK for column in node.label.split(COLUMN_SEPARATOR)]
        first, second, lemma, feats, misc, *_ = columns + [BLANK] * _COLUMNS
        upos, xpos = (first, second) if self._projection.table.column == "upos" else (second, first)
        self._words.append(Word(unescape_word(form), lemma, upos, xpos, feats, misc=misc))
        self._is_phantom.append(bool(empty))
        self._leaves[node] = self._head_word[node] = len(self._words)

    def _tags(self, node: Phrase) -> tuple[str, str]:
        """A phrase's link, which may be LIFTED, and its index. Either may be empty."""
        link = index = ""
        for tag in [] if node in self._leaves else node.label.split("-")[1:]:
            if tag.isdigit():
                index = tag
            elif tag not in (COORDINATED, PREDICATE, WH):
                link = _LIFTED_LINK if tag == LIFTED else self._projection.label(tag) or ""
                if not link:
                    raise ValueError(f"the function tag {quoted(tag)} stands for no link")
        return link, index

    def _implied_link(self, node: Phrase) -> str:
        if node not in self._leaves:
            return ""
        tag = self._projection.tags(self._words[self._leaves[node] - 1])[0]
        return self._projection.table.bare.get(tag, "")

    def _find_head(self, node: Phrase) -> int:
        plain = [
            place
            for place, child in enumerate(node.children)
            if child in self._head_word and not any(self._tags(child))
        ]
        if len(plain) > 1:
            plain = [place for place in plain if not self._implied_link(node.children[place])]
        if len(plain) != 1:
            raise ValueError(
                f"{quoted(node.label)} has {len(plain)} children that could be its head"
            )
        return plain[0]

    def _attach(self, parent: Phrase, head: int) -> None:
        for place, child in enumerate(parent.children):
            if place == parent.head:
                continue
            link, index = ("", "") if child.word else self._tags(child)
            if child in self._head_word:
                word = self._words[self._head_word[child] - 1]
                default = self._implied_link(child) if head else self._projection.table.root
                word.head, word.deprel = head, link or ("" if index else default)
                if index and self._antecedents.setdefault(index, word) is not word:
                    raise ValueError(f"two phrases have the index {index}")
            elif trace := _TRACE.fullmatch(_empty_element(child)):
                self._traces.append((trace[1], trace[2], head, link))
            else:
                raise ValueError(f"{quoted(child.label)} is neither a word nor a trace")

    def _follow_traces(self) -> None:
        """A lifted phrase may also have moved as a wh-phrase: its lift is undone last."""
        for _, index, head, link in sorted(
            self._traces, key=lambda trace: trace[0] == LIFTED_TRACE
        ):
            if index not in self._antecedents:
                raise ValueError(f"the trace with the index {index} has no antecedent")
            self._antecedents[index].head, self._antecedents[index].deprel = head, link
        for word in self._words:
            if word.deprel in ("", _LIFTED_LINK):
                raise ValueError(f"the phrase of {quoted(word.form)} has moved, but has no trace")
        if fault := tree_fault([word.head for word in self._words]):
            raise ValueError(fault[1])
