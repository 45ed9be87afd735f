"""The reading text of TEI, and of corpora of `<doc>` and `<p>`, as a stream of paragraphs."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from typing import Literal, TypeVar

from arcloom.convert.core.errors import log
from arcloom.convert.core.metadata import meta_key, newdoc, one_line
from arcloom.convert.core.xml_tags import OUTSIDE, Mark
from arcloom.convert.formats.format import ReaderOptions, Text
from arcloom.convert.formats.markup import start_tag
from arcloom.convert.formats.tei import elements
from arcloom.convert.formats.tei.events import Event, events_in
from arcloom.convert.formats.tei.header import Header
from arcloom.convert.io.source import Source

# Stands where a note was.
_ANCHOR = "<anchor/>"
_SPACES, _AROUND_BREAK = re.compile(r"[ \t\r\n]+"), re.compile(r"[ \t]*\n[ \t]*")
_HYPHENS = ("-", "\xad", "\u2010")
# A division of such a type must not hide the key of the same name.
_RESERVED = ("title", "author", "date", "who", "text", "element")
_Placed = TypeVar("_Placed")
_Role = Literal["block", "inline", "unread"]


@dataclass
class _Element:
    """An open one. It `is_paragraph` if it is inside one, too. All in it has its `metadata`."""

    name: str
    attributes: dict[str, str]
    role: _Role
    language: str = ""
    is_paragraph: bool = False
    metadata: dict[str, str] = field(default_factory=dict)
    has_reading: bool = False


class Paragraph:
    """Text with its white space made plain, and the tags up to its end as `marks`. `events` has
    its text and its inline elements, each with the offset at which it stands. The `heading` is its
    comments; it has none if it only goes on from the one before, as the next `<s>` does."""

    def __init__(self) -> None:
        self.marks, self.events = list[Mark](), list[tuple[int, Event]]()
        self.size, self.line, self.language, self.heading = 0, 0, "", ""
        self._parts, self._joins, self.is_in_sentence = list[str](), True, False

    @property
    def text(self) -> str:
        """All so far."""
        return "".join(self._parts).rstrip()

    def add(self, text: str) -> None:
        """Space is dropped at the start, and after other space."""
        text = text.lstrip(" \n") if self._joins else text
        if text:
            self._parts.append(text)
            self.size, self._joins = self.size + len(text), text[-1] == " "

    def add_break(self, ends_word: bool) -> None:
        """After a hyphen it stays a line break, so that the tokeniser mends a divided word."""
        end = ""
        while self._parts and len(end) < 2:
            self.size -= len(self._parts[-1])
            end = (self._parts.pop() + end).rstrip(" \n")
        if end:
            end += "\n" if end.endswith(_HYPHENS) and end[-2:-1].isalpha() else " " * ends_word
            self._parts.append(end)
        self.size, self._joins = self.size + len(end), True
        _pull_back(self.marks, self.size)
        _pull_back(self.events, self.size)

    def close(self, element: _Element) -> None:
        """An element that holds nothing gets one tag."""
        at = self.size if element.role == "inline" else OUTSIDE
        opening = start_tag(element.name, element.attributes)
        if self.marks[-1:] == [(at, opening)] and (at != OUTSIDE or not self.size):
            self.marks[-1] = at, opening[:-1] + "/>"
        else:
            self.marks.append((at, f"</{element.name}>"))


def _pull_back(placed: list[tuple[int, _Placed]], size: int) -> None:
    """What stood in the space that a break has replaced now stands after the break."""
    for index in reversed(range(len(placed))):
        if placed[index][0] <= size:
            return
        placed[index] = size, placed[index][1]


class Collector:
    """Takes the events of a file, which has a `name` if it is one of several.
    If it `joins_sentences`, `<s>` does not end one."""

    def __init__(self, name: str, joins_sentences: bool = False) -> None:
        self._finished, self._name, self._joins_sentences = list[Paragraph](), name, joins_sentences
        self._open, self._paragraph = [_Element("", {}, "block")], Paragraph()
        # The attributes of the document and of the paragraph that the next text opens, if it does.
        self._document: dict[str, str] | None = {}
        self._opening: dict[str, str] | None = {}
        self._header, self._divisions, self._depth_of_document = Header(), Counter[str](), 0
        self._unread, self._follows_word = list[str](), False
        # What the notes of this paragraph hold, to be gone through after it.
        self._notes, self._depth_in_note = list[Event](), 0

    def of(self, events: Iterable[Event]) -> Iterator[Paragraph]:
        """All paragraphs, each as soon as it ends."""
        for event in events:
            self._take(event)
            if self._finished:
                yield from self._finished
                self._finished = []
        self._finish()
        yield from self._finished

    def _take(self, event: Event) -> None:
        name, attributes = event.name.lower(), event.attributes
        if not self._depth_in_note:
            is_note = attributes is not None and name in elements.NOTES and self._paragraph.size
            if not is_note or self._is_unread(name, attributes or {}):
                (self._start if attributes is not None else self._end if name else self._add)(event)
                return
            self._paragraph.marks.append((self._paragraph.size, _ANCHOR))
        self._notes.append(event)
        self._depth_in_note += 1 if attributes is not None else -bool(name)

    def _is_unread(self, name: str, attributes: dict[str, str]) -> bool:
        parent = self._open[-1]
        return parent.role == "unread" or elements.is_unread(name, attributes, parent.name.lower())

    def _role(self, name: str, attributes: dict[str, str]) -> _Role:
        parent, has_text = self._open[-1], bool(self._paragraph.size)
        if self._is_unread(name, attributes):
            return "unread"
        if name == elements.SENTENCE and (self._joins_sentences or "part" in attributes):
            return "inline"
        if name in elements.BLOCKS or name in elements.DOCUMENTS or name in elements.NOTES:
            return "block"
        if name == "seg" and parent.name == "u" and not has_text:  # a paragraph of a speech
            return "block"
        if (others := elements.READINGS.get(parent.name.lower())) is not None:
            if parent.has_reading or name in others:
                return "unread"
            parent.has_reading = True
            return "inline"
        is_inline = name in elements.INLINE or name in elements.BREAKS or name == "del"
        return "inline" if is_inline or has_text or parent.is_paragraph else "block"

    def _start(self, event: Event) -> None:
        name, attributes, parent = event.name.lower(), event.attributes or {}, self._open[-1]
        role, metadata = self._role(name, attributes), parent.metadata
        if role == "block":
            self._finish()
            self._paragraph.marks.append((OUTSIDE, start_tag(event.name, attributes)))
            metadata = self._open_unit(name, attributes)
        elif role == "inline":
            self._start_inline(name, attributes)
            self._paragraph.marks.append((self._paragraph.size, start_tag(event.name, attributes)))
            self._paragraph.events.append((self._paragraph.size, event))
        else:
            self._header.take(event)
        is_paragraph = parent.is_paragraph or name in elements.PARAGRAPHS or name in elements.NOTES
        language = attributes.get("lang", parent.language)
        self._open.append(_Element(event.name, attributes, role, language, is_paragraph, metadata))

    def _start_inline(self, name: str, attributes: dict[str, str]) -> None:
        if attributes.get("break") in ("yes", "no") or name in elements.LINE_BREAKS:
            self._paragraph.add_break(attributes.get("break") != "no")
        elif name in elements.BREAKS:
            self._paragraph.add(" ")
        elif name == elements.WORD and self._follows_word and not self._joins_sentences:
            self._paragraph.add(" " * (attributes.get("join") not in ("left", "both")))

    def _open_unit(self, name: str, attributes: dict[str, str]) -> dict[str, str]:
        """Give the metadata of all that is in it."""
        metadata = self._open[-1].metadata
        if name in elements.DOCUMENTS and not self._depth_of_document:
            self._depth_of_document, self._document = len(self._open), attributes
            self._header, self._divisions = Header(), Counter()
        elif name != elements.SENTENCE:
            self._opening = attributes
        if name in elements.DIVISIONS and (kind := meta_key(attributes.get("type", ""))):
            self._divisions[kind] += 1
            number = attributes.get("n") or str(self._divisions[kind])
            return metadata | ({} if kind in _RESERVED else {kind: number})
        if name in elements.SPEECHES:
            return metadata | {key: value for key, value in attributes.items() if key != "id"}
        if name in elements.NOTES or name == "head":
            return {key: v for key, v in metadata.items() if key != "who"} | {"element": name}
        return metadata

    def _end(self, event: Event) -> None:
        if self._open[-1].role == "block":
            self._finish()
        element, paragraph, name = self._open.pop(), self._paragraph, event.name.lower()
        is_joined = element.attributes.get("join") in ("right", "both")
        self._follows_word = name == elements.WORD and not is_joined
        if element.role == "unread":
            self._header.take(event)
            if self._open[-1].role != "unread":
                self._end_unread(element)
        else:
            paragraph.close(element)
        if element.role == "inline":
            paragraph.events.append((paragraph.size, event))
        if element.role == "block" and name != elements.SENTENCE:
            self._opening = {}
        if len(self._open) == self._depth_of_document:
            self._depth_of_document, self._document, self._header = 0, {}, Header()

    def _end_unread(self, element: _Element) -> None:
        text, self._unread = one_line("".join(self._unread)), []
        name, parent = element.name.lower(), self._open[-1]
        if name == elements.SPEAKER and "who" not in parent.attributes:
            parent.metadata = parent.metadata | {"who": text.rstrip(".:")}
        if name not in elements.HEADERS:
            tag = start_tag(element.name, element.attributes | {"text": text})
            self._paragraph.marks.append((self._paragraph.size, tag[:-1] + "/>"))

    def _add(self, event: Event) -> None:
        element, paragraph, text = self._open[-1], self._paragraph, event.text
        if element.role == "unread":
            self._unread.append(text)
            self._header.take(event)
        elif text.strip() or element.name.lower() not in elements.WITHOUT_TEXT:
            if not paragraph.size:
                block = next(element for element in reversed(self._open) if element.role == "block")
                paragraph.line, paragraph.language = event.line, block.language
            paragraph.events.append((paragraph.size, event))
            paragraph.add(
                _SPACES.sub(" ", text) if element.is_paragraph else _AROUND_BREAK.sub("\n", text)
            )
            self._follows_word = False

    def _heading(self, block: _Element) -> str:
        heading = ""
        if (attributes := self._document) is not None:
            heading = newdoc(attributes.get("id") or self._name)
            heading += _comments("meta", self._header.metadata() | attributes)
        if (attributes := self._opening) is not None:
            heading += (
                f"# newpar id = {attributes['id']}\n" if attributes.get("id") else "# newpar\n"
            )
            heading += _comments("par", block.metadata | attributes)
        self._document = self._opening = None
        return heading

    def _finish(self) -> None:
        """End the paragraph, and read its notes."""
        paragraph, notes, self._notes = self._paragraph, self._notes, []
        if paragraph.size and paragraph.text:
            block = next(element for element in reversed(self._open) if element.role == "block")
            paragraph.heading = self._heading(block)
            paragraph.is_in_sentence = block.name == elements.SENTENCE
            self._finished.append(paragraph)
            self._paragraph = Paragraph()
        for event in notes:
            self._take(event)


def _comments(prefix: str, values: dict[str, str]) -> str:
    return "".join(f"# {prefix}::{key} = {v}\n" for key, v in values.items() if v and key != "id")


def texts_of(source: Source, _: ReaderOptions, name: str) -> Iterator[Text]:
    """The file has a `name` if it is one of several."""
    found = None
    for found in Collector(name).of(events_in(source)):
        yield Text(found.text, found.heading, found.line, found.language, tuple(found.marks), True)
    if source.head() and found is None:
        log.warning("%s: the XML has no text outside its header", source.name)
