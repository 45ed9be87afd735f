"""A page of any number of sentences, with paging and filters.

Only the first few figures are part of the document. All of them follow in compressed chunks, each
with an index of its words, which `browsing.js` opens when it needs them.
"""

import base64
import itertools
import json
import zlib
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from arcloom.convert.drawing.layout import crossing_words, doubt_of, mistakes
from arcloom.convert.drawing.page import figure, page
from arcloom.convert.drawing.steps import Step
from arcloom.convert.sentence import Sentence

PAGE_SIZE = 20
_MARKS = {
    "": "any arc",
    "hl": "any error",
    "h": "wrong head",
    "l": "wrong label",
    "d": "doubtful arc",
    "c": "crossing arc",
}
_TOOLBAR = (
    '<form id="filters" role="search">'
    '<label>Word <input name="word" type="search" size="16"></label>'
    '<label>Tag <input name="tag" type="search" size="7"></label>'
    '<label>Relation <input name="relation" type="search" size="9"></label>'
    '<label>Error <select name="error">'
    + "".join(f'<option value="{key}">{name}</option>' for key, name in _MARKS.items())
    + '</select></label><span id="pager"><button type="button" id="previous">Previous</button>'
    '<span id="shown" aria-live="polite"></span>'
    '<button type="button" id="next">Next</button></span></form>'
)


class View(NamedTuple):
    """A sentence to draw."""

    sentence: Sentence
    title: str
    gold: Sentence | None = None
    steps: list[Step] | None = None


def browsable_page(title: str, views: Iterable[View]) -> Iterator[str]:
    """The whole document, piece by piece."""
    return page(title, _parts(iter(views)))


def _parts(views: Iterator[View]) -> Iterator[str]:
    is_first = True
    while chunk := list(itertools.islice(views, PAGE_SIZE)):
        figures = [figure(*view) for view in chunk]
        if is_first and len(chunk) == 1:
            yield figures[0]
            return
        if is_first:
            yield f'{_TOOLBAR}<main data-size="{PAGE_SIZE}">{"".join(figures)}</main>'
        index, is_first = _packed(list(map(_entry, chunk))), False
        yield f'<div class="chunk" hidden data-index="{index}" '
        yield f'data-figures="{_packed(figures)}"></div>\n'


def _entry(view: View) -> tuple[str, list[tuple[str, ...]]]:
    """The title and the text, and what the filters see of each word."""
    sentence, words = view.sentence, list[tuple[str, ...]]()
    wrong, crossing = mistakes(sentence, view.gold), crossing_words(sentence)
    for number, word in enumerate(sentence, 1):
        flags = (*wrong.get(number, (False, False)), doubt_of(word) is not None, number in crossing)
        marks = "".join(itertools.compress("hldc", flags))
        words.append((word.form, word.lemma, word.upos, word.xpos, word.deprel, marks))
    return f"{view.title} {sentence.text}", words


def _packed(data: object) -> str:
    return base64.b64encode(
        zlib.compress(json.dumps(data, separators=(",", ":")).encode())
    ).decode()
