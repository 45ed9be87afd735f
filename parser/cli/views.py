"""What `arcloom show` shows: chosen sentences, with their gold trees, parses and derivations."""

from __future__ import annotations

import itertools
import re
from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING

from arcloom.convert.core.errors import DataError, UsageError
from arcloom.convert.core.metadata import comment_value
from arcloom.convert.core.sentence import Sentence
from arcloom.convert.drawing.browser import View
from arcloom.convert.drawing.files import view_of
from arcloom.convert.drawing.terminal import draw_step
from arcloom.convert.reader.files import IF_ALONE, File
from arcloom.convert.reader.options import TEXT_OPTIONS, Reading
from arcloom.convert.reader.reader import Reader
from arcloom.convert.trees.heads import non_projective
from arcloom.parser.evaluation.pairs import overlaid
from arcloom.parser.languages.facts import language_code

if TYPE_CHECKING:
    from arcloom.parser.engine.engine import Engine
    from arcloom.parser.pipeline.router import Router

# Each step lists the whole stack and buffer, so that a derivation takes quadratic room.
LONGEST_STEPPED = 500
_WITHOUT_TREES = ("tokens", "tagged")
_RANGE = re.compile(r"([0-9]*)-([0-9]*)")
_Numbered = tuple[int, tuple[Sentence | None, Sentence]]


class _Source:
    """Reads the input. Of what is to be parsed it only finds the words, since few may be shown."""

    def __init__(self, model: str | None, lexicon: str | None) -> None:
        self._model, self._lexicon = model, lexicon
        self._router: Router | None = None

    def sentences(self, input: str, reading: Reading) -> Iterator[Sentence]:
        is_named = self._model is not None
        reader = Reader(reading, check_heads=not is_named, takes_text=is_named or IF_ALONE)
        for file in reader.open(input):
            parses = is_named or file.record.is_text or file.format in _WITHOUT_TREES
            if self._lexicon and not parses:
                raise UsageError("--lexicon would have no effect without -m")
            yield from self._words(reader, file) if parses else reader.of(file)

    def _words(self, reader: Reader, file: File) -> Iterator[Sentence]:
        from arcloom.parser.pipeline import sinks
        from arcloom.parser.pipeline.options import Options
        from arcloom.parser.pipeline.pipeline import Pipeline
        from arcloom.parser.pipeline.router import Router

        self._router = self._router or Router.load(self._model)
        options = Options(lexicon=self._lexicon, threads=1)
        pipeline = Pipeline(self._router, options, parses=False, marks_all=True)
        return sinks.sentences(pipeline, pipeline.sources.files(reader, [file], True))

    def engine(self, sentence: Sentence) -> Engine | None:
        """The one that is to parse a sentence, if any."""
        language = comment_value(sentence, "lang")
        if self._router is None or (self._model is None and (sentence.has_heads or not language)):
            return None
        engine = self._router.engine(language_code(language))
        return engine and engine.with_lexicon(self._lexicon)


def views(
    input: str,
    reading: Reading,
    *,
    gold: str | None,
    wanted: str | None,
    model: str | None,
    steps: bool,
    system: str | None,
    lexicon: str | None = None,
) -> Iterator[View]:
    """The sentences, or the `wanted` ones. Plain text is parsed, and with a `model` all is."""
    source = _Source(model, lexicon)
    sentences = source.sentences(input, reading)
    pairs: Iterable[tuple[Sentence | None, Sentence]] = zip(itertools.repeat(None), sentences)
    if gold is not None:
        for_gold = Reading(**reading.keywords("format", *TEXT_OPTIONS))
        pairs = overlaid(Reader(for_gold).sentences(gold), sentences)
    for number, (right, sentence) in _chosen(enumerate(pairs, 1), wanted):
        engine = source.engine(sentence)
        if not (engine.has_tree if engine else _has_arcs(sentence, steps)):
            raise sentence.error("there is no tree to show: parse it, or add -m auto", False)
        if steps and len(sentence) > LONGEST_STEPPED:
            raise sentence.error(f"--steps takes up to {LONGEST_STEPPED} words", False)
        view = view_of(number, sentence, right)
        if engine:
            yield _parsed(view, engine, steps)
        else:
            yield _with_oracle(view, system) if steps else view


def _has_arcs(sentence: Sentence, needs_all: bool) -> bool:
    return (all if needs_all else any)(word.head is not None for word in sentence)


def _parsed(view: View, engine: Engine, steps: bool) -> View:
    parsed = engine.parse([view.sentence], confidence=bool(engine.model.description.calibration))[0]
    if not steps:
        return view._replace(sentence=parsed)
    from arcloom.parser.engine.model_steps import model_steps

    derivation = model_steps(engine, view.sentence)
    arcs = sorted((step.arc[1], step.arc[0], step.label) for step in derivation if step.arc)
    built = parsed.with_arcs((arc[1] for arc in arcs), (arc[2] for arc in arcs))
    return view._replace(sentence=built, steps=derivation, system=engine.model.config.system)


def _chosen(numbered: Iterable[_Numbered], wanted: str | None) -> Iterable[_Numbered]:
    """`wanted` is an id, or else ids, numbers and ranges between commas. An id counts first."""
    if wanted is None:
        return numbered
    names = [name.strip() for name in wanted.split(",")]
    by_id: dict[str, list[_Numbered]] = {}
    by_number: dict[str, list[_Numbered]] = {}
    number = 0
    for number, pair in numbered:
        ids = {sentence.id for sentence in pair if sentence}
        if wanted in ids:
            return [(number, pair)]
        for name in names:
            if name in ids or _covers(name, number):
                (by_id if name in ids else by_number).setdefault(name, []).append((number, pair))
    for name in names:
        if name not in by_id and name not in by_number:
            cause = f"none of the {number} sentences has the id or a number in {name!r}"
            raise DataError(cause, skippable=False)
    return sorted({n: p for name in names for n, p in by_id.get(name) or by_number[name]}.items())


def _covers(name: str, number: int) -> bool:
    ends = _RANGE.fullmatch(name)
    return int(ends[1] or 1) <= number <= int(ends[2] or number) if ends else name == str(number)


def _with_oracle(view: View, system: str | None) -> View:
    from arcloom.parser.oracles.trace import trace_oracle

    system = system or ("swap" if non_projective(view.sentence.heads) else "arc-standard")
    return view._replace(steps=trace_oracle(view.sentence, system), system=system)


def frames(view: View, colour: bool) -> list[str]:
    """A derivation as terminal screens."""
    steps = view.steps or []
    return [
        draw_step(view.sentence, steps, at, view.gold, colour, view.system)
        for at in range(len(steps))
    ]
