"""Parsing files into one output, or into one stream of sentences."""

import itertools
import os
from collections import deque
from collections.abc import Callable, Iterator
from concurrent.futures import Future
from dataclasses import replace
from functools import partial

from arcloom.convert.core.offsets import with_offsets
from arcloom.convert.core.sentence import Sentence
from arcloom.convert.io import guard
from arcloom.convert.io.inputs import Inputs, as_paths, has_several_files
from arcloom.convert.io.output import Target
from arcloom.convert.reader.reader import Reader
from arcloom.parser.arrays.objects import sentences_in
from arcloom.parser.arrays.sentence_ids import Numbering
from arcloom.parser.engine.engine import Engine
from arcloom.parser.pipeline.chunks import Chunker
from arcloom.parser.pipeline.options import Options
from arcloom.parser.pipeline.prose import Prose
from arcloom.parser.pipeline.rendering import Chunk, Rendered, by_passage, render
from arcloom.parser.pipeline.sinks import finishing
from arcloom.parser.pipeline.threads import on_threads


def parse_to_stream(
    engine: Engine,
    reader: Reader,
    inputs: Inputs,
    output: Target,
    options: Options,
    threads: int | None,
) -> int:
    """Parse all inputs into one output, and count the words."""
    paths, total = as_paths(inputs), 0
    guard.plan_output(output or "-")
    chunker, running = (
        _chunker(engine, reader, paths, options),
        deque[Future[tuple[bool, Rendered]]](),
    )

    def parsed(opens_file: bool, chunk: Chunk) -> tuple[bool, Rendered]:
        return opens_file, render(engine, chunk, options, chunker.watch)

    def write(opens_file: bool, rendered: Rendered) -> None:
        nonlocal total
        finished.write(rendered.text, rendered.is_prose, opens_file)
        total += rendered.words

    def jobs() -> Iterator[Callable[[], tuple[bool, Rendered]]]:
        for file in reader.open(paths):
            are_first = itertools.chain([True], itertools.repeat(False))
            file.source.pipe.on_pause = partial(catch_up, are_first)
            yield from (partial(parsed, next(are_first), chunk) for chunk in chunker.chunks(file))

    def catch_up(are_first: Iterator[bool]) -> None:
        """The writer of a pipe may be waiting for its answer."""
        while running:
            write(*running.popleft().result())
        for chunk in chunker.held():
            write(*parsed(next(are_first), chunk))
        finished.flush()

    with finishing(output, options) as finished:
        for result in on_threads(jobs(), threads, running):
            write(*result)
    return total


def parsed_chunks(
    engine: Engine, reader: Reader, inputs: Inputs, threads: int | None
) -> Iterator[tuple[str | None, bytes]]:
    """The parses of all inputs as CoNLL-U. A file's first chunk comes with the file's name."""
    options, numbering, paths = Options(), Numbering(), as_paths(inputs)
    chunker = _chunker(engine, reader, paths, options)

    def parsed(name: str | None, chunk: Chunk) -> tuple[str | None, Rendered]:
        return name, render(engine, chunk, options, chunker.watch)

    jobs = (
        partial(parsed, None if number else file.name or os.path.basename(file.source.name), chunk)
        for file in reader.open(paths)
        for number, chunk in enumerate(chunker.chunks(file))
    )
    for name, (text, _, is_prose) in on_threads(jobs, threads):
        yield name, numbering.numbered(text) if is_prose else bytes(text)
    engine.report()


def parsed_files(
    engine: Engine, reader: Reader, inputs: Inputs, options: Options, threads: int | None
) -> Iterator[Sentence]:
    """The parsed sentences of all inputs. Words of plain text know their offsets in their file."""
    engine.check(options.beam, options.tags, options.confidence)
    numbering, with_ranges, paths = Numbering(), replace(options, offsets=True), as_paths(inputs)
    chunker = _chunker(engine, reader, paths, options)

    def parsed(chunk: Chunk) -> list[Sentence] | bytes:
        if isinstance(chunk, list):
            return engine.parse(
                chunk, options.beam, options.tags, options.confidence, options.keep_arcs
            )
        return bytes(render(engine, chunk, with_ranges, chunker.watch).text)

    chunks = (own for file in reader.open(paths) for own in chunker.chunks(file, as_objects=True))
    for result in on_threads((partial(parsed, chunk) for chunk in chunks), threads):
        if isinstance(result, list):
            yield from result
        else:
            yield from with_offsets(sentences_in(numbering.numbered(result)), options.offsets)
    engine.report()


def unparsed_files(engine: Engine, reader: Reader, inputs: Inputs) -> Iterator[Sentence]:
    """The sentences of all inputs, with plain text segmented."""
    numbering, paths = Numbering(), as_paths(inputs)
    chunker = _chunker(engine, reader, paths, Options())
    for chunk in (
        own for file in reader.open(paths) for own in chunker.chunks(file, as_objects=True)
    ):
        if isinstance(chunk, Prose):
            texts, _ = by_passage(engine, chunk, Options(), parses=False)
            yield from sentences_in(numbering.numbered(b"".join(texts)))
        elif isinstance(chunk, list):
            yield from chunk


def _chunker(engine: Engine, reader: Reader, paths: list[str], options: Options) -> Chunker:
    return Chunker(engine, reader, options, has_several_files(paths))
