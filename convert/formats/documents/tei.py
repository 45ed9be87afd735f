"""TEI, and corpora of `<doc>` and `<p>`, as a stream of paragraphs with their tags."""

import html.entities
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Literal, NamedTuple
from xml.parsers import expat

from arcloom.convert.core.errors import log
from arcloom.convert.core.metadata import newdoc, one_line
from arcloom.convert.core.xml_tags import OUTSIDE, Mark
from arcloom.convert.formats.documents import tei_elements
from arcloom.convert.formats.format import ReaderOptions, Text
from arcloom.convert.formats.markup import start_tag
from arcloom.convert.io.source import UNDECODED, Source

_DECLARATION = re.compile(r"<\?xml\s[^<>]*\?>")
_PROLOG = re.compile(r"(?s)(?>\s|<\?.*?\?>|<!--.*?-->|<!DOCTYPE(?:[^\[>]|\[.*?\])*>)*+(?=<\w)")
# A corpus may have a root for each document, so one is put around them all.
_ROOT = "arcloom-root"
# Stands where a note was.
_ANCHOR = "anchor"
_NEWPAR = "# newpar\n"
_SPACES, _AROUND_BREAK = re.compile(r"[ \t\r\n]+"), re.compile(r"[ \t]*\n[ \t]*")
_HYPHENS = ("-", "\xad", "\u2010")
_CAUSES = {
    expat.errors.XML_ERROR_INVALID_TOKEN: "a character out of place, such as a bare & or <",
    expat.errors.XML_ERROR_TAG_MISMATCH: "this tag does not close the element that is open",
}


class _Event(NamedTuple):
    """A start has a name and attributes, an end only a name, and `text` neither."""

    name: str
    attributes: dict[str, str] | None
    text: str = ""
    line: int = 0


@dataclass
class _Element:
    """An open one. It `is_paragraph` if it is inside one, too."""

    name: str
    attributes: dict[str, str]
    role: Literal["block", "inline", "unread"]
    language: str = ""
    is_paragraph: bool = False
    has_reading: bool = False


class _Paragraph:
    """Text with its white space made plain, and the tags up to its end."""

    def __init__(self) -> None:
        self.parts, self.marks, self.size = list[str](), list[Mark](), 0
        self.line, self.language, self._joins = 0, "", True

    def add(self, text: str) -> None:
        """Space is dropped at the start, and after other space."""
        text = text.lstrip(" \n") if self._joins else text
        if text:
            self.parts.append(text)
            self.size, self._joins = self.size + len(text), text[-1] == " "

    def add_break(self, ends_word: bool) -> None:
        """After a hyphen it stays a line break, so that the tokeniser mends a divided word."""
        text = "".join(self.parts).rstrip(" \n")
        gap = "\n" if text.endswith(_HYPHENS) and text[-2:-1].isalpha() else " " * ends_word
        text += gap * bool(text)
        self.marks = [(min(at, len(text)), tag) for at, tag in self.marks]
        self.parts, self.size, self._joins = [text], len(text), True

    def close(self, element: _Element) -> None:
        """An element that holds nothing gets one tag."""
        at = self.size if element.role == "inline" else OUTSIDE
        opening = start_tag(element.name, element.attributes)
        if self.marks[-1:] == [(at, opening)] and (at != OUTSIDE or not self.size):
            self.marks[-1] = at, opening[:-1] + "/>"
        else:
            self.marks.append((at, f"</{element.name}>"))


class _Collector:
    """Is told what the parser finds. Finished paragraphs wait in `texts`."""

    def __init__(self, name: str) -> None:
        self.texts, self._name = list[Text](), name
        self._open, self._paragraph = [_Element("", {}, "block")], _Paragraph()
        self._document, self._heading, self._depth_of_document = newdoc(name), _NEWPAR, 0
        self._unread, self._last_closed = list[str](), ""
        # What the notes of this paragraph hold, to be gone through after it.
        self._notes, self._depth_in_note = list[_Event](), 0

    def take(self, event: _Event) -> None:
        name, attributes, text, line = event
        is_note = attributes is not None and name.lower() in tei_elements.NOTES
        if (
            is_note
            and self._paragraph.size
            and not self._depth_in_note
            and self._open[-1].role != "unread"
        ):
            self._paragraph.marks.append((self._paragraph.size, f"<{_ANCHOR}/>"))
        elif not self._depth_in_note:
            if attributes is not None:
                self._start(name, attributes)
            elif name:
                self._end()
            else:
                self._add(text, line)
            return
        self._notes.append(event)
        self._depth_in_note += 1 if attributes is not None else -bool(name)

    def _role(self, name: str, parent: _Element) -> Literal["block", "inline", "unread"]:
        if parent.role == "unread" or name in tei_elements.HEADERS or name in tei_elements.UNREAD:
            return "unread"
        if (
            name in tei_elements.BLOCKS
            or name in tei_elements.DOCUMENTS
            or name in tei_elements.NOTES
        ):
            return "block"
        if (others := tei_elements.READINGS.get(parent.name.lower())) is not None:
            if parent.has_reading or name in others:
                return "unread"
            parent.has_reading = True
            return "inline"
        is_inline = name in tei_elements.INLINE or name in tei_elements.BREAKS
        return "inline" if is_inline or self._paragraph.size or parent.is_paragraph else "block"

    def _start(self, written: str, attributes: dict[str, str]) -> None:
        name, parent = written.lower(), self._open[-1]
        if (role := self._role(name, parent)) == "block":
            self.finish()
            self._paragraph.marks.append((OUTSIDE, start_tag(written, attributes)))
            self._note_heading(name, attributes)
        elif role == "inline":
            if attributes.get("break") == "no":
                self._paragraph.add_break(False)
            elif name in tei_elements.LINE_BREAKS:
                self._paragraph.add_break(True)
            elif name in tei_elements.BREAKS or name == self._last_closed == tei_elements.WORD:
                self._paragraph.add(" ")
            self._paragraph.marks.append((self._paragraph.size, start_tag(written, attributes)))
        is_paragraph = (
            parent.is_paragraph or name in tei_elements.PARAGRAPHS or name in tei_elements.NOTES
        )
        language = attributes.get("lang", parent.language)
        self._open.append(_Element(written, attributes, role, language, is_paragraph))

    def _note_heading(self, name: str, attributes: dict[str, str]) -> None:
        others = [(key, value) for key, value in attributes.items() if value and key != "id"]
        if name in tei_elements.DOCUMENTS and not self._depth_of_document:
            self._depth_of_document = len(self._open)
            self._document = newdoc(attributes.get("id") or self._name)
            self._document += "".join(f"# meta::{key} = {value}\n" for key, value in others)
        elif name != tei_elements.SENTENCE:
            newpar = f"# newpar id = {attributes['id']}\n" if attributes.get("id") else _NEWPAR
            self._heading = newpar + "".join(f"# par::{key} = {value}\n" for key, value in others)

    def _end(self) -> None:
        if self._open[-1].role == "block":
            self.finish()
        element, paragraph = self._open.pop(), self._paragraph
        self._last_closed = name = element.name.lower()
        if element.role != "unread":
            paragraph.close(element)
        elif self._open[-1].role != "unread":
            text, self._unread = one_line("".join(self._unread)), []
            if name not in tei_elements.HEADERS:
                tag = start_tag(element.name, element.attributes | {"text": text})
                paragraph.marks.append((paragraph.size, tag[:-1] + "/>"))
        if element.role == "block" and name != tei_elements.SENTENCE:
            self._heading = _NEWPAR
        if len(self._open) == self._depth_of_document:
            self._depth_of_document, self._document = 0, newdoc(self._name)

    def _add(self, text: str, line: int) -> None:
        element, paragraph = self._open[-1], self._paragraph
        if element.role == "unread":
            self._unread.append(text)
        elif text.strip() or element.name.lower() not in tei_elements.READINGS:
            if not paragraph.size:
                block = next(element for element in reversed(self._open) if element.role == "block")
                paragraph.line, paragraph.language = line, block.language
            paragraph.add(
                _SPACES.sub(" ", text) if element.is_paragraph else _AROUND_BREAK.sub("\n", text)
            )
            self._last_closed = ""

    def finish(self) -> None:
        """End the paragraph, and read its notes."""
        paragraph, notes, self._notes = self._paragraph, self._notes, []
        if text := "".join(paragraph.parts).rstrip():
            heading, marks = self._document + self._heading, tuple(paragraph.marks)
            self.texts.append(Text(text, heading, paragraph.line, paragraph.language, marks, True))
            self._document, self._heading, self._paragraph = "", "", _Paragraph()
        for event in notes:
            self.take(event)


def _parser(source: Source, take: Callable[[_Event], None]) -> expat.XMLParserType:
    """One that fetches nothing. It knows HTML's entities, and no others."""
    parser = expat.ParserCreate("utf-8")
    parser.UseForeignDTD(True)

    def start(name: str, given: dict[str, str]) -> None:
        attributes_by_name = {
            k.rpartition(":")[2]: one_line(v) for k, v in given.items() if k[:5] != "xmlns"
        }
        if name != _ROOT:
            take(_Event(name.rpartition(":")[2], attributes_by_name))

    def add(text: str) -> None:
        take(_Event("", None, text, parser.CurrentLineNumber))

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
    parser.EndElementHandler = lambda name: None if name == _ROOT else take(_Event(name, None))
    parser.SkippedEntityHandler, parser.EntityDeclHandler = entity, refuse
    return parser


def texts_of(source: Source, _: ReaderOptions, name: str) -> Iterator[Text]:
    """The file has a `name` if it is one of several."""
    collector, line, has_root, has_text = _Collector(name), 1, False, False
    parser, start = _parser(source, collector.take), ""
    try:
        for line, chunk in source.chunks():
            text = chunk.decode("utf-8", "surrogateescape")
            if source.damaged and (fault := UNDECODED.search(text)):
                raise source.failure(
                    source.damage(fault[0]), line + text.count("\n", 0, fault.start())
                )
            line += text.count("\n") - 1
            text = _DECLARATION.sub(lambda found: "\n" * found[0].count("\n"), text)
            if not has_root:
                start += text
                if not (prolog := _PROLOG.match(start)):
                    continue
                text, has_root = f"{prolog[0]}<{_ROOT}>{start[prolog.end() :]}", True
            parser.Parse(text.encode(), False)
            yield from collector.texts
            has_text, collector.texts = has_text or bool(collector.texts), []
    except expat.ExpatError as error:
        yield from collector.texts
        cause = _CAUSES.get(reason := expat.ErrorString(error.code), reason)
        raise source.failure(f"broken XML: {cause}", error.lineno) from None
    try:
        if source.head():
            parser.Parse(f"</{_ROOT}>".encode(), True)
    except expat.ExpatError:
        raise source.failure("the XML is cut off" if has_root else "this is no XML", line) from None
    collector.finish()
    yield from collector.texts
    if source.head() and not (has_text or collector.texts):
        log.warning("%s: the XML has no text outside its header", source.name)
