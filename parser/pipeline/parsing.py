"""The job that a thread or a worker does with a chunk: segment, tag, parse and enhance it."""

import itertools
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any

from arcloom.convert.core.metadata import comment_value
from arcloom.convert.core.notation import to_conllu
from arcloom.convert.core.offsets import with_offsets
from arcloom.convert.core.sentence import Sentence
from arcloom.convert.core.xml_tags import place_marks
from arcloom.parser.arrays.composer import compose, joined
from arcloom.parser.arrays.objects import sentences_in
from arcloom.parser.arrays.scanner import Scanned, scan
from arcloom.parser.arrays.splicer import splice
from arcloom.parser.compiler.threads import check_stop
from arcloom.parser.decoding.confidence import hundredths
from arcloom.parser.engine.engine import Engine
from arcloom.parser.features.tokens import Tokens, tokens_of
from arcloom.parser.pipeline import suitability
from arcloom.parser.pipeline.chunks import Part, Prose
from arcloom.parser.pipeline.options import Options
from arcloom.parser.pipeline.router import Router

_UNNUMBERED = b"# sent_id = \n"


@dataclass
class Parsed:
    """A chunk's result: CoNLL-U, or the objects that it came as. `opens` is the chunk's.

    The sentences of plain text are yet to be numbered, and `counts` tells how many each passage
    has. `languages` counts the sentences of each. `warnings` has messages by their kind.
    """

    content: bytes | memoryview | list[Sentence]
    words: int
    counts: list[int] | None = None
    opens: str | None = None
    languages: dict[str, int] = field(default_factory=dict)
    warnings: dict[str, str] = field(default_factory=dict)


def parse_chunk(
    router: Router, options: Options, parses: bool, parts: list[Part], opens: str | None
) -> Parsed:
    """Unless it `parses`, it only finds the words of plain text."""
    results = [_Job(router, options, parses, part).result() for part in parts]
    whole = results[0] if len(results) == 1 else _in_old_order(parts, results)
    whole.opens = opens
    return whole


class _Job:
    """That for the part of a chunk in one language."""

    def __init__(self, router: Router, options: Options, parses: bool, part: Part) -> None:
        engine = router.engine(part.language)
        self._engine: Engine = (engine or router.main).with_lexicon(options.lexicon)
        self._options, self._part, self._parses = options, part, parses and engine is not None
        self._checks_language, self._warnings = not router.identifies, dict[str, str]()

    def result(self) -> Parsed:
        check_stop()
        content = self._part.content
        if isinstance(content, Prose):
            parsed = self._prose(content)
            count = sum(parsed.counts or ())
        elif isinstance(content, Scanned):
            parsed = Parsed(self._scanned(content), len(content.forms))
            count = len(content.tokens.starts) - 1
        else:
            parsed, count = Parsed(self._objects(content), sum(map(len, content))), len(content)
        parsed.words *= self._parses
        parsed.languages, parsed.warnings = {self._part.language: count}, self._warnings
        return parsed

    def _prose(self, prose: Prose) -> Parsed:
        has_marks = any(passage.marks for passage in prose.passages)
        with_ranges = self._options.offsets or has_marks
        text, framing = joined(prose.passages, prose.is_followed, with_ranges, prose.by_lines)
        segments = self._engine.segment(text, prose.by_lines)
        scanned = scan(compose(text, segments, framing), True)
        assert scanned is not None
        counts = framing.counts(segments.original(segments.begins[segments.starts[:-1]])).tolist()
        result = self._scanned(scanned)
        if has_marks:
            sentences = list(with_offsets(sentences_in(bytes(result)), self._options.offsets))
            for passage, some in zip(prose.passages, _runs(sentences, counts), strict=True):
                place_marks(some, passage.marks)
            result = as_bytes(sentences)
        if self._part.is_marked:
            comment = f"\n# lang = {self._part.language}\n".encode()
            result = (b"\n" + result).replace(b"\n" + _UNNUMBERED, comment + _UNNUMBERED)[1:]
        return Parsed(result, len(scanned.forms), counts)

    def _scanned(self, scanned: Scanned) -> bytes | memoryview:
        if not self._parses:
            return scanned.text()
        engine, options, tags = self._engine, self._options, self._inspected(scanned.tokens)
        tokens, arcs, odds = engine.annotate(scanned.tokens, options.beam, tags, options.confidence)
        shares = None if odds is None else hundredths(odds)
        text = splice(scanned, tokens, arcs and arcs[:2], engine.labels, shares).data
        return as_bytes(self._enhanced(sentences_in(bytes(text)))) if options.enhanced else text

    def _objects(self, sentences: list[Sentence]) -> list[Sentence]:
        options = self._options
        if self._parses:
            tokens = tokens_of(sentences)
            settings = options.beam, self._inspected(tokens), options.confidence, options.keep_arcs
            sentences = self._engine.parse(sentences, *settings, tokens)
            sentences = self._enhanced(sentences) if options.enhanced else sentences
        else:
            sentences = [sentence.copy() for sentence in sentences]
        for sentence in sentences if self._part.is_marked else ():
            if not comment_value(sentence, "lang"):
                sentence.comments.append(f"# lang = {self._part.language}")
        return sentences

    def _inspected(self, tokens: Tokens) -> str:
        """Note what does not suit the model, and give the way to treat these words' tags."""
        if self._checks_language:
            self._warnings |= suitability.language_warnings(tokens, self._engine)
        if isinstance(self._part.content, Prose):
            return self._options.tags
        tags, warnings = suitability.way_with_tags(tokens, self._engine, self._options.tags)
        self._warnings |= warnings
        return tags

    def _enhanced(self, sentences: Iterable[Sentence]) -> list[Sentence]:
        from arcloom.parser.pipeline.enhancer import enhanced

        return [enhanced(sentence, self._engine.language) for sentence in sentences]


def as_bytes(sentences: list[Sentence]) -> bytes:
    """Their CoNLL-U."""
    return "".join(map(to_conllu, sentences)).encode("utf-8", "surrogatepass")


def _runs(items: list[Any], counts: list[int]) -> list[list[Any]]:
    bounds = itertools.accumulate(counts, initial=0)
    return [items[first:stop] for first, stop in itertools.pairwise(bounds)]


def _in_old_order(parts: list[Part], results: list[Parsed]) -> Parsed:
    """Join the results of a chunk's parts."""
    whole, placed = Parsed(b"", sum(result.words for result in results)), dict[int, Any]()
    for part, result in zip(parts, results, strict=True):
        whole.languages |= result.languages
        whole.warnings |= result.warnings
        items: list[Any] = (
            result.content
            if isinstance(result.content, list)
            else _runs(bytes(result.content).split(b"\n\n"), result.counts or [])
        )
        placed.update(zip(part.places or (), items, strict=True))
    items = [placed[place] for place in range(len(placed))]
    if results[0].counts is None:
        whole.content = items
    else:
        whole.content = b"".join(block + b"\n\n" for blocks in items for block in blocks)
        whole.counts = list(map(len, items))
    return whole
