"""The brackets of IcePaHC and its Faroese sister, whose leaves are `form-lemma`."""

import itertools
import re
from collections.abc import Iterator

from arcloom.convert.core.errors import DataError
from arcloom.convert.core.phrase import Phrase, Tree
from arcloom.convert.formats.brackets import read_brackets
from arcloom.convert.formats.format import ReaderOptions
from arcloom.convert.io.source import Source

_NO_WORDS = ("ID", "CODE", "METADATA")
_EMPTY = re.compile(r"\*(\w*\*)?(-[0-9]+)?|0(-[0-9]+)?")
# Stands where a written word was cut.
_CUT = "$"


def read(source: Source, _: ReaderOptions) -> Iterator[Tree | DataError]:
    """Trees, and an error in the place of each bad one."""
    for tree in read_brackets(source.lines(), source.name, lemmas=False):
        if isinstance(tree, Tree):
            tree.rules, tree.joined = "icepahc", _read_leaves(tree.top)
        yield tree


def _read_leaves(top: Phrase) -> set[Phrase]:
    """Part forms from lemmas. Give the leaves that form one token with the next."""
    notes = {leaf for node in top.nodes() if node.label in _NO_WORDS for leaf in node.leaves()}
    joined, open_leaf = set[Phrase](), None
    for leaf in top.leaves():
        if not (word := leaf.word) or leaf in notes or _EMPTY.fullmatch(word.form):
            continue
        word.form, word.lemma = _parted(word.form) or (word.form, word.lemma)
        if open_leaf and open_leaf.word and word.form.startswith(_CUT) and word.form[1:].strip():
            open_leaf.word.form, word.form = open_leaf.word.form[:-1], word.form[1:]
            joined.add(open_leaf)
        open_leaf = leaf if word.form.endswith(_CUT) and word.form[:-1].strip() else None
    return joined


def _parted(text: str) -> tuple[str, str] | None:
    """Of several hyphens, that is meant after which the text starts most as it does itself."""

    def likeness(at: int) -> tuple[int, int]:
        pairs = zip(text[:at].strip(_CUT).lower(), text[at + 1 :].lower(), strict=False)
        return len(list(itertools.takewhile(lambda pair: pair[0] == pair[1], pairs))), -abs(
            2 * at + 1 - len(text)
        )

    hyphens = [at for at in range(1, min(len(text) - 1, 200)) if text[at] == "-"]
    at = max(hyphens, key=likeness, default=0)
    return (text[:at], text[at + 1 :]) if text[:at].strip() else None
