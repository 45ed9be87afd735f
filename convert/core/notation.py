"""How a sentence is written down: as lines of CoNLL-U, and as the tokens of its text."""

import re
from collections.abc import Iterable
from typing import NamedTuple, Protocol

from arcloom.convert.core.word import BLANK, Word

COLUMNS = ("ID", "FORM", "LEMMA", "UPOS", "XPOS", "FEATS", "HEAD", "DEPREL", "DEPS", "MISC")
_SYNONYMS = {
    "CPOSTAG": "UPOS", "UPOSTAG": "UPOS", "POSTAG": "XPOS", "XPOSTAG": "XPOS", "WORD": "FORM",
}  # fmt: skip
_DECLARATION = re.compile(r"#[ \t]*global\.columns\s*=(.*)")
_HEADER = re.compile(r'[ "]*(?:#\s*)?ID[ "]*[\t ][ "]*(?:FORM|WORD)\b', re.IGNORECASE)
NO_SPACE = "SpaceAfter=No"
_SENTENCE_ID = re.compile(r"#\s*sent_id\s*=\s*(.*\S)")
TEXT = re.compile(r"#\s*text\s*=")
_RANGE = re.compile(r"([0-9]+)-([0-9]+)\t")


class Lines(Protocol):
    """What a `Sentence` is made of."""

    words: list[Word]
    comments: list[str]
    extras: list[tuple[int, str]]


def multiword_tokens(sentence: Lines) -> list[tuple[int, int, list[str]]]:
    """For each multiword token: its first and last word, from 1, and the cells of its line."""
    spans = ((_RANGE.match(line), line) for _, line in sentence.extras)
    return [(int(span[1]), int(span[2]), line.split("\t")) for span, line in spans if span]


def declared_columns(line: str) -> tuple[str, ...] | None:
    """The columns that a `global.columns` comment or a spreadsheet's header row names."""
    if declaration := _DECLARATION.match(line):
        names = declaration[1].split()
    elif _HEADER.match(line) and not line.startswith("#"):
        names = line.replace('"', "").upper().split()
    else:
        return None
    return tuple(_SYNONYMS.get(name, name) for name in names)


def word_row(number: int | str, word: Word) -> str:
    """A word's line in CoNLL-U."""
    head = BLANK if word.head is None else word.head
    return (
        f"{number}\t{word.form}\t{word.lemma}\t{word.upos}\t{word.xpos}\t{word.feats}"
        f"\t{head}\t{word.deprel}\t{word.deps}\t{word.misc}"
    )


def to_conllu(sentence: Lines) -> str:
    """A sentence in CoNLL-U, with its closing blank line."""
    rows = [word_row(number, word) for number, word in enumerate(sentence.words, 1)]
    for position, line in reversed(sentence.extras):
        rows.insert(position, line)
    # A comment that came from another format must not announce other columns than these.
    comments = [line for line in sentence.comments if declared_columns(line) in (None, COLUMNS)]
    return "\n".join([*comments, *rows, "\n"])


class Token(NamedTuple):
    """A word, or a multiword token. It stands for the words `first` to `stop`, counted from 0."""

    form: str
    first: int
    stop: int
    space_after: bool


def has_space_after(misc: str) -> bool:
    """Whether a MISC column lacks `SpaceAfter=No`."""
    return NO_SPACE not in misc or NO_SPACE not in misc.split("|")


def surface(sentence: Lines) -> list[Token]:
    """The tokens, in order."""
    spans = {first - 1: (last, cells) for first, last, cells in multiword_tokens(sentence)}
    tokens, first, words = [], 0, sentence.words
    while first < len(words):
        form, misc, stop = words[first].form, words[first].misc, first + 1
        if first in spans and first < spans[first][0] <= len(words):
            stop, cells = spans[first]
            form, misc = cells[1], cells[-1]
        tokens.append(Token(form, first, stop, has_space_after(misc)))
        first = stop
    return tokens


def spelled_out(tokens: Iterable[Token]) -> str:
    """The text of some tokens, with the space after the last, if it has one."""
    return "".join([token.form + " " * token.space_after for token in tokens])


def text_comment(sentence: Lines) -> str:
    """The comment that agrees with the forms and their spacing."""
    if sentence.extras:
        return "# text = " + spelled_out(surface(sentence)).strip()
    forms = [
        word.form + " " if word.misc == BLANK or has_space_after(word.misc) else word.form
        for word in sentence.words
    ]
    return "# text = " + "".join(forms).strip()


def text_of(sentence: Lines) -> str:
    """The value of its comment, or else of the one that it would get."""
    line = next(filter(TEXT.match, sentence.comments), None) or text_comment(sentence)
    return line.partition("=")[2].strip()


def sentence_id(comments: Iterable[str]) -> str:
    """The `sent_id` among comment lines, or the empty string."""
    return next((found[1] for line in comments if (found := _SENTENCE_ID.match(line))), "")
