"""One bidirectional LSTM layer over a batch of sentences, longest first, without padding."""

from typing import Any, NamedTuple

import numpy as np

from arcloom.parser.compiler import simd
from arcloom.parser.compiler.arrays import (
    CACHE_LINE,
    FloatRows,
    Floats,
    Ints,
    Shapes,
    ShortRows,
    Shorts,
    Weights,
    workspace,
)
from arcloom.parser.compiler.kernels import kernel, routine
from arcloom.parser.network.matrices import (
    REACH,
    TILE_ROWS,
    Matrix,
    Rows,
    as_input,
    multiply,
    multiply_rows,
    narrowed,
    pack,
    spare_rows,
)
from arcloom.parser.network.quantization import exact

# The states of all layers, at most eight, are summed in 16 bits.
STATE_UNIT = 4000.0
GATES = 4
DIRECTIONS = ("forward", "backward")
_GATE_UNIT = 512.0
_HALF, _PER_GATE_UNIT, _STATE_UNIT, _REACH = map(
    np.float32, (0.5, 1 / _GATE_UNIT, STATE_UNIT, REACH)
)
# The 5/4 Padé approximant of tanh is within 0.0014 of it, and reaches 1 just past _SATURATED.
_P0, _P1, _Q1, _Q2, _SATURATED = map(np.float32, (945, 105, 420, 15, 3.64))


class Direction(NamedTuple):
    """The weights of one direction, with the gates in torch's order: input, forget, cell, out."""

    incoming: Matrix
    recurrent: Matrix
    bias: Floats


class Step(NamedTuple):
    """Working memory, with a row for each sentence."""

    states: Rows
    from_state: ShortRows
    memory: FloatRows
    gates: Floats


def bottleneck_of(prefix: str, layer: int) -> str:
    """The name of the matrix that narrows the states, as they are after a layer."""
    return f"{prefix}lstm.{layer}.outgoing"


def load_direction(weights: Weights, name: str, input_unit: float, is_finest: bool) -> Direction:
    """Prepare the weights whose names start with `name`."""
    return Direction(
        pack(exact(weights, f"{name}.incoming"), _GATE_UNIT / input_unit, is_finest),
        pack(exact(weights, f"{name}.recurrent"), _GATE_UNIT, is_finest),
        weights[f"{name}.bias"].astype(np.float32),
    )


def input_products(directions: list[Direction], inputs: ShortRows, name: str) -> list[ShortRows]:
    """What each input adds to the gates of each direction. Valid until `name` is used again."""
    shape = (len(directions), len(inputs) + TILE_ROWS, len(directions[0].incoming.scales))
    rows, products = narrowed(inputs), list(workspace.array(name, shape, np.int16))
    for direction, product in zip(directions, products, strict=True):
        multiply(rows, len(inputs), direction.incoming, product)
    return products


def new_step(direction: Direction, count: int) -> Step:
    """Room for so many sentences, in any layer. Valid until the thread asks again."""
    size = len(direction.bias) // GATES
    return Step(
        spare_rows("states", count, size),
        workspace.array(
            "from state", (count + TILE_ROWS, len(direction.incoming.scales)), np.int16
        ),
        workspace.array("memory", (count, size), np.float32),
        workspace.array("gates", (GATES * size,), np.float32),
    )


def run_layer(
    directions: list[Direction],
    products: list[ShortRows],
    row_of: Ints,
    starts: Ints,
    step: Step,
    outputs: ShortRows,
) -> None:
    """Add both directions' states for each word, side by side, to `outputs`.

    Word `i` has the row `row_of[i]` of the `input_products`.
    """
    for backward, direction in enumerate(directions):
        _recur(direction, bool(backward), products[backward], row_of, starts, step, outputs)


@routine
def tanh(x: Any) -> Any:
    """An approximation that the compiler vectorises."""
    x = min(max(x, -_SATURATED), _SATURATED)
    y = x * x
    return x * (_P0 + y * (_P1 + y)) / (_P0 + y * (_Q1 + y * _Q2))


@routine
def sigmoid(x: Any) -> Any:
    """The logistic function, by way of `tanh`."""
    return _HALF + _HALF * tanh(_HALF * x)


@routine
def _update(bias: Floats, from_word: Shorts, step: Step, sentence: int, output: Shorts) -> None:
    """The LSTM's equations, in short loops that the compiler vectorises."""
    gates, memory, state = step.gates, step.memory[sentence], step.states.values[sentence]
    from_state, size = step.from_state[sentence], len(memory)
    for gate in range(len(bias)):
        total = np.int32(from_word[gate] + from_state[gate])
        gates[gate] = np.float32(total) * _PER_GATE_UNIT + bias[gate]
    admit, keep, new, show = gates, gates[size:], gates[2 * size :], gates[3 * size :]
    for unit in range(size):
        memory[unit] = sigmoid(keep[unit]) * memory[unit] + sigmoid(admit[unit]) * tanh(new[unit])
    for unit in range(size):
        show[unit] = sigmoid(show[unit]) * tanh(memory[unit])
    for unit in range(size):
        state[unit] = as_input(show[unit] * _REACH)
    for unit in range(size):
        output[unit] += np.int32(show[unit] * _STATE_UNIT)


@routine
def word_at(starts: Ints, sentence: int, time: int, backward: bool) -> int:
    """The word of a sentence that a direction reads at some time."""
    return int(starts[sentence + 1] - 1 - time if backward else starts[sentence] + time)


@kernel
def _recur(
    direction: Direction,
    backward: bool,
    products: ShortRows,
    row_of: Ints,
    starts: Ints,
    step: Step,
    outputs: ShortRows,
) -> None:
    active, size, width = len(starts) - 1, step.memory.shape[1], products.shape[1]
    for sentence in range(active):
        step.states.scales[sentence] = 1 / REACH
        for unit in range(size):
            step.memory[sentence, unit] = 0
        for gate in range(width):
            step.from_state[sentence, gate] = 0
    for time in range(starts[1]):
        while starts[active] - starts[active - 1] <= time:
            active -= 1
        if time:
            multiply_rows(step.states, active, direction.recurrent, step.from_state, time % 2 == 0)
        for sentence in range(active):
            coming = row_of[word_at(starts, min(sentence + 1, active - 1), time, backward)]
            for at in range(0, width, CACHE_LINE // products.itemsize):
                simd.prefetch(products, coming * width + at)
            word = word_at(starts, sentence, time, backward)
            _update(
                direction.bias,
                products[row_of[word]],
                step,
                sentence,
                outputs[word, backward * size :],
            )


def shapes(prefix: str, width: int, size: int, layers: int, bottleneck: int = 0) -> Shapes:
    """The tensors of a stack of BiLSTMs."""
    found: Shapes = {}
    for layer in range(layers):
        for direction in DIRECTIONS:
            name = f"{prefix}lstm.{layer}.{direction}"
            found[f"{name}.incoming"] = (GATES * size, width)
            found[f"{name}.recurrent"] = (GATES * size, size)
            found[f"{name}.bias"] = (GATES * size,)
        if bottleneck:
            found[bottleneck_of(prefix, layer)] = (bottleneck, 2 * size)
        width = bottleneck or 2 * size
    return found
