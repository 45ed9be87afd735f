"""PROIEL's XML. Its punctuation is no part of the tree, and is kept in MISC."""

import itertools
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
from arcloom.convert.trees import punctuation

# The places of the attribute `morphology`.
_FEATURES = "Person Number Tense Mood Voice Gender Case Degree Strength Inflection".split()
_BEFORE, _AFTER = "presentation-before", "presentation-after"
_READ = ("id", "form", "lemma", "part-of-speech", "relation", "head-id", "morphology")


def read(source: Source, _: ReaderOptions) -> Iterator[Sentence | DataError]:
    """Sentences, each with the titles before it, and an error in the place of each bad one."""
    titles: list[tuple[str, str]] = []
    for element in read_elements(source, ("sentence", "title")):
        if isinstance(element, DataError):
            yield element
        elif element.node.tag == "title":
            titles.append(("title", "".join(element.node.itertext())))
        else:
            notes, titles = comments([*titles, *element.node.items()]), []
            yield located(partial(_sentence, element), element.path, element.line, notes)


def _sentence(element: Element) -> Sentence:
    tokens = element.node.findall("token")
    nodes = [_node(token, element.line_of(token)) for token in tokens]
    spelled = [pair for pair in zip(tokens, nodes, strict=True) if not pair[1].is_phantom]
    if any(token.get(_AFTER) for token in tokens):
        for (token, node), (following, _) in itertools.pairwise(spelled):
            if not (token.get(_AFTER) or following.get(_BEFORE)):
                node.word.misc = with_attribute(node.word.misc, "SpaceAfter", "No")
    text = "".join(
        token.get(_BEFORE, "") + node.word.form + token.get(_AFTER, "") for token, node in spelled
    )
    sentence = linked(nodes)
    sentence.comments = comments([("text_punctuated", text)])
    return sentence


def _node(token: Any, line: int) -> Node:
    name, form, lemma, tag, relation, head, morphology = (cell(token.get(key)) for key in _READ)
    word = Word(form, lemma or BLANK, xpos=tag or BLANK, deprel=relation or BLANK)
    kept = [(key, value) for key, value in token.items() if key not in (*_READ, _BEFORE, _AFTER)]
    if len(morphology) == len(_FEATURES):
        values = zip(_FEATURES, morphology, strict=True)
        word.feats = column(sorted(pair for pair in values if pair[1] != "-"))
    else:
        kept.append(("morphology", morphology))
    marks = (punctuation.BEFORE, token.get(_BEFORE, "")), (punctuation.AFTER, token.get(_AFTER, ""))
    word.misc = column([("id", name), *kept, *marks])
    slashes = [
        (cell(slash.get("target-id")), cell(slash.get("relation")) or "dep")
        for slash in token.findall("slash")
    ]
    return Node(name, word, line, head or None, bool(token.get("empty-token-sort")), slashes)
