"""Writing pictures to a file, in the format that its name ends in."""

import os
from collections.abc import Iterable

from arcloom.convert.drawing import tikz
from arcloom.convert.drawing.browsing import View, browsable_page
from arcloom.convert.drawing.canvas import write_stacked
from arcloom.convert.drawing.page import picture_of
from arcloom.convert.errors import UsageError, log
from arcloom.convert.files.output import is_picture, open_output
from arcloom.convert.sentence import Sentence

_PAGES = (".html", ".htm")
_MANY_FOR_SVG = 200


def view_of(number: int, sentence: Sentence, gold: Sentence | None = None) -> View:
    """A sentence under its id, or else its number."""
    return View(sentence, sentence.id or f"Sentence {number}", gold)


def save(views: Iterable[View], output: str, title: str, has_steps: bool = False) -> None:
    """Write HTML, SVG or LaTeX."""
    ending = _ending(output)
    if not is_picture(output) or (has_steps and ending not in _PAGES):
        raise UsageError(f"name the output .html{'' if has_steps else ', .svg or .tex'}")
    with open_output(output) as stream:
        if ending != ".svg":
            parts = tikz.document(views) if ending == ".tex" else browsable_page(title, views)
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


def _ending(output: str) -> str:
    return os.path.splitext(output)[1].lower()
