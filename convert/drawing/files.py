"""Writing pictures to a file."""

from collections.abc import Iterable, Mapping

from arcloom.convert.core.errors import log
from arcloom.convert.core.sentence import Sentence
from arcloom.convert.drawing import tikz
from arcloom.convert.drawing.browser import View, browsable_page
from arcloom.convert.drawing.canvas import write_stacked
from arcloom.convert.drawing.page import picture_of
from arcloom.convert.io.output import Target, open_output

_MANY_FOR_SVG = 200


def view_of(number: int, sentence: Sentence, gold: Sentence | None = None) -> View:
    """A sentence under the id of its gold tree, or its own, or else its number."""
    return View(sentence, (gold and gold.id) or sentence.id or f"Sentence {number}", gold)


def save(
    views: Iterable[View], output: Target, format: str, title: str, about: Mapping[str, str] = {}
) -> None:
    """Write the `format` html, svg or tex. Only a page has its `title` and facts `about` it."""
    with open_output(output) as stream:
        if format != "svg":
            parts = tikz.document(views) if format == "tex" else browsable_page(title, views, about)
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
