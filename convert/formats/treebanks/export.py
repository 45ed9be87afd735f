"""NEGRA's export format, in which TIGER, TüBa-D/Z and Alpino come too. Version 4 has lemmas."""

import re
from collections.abc import Iterator
from functools import partial

from arcloom.convert.core.errors import DataError, quoted
from arcloom.convert.core.phrase import Phrase, Tree
from arcloom.convert.core.sentence import BLANK, Word
from arcloom.convert.formats.format import ReaderOptions
from arcloom.convert.formats.treebanks.common import blocks, column, comments, located
from arcloom.convert.formats.treebanks.phrases import Node, assembled, given, rules_for
from arcloom.convert.io.source import Line, Source

_PHRASE = re.compile(r"#([0-9]{3,})")
_COMMENT = re.compile(r"[ \t]%%")
_HEADING = ("id", "editor", "date", "origin")


def read(source: Source, _: ReaderOptions) -> Iterator[Tree | DataError]:
    """Trees, and an error in the place of each bad one. Tables of tags are passed over."""
    table, is_stray, names = "", False, dict[tuple[str, str], str]()
    for block in blocks(source, r"#BOS\b", r"#EOS\b", "#EOS"):
        if isinstance(block, list):
            table, is_stray, notes = "", False, _heading(block[0][1], names)
            make = partial(_tree, block, notes, source.name)
            yield located(make, source.name, block[0][0], notes)
        elif isinstance(block, DataError):
            yield block
        elif block[1].startswith(("#BOT", "#EOT")):
            table = block[1][4:].strip().lower() * block[1].startswith("#BOT")
        elif table in _HEADING:
            key, *rest = block[1].replace("%%", " ").split() or [""]
            names[table, key] = " ".join(filter(given, rest))
        elif not (table or is_stray or block[1].startswith(("%%", "#FORMAT"))):
            is_stray = True
            yield DataError("a line outside any sentence: is #BOS missing?", source.name, block[0])


def _heading(line: str, names: dict[tuple[str, str], str]) -> list[str]:
    fields, _, comment = line.partition("%%")
    pairs = zip(_HEADING, fields.split()[1:], strict=False)
    return comments(
        [*((pair[0], names.get(pair, pair[1])) for pair in pairs), ("comment", comment)]
    )


def _tree(block: list[Line], notes: list[str], path: str) -> Tree:
    nodes, notes = list[Node](), notes[:]
    for number, line in block[1:]:
        if line.startswith("%%") and "\t" not in line:
            notes += comments([("comment", line[2:])])
            continue
        fields, comment = [*_COMMENT.split(line, maxsplit=1), ""][:2]
        nodes.append(node := _node(fields, number))
        if node.phrase.word:
            node.phrase.word.misc = column([("Comment", comment)])
        else:
            notes += comments([(f"comment_{node.name}", comment)])
    if len({len(_fields(line)) % 2 for _, line in block[1:] if not line.startswith("%%")}) > 1:
        raise DataError("the rows differ in their columns")
    rules = rules_for([node.phrase.edge for node in nodes if node.phrase.edge])
    return Tree(assembled(nodes), notes, path, block[0][0], rules)


def _fields(line: str) -> list[str]:
    return re.split(r"[ \t]+", _COMMENT.split(line)[0].strip(" \t"))


def _node(text: str, line: int) -> Node:
    """Secondary edges come in pairs, so an even number of columns shows that one is a lemma."""
    form, *fields = _fields(text)
    lemma = fields.pop(0) if len(fields) % 2 else ""
    if len(fields) < 4 or not fields[3].isdecimal():
        cause = f"the row of {quoted(form)} needs a tag, morphology, an edge label and a parent"
        raise DataError(cause, line=line)
    tag, morphology, edge, parent, *more = fields
    name = _PHRASE.fullmatch(form)
    phrase = Phrase(tag, edge=given(edge), position=line)
    if not name:
        phrase.word = Word(form, (lemma if lemma == form else given(lemma)) or BLANK, xpos=tag)
        phrase.word.feats = column([("Morph", given(morphology))])
    secondary = list(zip(more[1::2], more[::2], strict=True))
    return Node(name[1] if name else "", phrase, line, None if parent == "0" else parent, secondary)
