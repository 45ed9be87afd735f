"""The sentences of an annotated edition: its own words, tags and trees."""

import functools
import itertools
import re
from collections.abc import Iterator
from dataclasses import dataclass, field

from arcloom.convert.core.errors import DataError, log, quoted
from arcloom.convert.core.limits import MAX_WORDS, TOO_MANY_WORDS
from arcloom.convert.core.notation import NO_SPACE, word_row
from arcloom.convert.core.sentence import BLANK, Sentence, Word, with_attribute
from arcloom.convert.core.xml_tags import Mark, place_marks
from arcloom.convert.formats.format import ReaderOptions
from arcloom.convert.formats.tei import annotation, elements
from arcloom.convert.formats.tei.events import Event, events_in
from arcloom.convert.formats.tei.paragraphs import Collector, Paragraph
from arcloom.convert.io.source import Source
from arcloom.convert.io.spacing import Spacing
from arcloom.convert.trees.heads import tree_fault

# The tags that the sentences themselves tell.
_ANNOTATION = re.compile(r"</?(?:w|pc|s|linkGrp|link)[ />]")
_FINAL, _CLOSING = re.compile(r"[.!?…。！？]+"), re.compile(r"[.!?…)\]”’»]+")


@dataclass
class Token:
    """A `<w>` or `<pc>` that spans some of its paragraph's text, with the `words` inside it. Text
    outside such elements has no `event`."""

    event: Event | None
    start: int
    end: int = 0
    words: list["Token"] = field(default_factory=list)

    @property
    def attributes(self) -> dict[str, str]:
        """Those of its element."""
        return (self.event and self.event.attributes) or {}


@dataclass
class Unit:
    """What one sentence is made of: its `<s>`, its tokens, and the `<linkGrp>`s of its tree."""

    opening: Event | None = None
    tokens: list[Token] = field(default_factory=list)
    groups: list[Event] = field(default_factory=list)
    links: list[tuple[Event, Event]] = field(default_factory=list)


class _Splitter:
    """Finds the sentences of one paragraph. One ends with its `<s>` or with its tree; outside
    `<s>`, also after a final mark, if the paragraph has no trees."""

    def __init__(self, paragraph: Paragraph) -> None:
        self.units, self._text, self._done = [Unit()], paragraph.text, 0
        self._open, self._depth, self._has_ended = list[Token](), 0, False
        self._is_cut = False
        self._group: Event | None = None
        self._has_trees = any(event.name.lower() == elements.LINKS for _, event in paragraph.events)
        for offset, event in paragraph.events:
            self._take(offset, event)
        self._add_bare_text(len(self._text))

    def _take(self, offset: int, event: Event) -> None:
        name, attributes = event.name.lower(), event.attributes
        if name in elements.TOKENS:
            self._start(offset, event) if attributes is not None else self._end(offset)
        elif name == elements.SENTENCE:
            self._add_bare_text(offset)
            if attributes is None:
                self._depth -= 1
                self._has_ended |= not self._is_cut
            else:
                self._depth, self._is_cut = self._depth + 1, attributes.get("part") in ("I", "M")
                if attributes.get("part") not in ("M", "F"):
                    self._next_unit().opening = event
        elif name == elements.LINKS:
            self._group = event if attributes and annotation.is_tree(attributes) else None
            if self._group:
                self.units[-1].groups.append(event)
                self._has_ended = True
        elif name == elements.LINK and attributes is not None and self._group:
            self.units[-1].links.append((event, self._group))

    def _next_unit(self) -> Unit:
        self._has_ended = False
        self.units += [Unit()] * bool(self.units[-1].tokens)
        return self.units[-1]

    def _start(self, offset: int, event: Event) -> None:
        if not self._open:
            self._add_bare_text(offset)
        self._open.append(Token(event, offset))

    def _end(self, offset: int) -> None:
        if not self._open:
            return
        token, tokens = self._open.pop(), self.units[-1].tokens
        token.end = offset
        if self._open:
            self._open[-1].words.append(token)
            return
        self._done = offset
        if token.attributes.get("part") in ("M", "F") and tokens:
            tokens[-1].end = offset
            tokens[-1].words += token.words
        elif self._text[token.start : offset].strip():
            self._add(token)

    def _add_bare_text(self, stop: int) -> None:
        for found in re.compile(r"\S+").finditer(self._text, self._done, stop):
            self._add(Token(None, *found.span()))
        self._done = max(self._done, stop)

    def _add(self, token: Token) -> None:
        tokens = self.units[-1].tokens
        if tokens and not (self._depth or self._has_trees):
            last, form = (self._text[t.start : t.end].strip() for t in (tokens[-1], token))
            is_marked = tokens[-1].attributes.get("unit") == "sentence"
            self._has_ended |= bool(is_marked or _FINAL.fullmatch(last)) and not _CLOSING.match(
                form
            )
        (self._next_unit() if self._has_ended else self.units[-1]).tokens.append(token)


def units_of(paragraph: Paragraph) -> list[Unit]:
    """Its sentences. It has none if the edition has left it without tokens."""
    units = _Splitter(paragraph).units
    return [unit for unit in units if any(token.event for token in unit.tokens)]


def words_of(token: Token) -> list[Token]:
    """Itself, or the words of a multiword token."""
    is_multiword = len(token.words) > 1 and "lemma" not in token.attributes
    return token.words if is_multiword else [token]


@functools.cache
def _spacing() -> Spacing:
    return Spacing(joins=False)


def _form(text: str, token: Token) -> str:
    """A word that a line's end has divided is whole again."""
    return " ".join(re.sub(r"[-\xad\u2010]\n|\xad", "", text[token.start : token.end]).split())


def _glued(text: str, tokens: list[Token], uses_join: bool) -> list[bool]:
    """Whether each token has no space after it: by `join`, or else by the file's white space,
    or else, if that is the same everywhere, by the usual rules."""
    following = [*tokens[1:], None]
    if uses_join:
        return [
            token.attributes.get("join") in ("right", "both")
            or (after is not None and after.attributes.get("join") in ("left", "both"))
            for token, after in zip(tokens, following, strict=True)
        ]
    glued = [
        not re.search(r"\s", text[token.end - 1 : after.start + 1])
        for token, after in itertools.pairwise(tokens)
    ]
    if len(set(glued)) > 1:
        return [*glued, False]
    spaced = _spacing().respaced(Sentence([Word(_form(text, token)) for token in tokens]))
    return [NO_SPACE in word.misc for word in spaced]


def _sentence(unit: Unit, text: str, uses_join: bool, path: str) -> Sentence:
    first = unit.opening or next(token.event for token in unit.tokens if token.event)
    attributes = (unit.opening and unit.opening.attributes) or {}
    comments = [f"# sent_id = {attributes['id']}"] if attributes.get("id") else []
    comments += [f"# s_{k} = {v}" for k, v in attributes.items() if v and k not in ("id", "part")]
    sentence = Sentence([], comments, path=path, line=first.line)
    for token, is_glued in zip(unit.tokens, _glued(text, unit.tokens, uses_join), strict=True):
        parts, count = words_of(token), len(sentence)
        for part in parts:
            form = part.attributes.get("norm") if len(parts) > 1 else None
            word = annotation.word_of(form or _form(text, part) or BLANK, part.attributes)
            word.start, word.end = token.start, token.end
            sentence.words.append(word)
        if len(parts) > 1:
            whole = Word(_form(text, token), misc=NO_SPACE if is_glued else BLANK)
            sentence.extras.append((count, word_row(f"{count + 1}-{len(sentence)}", whole)))
        elif is_glued:
            word.misc = with_attribute(word.misc, "SpaceAfter", "No")
    sentence.number_words()
    return sentence


def _add_arcs(sentence: Sentence, unit: Unit) -> None:
    words = (word for token in unit.tokens for word in words_of(token))
    numbers = {word.attributes.get("id"): number for number, word in enumerate(words, 1)}
    tops = {(event.attributes or {}).get("id") for event in (unit.opening, *unit.groups) if event}
    for link, group in unit.links:
        arc = annotation.arc_of(link.attributes or {}, group.attributes or {})
        if (
            not arc
            or arc[1] not in numbers
            or not (arc[0] in numbers or arc[0] in tops or arc[2] == "root")
        ):
            target = quoted((link.attributes or {}).get("target", ""))
            cause = f"the link {target} does not join two words of the sentence before it"
            raise DataError(cause, sentence.path, link.line, sentence.id)
        word = sentence[numbers[arc[1]] - 1]
        word.head, word.deprel = numbers.get(arc[0], 0), arc[2]


def _checked(sentence: Sentence, unit: Unit, check_heads: bool) -> Sentence | DataError:
    try:
        _add_arcs(sentence, unit)
    except DataError as error:
        return error
    if len(sentence) > MAX_WORDS:
        return sentence.error(TOO_MANY_WORDS)
    fault = tree_fault([word.head for word in sentence]) if check_heads else None
    return sentence.error(fault[1]) if fault else sentence


def read(source: Source, options: ReaderOptions) -> Iterator[Sentence | DataError]:
    """Sentences, and an error in the place of each bad one."""
    uses_join = bool(re.search(r"\sjoin\s*=", source.head()))
    document = list[str]()
    marks = list[Mark]()
    left_out: list[int] = []
    for paragraph in Collector("", joins_sentences=True).of(events_in(source)):
        heading, text, units = paragraph.heading.splitlines(), paragraph.text, units_of(paragraph)
        # What a paragraph without tokens opens is handed on to the next.
        marks += [
            mark
            for mark in paragraph.marks
            if mark[0] < 0 or (units and not _ANNOTATION.match(mark[1]))
        ]
        document = [line for line in heading if line.startswith(("# newdoc", "# meta"))] or document
        if not units:
            left_out.append(paragraph.line)
            continue
        sentences = [_sentence(unit, text, uses_join, source.name) for unit in units]
        sentences[0].comments[:0] = dict.fromkeys(document + heading)
        place_marks(sentences, marks)
        document, marks = [], []
        for sentence, unit in zip(sentences, units, strict=True):
            for word in sentence:
                word.start = word.end = None
            yield _checked(sentence, unit, options.check_heads)
    if left_out:
        log.warning(
            "%s:%d: left out, since it has no <w>; such passages in all: %d. --from xml reads the "
            "whole text without its annotation",
            source.name, left_out[0], len(left_out),
        )  # fmt: skip
