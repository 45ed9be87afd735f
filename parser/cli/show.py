"""`arcloom show`"""

import os
import sys
from typing import Annotated

from typer import Argument, Option

from arcloom.convert.core.errors import UsageError
from arcloom.convert.formats.format import Kind
from arcloom.convert.formats.output_format import output_format
from arcloom.convert.io.inputs import title_of
from arcloom.convert.reader.options import Reading
from arcloom.parser.cli import options


@options.reads()
def run(
    input: Annotated[
        str | None,
        Argument(metavar="INPUT", help="A file or a folder. By default, standard input."),
    ] = None,
    output: Annotated[
        str | None,
        Option("-o", "--output", metavar="FILE", help="Write .html, .svg or .tex instead."),
    ] = None,
    sentence: Annotated[
        str | None,
        Option(metavar="WHICH", help="Only these ids, numbers or ranges, as in 1,4,10-20."),
    ] = None,
    steps: Annotated[bool, Option("--steps", help="Step through the derivation.")] = False,
    gold: Annotated[
        str | None, Option(metavar="FILE", help="Mark what differs from these trees.")
    ] = None,
    model: Annotated[
        str | None, Option("-m", "--model", metavar="MODEL", help="Show this model's parse.")
    ] = None,
    system: Annotated[
        str | None,
        Option(
            metavar="NAME",
            help="The oracle's system. By default arc-standard, or swap if arcs cross.",
        ),
    ] = None,
    lexicon: options.Lexicon = None,
    *,
    reading: Reading,
) -> None:
    """Draw trees in the terminal, or as HTML, SVG or LaTeX."""
    from arcloom.convert.drawing.terminal import draw_text
    from arcloom.parser.cli import views as showing
    from arcloom.parser.cli.step_viewer import step_through

    options.refuse(not steps, "without --steps", system=system)
    options.refuse(model, "with -m, since a model has its own", system=system)
    format = output_format(None, output)
    if output and (format.kind is not Kind.PICTURES or (steps and format.name != "html")):
        raise UsageError(f"name the output .html{'' if steps else ', .svg or .tex'}")
    names = options.or_standard_input([input] if input else None)
    views = showing.views(
        names[0],
        reading,
        gold=gold,
        wanted=sentence,
        model=model,
        steps=steps,
        system=system,
        lexicon=lexicon,
    )
    if output is not None:
        from arcloom.convert.drawing.files import save

        save(views, output, format.name, title_of(names))
        return
    colour = sys.stdout.isatty() and not os.environ.get("NO_COLOR")
    for view in views:
        if not steps:
            print(draw_text(view.sentence, view.gold, colour), end="")
        elif not step_through(showing.frames(view, colour)):
            break
