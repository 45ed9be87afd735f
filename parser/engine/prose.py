"""Plain text on its way through a model: passages in, numbered sentences out."""

import itertools
from collections.abc import Iterable, Iterator
from functools import partial
from typing import NamedTuple

from arcloom.convert.errors import UsageError
from arcloom.convert.sentence import Sentence, attributes, without_attributes
from arcloom.convert.text.passages import PASSAGE, Passage, passages
from arcloom.convert.text.tokens import change_misc, surface
from arcloom.parser.bulk.composing import UNNUMBERED, Framing, compose
from arcloom.parser.bulk.scanning import Scanned, scan
from arcloom.parser.engine.engine import Engine
from arcloom.parser.segmenting.segmenter import Segmenter

NO_TOKENISER = (
    "this model has no tokeniser, so it cannot read plain text: give it tokenised or tagged text, "
    "or train it again with the task tokens"
)
_RANGE = "TokenRange"


class Prose(NamedTuple):
    """A passage to parse. With `is_followed`, another document may come after its own."""

    passage: Passage
    by_lines: bool
    is_followed: bool = False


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


def passages_in(engine: Engine, text: str, by_lines: bool) -> Iterator[Passage]:
    """A text in passages of the size that suits a model."""
    starts = partial(starts_in, segmenter_of(engine), by_lines)
    return passages([text], by_lines, starts, PASSAGE // engine.chunks_in_one)


def segmented(engine: Engine, prose: Prose, with_offsets: bool) -> Scanned:
    """A passage as CoNLL-U without tags."""
    text, offset, opens_paragraph, is_last, opens_document = prose.passage
    framing = Framing(
        offset, opens_document, opens_paragraph, prose.is_followed and is_last, with_offsets
    )
    scanned = scan(compose(text, segmenter_of(engine).segment(text, prose.by_lines), framing), True)
    assert scanned is not None
    return scanned


class Numbering:
    """Numbers the sentences of plain text, as its parsed passages come in order."""

    def __init__(self) -> None:
        self._numbers = itertools.count(1)

    def numbered(self, text: bytes) -> bytes:
        """A passage with its `sent_id`s."""
        first, *sentences = text.split(UNNUMBERED)
        start = UNNUMBERED[:-1]
        return first + b"".join([b"%b%d\n%b" % (start, next(self._numbers), s) for s in sentences])


def with_offsets(sentences: Iterable[Sentence], keeps_ranges: bool) -> Iterator[Sentence]:
    """Give the words their token's `TokenRange`; a part of it, if they spell the token out."""
    for sentence in sentences:
        ranges = {first - 1: cells[-1] for first, _, cells in sentence.multiword_tokens()}
        for token in surface(sentence):
            words = sentence.words[token.first : token.stop]
            start, end = map(
                int, attributes(ranges.get(token.first, words[0].misc))[_RANGE].split(":")
            )
            is_spelled_out = (
                len(words) > 1
                and "".join(word.form for word in words) == token.form
                and len(token.form) == end - start
            )
            for word in words:
                word.start, word.end = start, start + len(word.form) if is_spelled_out else end
                start = word.end if is_spelled_out else start
            if not keeps_ranges:
                change_misc(sentence, token, lambda misc: without_attributes(misc, _RANGE))
        yield sentence
