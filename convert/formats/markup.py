"""The markup of corpus tools, on lines of its own: sentences, paragraphs, documents, glue."""

import re
from collections.abc import Mapping
from typing import NamedTuple

from arcloom.convert.core.metadata import meta_key, one_line
from arcloom.convert.core.sentence import Sentence, with_attribute, without_attributes
from arcloom.convert.core.xml_tags import OUTSIDE, Mark, markup_comment
from arcloom.convert.formats.rows import Draft, unquoted_line

_TAG = re.compile(r"""<([/?!]?)([A-Za-z][-\w:.]*|--)((?:\s(?:[^<>"\t]|"[^"\t]*")*)?)/?>""")
_ATTRIBUTE = re.compile(r"""([-\w:.]+)\s*=\s*(?:"([^"]*)"|'([^']*)'|([^\s"'>]+))""")
_ENTITY = re.compile(r"&(?:(amp|lt|gt|quot|apos)|#([0-9]{1,7})|#x([0-9A-Fa-f]{1,6}));")
_CHARACTERS = {"amp": "&", "lt": "<", "gt": ">", "quot": '"', "apos": "'"}
SENTENCE_TAGS = frozenset({"s", "sent", "sentence", "su"})
_PARAGRAPHS = frozenset({"p", "par", "para", "paragraph", "seg"})
_DOCUMENTS = frozenset({"doc", "document", "text", "article", "speech"})
# Whoever speaks around these does not speak them.
_UNSPOKEN = frozenset({"stage", "note", "head"})
_GLUE = "g"
_INLINE = frozenset(
    "g a b i u em strong hi name ne ref date num foreign sic corr "
    "q quote w mw phr lb pb gap".split()
)


class Tag(NamedTuple):
    """`name` is in lower case. A declaration or a comment has none."""

    name: str
    closes: bool
    attributes: str
    written: str = ""


def tag_in(line: str) -> Tag | None:
    """The tag that is all of a line, even if a spreadsheet has quoted and padded it."""
    if "<" not in line or not (found := _TAG.fullmatch(unquoted_line(line))):
        return None
    return Tag(
        "" if found[1] in ("?", "!") else found[2].lower(), found[1] == "/", found[3], found[0]
    )


def unescaped(text: str) -> str:
    """Text without XML's entities. One for a control character stays as it is."""

    def character(found: re.Match[str]) -> str:
        if found[1]:
            return _CHARACTERS[found[1]]
        code = int(found[2]) if found[2] else int(found[3], 16)
        return chr(code) if code < 0x110000 and chr(code).isprintable() else found[0]

    return _ENTITY.sub(character, text) if "&" in text else text


def escaped(text: str) -> str:
    """Text as XML can hold it."""
    return text.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;")


def start_tag(name: str, attributes: Mapping[str, str]) -> str:
    """That of an element."""
    values = (escaped(value).replace('"', "&quot;") for value in attributes.values())
    return "<" + " ".join([name, *map('{}="{}"'.format, attributes, values)]) + ">"


class Structure:
    """Follows one file's markup. In a file that has `<s>`, nothing else ends a sentence.

    Tags inside a sentence are kept. So are those between sentences, if it `keeps_all`.
    """

    def __init__(self, sample: str, keeps_all: bool = False) -> None:
        self._keeps_all, self._marks, self._later = keeps_all, list[Mark](), list[Mark]()
        tags = (
            [tag for line in sample.split("\n") if (tag := tag_in(line))] if "<" in sample else []
        )
        self.has_markup = bool(tags)
        self.has_sentences = any(tag.name in SENTENCE_TAGS for tag in tags)
        self.is_inside = False
        self._comments: dict[str, list[str]] = {}
        # The open structures, each with its name and the metadata that it gives.
        self._open: list[tuple[str, dict[str, str]]] = []

    @property
    def is_idle(self) -> bool:
        """Whether no sentence is open, and no mark waits for one."""
        return not (self.is_inside or self._comments or self._marks)

    def ends_sentence(self, tag: Tag, draft: Draft, by_tags: bool = False) -> bool:
        """Take a tag. Where sentences end `by_tags` of speech, only large units end them too."""
        self.has_markup = True
        was_inside, ends = self.is_inside, self._ends_sentence(tag, draft, by_tags)
        is_inline = not ends and (was_inside or tag.name in _INLINE or bool(draft.sentence.words))
        if tag.name not in ("", _GLUE) and (is_inline or self._keeps_all):
            marks = self._later if ends and draft.started else self._marks
            marks.append((len(draft.sentence) if is_inline else OUTSIDE, tag.written))
        return ends

    def add_marks(self, sentence: Sentence) -> None:
        """Give a finished sentence its tags. The one that ended it stands before the next."""
        sentence.comments += markup_comment(self._marks)
        self._marks, self._later = self._later, []

    def _ends_sentence(self, tag: Tag, draft: Draft, by_tags: bool) -> bool:
        if tag.name == _GLUE and draft.sentence.words:
            word = draft.sentence.words[-1]
            word.misc = with_attribute(
                without_attributes(word.misc, "SpaceAfter"), "SpaceAfter", "No"
            )
        if tag.name in SENTENCE_TAGS:
            self.has_sentences, self.is_inside = True, not tag.closes
            if not tag.closes:
                self._note_sentence(_attributes(tag))
            return True
        is_unit = tag.name in _DOCUMENTS | _PARAGRAPHS
        is_structure = tag.name == "u" or not (tag.name in _INLINE or tag.written.endswith("/>"))
        if tag.name and not self.is_inside and (is_unit or is_structure):
            self._note_structure(tag)
        if is_unit and not self.is_inside:
            return True
        return not (self.has_sentences or by_tags or tag.name in _INLINE or not tag.name)

    def take_comments(self) -> list[str]:
        """The marks that have waited for the next sentence."""
        waiting, self._comments = self._comments, {}
        if "newdoc" in waiting:
            waiting["newdoc"] += self._inherited("meta", of_documents=True)
        if waiting.keys() - {"sent_id"} and (lines := self._inherited("par", of_documents=False)):
            waiting["newpar"] = (waiting.get("newpar") or ["# newpar"]) + lines
        return [line for key in sorted(waiting) for line in waiting[key]]

    def _inherited(self, prefix: str, of_documents: bool) -> list[str]:
        units = (values for name, values in self._open if (name in _DOCUMENTS) == of_documents)
        merged = {key: value for values in units for key, value in values.items()}
        return [f"# {prefix}::{key} = {value}" for key, value in merged.items() if value]

    def _note_sentence(self, values: dict[str, str]) -> None:
        lines = [f"# sent_id = {values.pop('id')}"] if "id" in values else []
        if lines := lines + [f"# {key} = {value}" for key, value in values.items()]:
            self._comments["sent_id"] = lines

    def _note_structure(self, tag: Tag) -> None:
        """A structure that is neither a document nor a paragraph is told by the paragraphs in it.
        Its number or id is the value of its name, or of its type."""
        places = [place for place, (name, _) in enumerate(self._open) if name == tag.name]
        closed = self._open[places[-1] :] if places and (tag.closes or tag.name != "div") else []
        del self._open[len(self._open) - len(closed) :]
        values = {} if tag.closes else _attributes(tag)
        id, is_document = values.pop("id", ""), tag.name in _DOCUMENTS
        if not tag.closes and (is_document or tag.name in _PARAGRAPHS):
            key = "newdoc" if is_document else "newpar"
            if id or key not in self._comments:
                self._comments[key] = [f"# {key} id = {id}" if id else f"# {key}"]
        elif number := values.pop("n", "") or id:
            values[meta_key(values.pop("type", "") if tag.name == "div" else "") or tag.name] = (
                number
            )
        if not tag.closes:
            values |= {"who": "", "element": tag.name} if tag.name in _UNSPOKEN else {}
            self._open.append((tag.name, values))
        if any(given and name not in _DOCUMENTS for name, given in [*closed, (tag.name, values)]):
            self._comments.setdefault("newpar", ["# newpar"])


def _attributes(tag: Tag) -> dict[str, str]:
    """Those that have a value, but for a copy of the text."""
    found = _ATTRIBUTE.findall(tag.attributes)
    values = {
        name.removeprefix("xml:"): one_line(unescaped("".join(parts))) for name, *parts in found
    }
    return {name: value for name, value in values.items() if value and name != "text"}
