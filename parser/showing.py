"""What `arcloom show` shows: chosen sentences, with their gold trees, parses and derivations."""

import itertools
import os
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from arcloom.convert.drawing.canvas import stacked, to_svg
from arcloom.convert.drawing.page import figure, page, picture_of
from arcloom.convert.drawing.steps import Step
from arcloom.convert.drawing.terminal import draw_step
from arcloom.convert.errors import DataError, UsageError
from arcloom.convert.files.output import open_output
from arcloom.convert.sentence import Sentence
from arcloom.convert.structure.trees import non_projective
from arcloom.parser.scoring.pairing import aligned

# Each step lists the whole stack and buffer, so that a derivation takes quadratic room.
LONGEST_STEPPED = 500


class View(NamedTuple):
    """A sentence to draw."""

    sentence: Sentence
    title: str
    gold: Sentence | None = None
    steps: list[Step] | None = None


def views(
    sentences: Iterable[Sentence],
    gold: Iterable[Sentence] | None,
    wanted: str | None,
    model: str | None,
    steps: bool,
    system: str | None,
) -> Iterator[View]:
    """The sentences, or the one with the id or number `wanted`; with a `model`, its parses."""
    engine = None
    if model is not None:
        from arcloom.parser.model import load_model
        from arcloom.parser.running.engine import Engine

        engine = Engine(load_model(model))
    pairs = zip(itertools.repeat(None), sentences) if gold is None else aligned(gold, sentences)
    for number, (right, sentence) in _chosen(enumerate(pairs, 1), wanted):
        if engine is None and not sentence.has_heads:
            raise sentence.error("there is no tree to show: parse it, or add -m MODEL", False)
        if steps and len(sentence) > LONGEST_STEPPED:
            raise sentence.error(f"--steps takes up to {LONGEST_STEPPED} words", False)
        view = View(sentence, sentence.id or f"Sentence {number}", right)
        if engine is None:
            yield view._replace(steps=_oracle_steps(sentence, system)) if steps else view
        elif steps:
            from arcloom.parser.running.explaining import model_steps

            derivation = model_steps(engine, sentence)
            arcs = sorted((step.arc[1], step.arc[0], step.label) for step in derivation if step.arc)
            parsed = sentence.with_arcs((arc[1] for arc in arcs), (arc[2] for arc in arcs))
            yield view._replace(sentence=parsed, steps=derivation)
        else:
            yield view._replace(sentence=engine.parse([sentence])[0])


_Numbered = tuple[int, tuple[Sentence | None, Sentence]]


def _chosen(numbered: Iterable[_Numbered], wanted: str | None) -> Iterable[_Numbered]:
    """An id counts before a number."""
    if wanted is None:
        return numbered
    by_number, number = [], 0
    for number, pair in numbered:
        if pair[1].id == wanted:
            return [(number, pair)]
        by_number += [(number, pair)] * (str(number) == wanted)
    if not by_number:
        raise DataError(f"none of the {number} sentences has the id {wanted!r}", skippable=False)
    return by_number


def _oracle_steps(sentence: Sentence, system: str | None) -> list[Step]:
    from arcloom.parser.oracles.tracing import trace_oracle

    return trace_oracle(
        sentence, system or ("swap" if non_projective(sentence.heads) else "arc-standard")
    )


def frames(view: View, colour: bool) -> list[str]:
    """A derivation as terminal screens."""
    steps = view.steps or []
    return [draw_step(view.sentence, steps, at, view.gold, colour) for at in range(len(steps))]


def save(shown: Iterable[View], output: str, title: str, steps: bool) -> None:
    """Write SVG or HTML, by the name's suffix."""
    suffix = os.path.splitext(output)[1].lower()
    if suffix not in (".svg", ".html", ".htm") or (steps and suffix == ".svg"):
        raise UsageError(f"name the output .html{'' if steps else ' or .svg'}")
    with open_output(output) as stream:
        if suffix == ".svg":
            stream.write(to_svg(stacked([picture_of(v.sentence, v.gold) for v in shown])).encode())
        else:
            stream.writelines(part.encode() for part in page(title, (figure(*v) for v in shown)))
