"""The Shakti Standard Format of the treebanks of Indian languages, with chunks or without."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import partial

from arcloom.convert.core.errors import DataError, quoted
from arcloom.convert.core.sentence import BLANK, Sentence, Word, with_attribute
from arcloom.convert.formats.format import ReaderOptions
from arcloom.convert.formats.treebanks.arcs import Node, linked
from arcloom.convert.formats.treebanks.common import blocks, column, comments, located
from arcloom.convert.io.source import Line, Source

_ROW = re.compile(r"[0-9]+(?:\.[0-9]+)*[ \t]+(\S+)(?:[ \t]+(?!<fs\b)(\S+))?[ \t]*(<fs\b.*>)?")
_CLOSING = re.compile(r"(?:[0-9.]+[ \t]+)?\)\)")
# A quoted value may hold its own quotation mark, as the analysis of that mark does.
_ATTRIBUTE = re.compile(r"""([\w-]+)=(?:(['"])(.*?)\2(?=\s+[\w-]+=|\s*/?>)|([^\s>]+))""")
_ANALYSIS = ("Category", "Gender", "Number", "Person", "Case", "Vibhakti", "Tam")
_RELATIONS = ("drel", "dmrel")
# The tags of the words that head each kind of chunk: the first of verbs, and else the last.
_HEADS = {
    "NP": r"N_?N|N$|PR|WQ",
    "VG": r"V_?V?M",
    "JJP": r"JJ|Q",
    "RBP": r"RB",
    "CCP": r"CC",
    "NEGP": r"(RP_)?NEG",
}
_MARK = re.compile(r"SYM|RD_(PUNC|SYM)|PUNC")
_FUNCTION_WORD = re.compile(r"PSP|RP|V_?V?AUX|NST|N_NST")


@dataclass
class _Part:
    """A word, or a chunk with its `parts`. `node` is the word, or the chunk's head word."""

    tag: str
    values: dict[str, str]
    line: int
    node: Node | None = None
    parts: list["_Part"] = field(default_factory=list)


def read(source: Source, _: ReaderOptions) -> Iterator[Sentence | DataError]:
    """Sentences, and an error in the place of each bad one. A document's markup is passed over."""
    is_stray = False
    for block in blocks(source, r"(?i)<sentence\b", r"(?i)</sentence\s*>", "</Sentence>"):
        if isinstance(block, list):
            is_stray, notes = False, comments(_attributes(block[0][1]).items())
            yield located(partial(_sentence, block[1:]), source.name, block[0][0], notes)
        elif isinstance(block, DataError):
            yield block
        elif not is_stray and re.match(r"[0-9.]+\t|[0-9.]+ .*<fs", block[1]):
            is_stray = True
            yield DataError("a word outside any sentence", source.name, block[0])


def _attributes(text: str) -> dict[str, str]:
    return {match[1]: match[3] if match[2] else match[4] for match in _ATTRIBUTE.finditer(text)}


def _sentence(lines: list[Line]) -> Sentence:
    words, chunks = _parts(lines)
    for chunk in chunks:
        _attach_inside(chunk)
    # A relation names a chunk or a word. Where both have the name, it means the chunk.
    named: dict[str, list[_Part]] = {}
    for part in chunks + words:
        named.setdefault(part.values.get("name", ""), []).append(part)
    for part in chunks + words:
        if key := next((key for key in _RELATIONS if part.values.get(key)), None):
            _attach(part, part.values[key], named)
    nodes = [part.node for part in words if part.node]
    is_parsed = any(key in part.values for part in chunks + words for key in _RELATIONS)
    is_parsed |= sum(node.head is None for node in nodes) == 1
    for node in nodes:
        if not is_parsed:
            node.head, node.word.deprel = None, BLANK
        elif node.head is None and node.word.deprel == BLANK:
            node.word.deprel = "root"
    return linked(nodes)


def _parts(lines: list[Line]) -> tuple[list[_Part], list[_Part]]:
    """The words, and the chunks in the order in which they close."""
    words, chunks, open_chunks = list[_Part](), list[_Part](), list[_Part]()
    for number, line in lines:
        if _CLOSING.fullmatch(line):
            if not (open_chunks and open_chunks[-1].parts):
                raise DataError(")) closes no chunk with a word in it", line=number)
            chunks.append(open_chunks.pop())
            continue
        if not (row := _ROW.fullmatch(line)):
            raise DataError(f"{quoted(line)} is no row of SSF", line=number)
        first, *others = re.split(r"(?<=>)\|(?=<fs)", row[3] or "")
        part = _Part(row[2] or BLANK, _attributes(first), number)
        if others:
            part.values["alternatives"] = " ".join(others)
        if open_chunks:
            open_chunks[-1].parts.append(part)
        if row[1] == "((":
            open_chunks.append(part)
        else:
            part.node = _node(str(len(words)), row[1], part)
            words.append(part)
    if open_chunks:
        raise DataError("this chunk lacks its ))", line=open_chunks[-1].line)
    return words, [chunk for chunk in chunks if chunk.tag != "SSF"]


def _node(name: str, form: str, part: _Part) -> Node:
    lemma, *analysis = part.values.get("af", "").rsplit(",", len(_ANALYSIS))
    word, is_read = Word(form, xpos=part.tag), len(analysis) == len(_ANALYSIS)
    if is_read:
        word.lemma = " ".join(lemma.split()) or BLANK
        word.feats = column(sorted(zip(_ANALYSIS, analysis, strict=True)))
    word.misc = column(part.values.items(), (*_RELATIONS, "af" * is_read))
    return Node(name, word, part.line, is_phantom=form == "NULL")


def _head_of(chunk: _Part) -> _Part:
    kind = chunk.tag.removeprefix("NULL__").removeprefix("NULL_")
    tags = next((tags for start, tags in _HEADS.items() if kind.startswith(start)), "(?!)")
    words = [part for part in chunk.parts if not _MARK.match(part.tag)] or chunk.parts
    content = [word for word in words if not _FUNCTION_WORD.match(word.tag)] or words[:1]
    fitting = [child for child in content if re.match(tags, child.tag)] or content
    named = (
        part for part in chunk.parts if part.values.get("name") == chunk.values.get("head", "")
    )
    return next(named, fitting[0 if kind.startswith("VG") else -1])


def _attach_inside(chunk: _Part) -> None:
    """The file gives no relations there, so they tell only marks, modifiers and the words after."""
    head = _head_of(chunk)
    if (node := head.node) is None:
        raise DataError("a sentence's outer chunk stands inside another", line=head.line)
    chunk.node, name = node, chunk.values.get("name", chunk.tag)
    for part in (part for part in chunk.parts if part.node):
        assert part.node
        if part is not head:
            inner = "mod" if part.line < head.line else "lwg"
            part.node.head = node.name
            part.node.word.deprel = "rsym" if _MARK.match(part.tag) else inner
        role = f"{'head' if part is head else 'child'}:{name}"
        part.node.word.misc = with_attribute(part.node.word.misc, "chunkType", role)
    attributes_left = column(chunk.values.items(), (*_RELATIONS, "name", "head"))
    node.word.misc += "" if attributes_left == BLANK else f"|{attributes_left}"


def _attach(part: _Part, relation: str, named: dict[str, list[_Part]]) -> None:
    label, colon, name = relation.partition(":")
    found = [candidate for candidate in named.get(name, []) if name and candidate is not part]
    found = [candidate for candidate in found if candidate.parts] or found
    if colon and name.lower() not in ("root", "0") and len(found) != 1:
        fault = "several words" if found else "no word"
        raise DataError(f"the head {quoted(name)} names {fault}", line=part.line)
    assert part.node
    part.node.head = found[0].node.name if found and found[0].node else None
    part.node.word.deprel = "_".join(label.split()) or BLANK
