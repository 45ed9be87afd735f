"""One bidirectional LSTM layer over a batch of sentences, longest first, without padding."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from arcloom.parser.compiled import simd
from arcloom.parser.compiled.arrays import Floats, Ints, Shorts, workspace
from arcloom.parser.compiled.compiling import kernel, routine
from arcloom.parser.network.matrices import (
    REACH,
    Matrix,
    Rows,
    as_input,
    multiply,
    pack,
    spare_rows,
)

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


class _Step(NamedTuple):
    """Working memory, with a row for each sentence."""

    words: Rows
    states: Rows
    from_word: Shorts
    from_state: Shorts
    memory: Floats
    gates: Floats


def load_direction(weights: dict[str, NDArray[Any]], name: str, input_unit: float) -> Direction:
    """Prepare the weights whose names start with `name`."""
    return Direction(
        pack(weights[f"{name}.incoming"], _GATE_UNIT / input_unit),
        pack(weights[f"{name}.recurrent"], _GATE_UNIT),
        weights[f"{name}.bias"].astype(np.float32),
    )


def run_layer(directions: list[Direction], inputs: Rows, starts: Ints, outputs: Shorts) -> None:
    """Add both directions' states for each word, side by side, to `outputs`."""
    count, size = len(starts) - 1, len(directions[0].bias) // GATES
    words, states = (
        spare_rows("words", count, inputs.values.shape[1]),
        spare_rows("states", count, size),
    )
    shape = (2, len(words.scales), len(directions[0].incoming.scales))
    from_word, from_state = workspace.array("products", shape, np.int16)
    memory = workspace.array("memory", (count, size), np.float32)
    step = _Step(words, states, from_word, from_state, memory, np.empty(GATES * size, np.float32))
    states.scales.fill(1 / REACH)
    for backward, direction in enumerate(directions):
        from_state.fill(0)
        memory.fill(0)
        _recur(direction, bool(backward), inputs, starts, step, outputs)


@routine
def _tanh(x: Any) -> Any:
    x = min(max(x, -_SATURATED), _SATURATED)
    y = x * x
    return x * (_P0 + y * (_P1 + y)) / (_P0 + y * (_Q1 + y * _Q2))


@routine
def _sigmoid(x: Any) -> Any:
    return _HALF + _HALF * _tanh(_HALF * x)


@routine
def _update(bias: Floats, step: _Step, sentence: int, output: Shorts) -> None:
    """The LSTM's equations, in short loops that the compiler vectorises."""
    gates, memory, state = step.gates, step.memory[sentence], step.states.values[sentence]
    from_word, from_state, size = step.from_word[sentence], step.from_state[sentence], len(memory)
    for gate in range(len(bias)):
        total = np.int32(from_word[gate] + from_state[gate])
        gates[gate] = np.float32(total) * _PER_GATE_UNIT + bias[gate]
    admit, keep, new, show = gates, gates[size:], gates[2 * size :], gates[3 * size :]
    for unit in range(size):
        memory[unit] = _sigmoid(keep[unit]) * memory[unit] + _sigmoid(admit[unit]) * _tanh(
            new[unit]
        )
    for unit in range(size):
        show[unit] = _sigmoid(show[unit]) * _tanh(memory[unit])
    for unit in range(size):
        state[unit] = as_input(show[unit] * _REACH)
    for unit in range(size):
        output[unit] += np.int32(show[unit] * _STATE_UNIT)


@routine
def _word_at(starts: Ints, sentence: int, time: int, backward: bool) -> int:
    return int(starts[sentence + 1] - 1 - time if backward else starts[sentence] + time)


@kernel
def _recur(
    direction: Direction, backward: bool, inputs: Rows, starts: Ints, step: _Step, outputs: Shorts
) -> None:
    active, size, width = len(starts) - 1, step.memory.shape[1], inputs.values.shape[1]
    for time in range(starts[1]):
        while starts[active] - starts[active - 1] <= time:
            active -= 1
        for sentence in range(active):
            word = _word_at(starts, sentence, time, backward)
            step.words.scales[sentence] = inputs.scales[word]
            for at in range(0, width, simd.BYTES_PER_MASK):
                simd.copy_block(
                    step.words.values, sentence * width + at, inputs.values, word * width + at
                )
        multiply(step.words, active, direction.incoming, step.from_word)
        if time:
            multiply(step.states, active, direction.recurrent, step.from_state)
        for sentence in range(active):
            output = outputs[_word_at(starts, sentence, time, backward)]
            _update(direction.bias, step, sentence, output[backward * size :])
