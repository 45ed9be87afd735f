"""The XML of the Perseus treebanks of Greek and Latin, which Arethusa writes too."""

from collections.abc import Iterator
from functools import partial
from typing import Any

from arcloom.convert.core.errors import DataError
from arcloom.convert.core.sentence import BLANK, Sentence, Word, with_attribute
from arcloom.convert.formats.format import ReaderOptions
from arcloom.convert.formats.treebanks.arcs import Node, linked
from arcloom.convert.formats.treebanks.common import column, comments, located
from arcloom.convert.formats.xml import Element, cell, read_elements
from arcloom.convert.io.source import Source

_READ = ("id", "form", "lemma", "postag", "relation", "head")


def read(source: Source, _: ReaderOptions) -> Iterator[Sentence | DataError]:
    """Sentences, and an error in the place of each bad one."""
    for element in read_elements(source, ("sentence",)):
        if isinstance(element, DataError):
            yield element
            continue
        others = [
            (child.tag, "".join(child.itertext())) for child in element.node if child.tag != "word"
        ]
        notes = comments([*element.node.items(), *others])
        yield located(partial(_sentence, element), element.path, element.line, notes)


def _sentence(element: Element) -> Sentence:
    words = element.node.findall("word")
    nodes = [_node(word, element.line_of(word)) for word in words]
    if any(cell(word.get("head")) for word in words):
        for word, node in zip(words, nodes, strict=True):
            if not cell(word.get("head")):  # the annotators have left it out of the tree
                node.word.misc = with_attribute(node.word.misc, "Unattached", "Yes")
            if node.head is None and node.word.deprel == BLANK:
                node.word.deprel = "root"
    return linked(nodes)


def _node(node: Any, line: int) -> Node:
    name, form, lemma, tag, relation, head = (cell(node.get(key)) for key in _READ)
    word = Word(form, lemma or BLANK, xpos=tag or BLANK, deprel=relation or BLANK)
    word.misc = column(node.items(), _READ)
    is_phantom = bool(node.get("artificial") or node.get("insertion_id"))
    return Node(name, word, line, None if head in ("", "0") else head, is_phantom)
