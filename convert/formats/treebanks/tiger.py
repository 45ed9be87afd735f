"""TIGER XML."""

from collections.abc import Iterator
from functools import partial
from typing import Any

from arcloom.convert.core.errors import DataError, quoted
from arcloom.convert.core.phrase import Phrase, Tree
from arcloom.convert.core.sentence import BLANK, Word
from arcloom.convert.formats.format import ReaderOptions
from arcloom.convert.formats.treebanks.common import column, comments, located
from arcloom.convert.formats.treebanks.phrases import Node, assembled, given, rules_for
from arcloom.convert.formats.xml import Element, cell, read_elements
from arcloom.convert.io.source import Source

_FEATURES = ("case", "degree", "gender", "mood", "morph", "number", "person", "tense")
_ID = "{http://www.w3.org/XML/1998/namespace}id"


def read(source: Source, _: ReaderOptions) -> Iterator[Tree | DataError]:
    """Trees, and an error in the place of each bad one."""
    for element in read_elements(source, ("s",)):
        if isinstance(element, DataError):
            yield element
        else:
            notes = comments((key.replace(_ID, "id"), value) for key, value in element.node.items())
            yield located(partial(_tree, element, notes), element.path, element.line, notes)


def _tree(element: Element, notes: list[str]) -> Tree:
    nodes, elements = list[Node](), list(element.node.iter("t", "nt"))
    for place, node_element in enumerate(elements):
        phrase = (
            _leaf(node_element, place)
            if node_element.tag == "t"
            else Phrase(cell(node_element.get("cat")) or "X")
        )
        node = Node(
            cell(node_element.get("id") or node_element.get(_ID)),
            phrase,
            element.line_of(node_element),
        )
        if phrase.word and not phrase.word.form.strip():
            raise DataError("a terminal without a word", line=node.line)
        node.secondary = [_edge(edge) for edge in node_element.findall("secedge")]
        nodes.append(node)
    by_name = {node.name: node for node in nodes}
    for node_element, node in zip(elements, nodes, strict=True):
        for edge in node_element.findall("edge"):
            name, label = _edge(edge)
            child = by_name.get(name)
            if child is None or child.parent is not None:
                fault = "names no node" if child is None else "leads to a node that has a parent"
                raise DataError(f"the edge to {quoted(name)} {fault}", line=element.line_of(edge))
            child.parent, child.phrase.edge = node.name, label
    rules = rules_for([node.phrase.edge for node in nodes if node.phrase.edge])
    return Tree(assembled(nodes), notes, element.path, element.line, rules)


def _edge(edge: Any) -> tuple[str, str]:
    return cell(edge.get("idref")), given(cell(edge.get("label")))


def _leaf(node: Any, place: int) -> Phrase:
    form, lemma, tag = (cell(node.get(key)) for key in ("word", "lemma", "pos"))
    word = Word(form, (lemma if lemma == form else given(lemma)) or BLANK, xpos=tag or BLANK)
    word.feats = column((key.title(), given(node.get(key, ""))) for key in _FEATURES)
    others = ((key, given(value)) for key, value in node.items())
    word.misc = column(others, ("id", _ID, "word", "lemma", "pos", *_FEATURES))
    return Phrase(word.xpos, word=word, position=place)
