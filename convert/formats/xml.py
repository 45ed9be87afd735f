"""Streaming the sentences of an XML file. Nothing is fetched and no entity is expanded."""

import functools
import re
from collections.abc import Iterator
from typing import Any, NamedTuple

from lxml import etree

from arcloom.convert.core.errors import DataError
from arcloom.convert.core.limits import MAX_SENTENCE_LINES
from arcloom.convert.io.source import Source

_PREFIX = re.compile(r"""(xmlns:(\w+)\s*=\s*(?:"[^"<&]*"|'[^'<&]*'))""")
_ROOT = re.compile(r"<([A-Za-z][-\w:.]*)([^<>]*/>)?")
_PARSER = functools.partial(
    etree.XMLParser,
    encoding="utf-8",
    resolve_entities=False,
    no_network=True,
    load_dtd=False,
    huge_tree=True,
    remove_comments=True,
    remove_pis=True,
)


class Element(NamedTuple):
    """A whole element, and where it starts."""

    node: Any
    line: int
    path: str

    def error(self, cause: str, culprit: Any = None, sentence: str = "") -> DataError:
        """An error at the line of `culprit`, a node inside, or else of the element itself."""
        line = self.line if culprit is None else self.line_of(culprit)
        return DataError(cause, self.path, line, sentence)

    def line_of(self, inner: Any) -> int:
        """That of a node inside."""
        return self.line + max(int(inner.sourceline - self.node.sourceline), 0)


def read_elements(source: Source, tags: tuple[str, ...]) -> Iterator[Element | DataError]:
    """The elements with these local names. Each is found in the text and parsed on its own, so
    that a fault costs only its element."""
    tag = re.compile(rf"<!--|-->|<(/?)(?:\w+:)?({'|'.join(tags)})(?=[\s>/]|$)([^<>]*/>)?")
    cutter, number = _Cutter(source), 0
    for number, line in source.lines():
        if "<!ENTITY" in line:
            raise source.failure("the XML declares entities, which Arcloom never expands", number)
        position = 0
        for found in tag.finditer(line):
            yield from cutter.take(number, line[position : found.start()], found)
            position = found.end()
        cutter.add(line[position:] + "\n")
    if cutter.start or not cutter.is_closed:
        yield DataError("the XML is cut off", source.name, number)


class _Cutter:
    """Collects the text of the element that began on line `start`, if one is open."""

    def __init__(self, source: Source) -> None:
        self._source, self._parts, self._prefixes = source, list[str](), dict[str, str]()
        self._root, self._in_comment, self._has_failed = "", False, False
        self.start, self.is_closed = 0, True

    def add(self, text: str) -> None:
        if self.start:
            self._parts += [text] * (len(self._parts) <= 2 * MAX_SENTENCE_LINES)
        elif not self._in_comment:
            self._prefixes |= {name: whole for whole, name in _PREFIX.findall(text)}
            if not self._root and (root := _ROOT.search(text)):
                self._root, self.is_closed = root[1], bool(root[2])
            self.is_closed |= f"</{self._root}" in text

    def take(self, number: int, before: str, tag: re.Match[str]) -> Iterator[Element | DataError]:
        self.add(before)
        if self._in_comment or not tag[2]:
            self._in_comment = tag[0] == "<!--" or (self._in_comment and tag[0] != "-->")
            self.add(tag[0])
            return
        if not tag[1]:
            if self.start:
                yield self._parsed()
            self.start = number
        elif not self.start:
            if not self._has_failed:  # or else it is the rest of the element that did
                self._has_failed = True
                yield DataError(
                    f"broken XML: </{tag[2]}> closes nothing", self._source.name, number
                )
            return
        self.add(tag[0] + ">" * bool(tag[1]))
        if tag[1] or tag[3]:
            yield self._parsed()

    def _parsed(self) -> Element | DataError:
        text, start, name = "".join(self._parts), self.start, self._source.name
        self._parts, self.start, self._has_failed = [], 0, False
        wrapped = f"<_ {' '.join(self._prefixes.values())}>{text}</_>"
        try:
            return Element(
                etree.fromstring(wrapped.encode("utf-8", "surrogateescape"), _PARSER())[0],
                start,
                name,
            )
        except etree.XMLSyntaxError as error:
            self._has_failed = True
            reason = re.sub(r",? line \d+(, column \d+)?", "", str(error.msg)).strip()
            reason = "an & that starts no entity" if "EntityRef" in reason else reason
            cause = (
                self._source.damage(text) or f"broken XML: {reason.replace('Entity', 'the entity')}"
            )
            return DataError(
                cause, name, start + min((error.lineno or 1) - 1, text.rstrip().count("\n"))
            )


def cell(text: str | None) -> str:
    """Text or an attribute's value as it can stand in one column."""
    return re.sub(r"[ \t\r\n]+", " ", text or "").strip(" ")
