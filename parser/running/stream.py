"""Parsing files into one output, or into one stream of sentences."""

import os
from collections.abc import Iterator
from dataclasses import replace
from functools import partial

from arcloom.convert.files.inputs import Inputs, as_paths
from arcloom.convert.files.output import Target, open_output
from arcloom.convert.reading.reader import Reader
from arcloom.convert.sentence import Sentence
from arcloom.parser.bulk.objects import sentences_in
from arcloom.parser.engine.engine import Engine
from arcloom.parser.engine.prose import Prose, segmented, with_offsets
from arcloom.parser.running.chunks import Cutting, Finishing, Piece, render
from arcloom.parser.running.options import Order
from arcloom.parser.running.pipeline import on_threads


def parse_to_stream(
    engine: Engine,
    reader: Reader,
    inputs: Inputs,
    output: Target,
    order: Order,
    threads: int | None,
) -> int:
    """Parse all inputs into one output, and count the words."""
    jobs = (
        partial(render, engine, piece, order) for piece in _pieces(engine, reader, inputs, order)
    )
    total, finishing = 0, Finishing(order)
    with open_output(output, format=order.to) as stream:
        for text, words, is_prose in on_threads(jobs, threads):
            stream.write(finishing.finished(text, is_prose))
            total += words
    return total


def parsed_files(
    engine: Engine, reader: Reader, inputs: Inputs, order: Order, threads: int | None
) -> Iterator[Sentence]:
    """The parsed sentences of all inputs. Words of plain text know their offsets in their file."""
    engine.check(order.beam, order.tags, order.confidence)
    finishing, with_ranges = Finishing(order), replace(order, offsets=True)

    def parsed(piece: Piece) -> list[Sentence] | bytes:
        if isinstance(piece, list):
            return engine.parse(piece, order.beam, order.tags, order.confidence)
        return bytes(render(engine, piece, with_ranges).text)

    pieces = _pieces(engine, reader, inputs, order, as_objects=True)
    for result in on_threads((partial(parsed, piece) for piece in pieces), threads):
        if isinstance(result, list):
            yield from result
        else:
            yield from with_offsets(
                sentences_in(bytes(finishing.finished(result, True))), order.offsets
            )


def unparsed_files(engine: Engine, reader: Reader, inputs: Inputs) -> Iterator[Sentence]:
    """The sentences of all inputs, with plain text segmented."""
    finishing = Finishing(order := Order())
    for piece in _pieces(engine, reader, inputs, order, as_objects=True):
        if isinstance(piece, Prose):
            text = finishing.finished(segmented(engine, piece, False).text(), is_prose=True)
            yield from sentences_in(bytes(text))
        elif isinstance(piece, list):
            yield from piece


def _pieces(
    engine: Engine, reader: Reader, inputs: Inputs, order: Order, as_objects: bool = False
) -> Iterator[Piece]:
    paths = as_paths(inputs)
    cutting = Cutting(engine, reader, order, len(paths) > 1 or any(map(os.path.isdir, paths)))
    for file in reader.open(paths):
        yield from cutting.pieces(file, as_objects)
