"""The first layers of a BERT-like transformer: from subwords to one vector for each."""

import hashlib
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from arcloom.convert.core.errors import ArcloomError
from arcloom.parser.compiler import simd
from arcloom.parser.compiler.arrays import Doubles, FloatRows, Floats, Ints, starts_of, workspace
from arcloom.parser.compiler.threads import check_stop
from arcloom.parser.encoder import steps
from arcloom.parser.encoder.checkpoint import Architecture, Tensors
from arcloom.parser.encoder.linear import Linear, apply, calibrated, spare_floats
from arcloom.parser.encoder.record import Kept
from arcloom.parser.encoder.steps import Norm
from arcloom.parser.network.matrices import padded

# The linear maps of a layer: to queries, keys and values; from the heads; to the wide vector; back.
MAPS = _INTO_HEADS, _FROM_HEADS, _WIDEN, _NARROW = range(4)
_NAMES = ("attention.self", "attention.output.dense", "intermediate.dense", "output.dense")
_NORMS = ("attention.output.LayerNorm", "output.LayerNorm")
_SAMPLE_SEQUENCES, _SAMPLE_LENGTH, _COMMON_SUBWORDS = 24, 32, 20_000
# The subwords that open each sequence, and those that close it.
Ends = tuple[list[int], list[int]]
MapAt = Callable[[int, FloatRows], Linear]


class _Layer(NamedTuple):
    after_attention: Norm
    after_widening: Norm


class _Attention(NamedTuple):
    heads: int
    ends: FloatRows


class Prefix(NamedTuple):
    """What every sequence attends to besides itself, for each layer. It takes so many `positions`.
    The sequences then lack the subwords that open one."""

    attention: list[_Attention]
    positions: int = 0


class Sublayer(NamedTuple):
    """A layer's heads, or its units: so many `parts`, each with `size` inputs of the map `number`.
    `gain` is that of the normalisation which follows."""

    number: int
    parts: int
    size: int
    gain: Doubles


class Transformer:
    """Threads may share it, once it has its `maps`: those of each of its `depth` layers in turn.
    Of each of its `sublayers`, only the parts that are `kept` are computed; by default all.
    A sequence must have the transformer's own `ends`, which are none if it is so trimmed."""

    def __init__(
        self,
        architecture: Architecture,
        tensors: Tensors,
        depth: int,
        ends: Ends,
        kept: tuple[Kept, ...] = (),
    ) -> None:
        self._architecture, self._tensors, self.depth = architecture, tensors, depth
        self.width = width = architecture.hidden_size
        self._heads = architecture.num_attention_heads
        self._head_size = -(-width // self._heads // simd.REALS) * simd.REALS
        size = architecture.input_size
        positions = tensors.whole("embeddings.position_embeddings.weight", -1, size)
        self._positions = positions[architecture.first_position :]
        if architecture.model_type != "distilbert":
            kinds = tensors.whole("embeddings.token_type_embeddings.weight", -1, size)
            self._positions = self._positions + kinds[0]
        self._norm = self._read_norm("embeddings.LayerNorm", size)
        # The map from narrow embeddings to the layers comes before those of the layers.
        self._projections = int(size != width)
        self._layers = [
            _Layer(*(self._read_norm(f"encoder.layer.{layer}.{name}", width) for name in _NORMS))
            for layer in range(depth)
        ]
        self.sublayers = [
            sublayer for number in range(depth) for sublayer in self._sublayers(number)
        ]
        self.kept = kept
        self.ends: Ends = ([], []) if kept else ends
        self._attention = [_Attention(self._heads, np.zeros((0, 0), np.float32))] * depth
        if kept:
            self._positions = self._positions[len(ends[0]) :]
            self._attention = [
                self._kept_heads(kept_heads, sum(map(len, ends))) for kept_heads in kept[::2]
            ]
        self.maps: list[Linear] = []

    @property
    def longest(self) -> int:
        """How many subwords a sequence may have."""
        return len(self._positions)

    def vectors(self, subwords: Ints, starts: Ints, prefix: Prefix | None = None) -> FloatRows:
        """The mean of the upper half of the layers, for sequences. Valid until the next call."""
        return self._run(subwords, starts, lambda number, _: self.maps[number], prefix)

    def prefix(self, subwords: Ints) -> Prefix:
        """The keys and values of a text that is to come before other sequences. They are computed
        once, and so do not depend on those."""
        (opening, closing), found = self.ends, list[_Attention]()
        sequence = np.array([*opening, *subwords.tolist(), *closing], np.int32)
        count = len(sequence) - len(closing)

        def keep(rows: FloatRows, attention: _Attention) -> None:
            width = attention.heads * self._head_size
            added = rows[:count, width : 3 * width]
            ends = np.concatenate([attention.ends, added]) if len(attention.ends) else added.copy()
            found.append(attention._replace(ends=ends))

        self._run(sequence, starts_of([len(sequence)]), lambda n, _: self.maps[n], None, keep)
        return Prefix(found, count)

    def watched(
        self, subwords: Ints, starts: Ints, watch: Callable[[int, FloatRows], None]
    ) -> None:
        """Read some sequences, and show each map's number and inputs to `watch`."""

        def shown(number: int, inputs: FloatRows) -> Linear:
            watch(number, inputs)
            return self.maps[number]

        self._run(subwords, starts, shown)

    def calibrate(self) -> None:
        """Make the `maps`, to suit sequences of random subwords between the `ends`.

        The large dimensions are the same whatever the text, so the maps serve all languages.
        """
        common = min(self._architecture.vocab_size, _COMMON_SUBWORDS)
        length = min(_SAMPLE_LENGTH, self.longest)
        opening, closing = self.ends
        inner = length - len(opening) - len(closing)
        subwords = [
            subword
            for sequence in range(_SAMPLE_SEQUENCES)
            for subword in (*opening, *_random_subwords(sequence, inner, common), *closing)
        ]

        def made(number: int, inputs: FloatRows) -> Linear:
            self.maps.append(calibrated(*self._trimmed_map(number), inputs))
            return self.maps[-1]

        self._run(np.array(subwords, np.int32), starts_of([length] * _SAMPLE_SEQUENCES), made)

    def _run(
        self,
        subwords: Ints,
        starts: Ints,
        map_at: MapAt,
        prefix: Prefix | None = None,
        keep: Callable[[FloatRows, _Attention], None] | None = None,
    ) -> FloatRows:
        count, (attention, positions) = len(subwords), prefix or Prefix(self._attention)

        def mapped(number: int, inputs: FloatRows, name: str) -> FloatRows:
            return apply(map_at(number, inputs[:count]), inputs, count, name)

        states = self._embedded(subwords, starts, positions)
        if self._projections:
            projected = mapped(0, states, "added")
            states = spare_floats("encoder states", count, padded(self.width))
            states[:, self.width :] = 0
            states[:count, : self.width] = projected[:count, : self.width]
        total = workspace.array("encoder total", (count, self.width), np.float32)
        total.fill(0)
        for number, layer in enumerate(self._layers):
            check_stop()
            first = self._projections + number * len(MAPS)
            rows = mapped(first + _INTO_HEADS, states, "wide")
            if keep:
                keep(rows, attention[number])
            mixed = self._attended(rows, starts, *attention[number])
            added = mapped(first + _FROM_HEADS, mixed, "added")
            steps.add_and_normalise(layer.after_attention, states, added, count)
            wide = mapped(first + _WIDEN, states, "wide")
            steps.activate(wide, count, wide.shape[1] - simd.REALS)
            steps.add_and_normalise(
                layer.after_widening, states, mapped(first + _NARROW, wide, "added"), count
            )
            if number >= self.depth // 2:
                steps.accumulate(states, count, total)
        total /= self.depth - self.depth // 2
        return total

    def _embedded(self, subwords: Ints, starts: Ints, first_position: int) -> FloatRows:
        count, size = len(subwords), self._architecture.input_size
        states, added = (
            spare_floats(name, count, padded(size)) for name in ("encoder states", "added")
        )
        states[:, size:] = added[:, size:] = 0
        states[:count, :size] = self._tensors.subwords(subwords, self._architecture)
        places = np.arange(count) - np.repeat(starts[:-1], np.diff(starts))
        added[:count, :size] = self._positions[first_position + places]
        steps.add_and_normalise(self._norm, states, added, count)
        return states

    def _attended(self, rows: FloatRows, starts: Ints, heads: int, ends: FloatRows) -> FloatRows:
        count, width = int(starts[-1]), heads * self._head_size
        room = padded(int(np.diff(starts).max()) + len(ends)) + simd.REALS
        keys = workspace.array("keys", (self._head_size, room), np.float32)
        scores = workspace.array("attention", (steps.QUERIES_TOGETHER, room), np.float32)
        mixed = spare_floats("mixed", count, padded(width))
        # What lies beyond the data is computed with, and stale bytes might be slow numbers.
        keys[:] = rows[count:] = mixed[:, width:] = 0
        steps.attend(rows, starts, ends, heads, keys, scores, mixed)
        return mixed

    def _sublayers(self, number: int) -> tuple[Sublayer, Sublayer]:
        first, units = self._projections + number * len(MAPS), self._architecture.intermediate_size
        gains = [norm.gain[: self.width].astype(float) for norm in self._layers[number]]
        heads = Sublayer(first + _FROM_HEADS, self._heads, self._head_size, gains[0])
        return heads, Sublayer(first + _NARROW, units, 1, gains[1])

    def _kept_heads(self, kept: Kept, ends: int) -> _Attention:
        is_kept, _, fixed = kept.arrays(self._heads)
        heads = int(is_kept.sum())
        if not heads or len(fixed) != ends * 2 * heads * self._head_size:
            raise ArcloomError("the model is damaged: what it keeps of the encoder does not fit it")
        return _Attention(heads, fixed.reshape(ends, 2 * heads * self._head_size))

    def _read_norm(self, name: str, size: int) -> Norm:
        gain, bias = (
            np.pad(self._tensors.whole(f"{name}.{part}", size), (0, padded(size) - size))
            for part in ("weight", "bias")
        )
        return Norm(gain, bias, size, self._architecture.layer_norm_eps)

    def _trimmed_map(self, number: int) -> tuple[FloatRows, Floats]:
        """The first map of a sublayer loses outputs, and the second one inputs."""
        weights, bias = self.read_map(number)
        if not self.kept or number < self._projections:
            return weights, bias
        place, is_second = divmod(number - self._projections, 2)
        is_kept, shift, _ = self.kept[place].arrays(self.sublayers[place].parts)
        is_kept = is_kept.repeat(self.sublayers[place].size)
        if is_second:
            return np.ascontiguousarray(weights[:, is_kept]), bias + shift
        is_kept = np.resize(is_kept, len(bias))  # for queries, keys and values alike
        return weights[is_kept], bias[is_kept]

    def read_map(self, number: int) -> tuple[FloatRows, Floats]:
        """The weights and the bias, with each head padded, and the queries scaled."""
        if number < self._projections:
            whole, size = self._tensors.whole, self._architecture.input_size
            weights = whole("embeddings_project.weight", self.width, size).copy()
            return weights, whole("embeddings_project.bias", self.width).copy()
        layer, kind = divmod(number - self._projections, len(MAPS))
        name, wide = f"encoder.layer.{layer}.{_NAMES[kind]}", self._architecture.intermediate_size
        shape = (wide if kind == _WIDEN else self.width, wide if kind == _NARROW else self.width)

        def read(prefix: str, factor: float = 1) -> Iterator[NDArray[np.float32]]:
            yield self._tensors.whole(f"{prefix}.weight", *shape) * np.float32(factor)
            yield self._tensors.whole(f"{prefix}.bias", shape[0]) * np.float32(factor)

        if kind == _INTO_HEADS:
            factors = {"query": 1 / np.sqrt(self.width // self._heads), "key": 1, "value": 1}
            parts = zip(
                *(read(f"{name}.{part}", factor) for part, factor in factors.items()), strict=True
            )
            weights, bias = (np.concatenate(list(map(self._by_heads, part))) for part in parts)
            return weights, bias
        weights, bias = read(name)
        return (self._by_heads(weights.T).T.copy() if kind == _FROM_HEADS else weights), bias

    def _by_heads(self, rows: NDArray[Any]) -> NDArray[Any]:
        result = np.zeros((self._heads, self._head_size, *rows.shape[1:]), np.float32)
        result[:, : len(rows) // self._heads] = rows.reshape(self._heads, -1, *rows.shape[1:])
        return result.reshape(-1, *rows.shape[1:])


def _random_subwords(sequence: int, count: int, common: int) -> Iterator[int]:
    """Low numbers are the commoner subwords, and come more often. No library's generator is used,
    since its numbers might change."""
    for place in range(count):
        digest = hashlib.sha256(f"{sequence} {place}".encode()).digest()
        yield (digest[0] * 256 + digest[1]) ** 2 * (common - 1) // 2**32 + 1
