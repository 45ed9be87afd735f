"""The Global Bible Initiative's syntax trees: the Nestle 1904, SBLGNT and MACULA editions."""

import os
import re
from collections.abc import Iterator
from typing import Any
from urllib.parse import unquote

from arcloom.convert.core.errors import DataError, quoted
from arcloom.convert.core.phrase import Phrase, Tree
from arcloom.convert.core.sentence import BLANK, Word, with_attribute
from arcloom.convert.formats.format import ReaderOptions
from arcloom.convert.formats.xml import Element, cell, read_elements
from arcloom.convert.io.inputs import Include
from arcloom.convert.io.source import Source
from arcloom.convert.trees import punctuation

_SENTENCE, _INCLUDE = "Sentence", "include"
_MORPHOLOGY = ("Case", "Degree", "Gender", "Mood", "Number", "Person", "Tense", "Type", "Voice")
_KEPT = ("morphId", "ref", "FunctionalTag", "StrongNumber", "Gloss")
# The apostrophe of an elided vowel belongs to its word, and is not among these.
_MARKS = ',.;:!?·\u0387\u037e—–-()[]⟦⟧«»“”"⸀⸁⸂⸃⸄⸅ '
_DEFAULT_HEAD = 1


def read_gbi(source: Source, _: ReaderOptions) -> Iterator[Tree | Include | DataError]:
    """Trees with marked heads, included files, and an error in the place of each bad one."""
    for element in read_elements(source, (_SENTENCE, _INCLUDE)):
        try:
            if isinstance(element, DataError):
                yield element
            else:
                yield _tree(element) if element.node.tag == _SENTENCE else _include(element)
        except DataError as error:
            yield error


def _include(element: Element) -> Include:
    name = unquote(element.node.get("href", "")).replace("\0", "")
    folder = os.path.dirname(element.path)
    path, home = os.path.join(folder, name), os.path.realpath(folder)
    if re.match(r"\w+:", name) or not os.path.realpath(path).startswith(os.path.join(home, "")):
        raise element.error(f"the included file {quoted(name)} is outside this file's folder")
    if not os.path.isfile(path):
        raise element.error(f"the included file {quoted(name)} does not exist")
    return Include(path)


def _tree(element: Element) -> Tree:
    reference = cell(element.node.get("ID") or element.node.get("ref"))
    top = element.node.find(".//Node")  # of alternative trees, the first counts
    if top is None:
        raise element.error("a sentence without a tree", sentence=reference)
    phrases: dict[Any, Phrase] = {}
    texts = []
    for node in top.iter("Node"):
        try:
            phrase = phrases[node] = _phrase(node)
        except ValueError as error:
            raise element.error(str(error), node, reference) from None
        if node is not top and node.getparent() not in phrases:
            raise element.error("a Node inside an element of another kind", node, reference)
        if node is not top:
            phrases[node.getparent()].children.append(phrase)
        if phrase.word:
            texts.append((phrase.position, cell(node.text) or cell(node.get("Unicode"))))
    comments = [f"# sent_id = {reference.replace(' ', '_')}"] if reference else []
    if " " in reference:
        comments.append(f"# ref = {reference}")
    comments.append("# text_punctuated = " + " ".join(text for _, text in sorted(texts)))
    return Tree(phrases[top], comments, element.path, element.line, "gbi")


def _phrase(node: Any) -> Phrase:
    category, children = cell(node.get("Cat")), len(node.findall("Node"))
    if not category:
        raise ValueError("a Node without Cat")
    if not children:
        position = re.fullmatch(r"\D?([0-9]{1,18})", node.get("morphId", ""))
        if not position:
            raise ValueError("a word without a numeric morphId, which gives its place in the text")
        return Phrase(category, word=_word(node, category), position=int(position[1]))
    head = node.get("Head", str(min(_DEFAULT_HEAD, children - 1)))
    if head not in map(str, range(children)):
        raise ValueError(f"Head is {quoted(head)}, but the node has {children} children")
    return Phrase(category, head=int(head), rule=node.get("Rule", ""))


def _word(node: Any, category: str) -> Word:
    text = cell(node.text) or cell(node.get("Unicode"))
    if not text:
        raise ValueError("a Node with neither children nor a word")
    form = text.strip(_MARKS) or text
    before, _, after = text.partition(form)
    word = Word(form, cell(node.get("UnicodeLemma")) or BLANK, xpos=category)
    for name in _MORPHOLOGY:
        if value := node.get(name):
            word.feats = with_attribute(word.feats, name, cell(value))
    kept = {name: node.get(name) for name in _KEPT}
    for name, value in (kept | {punctuation.BEFORE: before, punctuation.AFTER: after}).items():
        if value:
            word.misc = with_attribute(word.misc, name, cell(value))
    return word
