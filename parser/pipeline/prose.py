"""Plain text on its way through a model: passages in, numbered sentences out."""

from collections.abc import Iterable, Iterator
from functools import partial
from typing import NamedTuple

from arcloom.convert.core.errors import UsageError
from arcloom.convert.core.metadata import newdoc
from arcloom.convert.formats.format import Text
from arcloom.convert.io.passages import PASSAGE, Passage, passages
from arcloom.parser.arrays.blocks import taken
from arcloom.parser.arrays.composer import BETWEEN, compose, joined
from arcloom.parser.arrays.scanner import Scanned, scan
from arcloom.parser.compiler.arrays import Ints
from arcloom.parser.engine.engine import Engine
from arcloom.parser.tokenizer.segmenter import Segmenter

NO_TOKENISER = (
    "this model has no tokeniser, so it cannot read plain text: give it tokenised or tagged text, "
    "or train it again with the task tokens"
)
# Comments take memory, but hardly any time.
_HEADING_WEIGHS_LESS = 16
_NEWDOC = newdoc()


class Prose(NamedTuple):
    """Passages to parse together. With `is_followed`, another document may come after theirs.
    If they `are_documents`, each is taken to be in one language."""

    passages: list[Passage]
    by_lines: bool
    is_followed: bool = False
    are_documents: bool = False


def segmenter_of(engine: Engine) -> Segmenter:
    """It is a wrong call if the model has none."""
    if engine.segmenter is None:
        raise UsageError(NO_TOKENISER)
    return engine.segmenter


def starts_in(segmenter: Segmenter, by_lines: bool, text: str) -> tuple[list[int], int]:
    """Where a text's sentences start; and where its last token does, or 0 if it has but one."""
    segments = segmenter.segment(text, by_lines)
    begins = segments.original(segments.begins)
    return begins[segments.starts[:-1]].tolist(), int(begins[-1]) if len(begins) > 1 else 0


def passages_in(
    engine: Engine, text: str, by_lines: bool, heading: str = _NEWDOC
) -> Iterable[Passage]:
    """A text in passages of the size that suits a model."""
    segmenter = segmenter_of(engine)
    if len(text) <= (size := PASSAGE // engine.chunk_divisor):
        return [Passage(text, 0, True, True, heading)] if text.strip() else []
    starts = partial(starts_in, segmenter, by_lines)
    return passages([text], by_lines, starts, size, heading)


def passages_of_text(engine: Engine, text: Text) -> Iterator[Passage]:
    """A reader's text in passages, each with its share of the tags."""
    marks = text.marks
    for passage in passages_in(engine, text.text, False, text.heading):
        if text.language or text.is_part:
            stop = passage.offset + len(passage.text)
            own = tuple(mark for mark in marks if mark[0] < stop or passage.is_last)
            marks = tuple(mark for mark in marks if mark[0] >= stop)
            opens = passage.opens_paragraph and (passage.offset > 0 or not text.is_part)
            passage = passage._replace(language=text.language, marks=own, opens_paragraph=opens)
        yield passage


def gathered(
    engine: Engine,
    found: Iterable[Passage],
    by_lines: bool,
    is_followed: bool,
    held: list[Passage] | None = None,
) -> Iterator[Prose]:
    """The passages of many documents, as many at a time as make up one long passage. The next
    batch waits in `held`, from where the caller may take it."""
    batch, size, most = [] if held is None else held, 0, PASSAGE // engine.chunk_divisor
    for passage in found:
        own = len(passage.text) + len(BETWEEN) + len(passage.heading) // _HEADING_WEIGHS_LESS
        if batch and (size + own > most or not batch[-1].is_last):
            yield Prose(taken(batch), by_lines, is_followed, True)
        size = own + (size if batch else 0)
        batch.append(passage)
    if batch:
        yield Prose(taken(batch), by_lines, is_followed, True)


def segmented(engine: Engine, prose: Prose, with_offsets: bool) -> Scanned:
    """Passages as CoNLL-U without tags."""
    return segmented_by_passage(engine, prose, with_offsets)[0]


def segmented_by_passage(engine: Engine, prose: Prose, with_offsets: bool) -> tuple[Scanned, Ints]:
    """The same, and how many sentences each passage has."""
    text, framing = joined(prose.passages, prose.is_followed, with_offsets, prose.by_lines)
    segments = segmenter_of(engine).segment(text, prose.by_lines)
    scanned = scan(compose(text, segments, framing), True)
    assert scanned is not None
    return scanned, framing.counts(segments.original(segments.begins[segments.starts[:-1]]))
