"""The least time that this machine would need for a word, and each path's share of that limit.

The limit counts a model's multiply-adds at the rate of a product that stays in the first cache, and
the bytes of text and of tabled vectors at the rate of a plain copy through memory.
"""

import timeit
from functools import cache

import numpy as np

from arcloom.parser.models.description import Description
from arcloom.parser.models.file import load_model
from arcloom.parser.network.matrices import TILE_ROWS, multiply, narrowed, pack, padded

_MOVES_A_WORD, _SHORT = 2, 2


@cache
def multiply_adds_a_second() -> float:
    """In 8 bits."""
    rows, inputs, outputs = 4 * TILE_ROWS, 256, 64
    matrix = pack(np.ones((outputs, inputs), np.float32), 1)
    values, results = np.ones((rows, inputs), np.int16), np.zeros((2 * rows, outputs), np.int16)
    given = narrowed(values)
    full, empty = (
        min(timeit.repeat(lambda n=n: multiply(given, n, matrix, results), number=500, repeat=20))
        for n in (rows, 0)
    )
    return 500 * rows * inputs * outputs / (full - empty)


@cache
def bytes_a_second() -> float:
    """Of a copy that no cache holds."""
    source, target = np.ones((2, 1 << 27), np.uint8)
    return len(source) / min(timeit.repeat(lambda: np.copyto(target, source), number=1, repeat=5))


def _multiply_adds(description: Description, tags: bool, segments: bool) -> int:
    """What is computed for every word, and not tabled by its type."""
    shapes, layers = description.shapes(), description.config.layers
    names = [name for name in shapes if name.endswith(("recurrent", "incoming"))]
    names = [n for n in names if ".0." not in n or n.endswith("recurrent")]
    names = [n for n in names if segments or not n.startswith("segmenter")]
    names += ["output"] + ["slots"] * bool(layers) + ["tagger.output"] * bool(layers and tags)
    return sum(int(np.prod(shapes[name])) for name in names)


def seconds_a_word(model: str, layout: str, text_bytes: float) -> float:
    """`text_bytes` is the size of a word's input and output."""
    description = load_model(model).description
    config, is_prose = description.config, layout == "plain text"
    vectors = _MOVES_A_WORD * config.word_slots * padded(config.hidden)
    if layout != "CoNLL-U" and not config.layers:
        vectors += (2 * config.tagger_window + 1) * padded(config.tagger_hidden)
    arithmetic = _multiply_adds(description, is_prose, is_prose) / multiply_adds_a_second()
    return arithmetic + (text_bytes + _SHORT * vectors) / bytes_a_second()
