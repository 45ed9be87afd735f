"""A document's bytes, into which elements are inserted so that it stays well formed."""

import bisect
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from arcloom.convert.formats.tei import elements
from arcloom.convert.formats.tei.events import Event

Span = tuple[int, int]
_TAG = re.compile(rb"""<(?:[^>"']|"[^"]*"|'[^']*')*+>""")
# TEI allows none of these inside a sentence or a word.
_NOT_INSIDE = elements.BLOCKS | elements.NOTES | elements.DOCUMENTS | {"l", elements.SPEAKER}


@dataclass
class Element:
    """The spans of its two tags. An empty one's `closing` is empty. It `is_inline` if it may stand
    inside a sentence, with all that it holds."""

    name: str
    opening: Span
    closing: Span = (0, 0)
    is_inline: bool = True


class Markup:
    """`elements` are found by the byte at which they start."""

    def __init__(self, data: bytes, events: Iterable[Event]) -> None:
        self.data, self.elements = data, dict[int, Element]()
        self._tags, self._edits = list[tuple[Span, Element]](), list[tuple[int, int, int, bytes]]()
        opened: list[Element] = []
        for event in (event for event in events if event.name):
            if event.attributes is not None:
                is_inline = event.name.lower() not in _NOT_INSIDE
                opened.append(Element(event.name, self._tag_at(event.at), is_inline=is_inline))
                self.elements[event.at] = opened[-1]
                self._tags.append((opened[-1].opening, opened[-1]))
                continue
            element = opened.pop()
            end = element.opening[1]
            element.closing = (end, end) if data[end - 2 : end] == b"/>" else self._tag_at(event.at)
            self._tags.append((element.closing, element))
            if opened and not element.is_inline:
                opened[-1].is_inline = False
        self._starts = [span[0] for span, _ in self._tags]

    def _tag_at(self, start: int) -> Span:
        found = _TAG.match(self.data, start)
        assert found
        return found.span()

    def characters(self, event: Event) -> Iterator[tuple[str, Span]]:
        """Those of a text, each with its bytes. An entity is one event."""
        if self.data[event.at : event.at + 1] == b"&":
            span = event.at, self.data.index(b";", event.at) + 1
            yield from ((character, span) for character in event.text)
            return
        start = event.at
        for character in event.text:
            yield character, (start, start := start + len(character.encode()))

    def _tags_in(self, start: int, end: int) -> list[tuple[Span, Element]]:
        return self._tags[
            bisect.bisect_left(self._starts, start) : bisect.bisect_left(self._starts, end)
        ]

    def widened(self, span: Span, limits: Span) -> Span:
        """A span that takes in all of each element which it has a part of, within `limits`."""
        start, end = span
        for _, element in self._tags_in(*span):
            if (
                element.is_inline
                and limits[0] <= element.opening[0]
                and element.closing[1] <= limits[1]
            ):
                start, end = min(start, element.opening[0]), max(end, element.closing[1])
        return start, end

    def runs(self, span: Span) -> Iterator[Span]:
        """The longest parts of a span that can each be put into one element."""
        start, end = span
        for tag, element in self._tags_in(*span):
            is_whole = span[0] <= element.opening[0] and element.closing[1] <= end
            if not (element.is_inline and is_whole):
                yield start, tag[0]
                start = tag[1]
        yield start, end

    def replace(self, span: Span, text: str, rank: int = 0) -> None:
        """Of several insertions at one place, that with the lowest `rank` comes first."""
        self._edits.append((span[0], rank, span[1], text.encode()))

    def edited(self) -> bytes:
        """The document with all changes."""
        parts, done = list[bytes](), 0
        for start, _, end, text in sorted(self._edits, key=lambda edit: edit[:2]):
            parts += self.data[done:start], text
            done = max(done, end)
        return b"".join([*parts, self.data[done:]])
