"""`arcloom show`"""

import os
import sys
from typing import Annotated

from typer import Argument, Option

from arcloom.cli import options
from arcloom.convert.reading.options import Reading
from arcloom.convert.reading.reader import Reader


@options.reads()
def run(
    input: Annotated[str, Argument(help="A file, a folder, or - for standard input.")],
    output: Annotated[
        str | None, Option("-o", "--output", help="Write OUT.svg or OUT.html instead.")
    ] = None,
    sentence: Annotated[
        str | None, Option(metavar="ID", help="Only the sentence with this id or number.")
    ] = None,
    steps: Annotated[bool, Option("--steps", help="Step through the derivation.")] = False,
    gold: Annotated[str | None, Option(help="Mark what differs from these trees.")] = None,
    model: Annotated[str | None, Option("-m", "--model", help="Show this model's parse.")] = None,
    system: Annotated[
        str | None, Option(help="The oracle's system. By default swap only where arcs cross.")
    ] = None,
    *,
    reading: Reading,
) -> None:
    """Draw trees in the terminal, as SVG, or as an HTML page."""
    from arcloom.cli.stepper import step_through
    from arcloom.convert.drawing.terminal import draw_text
    from arcloom.parser import showing

    data, right = (
        None if path is None else Reader(reading).sentences(path) for path in (input, gold)
    )
    views = showing.views(data or (), right, sentence, model, steps, system)
    if output is not None:
        showing.save(views, output, os.path.basename(os.path.normpath(input)), steps)
        return
    colour = sys.stdout.isatty() and not os.environ.get("NO_COLOR")
    for view in views:
        if not steps:
            print(draw_text(view.sentence, view.gold, colour), end="")
        elif not step_through(showing.frames(view, colour)):
            break
