"""Parsing files into one output, or into one stream of sentences."""

import os
from collections.abc import Iterator
from dataclasses import replace
from functools import partial

from arcloom.convert.files.inputs import Inputs, as_paths
from arcloom.convert.files.output import Target
from arcloom.convert.reading.reader import Reader
from arcloom.convert.sentence import Sentence
from arcloom.convert.text.offsets import with_offsets
from arcloom.parser.bulk.numbering import Numbering
from arcloom.parser.bulk.objects import sentences_in
from arcloom.parser.engine.engine import Engine
from arcloom.parser.engine.prose import Prose, segmented
from arcloom.parser.running.chunks import Chunk, Chunker, Rendered, render
from arcloom.parser.running.finishing import finishing
from arcloom.parser.running.options import Options
from arcloom.parser.running.pipeline import on_threads


def parse_to_stream(
    engine: Engine,
    reader: Reader,
    inputs: Inputs,
    output: Target,
    options: Options,
    threads: int | None,
) -> int:
    """Parse all inputs into one output, and count the words."""

    def parsed(number: int, chunk: Chunk) -> tuple[int, Rendered]:
        return number, render(engine, chunk, options)

    total, jobs = 0, (partial(parsed, *own) for own in _chunks(engine, reader, inputs, options))
    with finishing(output, options) as write:
        for number, (text, words, is_prose) in on_threads(jobs, threads):
            write(text, is_prose, number == 0)
            total += words
    return total


def parsed_chunks(
    engine: Engine, reader: Reader, inputs: Inputs, threads: int | None
) -> Iterator[tuple[str | None, bytes]]:
    """The parses of all inputs as CoNLL-U. A file's first chunk comes with the file's name."""
    options, numbering, paths = Options(), Numbering(), as_paths(inputs)
    chunker = Chunker(engine, reader, options, len(paths) > 1 or any(map(os.path.isdir, paths)))

    def parsed(name: str | None, chunk: Chunk) -> tuple[str | None, Rendered]:
        return name, render(engine, chunk, options)

    jobs = (
        partial(parsed, None if number else file.name or os.path.basename(file.source.name), chunk)
        for file in reader.open(paths)
        for number, chunk in enumerate(chunker.chunks(file))
    )
    for name, (text, _, is_prose) in on_threads(jobs, threads):
        yield name, numbering.numbered(text) if is_prose else bytes(text)


def parsed_files(
    engine: Engine, reader: Reader, inputs: Inputs, options: Options, threads: int | None
) -> Iterator[Sentence]:
    """The parsed sentences of all inputs. Words of plain text know their offsets in their file."""
    engine.check(options.beam, options.tags, options.confidence)
    numbering, with_ranges = Numbering(), replace(options, offsets=True)

    def parsed(chunk: Chunk) -> list[Sentence] | bytes:
        if isinstance(chunk, list):
            return engine.parse(
                chunk, options.beam, options.tags, options.confidence, options.keep_arcs
            )
        return bytes(render(engine, chunk, with_ranges).text)

    chunks = _chunks(engine, reader, inputs, options, as_objects=True)
    for result in on_threads((partial(parsed, chunk) for _, chunk in chunks), threads):
        if isinstance(result, list):
            yield from result
        else:
            yield from with_offsets(sentences_in(numbering.numbered(result)), options.offsets)


def unparsed_files(engine: Engine, reader: Reader, inputs: Inputs) -> Iterator[Sentence]:
    """The sentences of all inputs, with plain text segmented."""
    numbering = Numbering()
    for _, chunk in _chunks(engine, reader, inputs, Options(), as_objects=True):
        if isinstance(chunk, Prose):
            yield from sentences_in(numbering.numbered(segmented(engine, chunk, False).text()))
        elif isinstance(chunk, list):
            yield from chunk


def _chunks(
    engine: Engine, reader: Reader, inputs: Inputs, options: Options, as_objects: bool = False
) -> Iterator[tuple[int, Chunk]]:
    """Each with its number in its file."""
    paths = as_paths(inputs)
    chunker = Chunker(engine, reader, options, len(paths) > 1 or any(map(os.path.isdir, paths)))
    for file in reader.open(paths):
        yield from enumerate(chunker.chunks(file, as_objects))
