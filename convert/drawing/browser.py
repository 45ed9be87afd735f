"""A page of any number of sentences, with paging and filters.

Only the first few figures are part of the document. All of them follow in compressed chunks, each
with an index of its words, which `browsing.js` opens when it needs them.
"""

import itertools
from collections.abc import Iterable, Iterator, Mapping, Sequence, Set
from typing import NamedTuple

from arcloom.convert.core.notation import Token, surface
from arcloom.convert.core.sentence import Sentence
from arcloom.convert.drawing.layout import crossing_words, doubt_of, mistakes
from arcloom.convert.drawing.page import figure, packed, page
from arcloom.convert.drawing.steps import Step

PAGE_SIZE = 20
_ERRORS = {"hl": "any error", "h": "wrong head", "l": "wrong label"}
_MARKS = {"d": "doubtful arc", "c": "crossing arc"}
_HINT = (
    '<p class="hint" id="sentences">Point at a word, or tab to it, to see its head, '
    "its dependents, its lemma and its features.</p>"
)
_ROW = '<label>Row <input name="row" type="search" size="18"></label>'
_TOOLBAR = (
    '<form id="filters" role="search" autocomplete="off">'
    '<label>Word <input name="word" type="search" size="16"></label>'
    '<label>Tag <input name="tag" type="search" size="7"></label>'
    '<label>Relation <input name="relation" type="search" size="9"></label>'
    '<label>Arcs <select name="error"><option value="">any arc</option>{}</select></label>{}'
    '<span id="total"></span><span id="pager"><button type="button" id="previous">Previous</button>'
    '<span id="shown" aria-live="polite"></span>'
    '<button type="button" id="next">Next</button></span></form>'
)


class View(NamedTuple):
    """A sentence to draw, perhaps with the `steps` of a `system`. The words with the numbers `lit`
    stand out. `rows` has for each word the rows of a report's tables that count it, once
    for each error. A request has some `matches` in it."""

    sentence: Sentence
    title: str
    gold: Sentence | None = None
    steps: list[Step] | None = None
    lit: Set[int] = frozenset()
    system: str = ""
    rows: Sequence[Sequence[str]] = ()
    matches: int = 0


def browsable_page(title: str, views: Iterable[View], about: Mapping[str, str]) -> Iterator[str]:
    """The whole document, piece by piece. It starts with some facts `about` it."""
    return page(title, about, browsable(views))


def browsable(views: Iterable[View]) -> Iterator[str]:
    """The part of a page that has the sentences."""
    remaining, is_first = iter(views), True
    yield _HINT
    while chunk := list(itertools.islice(remaining, PAGE_SIZE)):
        figures = [figure(*view[:-2]) for view in chunk]
        if is_first and len(chunk) == 1 and not chunk[0].rows:
            yield figures[0]
            return
        if is_first:
            marks = (_ERRORS if chunk[0].gold else {}) | _MARKS
            options = (f'<option value="{key}">{name}</option>' for key, name in marks.items())
            yield _TOOLBAR.format("".join(options), _ROW * bool(chunk[0].rows))
            yield f'<main data-size="{PAGE_SIZE}">{"".join(figures)}</main>'
        index, is_first = packed(list(map(_entry, chunk))), False
        yield f'<div class="chunk" hidden data-index="{index}" '
        yield f'data-figures="{packed(figures)}"></div>\n'
    yield "<p>No sentences</p>" * is_first


def _entry(view: View) -> tuple[str, list[Token], list[tuple[str, ...]], int]:
    """The title, the tokens, what the filters see of each word, and the number of matches."""
    sentence, words = view.sentence, list[tuple[str, ...]]()
    wrong, crossing = mistakes(sentence, view.gold), crossing_words(sentence)
    for n, (word, right) in enumerate(zip(sentence, view.gold or sentence, strict=True), 1):
        flags = (*wrong.get(n, (False, False)), doubt_of(word) is not None, n in crossing)
        marks = "".join(itertools.compress("hldc", flags))
        rows = view.rows[n - 1] if view.rows else ()
        columns = word.form, word.lemma, word.upos, word.xpos, word.deprel, right.deprel
        words.append((*columns, marks, *rows))
    return view.title, surface(sentence), words, view.matches
