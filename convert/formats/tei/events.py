"""An XML file as a stream of starts, ends and text."""

import html.entities
import re
from collections.abc import Callable, Iterator
from typing import NamedTuple
from xml.parsers import expat

from arcloom.convert.core.metadata import one_line
from arcloom.convert.io.source import UNDECODED, Source

_DECLARATION = re.compile(r"<\?xml\s[^<>]*\?>")
_PROLOG = re.compile(r"(?s)(?>\s|<\?.*?\?>|<!--.*?-->|<!DOCTYPE(?:[^\[>]|\[.*?\])*>)*+(?=<\w)")
# A corpus may have a root for each document, so one is put around them all.
_ROOT = "arcloom-root"
_CAUSES = {
    expat.errors.XML_ERROR_INVALID_TOKEN: "a character out of place, such as a bare & or <",
    expat.errors.XML_ERROR_TAG_MISMATCH: "this tag does not close the element that is open",
}


class Event(NamedTuple):
    """A start has a name and attributes, an end only a name, and `text` neither. Names have no
    prefixes. It begins `at` a byte of the file, if that is UTF-8 with plain line ends."""

    name: str
    attributes: dict[str, str] | None
    text: str = ""
    line: int = 0
    at: int = 0


def _parser(source: Source, take: Callable[[Event], None]) -> expat.XMLParserType:
    """One that fetches nothing. It knows HTML's entities, and no others."""
    parser = expat.ParserCreate("utf-8")
    parser.UseForeignDTD(True)

    def give(name: str, attributes: dict[str, str] | None, text: str = "") -> None:
        if name != _ROOT:
            at = parser.CurrentByteIndex - len(f"<{_ROOT}>")
            take(Event(name.rpartition(":")[2], attributes, text, parser.CurrentLineNumber, at))

    def start(name: str, given: dict[str, str]) -> None:
        give(
            name, {k.rpartition(":")[2]: one_line(v) for k, v in given.items() if k[:5] != "xmlns"}
        )

    def add(text: str) -> None:
        give("", None, text)

    def entity(name: str, _: bool) -> None:
        if f"{name};" not in html.entities.html5:
            raise source.failure(
                f"broken XML: the entity &{name}; is unknown", parser.CurrentLineNumber
            )
        add(html.entities.html5[f"{name};"])

    def refuse(*_: object) -> None:
        cause = "the XML declares entities, which Arcloom never expands"
        raise source.failure(cause, parser.CurrentLineNumber)

    parser.StartElementHandler, parser.CharacterDataHandler = start, add
    parser.EndElementHandler = lambda name: give(name, None)
    parser.SkippedEntityHandler, parser.EntityDeclHandler = entity, refuse
    return parser


def events_in(source: Source) -> Iterator[Event]:
    """What stands before a fault comes before its error."""
    events, line, has_root, start = list[Event](), 1, False, ""
    parser = _parser(source, events.append)
    try:
        for line, chunk in source.chunks():
            text = chunk.decode("utf-8", "surrogateescape")
            if source.damaged and (fault := UNDECODED.search(text)):
                raise source.failure(
                    source.damage(fault[0]), line + text.count("\n", 0, fault.start())
                )
            line += text.count("\n") - 1
            text = _DECLARATION.sub(lambda found: re.sub(".", " ", found[0]), text)
            if not has_root:
                start += text
                if not (prolog := _PROLOG.match(start)):
                    continue
                text, has_root = f"{prolog[0]}<{_ROOT}>{start[prolog.end() :]}", True
            parser.Parse(text.encode(), False)
            yield from events
            events.clear()
    except expat.ExpatError as error:
        yield from events
        cause = _CAUSES.get(reason := expat.ErrorString(error.code), reason)
        raise source.failure(f"broken XML: {cause}", error.lineno) from None
    try:
        if source.head():
            parser.Parse(f"</{_ROOT}>".encode(), True)
    except expat.ExpatError:
        raise source.failure("the XML is cut off" if has_root else "this is no XML", line) from None
    yield from events
