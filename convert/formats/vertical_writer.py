"""Writing the vertical text that CWB and Sketch Engine index: a word or a tag on each line."""

import re
from collections import defaultdict
from typing import IO

from arcloom.convert.core.notation import surface
from arcloom.convert.core.sentence import BLANK, Sentence, without_attributes
from arcloom.convert.core.xml_tags import OUTSIDE, marks_of
from arcloom.convert.formats.markup import SENTENCE_TAGS, escaped, start_tag, tag_in

_HEADER = "<!-- #vrt positional-attributes: word upos lemma xpos feats id head deprel misc -->"
_GLUE = "<g/>"
_OPENER = re.compile(r"#\s*(newdoc|newpar)\b(?:\s*id\s*=\s*(.*\S))?")
_PROPERTY = re.compile(r"#\s*(meta|par)::([^\s=]+)\s*=\s*(.*\S)")
_SPACING = ("SpaceAfter", "SpacesAfter", "SpacesBefore", "SpacesInToken")


def _name(tag: str) -> str:
    found = tag_in(tag)
    return found.name if found else ""


class VerticalWriter:
    """Structures come from a sentence's markup, or else from `newdoc` and `newpar`. Elements nest:
    an inline one that goes on past a sentence's end is closed there, and opened again."""

    def __init__(self, stream: IO[bytes]) -> None:
        self._stream, self._lines, self._count = stream, [_HEADER], 0
        self._structures, self._has_own_structures = list[str](), False
        # The open inline elements, of which the first few stand open in the output too.
        self._inline, self._written, self._unseen = list[str](), 0, 0

    def add(self, sentence: Sentence | None) -> None:
        """Take the next sentence, or None where a file ends."""
        if sentence is None:
            self._close_structures(0)
            self._inline, self._unseen, self._has_own_structures = [], 0, False
        else:
            self._add_sentence(sentence)
        self._stream.write("".join(line + "\n" for line in self._lines).encode())
        self._lines = []

    def hand_on(self) -> None:
        """Let a waiting reader have all sentences so far."""
        self._stream.flush()

    def _add_sentence(self, sentence: Sentence) -> None:
        tags, self._count = defaultdict[int, list[str]](list), self._count + 1
        for place, tag in marks_of(sentence):
            tags[place] += [tag] * bool(_name(tag))
        given = [
            tag
            for tag in tags[OUTSIDE]
            if _name(tag) in SENTENCE_TAGS and "/" not in tag[1] + tag[-2]
        ]
        opening = given[-1] if given else start_tag("s", {"id": sentence.id or str(self._count)})
        self._add_structures(sentence, tags[OUTSIDE])
        self._lines.append(opening)
        glued = _glued(sentence)
        for place, word in enumerate(sentence):
            for tag in tags[place]:
                self._add_inline(tag)
            self._lines += [_GLUE] * (place in glued)
            self._open_inline()
            head = BLANK if word.head is None else word.head
            misc = without_attributes(word.misc, *_SPACING)
            cells = (
                word.form,
                word.upos,
                word.lemma,
                word.xpos,
                word.feats,
                place + 1,
                head,
                word.deprel,
                misc,
            )
            self._lines.append(escaped("\t".join(map(str, cells))))
        for tag in tags[len(sentence)]:
            self._add_inline(tag)
        self._close_inline(0)
        self._lines.append(_closing(opening))

    def _add_structures(self, sentence: Sentence, tags: list[str]) -> None:
        openers = {found[1]: found[2] for found in map(_OPENER.match, sentence.comments) if found}
        if "newdoc" in openers and not (tags and self._has_own_structures):
            self._close_structures(0)
            self._has_own_structures = False
        self._has_own_structures |= bool(tags)
        if not self._has_own_structures:
            tags = self._implied(sentence, openers)
        elif "newdoc" in openers:
            tags = self._with_header(tags, _properties(sentence, "meta"))
        for tag in (tag for tag in tags if _name(tag) not in SENTENCE_TAGS):
            if tag[1] == "/":
                self._close_structures(_innermost(self._structures, tag))
            else:
                self._lines.append(tag)
                self._structures += [tag] * (not tag.endswith("/>"))

    def _with_header(self, tags: list[str], metadata: dict[str, str]) -> list[str]:
        """What a header has told of a document goes into the tag of its `<text>`."""
        written = " ".join(self._structures + tags)
        lacking = {key: value for key, value in metadata.items() if f" {key}=" not in written}
        for place, tag in enumerate(tags):
            if _name(tag) == "text" and tag[1] != "/" and lacking:
                return [*tags[:place], start_tag(tag[1:-1], lacking), *tags[place + 1 :]]
        return tags

    def _implied(self, sentence: Sentence, openers: dict[str, str | None]) -> list[str]:
        of_text = {"id": openers.get("newdoc") or str(self._count)} | _properties(sentence, "meta")
        of_paragraph = {"id": name} if (name := openers.get("newpar")) else {}
        paragraph = ["</p>", start_tag("p", of_paragraph | _properties(sentence, "par"))]
        return [start_tag("text", of_text)] * (not self._structures) + paragraph * (
            "newpar" in openers
        )

    def _close_structures(self, depth: int) -> None:
        self._lines += map(_closing, reversed(self._structures[depth:]))
        del self._structures[depth:]

    def _add_inline(self, tag: str) -> None:
        if tag.endswith("/>"):
            self._open_inline()
            self._lines.append(tag)
        elif tag[1] != "/":
            self._inline.append(tag)
            self._unseen += 1
        elif (depth := _innermost(self._inline, tag)) < len(self._inline):
            if depth >= len(self._inline) - self._unseen:  # it holds no word
                self._open_inline()
            self._close_inline(depth)
            del self._inline[depth]

    def _open_inline(self) -> None:
        self._lines += self._inline[self._written :]
        self._written, self._unseen = len(self._inline), 0

    def _close_inline(self, depth: int) -> None:
        self._lines += map(_closing, reversed(self._inline[depth : self._written]))
        self._written = min(self._written, depth)


def _properties(sentence: Sentence, prefix: str) -> dict[str, str]:
    """Its comments of the kind meta:: or par::, under names that an attribute may have."""
    found = (one for one in map(_PROPERTY.match, sentence.comments) if one and one[1] == prefix)
    return {re.sub(r"^(?![A-Za-z])|[^-\w]", "_", one[2]): one[3] for one in found if one[2] != "id"}


def _closing(tag: str) -> str:
    return "</" + re.split(r"[\s/>]", tag[1:])[0] + ">"


def _innermost(opened: list[str], closing: str) -> int:
    """The place of the tag that is closed; past the end if there is none."""
    places = (at for at, tag in enumerate(opened) if _name(tag) == _name(closing))
    return max(places, default=len(opened))


def _glued(sentence: Sentence) -> set[int]:
    """The words before which no space stands. Those of a multiword token must spell it out."""
    places = set[int]()
    for token in surface(sentence):
        if "".join(word.form for word in sentence[token.first : token.stop]) == token.form:
            places.update(range(token.first + 1, token.stop))
        if not token.space_after:
            places.add(token.stop)
    return places
