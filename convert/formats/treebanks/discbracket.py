"""Brackets whose words have their places, as disco-dop writes discontinuous trees."""

import re
from collections.abc import Iterable, Iterator

from arcloom.convert.core.errors import DataError
from arcloom.convert.core.phrase import Tree
from arcloom.convert.formats.brackets import read_brackets
from arcloom.convert.formats.format import ReaderOptions
from arcloom.convert.formats.treebanks.common import comments
from arcloom.convert.formats.treebanks.phrases import rules_for
from arcloom.convert.io.source import Line, Source

_BARE_PLACE = re.compile(r"(?<= )([0-9]{1,9})(?=\))")
_AFTER_TREE = re.compile(r"(?<=\))\t+(?=[^\t(]|\(\s)")
_BRACKETS = {"#LRB#": "(", "#RRB#": ")", "-LRB-": "(", "-RRB-": ")"}
_ESCAPES = str.maketrans({"(": "#LRB#", ")": "#RRB#"})


def read(source: Source, _: ReaderOptions) -> Iterator[Tree | DataError]:
    """Trees, and an error in the place of each bad one."""
    for tree in read_brackets(_with_words(source.lines()), source.name, lemmas=False):
        if isinstance(tree, Tree):
            nodes = tree.top.nodes()
            tree.rules = rules_for([node.label.partition("-")[2] for node in nodes[1:]])
            for word in (node.word for node in nodes if node.word):
                word.form = re.sub(
                    "|".join(_BRACKETS), lambda found: _BRACKETS[found[0]], word.form
                )
            if any(node.word and node.word.form.endswith("=\0") for node in nodes):
                tree = tree.error("a place is given for which the sentence has no word")
        yield tree


def _with_words(lines: Iterable[Line]) -> Iterator[Line]:
    """After a tab stands a comment; or the sentence, if the leaves have only places."""
    for number, line in lines:
        tree, after = [*_AFTER_TREE.split(line, maxsplit=1), ""][:2]
        if after and not re.search(r" [0-9]+=", tree):
            sentence, _, after = after.partition("\t")
            words = sentence.translate(_ESCAPES).split()
            tree = _BARE_PLACE.sub(lambda found: _placed(int(found[1]), words), tree)  # noqa: B023
        yield from ((number, comment) for comment in comments([("comment", after)]))
        yield number, tree


def _placed(place: int, words: list[str]) -> str:
    return f"{place}={words[place] if place < len(words) else '=' + chr(0)}"
