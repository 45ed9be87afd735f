"""Where words stand in their text."""

from collections.abc import Iterable, Iterator

from arcloom.convert.core.notation import surface
from arcloom.convert.core.sentence import Sentence, attributes, without_attributes
from arcloom.convert.core.surface import change_misc

_RANGE = "TokenRange"


def offsets_of(sentence: Sentence) -> list[tuple[int, int]]:
    """Each word's start and end, or nothing if some are unknown. A word has its token's
    `TokenRange`; a part of it, if the words spell the token out."""
    words = sentence.words
    spans = [(w.start, w.end) for w in words if w.start is not None and w.end is not None]
    if len(spans) == len(words):
        return spans
    spans, ranges = [], {first - 1: cells[-1] for first, _, cells in sentence.multiword_tokens()}
    if _RANGE not in ranges.get(0, words[0].misc):
        return []
    for token in surface(sentence):
        parts = words[token.first : token.stop]
        try:
            start, end = map(
                int, attributes(ranges.get(token.first, parts[0].misc))[_RANGE].split(":")
            )
        except (KeyError, ValueError):
            return []
        is_whole = len(parts) > 1 and len(token.form) == end - start
        if is_whole and "".join(word.form for word in parts) == token.form:
            for word in parts:
                spans.append((start, start := start + len(word.form)))
        else:
            spans += [(start, end)] * len(parts)
    return spans


def with_offsets(sentences: Iterable[Sentence], keeps_ranges: bool) -> Iterator[Sentence]:
    """Turn each `TokenRange` into the `start` and `end` of words."""
    for sentence in sentences:
        for word, span in zip(sentence.words, offsets_of(sentence), strict=True):
            word.start, word.end = span
        for token in () if keeps_ranges else surface(sentence):
            change_misc(sentence, token, lambda misc: without_attributes(misc, _RANGE))
        yield sentence
