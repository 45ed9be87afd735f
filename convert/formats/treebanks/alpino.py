"""The XML of the Alpino and Lassy treebanks of Dutch."""

from collections.abc import Iterator
from functools import partial
from typing import Any

from arcloom.convert.core.errors import DataError, quoted
from arcloom.convert.core.phrase import Phrase, Tree
from arcloom.convert.core.sentence import BLANK, Word
from arcloom.convert.formats.format import ReaderOptions
from arcloom.convert.formats.treebanks.common import column, comments, located
from arcloom.convert.formats.treebanks.phrases import Node, assembled, given
from arcloom.convert.formats.xml import Element, cell, read_elements
from arcloom.convert.io.source import Source

# The parts of a tag, as the Corpus Gesproken Nederlands names them.
_FEATURES = """buiging conjtype dial genus getal getal-n graad lwtype naamval npagr ntype numtype
    pdtype persoon positie pvagr pvtijd spectype status vwtype vztype wvorm""".split()
_READ = ("id", "begin", "end", "index", "rel", "word", "lemma", "postag", "pt", *_FEATURES)


def read(source: Source, _: ReaderOptions) -> Iterator[Tree | DataError]:
    """Trees, and an error in the place of each bad one."""
    for element in read_elements(source, ("alpino_ds",)):
        if isinstance(element, DataError):
            yield element
        else:
            notes = comments(_notes(element.node))
            yield located(partial(_tree, element, notes), element.path, element.line, notes)


def _notes(document: Any) -> Iterator[tuple[str, str]]:
    sentence = document.find("sentence")
    yield "id", document.get("id", "") if sentence is None else sentence.get("sentid", "")
    for meta in document.iterfind("metadata/meta"):
        yield f"meta_{'_'.join(meta.get('name', '').split())}", meta.get("value", "")
    for comment in document.iterfind("comments/comment"):
        yield "comment", comment.text or ""


def _tree(element: Element, notes: list[str]) -> Tree:
    """A node that has only an index becomes a secondary edge from the node that it stands for."""
    names = {
        node_element: str(number) for number, node_element in enumerate(element.node.iter("node"))
    }
    full = {name for name in names if name.get("word") is not None}
    for phrase_name in reversed(names):
        if phrase_name in full:
            full.add(phrase_name.getparent())
    nodes = {name: _node(name, names, element.line_of(name)) for name in names if name in full}
    indexed = {
        node_element.get("index"): node
        for node_element, node in nodes.items()
        if node_element.get("index")
    }
    for phrase_name in (name for name in names if name not in full and name.find("node") is None):
        if phrase_name.get("index") in indexed:
            parent = next((up for up in phrase_name.iterancestors() if up in nodes), None)
            indexed[phrase_name.get("index")].secondary.append(
                (names.get(parent, ""), cell(phrase_name.get("rel")))
            )
        elif nodes and not any(
            up.get("index") == phrase_name.get("index") for up in names if len(up)
        ):
            cause = "a node without a word, whose index leads to no node with one"
            raise DataError(cause, line=element.line_of(phrase_name))
    leaves = sorted(
        (node.phrase.position, node.line) for node in nodes.values() if node.phrase.word
    )
    for (place, line), (before, _) in zip(leaves[1:], leaves, strict=False):
        if place == before:
            raise DataError(f"two words begin at {place}", line=line)
    return Tree(assembled(list(nodes.values())), notes, element.path, element.line, "alpino")


def _node(node: Any, names: dict[Any, str], line: int) -> Node:
    phrase = Phrase(cell(node.get("cat")) or "X") if node.get("word") is None else _leaf(node, line)
    phrase.edge = given(cell(node.get("rel")))
    return Node(names[node], phrase, line, names.get(node.getparent()))


def _leaf(node: Any, line: int) -> Phrase:
    form, begin, tag = (cell(node.get(key)) for key in ("word", "begin", "postag"))
    if not (form.strip() and begin.isascii() and begin.isdigit() and len(begin) < 10):
        raise DataError(f"the word {quoted(form)} needs a form, and its place in begin", line=line)
    category = cell(node.get("pt") or node.get("pos")) or tag.partition("(")[0].lower() or BLANK
    word = Word(form, cell(node.get("lemma") or node.get("root")) or BLANK, xpos=tag or category)
    word.feats = column((key.title().replace("-", ""), node.get(key, "")) for key in _FEATURES)
    word.misc = column(node.items(), _READ)
    return Phrase(category, word=word, position=int(begin))
