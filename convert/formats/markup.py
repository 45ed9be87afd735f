"""The markup of corpus tools, on lines of its own: sentences, paragraphs, documents, glue."""

import re
from collections.abc import Mapping
from typing import NamedTuple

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
            self._note(tag, "sent_id =", "")
            return True
        if tag.name in _DOCUMENTS | _PARAGRAPHS and not self.is_inside:
            is_document = tag.name in _DOCUMENTS
            self._note(
                tag, "newdoc" if is_document else "newpar", "meta::" if is_document else None
            )
            return True
        return not (self.has_sentences or by_tags or tag.name in _INLINE or not tag.name)

    def take_comments(self) -> list[str]:
        """The marks that have waited for the next sentence."""
        waiting, self._comments = self._comments, {}
        return [line for key in sorted(waiting) for line in waiting[key]]

    def _note(self, tag: Tag, key: str, prefix: str | None) -> None:
        """The id goes with the key. With a `prefix`, the other attributes become comments."""
        if tag.closes:
            return
        found = _ATTRIBUTE.findall(tag.attributes)
        values = {name: " ".join(unescaped("".join(value)).split()) for name, *value in found}
        name = values.pop("id", "") or values.pop("xml:id", "")
        is_id = key.endswith("=")
        lines = [f"# {key}{' id =' * (not is_id)} {name}"] if name else [f"# {key}"] * (not is_id)
        if prefix is not None:
            lines += [
                f"# {prefix}{other} = {v}" for other, v in values.items() if v and other != "text"
            ]
        if lines and (values or name or key not in self._comments):
            self._comments[key] = lines
