"""Turning a chunk into its output."""

import itertools
from collections import defaultdict
from collections.abc import Callable
from typing import NamedTuple

from arcloom.convert.core.metadata import comment_value
from arcloom.convert.core.notation import to_conllu
from arcloom.convert.core.offsets import with_offsets
from arcloom.convert.core.sentence import Sentence
from arcloom.convert.core.xml_tags import place_marks
from arcloom.convert.io.passages import Passage, paragraphs_of
from arcloom.parser.arrays.objects import sentences_in
from arcloom.parser.arrays.scanner import Scanned
from arcloom.parser.arrays.splicer import splice
from arcloom.parser.decoding.confidence import hundredths
from arcloom.parser.engine.engine import Engine
from arcloom.parser.features.tokens import Tokens, tokens_of
from arcloom.parser.pipeline.options import Options
from arcloom.parser.pipeline.prose import Prose, segmented, segmented_by_passage
from arcloom.parser.pipeline.router import Polyglot

Chunk = Scanned | Prose | list[Sentence]
# Is shown the words that are about to be parsed.
Watch = Callable[[Tokens], None] | None
_UNNUMBERED = b"# sent_id = \n"


class Rendered(NamedTuple):
    """A chunk's output and its number of words. That of prose is CoNLL-U that has yet to be
    numbered and put into the ordered format."""

    text: bytes | memoryview
    words: int
    is_prose: bool


def render(engine: Engine, chunk: Chunk, options: Options, watch: Watch = None) -> Rendered:
    """Parse a chunk."""
    if isinstance(chunk, list):
        if watch:
            watch(tokens_of(chunk))
        parsed = engine.parse(
            chunk, options.beam, options.tags, options.confidence, options.keep_arcs
        )
        parsed = _enhanced(engine, parsed) if options.enhanced else parsed
        if options.format.needs_heads and isinstance(engine, Polyglot):
            parsed = [sentence for sentence in parsed if sentence.has_heads]
        return Rendered(
            "".join(map(options.writer(), parsed)).encode(), sum(map(len, chunk)), False
        )
    if not isinstance(chunk, Prose):
        return Rendered(annotated(engine, chunk, options, watch), len(chunk.forms), False)
    if isinstance(engine, Polyglot) or any(passage.marks for passage in chunk.passages):
        texts, words = by_passage(engine, chunk, options, watch)
        return Rendered(b"".join(texts), words, True)
    scanned = segmented(engine, chunk, options.offsets)
    return Rendered(annotated(engine, scanned, options, watch), len(scanned.forms), True)


def by_passage(
    engine: Engine, prose: Prose, options: Options, watch: Watch = None, parses: bool = True
) -> tuple[list[bytes], int]:
    """The CoNLL-U of each passage, and the number of words that were parsed. Unless it `parses`,
    it only finds the words."""
    if isinstance(engine, Polyglot):
        return _by_language(engine, prose, options, parses)
    has_marks = any(passage.marks for passage in prose.passages)
    scanned, counts = segmented_by_passage(engine, prose, options.offsets or has_marks)
    text = annotated(engine, scanned, options, watch) if parses else scanned.text()
    blocks = (block + b"\n\n" for block in bytes(text).split(b"\n\n"))
    texts = [b"".join(itertools.islice(blocks, count)) for count in counts.tolist()]
    for place, passage in enumerate(prose.passages if has_marks else ()):
        sentences = list(with_offsets(sentences_in(texts[place]), options.offsets))
        place_marks(sentences, passage.marks)
        texts[place] = _as_bytes(sentences)
    return texts, len(scanned.forms) * parses


def _by_language(
    polyglot: Polyglot, prose: Prose, options: Options, parses: bool
) -> tuple[list[bytes], int]:
    """All that is in one language is parsed together."""
    parts, language = defaultdict[str, list[tuple[int, int, Passage]]](list), ""
    for place, passage in enumerate(prose.passages):
        units = [passage] if prose.are_documents else paragraphs_of(passage, prose.by_lines)
        # One row says nothing of the next. A heading is likely to be in the language around it.
        language = "" if prose.are_documents and _opens_document(passage) else language
        for number, unit in enumerate(units):
            language = polyglot.language_of(unit.text, unit.language, language)
            parts[language].append((place, number, unit))
    found, total = [], 0
    for language, own in parts.items():
        engine, some = polyglot.engine_for(language), prose._replace(passages=[p for *_, p in own])
        texts, words = by_passage(
            engine or polyglot.fallback, some, options, parses=parses and bool(engine)
        )
        polyglot.engine_for(language, sum(text.count(b"\n\n") for text in texts))
        comment, total = b"\n# lang = " + language.encode() + b"\n", total + words
        for (place, number, _), text in zip(own, texts, strict=True):
            marked = (b"\n" + text).replace(b"\n" + _UNNUMBERED, comment + _UNNUMBERED)
            found.append((place, number, marked[1:]))
    joined = [list[bytes]() for _ in prose.passages]
    for place, _, text in sorted(found):
        joined[place].append(text)
    return list(map(b"".join, joined)), total


def _opens_document(passage: Passage) -> bool:
    return "# newdoc" in passage.heading or not (passage.marks or passage.offset)


def _as_bytes(sentences: list[Sentence]) -> bytes:
    return "".join(map(to_conllu, sentences)).encode("utf-8", "surrogatepass")


def _enhanced(engine: Engine, sentences: list[Sentence]) -> list[Sentence]:
    from arcloom.parser.pipeline.enhancer import enhanced

    language = engine.model.description.lemma_language or engine.writing.code
    if isinstance(engine, Polyglot):
        codes = (engine.language_of("", comment_value(own, "lang")) for own in sentences)
        return [enhanced(s, c) if s.has_heads else s for s, c in zip(sentences, codes, strict=True)]
    return [enhanced(own, language) for own in sentences]


def annotated(
    engine: Engine, scanned: Scanned, options: Options, watch: Watch
) -> bytes | memoryview:
    """Scanned CoNLL-U with its parses."""
    if watch:
        watch(scanned.tokens)
    tokens, arcs, odds = engine.annotate(
        scanned.tokens, options.beam, options.tags, options.confidence
    )
    shares = None if odds is None else hundredths(odds)
    text = splice(scanned, tokens, arcs and arcs[:2], engine.labels, shares).data
    return (
        _as_bytes(_enhanced(engine, list(sentences_in(bytes(text))))) if options.enhanced else text
    )
