"""Parsing files into one output."""

import os
from functools import partial

from arcloom.convert.files.inputs import Inputs, as_paths
from arcloom.convert.files.output import Target, open_output
from arcloom.convert.reading.reader import Reader
from arcloom.parser.running.engine import Engine
from arcloom.parser.running.order import Order
from arcloom.parser.running.pieces import Cutting, Finishing, render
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
    paths = as_paths(inputs)
    cutting = Cutting(engine, reader, order, len(paths) > 1 or any(map(os.path.isdir, paths)))
    jobs = (
        partial(render, engine, piece, order)
        for file in reader.open(paths)
        for piece in cutting.pieces(file)
    )
    total, finishing = 0, Finishing(order)
    with open_output(output, format=order.to) as stream:
        for text, words, is_prose in on_threads(jobs, threads):
            stream.write(finishing.finished(text, is_prose))
            total += words
    return total
