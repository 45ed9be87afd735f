"""A page of any number of sentences, with paging and filters.

Only the first few figures are part of the document. All of them follow in compressed chunks, each
with an index of its words, which `browsing.js` opens when it needs them.
"""

import itertools
from collections.abc import Iterable, Iterator, Set
from typing import NamedTuple

from arcloom.convert.drawing.layout import crossing_words, doubt_of, mistakes
from arcloom.convert.drawing.page import figure, packed, page
from arcloom.convert.drawing.steps import Step
from arcloom.convert.sentence import Sentence

PAGE_SIZE = 20
_ERRORS = {"hl": "any error", "h": "wrong head", "l": "wrong label"}
_MARKS = {"d": "doubtful arc", "c": "crossing arc"}
_TOOLBAR = (
    '<form id="filters" role="search">'
    '<label>Word <input name="word" type="search" size="16"></label>'
    '<label>Tag <input name="tag" type="search" size="7"></label>'
    '<label>Relation <input name="relation" type="search" size="9"></label>'
    '<label>Arcs <select name="error"><option value="">any arc</option>{}</select></label>'
    '<span id="pager"><button type="button" id="previous">Previous</button>'
    '<span id="shown" aria-live="polite"></span>'
    '<button type="button" id="next">Next</button></span></form>'
)


class View(NamedTuple):
    """A sentence to draw. The words with the numbers `lit` stand out."""

    sentence: Sentence
    title: str
    gold: Sentence | None = None
    steps: list[Step] | None = None
    lit: Set[int] = frozenset()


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
            marks = (_ERRORS if chunk[0].gold else {}) | _MARKS
            options = (f'<option value="{key}">{name}</option>' for key, name in marks.items())
            yield _TOOLBAR.format("".join(options))
            yield f'<main data-size="{PAGE_SIZE}">{"".join(figures)}</main>'
        index, is_first = packed(list(map(_entry, chunk))), False
        yield f'<div class="chunk" hidden data-index="{index}" '
        yield f'data-figures="{packed(figures)}"></div>\n'


def _entry(view: View) -> tuple[str, list[tuple[str, ...]]]:
    """The title and the text, and what the filters see of each word."""
    sentence, words = view.sentence, list[tuple[str, ...]]()
    wrong, crossing = mistakes(sentence, view.gold), crossing_words(sentence)
    for number, word in enumerate(sentence, 1):
        flags = (*wrong.get(number, (False, False)), doubt_of(word) is not None, number in crossing)
        marks = "".join(itertools.compress("hldc", flags))
        words.append((word.form, word.lemma, word.upos, word.xpos, word.deprel, marks))
    return f"{view.title} {sentence.text}", words
