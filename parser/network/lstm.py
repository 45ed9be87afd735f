"""One bidirectional LSTM layer over a batch of sentences, longest first, without padding."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from arcloom.parser.arrays import Floats, Ints, Shorts, workspace
from arcloom.parser.compiling import kernel, routine
from arcloom.parser.network.matrices import TILE_ROWS, Matrix, multiply, pack

STATE_UNIT = 16384.0
GATES = 4
DIRECTIONS = ("forward", "backward")
_HALF, _UNIT = np.float32(0.5), np.float32(STATE_UNIT)
# The 7/6 Padé approximant of tanh is within 0.0001 of it, and reaches 1 at _SATURATED.
_P0, _P1, _P2, _Q1, _Q2, _Q3 = map(np.float32, (135135, 17325, 378, 62370, 3150, 28))
_SATURATED = np.float32(4.97)


class Direction(NamedTuple):
    """The weights of one direction, with the gates in torch's order: input, forget, cell, out."""

    incoming: Matrix
    recurrent: Matrix
    bias: Floats


def load_direction(weights: dict[str, NDArray[Any]], name: str, input_unit: float) -> Direction:
    """Prepare the weights whose names start with `name`."""
    return Direction(
        pack(weights[f"{name}.incoming"], 1 / input_unit),
        pack(weights[f"{name}.recurrent"], 1 / STATE_UNIT),
        weights[f"{name}.bias"].astype(np.float32),
    )


def run_layer(directions: list[Direction], inputs: Shorts, starts: Ints, outputs: Shorts) -> None:
    """Write both directions' states for each word, side by side."""
    words, rows = int(starts[-1]), len(starts) + TILE_ROWS
    for backward, direction in enumerate(directions):
        size, width = len(direction.bias) // GATES, len(direction.incoming.scales)
        incoming = workspace.array("incoming", (words + TILE_ROWS, width), np.float32)
        recurrent = workspace.array("recurrent", (rows, width), np.float32)
        states = workspace.array("states", (rows, size + size % 2), np.int16)
        memory = workspace.array("memory", (rows, size), np.float32)
        states.fill(0)
        memory.fill(0)
        multiply(inputs, words, direction.incoming, incoming)
        _recur(direction, bool(backward), starts, incoming, recurrent, states, memory, outputs)


@routine
def _tanh(x: Any) -> Any:
    x = min(max(x, -_SATURATED), _SATURATED)
    y = x * x
    return x * (_P0 + y * (_P1 + y * (_P2 + y))) / (_P0 + y * (_Q1 + y * (_Q2 + y * _Q3)))


@routine
def _sigmoid(x: Any) -> Any:
    return _HALF + _HALF * _tanh(_HALF * x)


@routine
def _update(gates: Floats, memory: Floats, state: Shorts) -> None:
    size = len(memory)
    admit, keep, new, show = gates, gates[size:], gates[2 * size :], gates[3 * size :]
    for unit in range(size):
        value = _sigmoid(keep[unit]) * memory[unit] + _sigmoid(admit[unit]) * _tanh(new[unit])
        memory[unit] = value
        state[unit] = np.int32(_sigmoid(show[unit]) * _tanh(value) * _UNIT)


@kernel
def _recur(
    direction: Direction,
    backward: bool,
    starts: Ints,
    incoming: Floats,
    recurrent: Floats,
    states: Shorts,
    memory: Floats,
    outputs: Shorts,
) -> None:
    active, size, bias = len(starts) - 1, memory.shape[1], direction.bias
    for step in range(starts[1]):
        while starts[active] - starts[active - 1] <= step:
            active -= 1
        multiply(states, active, direction.recurrent, recurrent)
        for sentence in range(active):
            word = starts[sentence + 1] - 1 - step if backward else starts[sentence] + step
            gates, from_word, state = recurrent[sentence], incoming[word], states[sentence]
            for gate in range(len(bias)):
                gates[gate] += from_word[gate] + bias[gate]
            _update(gates, memory[sentence], state)
            output = outputs[word][backward * size :]
            for unit in range(size):
                output[unit] = state[unit]
