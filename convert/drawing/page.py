"""Self-contained HTML: figures of sentences, and the page around them."""

import base64
import json
import zlib
from collections.abc import Iterable, Iterator, Mapping, Sequence, Set
from html import escape
from pathlib import Path

from arcloom.convert.core.sentence import Sentence
from arcloom.convert.drawing.arcs import draw_arcs
from arcloom.convert.drawing.canvas import (
    CROSSING,
    DOUBT,
    PAGE_WIDTH,
    WRONG,
    Picture,
    side_by_side,
    to_svg,
)
from arcloom.convert.drawing.layout import DOUBTFUL, crossing_words, doubt_of, mistakes
from arcloom.convert.drawing.phrases import draw_phrases
from arcloom.convert.drawing.printable import printable, runs_right_to_left
from arcloom.convert.drawing.steps import Step

# The other widths for which a sentence is drawn. The page shows the one that suits the window.
_WIDER, _NARROWER = (1500, 2000, 2800, 4000), (660, 360)
_NOTEBOOK_SENTENCES = 20
_STEPPER = (
    '<div class="controls"><button data-by="-1" aria-label="Previous step">←</button>'
    '<button data-by="1" aria-label="Next step">→</button> <span class="count"></span>'
    '<span class="system">{1}</span>'
    '<span class="hint">Keys: ← → Home End</span></div>'
    '<dl aria-live="polite"><dt>Stack</dt><dd class="stack" dir="{0}"></dd>'
    '<dt>Buffer</dt><dd class="buffer" dir="{0}"></dd>'
    '<dt>Next move</dt><dd class="move"></dd><dd class="scores"></dd></dl>'
)


def picture_of(
    sentence: Sentence,
    gold: Sentence | None = None,
    room: int = PAGE_WIDTH,
    lit: Set[int] = frozenset(),
) -> Picture:
    """The dependencies, beside the phrase tree that they came from if there is one."""
    arcs = draw_arcs(sentence, gold, room, lit)
    return side_by_side(draw_phrases(sentence.tree), arcs, room) if sentence.tree else arcs


def _layouts(sentence: Sentence, gold: Sentence | None, lit: Set[int]) -> list[Picture]:
    """For the usual width; then for each greater one that saves a row, and each smaller one that
    it does not fit."""
    pictures = [usual := picture_of(sentence, gold, lit=lit)]
    for room in _WIDER if usual.width > PAGE_WIDTH / 3 else ():
        if 'class="far"' not in pictures[-1].body and not sentence.tree:
            break
        if (picture := picture_of(sentence, gold, room, lit)).height < pictures[-1].height:
            pictures.append(picture)
    for room in _NARROWER:
        if room < min(picture.width for picture in pictures):
            pictures.append(picture_of(sentence, gold, room, lit))
    return pictures


def packed(data: object) -> str:
    """JSON, compressed, for an attribute. A script opens it with `unpacked`."""
    text = json.dumps(data, separators=(",", ":"))
    return base64.b64encode(zlib.compress(text.encode())).decode()


def _legend(sentence: Sentence, gold: Sentence | None = None) -> str:
    """What the colours in this sentence's picture mean."""
    is_doubtful = any(doubt_of(word) is not None for word in sentence)
    keys = (
        (is_doubtful, DOUBT, f"Dotted: the parser's confidence is under {DOUBTFUL}."),
        (crossing_words(sentence), CROSSING, "Thick and orange: the arc crosses another."),
        (mistakes(sentence, gold), WRONG, "Red: wrong. The gold arc stands under the word."),
    )
    shown = [f'<span style="color:{colour}">{text}</span>' for has, colour, text in keys if has]
    return f'<p class="legend">{" ".join(shown)}</p>' if shown else ""


def figure(
    sentence: Sentence,
    title: str,
    gold: Sentence | None = None,
    steps: list[Step] | None = None,
    lit: Set[int] = frozenset(),
    system: str = "",
) -> str:
    """One sentence on a page. With the `steps` of a `system`, its arcs appear one by one."""
    way = "rtl" if runs_right_to_left(word.form for word in sentence) else "ltr"
    caption = (
        f"<figcaption>{escape(printable(title))}</figcaption>"
        f'<p class="text" dir="{way}">{escape(printable(sentence.text))}</p>'
    )
    usual, *layouts = map(to_svg, _layouts(sentence, gold, lit))
    others = f' data-layouts="{packed(layouts)}"' if layouts else ""
    drawing = f'<div class="scroll" dir="{way}"{others}>{usual}</div>{_legend(sentence, gold)}'
    if steps is None:
        return f"<figure>{caption}{drawing}</figure>\n"
    shown = escape(json.dumps([s._replace(label=printable(s.label))._asdict() for s in steps]))
    stepper = _STEPPER.format(way, escape(system and f"in {system}"))
    return f'<figure tabindex="0" data-steps="{shown}">{caption}{drawing}{stepper}</figure>\n'


def notebook_figure(sentence: Sentence) -> str:
    """A picture for Jupyter, which needs no script."""
    return f'<div style="overflow-x:auto">{to_svg(picture_of(sentence))}</div>{_legend(sentence)}'


def notebook_document(sentences: Sequence[Sentence], id: object) -> str:
    """The same for the first sentences of a document."""
    rest = len(sentences) - _NOTEBOOK_SENTENCES
    return (
        f"<p><b>Document {escape(printable(str(id)))}</b></p>" * (id is not None)
        + "".join(map(notebook_figure, sentences[:_NOTEBOOK_SENTENCES]))
        + f"<p>… and {rest:,} more sentences</p>" * (rest > 0)
        + "<p>No sentences</p>" * (not sentences)
    )


def page(title: str, about: Mapping[str, str], parts: Iterable[str]) -> Iterator[str]:
    """A whole document, piece by piece. It loads nothing from elsewhere."""
    style, *scripts = (
        Path(__file__).with_name(name).read_text("utf-8")
        for name in ("page.css", "page.js", "fitting.js", "browsing.js")
    )
    yield (
        '<!doctype html>\n<html><head><meta charset="utf-8">'
        '<meta name="viewport" content="width=device-width, initial-scale=1">'
        f"<title>{escape(printable(title))}</title><style>{style}</style></head>"
        f"<body><h1>{escape(printable(title))}</h1>\n"
    )
    for key, value in about.items():
        lines = (escape(printable(line.expandtabs())) for line in value.strip().splitlines())
        yield f'<dl class="about"><dt>{key}</dt><dd>{"<br>".join(lines)}</dd></dl>'
    yield from parts
    yield f"<script>{''.join(scripts)}</script></body></html>\n"
