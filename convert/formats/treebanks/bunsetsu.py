"""Japanese sentences of bunsetsu: a content word, with the words that lean on it."""

from collections.abc import Iterator
from dataclasses import dataclass, field

from arcloom.convert.core.errors import DataError
from arcloom.convert.core.limits import MAX_SENTENCE_LINES, MAX_WORDS, TOO_MANY_WORDS
from arcloom.convert.core.notation import NO_SPACE
from arcloom.convert.core.sentence import BLANK, Sentence, Word, attributes
from arcloom.convert.formats.treebanks.common import column
from arcloom.convert.io.source import Line, Source
from arcloom.convert.trees.heads import tree_fault
from arcloom.convert.trees.word_removal import without_space_words

# By the tags of JUMAN, the IPA dictionary and UniDic.
_MARKS = ("特殊-句点", "特殊-読点", "特殊-括弧", "特殊-空白", "記号-句点", "記号-読点", "記号-括弧",
          "記号-空白", "補助記号", "空白")  # fmt: skip
_PARTICLES = ("助詞", "助動詞", "判定詞")
_DEPENDENT = (
    *_MARKS,
    *_PARTICLES,
    "特殊",
    "接尾辞",
    "接頭辞",
    "接頭詞",
    "動詞-非自立-",
    "動詞-接尾",
)


@dataclass
class Bunsetsu:
    """`head` counts from 0, and is -1 for a root. `content` is the index of the content word, if
    the file tells it. `notes` go to that word's MISC."""

    head: int
    label: str
    line: int
    content: int | None = None
    notes: list[tuple[str, str]] = field(default_factory=list)
    words: list[Word] = field(default_factory=list)

    def content_word(self) -> int:
        """Otherwise it is the last word that can stand alone."""
        if self.content is not None and self.words[self.content].form.strip():
            return self.content
        spelled = [n for n, word in enumerate(self.words) if word.form.strip()] or [0]
        free = [n for n in spelled if not f"{self.words[n].xpos}-".startswith(_DEPENDENT)]
        words = [n for n in spelled if not self.words[n].xpos.startswith(_MARKS)]
        return free[-1] if free else (words or spelled)[0]


def up_to_eos(source: Source) -> Iterator[list[Line] | DataError]:
    """The lines of each sentence."""
    lines: list[Line] = []
    for number, line in source.lines():
        if line.strip(" \t") == "EOS":
            if lines:
                is_long = len(lines) > MAX_SENTENCE_LINES
                yield DataError(TOO_MANY_WORDS, source.name, lines[0][0]) if is_long else lines
            lines = []
        elif line.strip(" \t") and len(lines) <= MAX_SENTENCE_LINES:
            lines.append((number, line))
    if any(line[0] != "#" for _, line in lines):
        yield DataError("the sentence lacks its EOS", source.name, lines[0][0])


def tag_of(levels: list[str]) -> str:
    """A part of speech with its subdivisions."""
    return "-".join("_".join(level.split()) for level in levels if level.strip("* ")) or BLANK


def sentence_of(units: list[Bunsetsu], as_nodes: bool) -> Sentence:
    """Each word is a node, unless whole bunsetsu are to be."""
    if not any(word.form.strip() for unit in units for word in unit.words):
        raise DataError("a sentence without words")
    if sum(len(unit.words) for unit in units) > MAX_WORDS:
        raise DataError(TOO_MANY_WORDS)
    for unit in units:
        if not unit.words or (unit.content or 0) >= len(unit.words):
            raise DataError("the bunsetsu lacks its content word", line=unit.line)
        if not -1 <= unit.head < len(units):
            cause = f"head {unit.head} is out of range: the sentence has {len(units)} bunsetsu"
            raise DataError(cause, line=unit.line)
        if unit.head < 0 and unit.label != "D":
            unit.notes.append(("Relation", unit.label))
    if fault := tree_fault([unit.head + 1 for unit in units]):
        raise DataError("the heads form a cycle", line=units[fault[0] - 1].line)
    return without_space_words(Sentence(list(map(_node, units)) if as_nodes else _words(units)))


def _add(word: Word, notes: list[tuple[str, str]]) -> None:
    word.misc = "|".join(part for part in (column(notes), word.misc) if part != BLANK) or BLANK


def _words(units: list[Bunsetsu]) -> list[Word]:
    words, numbers = list[Word](), list[int]()
    for unit in units:
        numbers.append(len(words) + unit.content_word() + 1)
        words += unit.words
    for unit, number in zip(units, numbers, strict=True):
        content = unit.content_word()
        for index, word in enumerate(unit.words):
            if index == content:
                word.head = numbers[unit.head] if unit.head >= 0 else 0
                word.deprel = unit.label if word.head else "root"
            else:
                inner = "compound" if index < content else "function"
                word.head, word.deprel = number, "punct" if word.xpos.startswith(_MARKS) else inner
            _add(word, [("BunsetuBILabel", "BI"[index > 0]), *unit.notes * (index == content)])
    return words


def _node(unit: Bunsetsu) -> Word:
    """It has its content word's lemma and tag. FEATS tells how it ends, which decides its head."""
    content = unit.words[unit.content_word()]
    words = [word for word in unit.words if not word.xpos.startswith(_MARKS)] or [content]
    last, mark = words[-1], unit.words[-1]
    ending = {
        "ConjForm": attributes(last.feats).get("ConjForm", ""),
        "Function": last.lemma * last.xpos.startswith(_PARTICLES),
        "Mark": mark.form * (mark is not last),
    }
    form = "".join(word.form for word in unit.words)
    node = Word(form.strip() or form, content.lemma, xpos=content.xpos, head=unit.head + 1)
    node.feats, node.deprel = column(ending.items()), unit.label if node.head else "root"
    node.misc = NO_SPACE if NO_SPACE in mark.misc.split("|") else BLANK
    columns = {"Words": "form", "Lemmas": "lemma", "Tags": "xpos"}
    inner = [
        (key, "+".join(getattr(w, column) for w in unit.words)) for key, column in columns.items()
    ]
    _add(node, inner + unit.notes)
    return node
