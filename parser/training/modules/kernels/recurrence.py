"""One direction of an LSTM through time, and its gradient back, without padding."""

from typing import Annotated, NamedTuple

import numpy as np
from numpy.typing import NDArray

from arcloom.parser.compiler import simd
from arcloom.parser.compiler.arrays import Elements, FloatRows, Floats, Ints, aligned, workspace
from arcloom.parser.compiler.kernels import kernel, routine
from arcloom.parser.network.lstm import GATES, sigmoid, tanh, word_at
from arcloom.parser.network.matrices import TILE_ROWS, padded

Panels = Annotated[NDArray[np.float32], Elements(np.float32, 3)]
_ONE = np.float32(1)


class Pass(NamedTuple):
    """What a direction notes for each word. `order` lists the sentences, longest first."""

    starts: Ints
    order: Ints
    backward: bool
    gates: FloatRows
    memories: FloatRows
    earlier_states: FloatRows


class _Step(NamedTuple):
    """Working memory, with a row for each place in the order."""

    inputs: FloatRows
    products: FloatRows
    memory: FloatRows


def run_forward(
    recurrent: FloatRows,
    bias: Floats,
    products: FloatRows,
    starts: Ints,
    backward: bool,
    states: FloatRows,
) -> Pass:
    """Fill in a direction's half of `states`, from its half of the input `products`."""
    count, size = len(products), recurrent.shape[1]
    order = np.argsort(-np.diff(starts), kind="stable").astype(np.int32)
    notes = (np.empty((count, width), np.float32) for width in (GATES * size, size, size))
    lstm_pass = Pass(starts, order, backward, *notes)
    step = _new_step(len(order), size, GATES * size, size)
    _forward(lstm_pass, _in_panels(recurrent.T), bias, products, step, states)
    return lstm_pass


def run_back(
    lstm_pass: Pass, recurrent: FloatRows, of_states: FloatRows, of_gates: FloatRows
) -> None:
    """Fill in a direction's half of the gradient `of_gates`, from that of the states."""
    size = recurrent.shape[1]
    step = _new_step(len(lstm_pass.order), GATES * size, size, size)
    _back(lstm_pass, _in_panels(recurrent), of_states, step, of_gates)


def _new_step(sentences: int, inputs: int, outputs: int, size: int) -> _Step:
    widths = zip(_Step._fields, (inputs, padded(outputs), size), strict=True)
    rows = sentences + TILE_ROWS
    step = _Step(*(workspace.array(f"step {n}", (rows, w), np.float32) for n, w in widths))
    for array in step:
        array.fill(0)
    return step


def _in_panels(weights: FloatRows) -> Panels:
    """`weights[input, output]` as `[panel, input, output of the panel]`."""
    inputs, outputs = weights.shape
    if outputs % simd.SUMS:
        weights = np.pad(weights, ((0, 0), (0, -outputs % simd.SUMS)))
    panels = aligned((weights.shape[1] // simd.SUMS, inputs, simd.SUMS), np.float32)
    panels[:] = weights.reshape(inputs, -1, simd.SUMS).swapaxes(0, 1)
    return panels


@routine
def _multiply(step: _Step, count: int, panels: Panels) -> None:
    """The products of the first `count` inputs, and of the rest of their last tile."""
    inputs, products, width = step.inputs, step.products, step.products.shape[1]
    for panel in range(len(panels)):
        for row in range(0, count, TILE_ROWS):
            a = b = c = d = e = f = simd.zero_lanes()
            for column in range(panels.shape[1]):
                weights = simd.load(panels, (panel * panels.shape[1] + column) * simd.SUMS)
                a = simd.multiply_add_reals(a, inputs[row, column], weights)
                b = simd.multiply_add_reals(b, inputs[row + 1, column], weights)
                c = simd.multiply_add_reals(c, inputs[row + 2, column], weights)
                d = simd.multiply_add_reals(d, inputs[row + 3, column], weights)
                e = simd.multiply_add_reals(e, inputs[row + 4, column], weights)
                f = simd.multiply_add_reals(f, inputs[row + 5, column], weights)
            at = row * width + panel * simd.SUMS
            simd.store(products, at, a)
            simd.store(products, at + width, b)
            simd.store(products, at + 2 * width, c)
            simd.store(products, at + 3 * width, d)
            simd.store(products, at + 4 * width, e)
            simd.store(products, at + 5 * width, f)


@routine
def _active(lstm_pass: Pass, time: int) -> int:
    """How many sentences have a word at some time."""
    count = 0
    for sentence in lstm_pass.order:
        count += lstm_pass.starts[sentence + 1] - lstm_pass.starts[sentence] > time
    return count


@routine
def _longest(lstm_pass: Pass) -> int:
    return int(lstm_pass.starts[lstm_pass.order[0] + 1] - lstm_pass.starts[lstm_pass.order[0]])


@kernel
def _forward(
    lstm_pass: Pass,
    panels: Panels,
    bias: Floats,
    products: FloatRows,
    step: _Step,
    states: FloatRows,
) -> None:
    size = lstm_pass.memories.shape[1]
    for time in range(_longest(lstm_pass)):
        active = _active(lstm_pass, time)
        _multiply(step, active * (time > 0), panels)
        for row in range(active):
            word = word_at(lstm_pass.starts, lstm_pass.order[row], time, lstm_pass.backward)
            gates, from_state = lstm_pass.gates[word], step.products[row]
            from_word = products[word, lstm_pass.backward * GATES * size :]
            for gate in range(len(gates)):
                gates[gate] = from_word[gate] + from_state[gate] + bias[gate]
            admit, keep, new, show = gates, gates[size:], gates[2 * size :], gates[3 * size :]
            for gate in range(2 * size):
                gates[gate] = sigmoid(gates[gate])
            for unit in range(size):
                new[unit] = tanh(new[unit])
            for unit in range(size):
                show[unit] = sigmoid(show[unit])
            memory, kept = step.memory[row], lstm_pass.memories[word]
            for unit in range(size):
                kept[unit] = keep[unit] * memory[unit] + admit[unit] * new[unit]
            for unit in range(size):
                memory[unit] = kept[unit]
            state, earlier = step.inputs[row], lstm_pass.earlier_states[word]
            for unit in range(size):
                earlier[unit] = state[unit]
            output = states[word, lstm_pass.backward * size :]
            for unit in range(size):
                output[unit] = state[unit] = show[unit] * tanh(memory[unit])


@kernel
def _back(
    lstm_pass: Pass, panels: Panels, of_states: FloatRows, step: _Step, of_gates: FloatRows
) -> None:
    size, longest = lstm_pass.memories.shape[1], _longest(lstm_pass)
    for steps in range(longest):
        time = longest - 1 - steps
        active = _active(lstm_pass, time)
        for row in range(active):
            word = word_at(lstm_pass.starts, lstm_pass.order[row], time, lstm_pass.backward)
            before = word_at(
                lstm_pass.starts, lstm_pass.order[row], max(time - 1, 0), lstm_pass.backward
            )
            gates, found, of_memory = lstm_pass.gates[word], step.inputs[row], step.memory[row]
            admit, keep, new, show = gates, gates[size:], gates[2 * size :], gates[3 * size :]
            of_keep, of_new, of_show = found[size:], found[2 * size :], found[3 * size :]
            of_state, from_above = step.products[row], of_states[word, lstm_pass.backward * size :]
            memory, earlier = lstm_pass.memories[word], lstm_pass.memories[before]
            for unit in range(size):
                of_state[unit] += from_above[unit]
            for unit in range(size):
                of_show[unit] = tanh(memory[unit])
            for unit in range(size):
                slope = _ONE - of_show[unit] * of_show[unit]
                of_memory[unit] += of_state[unit] * show[unit] * slope
            for unit in range(size):
                of_show[unit] *= of_state[unit] * show[unit] * (_ONE - show[unit])
            for unit in range(size):
                found[unit] = of_memory[unit] * admit[unit] * new[unit] * (_ONE - admit[unit])
            for unit in range(size):
                of_new[unit] = of_memory[unit] * admit[unit] * (_ONE - new[unit] * new[unit])
            has_earlier = np.float32(time > 0)
            for unit in range(size):
                of_memory[unit] *= keep[unit]
            for unit in range(size):
                of_keep[unit] = of_memory[unit] * (_ONE - keep[unit]) * earlier[unit] * has_earlier
            result = of_gates[word, lstm_pass.backward * GATES * size :]
            for gate in range(len(found)):
                result[gate] = found[gate]
        _multiply(step, active * (time > 0), panels)
