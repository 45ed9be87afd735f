"""Writing pictures to a file."""

from collections.abc import Iterable

from arcloom.convert.core.errors import log
from arcloom.convert.core.sentence import Sentence
from arcloom.convert.drawing import tikz
from arcloom.convert.drawing.browser import View, browsable_page
from arcloom.convert.drawing.canvas import write_stacked
from arcloom.convert.drawing.page import picture_of
from arcloom.convert.io.output import Target, open_output

_MANY_FOR_SVG = 200


def view_of(number: int, sentence: Sentence, gold: Sentence | None = None) -> View:
    """A sentence under its id, or else its number."""
    return View(sentence, sentence.id or f"Sentence {number}", gold)


def save(views: Iterable[View], output: Target, format: str, title: str) -> None:
    """Write the `format` html, svg or tex."""
    with open_output(output) as stream:
        if format != "svg":
            parts = tikz.document(views) if format == "tex" else browsable_page(title, views)
            stream.writelines(part.encode() for part in parts)
        elif (
            count := write_stacked(
                (picture_of(v.sentence, v.gold, lit=v.lit) for v in views), stream
            )
        ) > _MANY_FOR_SVG:
            log.warning(
                "few programs can open one picture of %s sentences: pick some with --sentence, or "
                "write .html, which has pages",
                f"{count:,}",
            )
