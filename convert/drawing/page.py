"""Self-contained HTML: figures of sentences, and the page around them."""

import json
from collections.abc import Iterable, Iterator
from html import escape
from pathlib import Path

from arcloom.convert.drawing.arcs import draw_arcs
from arcloom.convert.drawing.canvas import Picture, side_by_side, to_svg
from arcloom.convert.drawing.phrases import draw_phrases
from arcloom.convert.drawing.steps import Step
from arcloom.convert.drawing.text import printable, runs_right_to_left
from arcloom.convert.sentence import Sentence

_STEPPER = (
    '<div class="controls"><button data-by="-1" aria-label="Previous step">←</button>'
    '<button data-by="1" aria-label="Next step">→</button> <span class="count"></span>'
    '<span class="hint">Keys: ← → Home End</span></div>'
    '<dl aria-live="polite"><dt>Stack</dt><dd class="stack" dir="{0}"></dd>'
    '<dt>Buffer</dt><dd class="buffer" dir="{0}"></dd>'
    '<dt>Next move</dt><dd class="move"></dd><dd class="scores"></dd></dl>'
)


def picture_of(sentence: Sentence, gold: Sentence | None = None) -> Picture:
    """The dependencies, beside the phrase tree that they came from if there is one."""
    arcs = draw_arcs(sentence, gold)
    return side_by_side(draw_phrases(sentence.tree), arcs) if sentence.tree else arcs


def figure(
    sentence: Sentence, title: str, gold: Sentence | None = None, steps: list[Step] | None = None
) -> str:
    """One sentence on a page. With `steps`, its arcs appear as the reader steps through them."""
    way = "rtl" if runs_right_to_left(word.form for word in sentence) else "ltr"
    caption = (
        f"<figcaption>{escape(printable(title))}</figcaption>"
        f'<p class="text" dir="{way}">{escape(printable(sentence.text))}</p>'
    )
    drawing = f'<div class="scroll" dir="{way}">{to_svg(picture_of(sentence, gold))}</div>'
    if steps is None:
        return f"<figure>{caption}{drawing}</figure>\n"
    shown = escape(json.dumps([s._replace(label=printable(s.label))._asdict() for s in steps]))
    stepper = _STEPPER.format(way)
    return f'<figure tabindex="0" data-steps="{shown}">{caption}{drawing}{stepper}</figure>\n'


def notebook_figure(sentence: Sentence) -> str:
    """A picture for Jupyter, which needs no script."""
    return f'<div style="overflow-x:auto">{to_svg(picture_of(sentence))}</div>'


def page(title: str, parts: Iterable[str]) -> Iterator[str]:
    """A whole document, piece by piece. It loads nothing from elsewhere."""
    style, *scripts = (
        Path(__file__).with_name(name).read_text("utf-8")
        for name in ("page.css", "page.js", "browsing.js")
    )
    yield (
        '<!doctype html>\n<html><head><meta charset="utf-8">'
        '<meta name="viewport" content="width=device-width, initial-scale=1">'
        f"<title>{escape(printable(title))}</title><style>{style}</style></head>"
        f"<body><h1>{escape(printable(title))}</h1>\n"
    )
    yield from parts
    yield f"<script>{''.join(scripts)}</script></body></html>\n"
