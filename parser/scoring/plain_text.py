"""Giving a model the text of gold sentences, with any punctuation that they keep in MISC."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING

from arcloom.convert.sentence import Sentence
from arcloom.convert.structure.dropping import without_words
from arcloom.convert.structure.punctuation import marks_around
from arcloom.convert.text.tokens import running_text

if TYPE_CHECKING:
    from arcloom.parser.parser import Parser

_MARK = "\0"


def parsed_text(gold: list[Sentence], parser: Parser) -> list[Sentence]:
    """Such punctuation is in no gold tree, so it is taken out of the parses again."""
    if not any(any(marks_around(word)) for sentence in gold for word in sentence):
        return parser.parse_text("".join(running_text(gold)))
    text, masked = _text(gold, str), _text(gold, lambda marks: _MARK * len(marks))
    found = parser.parse_text(text)
    for word in (word for sentence in found for word in sentence):
        if _MARK in (own := masked[word.start : word.end]):
            word.form = own.replace(_MARK, "")
    return [
        without_words(sentence, [not word.form for word in sentence])
        for sentence in found
        if any(word.form for word in sentence)
    ]


def _text(gold: list[Sentence], shown: Callable[[str], str]) -> str:
    copies = [sentence.copy() for sentence in gold]
    for word in (word for sentence in copies for word in sentence):
        before, after = map(shown, marks_around(word))
        word.form = before + word.form + after
    return "".join(running_text(copies))
