"""Streaming the sentences of an XML file. Nothing is fetched and no entity is expanded."""

import re
from collections.abc import Iterator
from typing import Any, NamedTuple

from lxml import etree

from arcloom.convert.errors import DataError
from arcloom.convert.files.source import Source

_PIECE = 1 << 16


class Element(NamedTuple):
    """A whole element, valid until the next is read."""

    node: Any
    line: int
    path: str

    def error(self, cause: str, culprit: Any = None, sentence: str = "") -> DataError:
        """An error at the line of `culprit`, a node inside, or else of the element itself."""
        below = 0 if culprit is None else culprit.sourceline - self.node.sourceline
        return DataError(cause, self.path, self.line + max(below, 0), sentence)


def read_elements(source: Source, tags: tuple[str, ...]) -> Iterator[Element | DataError]:
    """The elements with these tags. After a syntax error, reading resumes at the next of them."""
    opening = re.compile(rf"<{tags[0]}[\s>]")
    parser, starts, resumed, number = _new_parser(tags), list[int](), False, 0
    for number, line in source.lines():
        if "<!ENTITY" in line:
            raise source.failure("the XML declares entities, which Arcloom never expands", number)
        if parser is None:
            if not (found := opening.search(line)):
                continue
            parser, line, resumed = _new_parser(tags), "<resumed>" + line[found.start() :], True
        fault = None
        try:
            data = f"{line}\n".encode("utf-8", "surrogateescape")
            data = data if number > 1 and b"<?xml" not in data else _without_declaration(data)
            for start in range(0, len(data), _PIECE):
                parser.feed(data[start : start + _PIECE])
                yield from _finished(parser, starts, number, source.name)
        except etree.XMLSyntaxError as error:
            fault = source.damage(line) or f"broken XML: {_reason(error)}"
        if fault:
            yield from _finished(parser, starts, number, source.name)
            # What closes the file's own outer elements no longer matches after a restart.
            if starts or not resumed or not line.lstrip().startswith("</"):
                yield DataError(fault, source.name, number)
            parser = None
            starts.clear()
    try:
        if parser is not None and number:
            parser.close()
    except etree.XMLSyntaxError as error:
        yield DataError(f"the XML is cut off: {_reason(error)}", source.name, number)


def _new_parser(tags: tuple[str, ...]) -> Any:
    return etree.XMLPullParser(
        events=("start", "end"),
        tag=tags,
        encoding="utf-8",
        resolve_entities=False,
        no_network=True,
        load_dtd=False,
        huge_tree=True,
        remove_comments=True,
        remove_pis=True,
    )


def _without_declaration(data: bytes) -> bytes:
    """The text is UTF-8 by now, whatever it declares, and blank lines may have come first."""
    return re.sub(rb"<\?xml\s[^>]*\?>", b"", data)


def _reason(error: etree.XMLSyntaxError) -> str:
    return re.sub(r",? line \d+(, column \d+)?", "", str(error.msg)).strip()


def _finished(
    parser: Any, starts: list[int], line: int, path: str
) -> Iterator[Element | DataError]:
    for event, node in parser.read_events():
        if event == "start":
            starts.append(line)
            continue
        element = Element(node, starts.pop(), path)
        entity = next(node.iter(etree.Entity), None)
        yield element if entity is None else element.error(f"the entity {entity} is not expanded")
        node.clear()
        while node.getprevious() is not None:
            del node.getparent()[0]


def cell(text: str | None) -> str:
    """Text or an attribute's value as it can stand in one column."""
    return re.sub(r"[ \t\r\n]+", " ", text or "").strip(" ")
