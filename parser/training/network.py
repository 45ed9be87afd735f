"""The network in torch. `arcloom.parser.network` computes the same at parse time."""

from typing import Any

import numpy as np
import torch
from numpy.typing import NDArray
from torch import Tensor, nn
from torch.nn import functional

from arcloom.parser.compiled.arrays import Floats, Ints
from arcloom.parser.features.spelling import FEATURES, LETTERS, LEXICAL
from arcloom.parser.model import Description
from arcloom.parser.network.lstm import DIRECTIONS
from arcloom.parser.training.batches import Batch

_ARC_WIDTH = 128


def _parameter(shape: tuple[int, ...], deviation: float) -> nn.Parameter:
    return nn.Parameter(torch.randn(shape) * deviation)


def _deviation(feature: str) -> float:
    """Tags, values and shapes start out large, and words near zero.

    The network then learns grammar before it learns words: three points of LAS on Latin.
    """
    return 0.02 if LETTERS.index(feature[0]) in (*LEXICAL, FEATURES) else 0.35


class Network(nn.Module):
    """Embeddings, an optional BiLSTM, one vector a word and slot, and the scorer.

    `vectors` are fixed word vectors for the last features of the vocabulary. Only their
    projection is learned, so that words unseen in training profit too.
    """

    vectors: Tensor | None

    def __init__(self, description: Description, vectors: Floats | None = None) -> None:
        super().__init__()
        self.config = config = description.config
        shapes = description.shapes()
        fixed = None if vectors is None else torch.from_numpy(vectors)
        self.register_buffer("vectors", fixed, persistent=False)
        count, width = (0, 1) if vectors is None else vectors.shape
        learned = description.features[: len(description.features) - count]
        deviations = torch.tensor([_deviation(feature) for feature in learned])
        self.embeddings = nn.Parameter(
            torch.randn(len(learned), config.embedding) * deviations[:, None]
        )
        self.vector_projection = _parameter((width, config.embedding), 0.2 * width**-0.5)
        self.lstms = nn.ModuleList(
            nn.LSTM(2 * config.lstm if layer else config.embedding, config.lstm)
            for layer in range(config.layers)
            for _ in DIRECTIONS
        )
        for lstm in self.lstms:
            _initialise(dict(lstm.named_parameters()))
        slots, hidden, width = shapes["slots"]
        self.slots = _parameter(shapes["slots"], (slots * width) ** -0.5)
        self.edges = _parameter(shapes["edges"], 0.05)
        self.marks = _parameter(shapes["marks"], 0.02)
        self.output = _parameter(shapes["output"], hidden**-0.5)
        self.output_bias = _parameter(shapes["output_bias"], 0.0)
        if config.head_loss:
            self.arc_ends = nn.Linear(width, 2 * _ARC_WIDTH)
            self.arc_root = _parameter((_ARC_WIDTH,), 0.1)
            self.arc_form = _parameter((_ARC_WIDTH, _ARC_WIDTH), 0.0)

    def tensor(self, array: NDArray[Any]) -> Tensor:
        """An array on the network's device."""
        return torch.from_numpy(array).to(self.slots.device)

    def encode(self, batch: Batch) -> Tensor:
        """A vector for each word: `[words, width]`."""
        features, offsets = self.tensor(batch.features), self.tensor(batch.offsets)
        if self.vectors is None:
            words = functional.embedding_bag(features, self.embeddings, offsets, mode="sum")
        else:
            used, features = features.unique(return_inverse=True)
            learned = used < len(self.embeddings)
            fixed = self.vectors[used[~learned] - len(self.embeddings)] @ self.vector_projection
            rows = torch.cat([self.embeddings[used[learned]], fixed.float()])
            words = functional.embedding_bag(features, rows, offsets.long(), mode="sum")
        words = self._drop(words)
        return self._recur(words, batch.trees.starts) if self.lstms else words

    def table(self, words: Tensor) -> Tensor:
        """The slot vectors of the edges and the words: `[(EDGES + words) * slots, hidden]`."""
        projected = functional.linear(words, self.slots.flatten(0, 1))
        edges = self.edges.flatten(1).to(projected.dtype)
        return torch.cat([edges, projected]).view(-1, self.config.hidden)

    def score(self, table: Tensor, rows: Ints) -> Tensor:
        """The scores of all moves and labels for states given by their rows."""
        indices, word_slots = self.tensor(rows), self.config.word_slots
        hidden = self.marks[0] + _sum_rows(table, indices[:, :word_slots])
        if rows.shape[1] > word_slots:
            hidden = hidden + _sum_rows(self.marks, indices[:, word_slots:])
        return functional.linear(self._drop(hidden.relu()), self.output, self.output_bias).float()

    def score_heads(self, words: Tensor, starts: Ints) -> Tensor:
        """Biaffine scores of each word's possible heads: `[words, 1 + longest sentence]`.

        They only help to train the encoder, and are not saved.
        """
        grid, present = (self.tensor(array) for array in _grid(starts))
        ends = self._drop(functional.leaky_relu(self.arc_ends(words), 0.1))
        dependents, heads = ends[grid].chunk(2, dim=2)
        heads = torch.cat([self.arc_root.to(heads.dtype).expand(len(heads), 1, -1), heads], dim=1)
        scores = (dependents @ self.arc_form @ heads.mT).float()
        possible = functional.pad(present, (1, 0), value=True)
        return scores.masked_fill(~possible[:, None], -torch.inf)[present]

    def scorer_weights(self) -> dict[str, NDArray[Any]]:
        """The weights that score a state from a table."""
        names = ("marks", "output", "output_bias")
        return {name: getattr(self, name).detach().cpu().numpy() for name in names}

    @torch.no_grad()
    def export(self) -> dict[str, NDArray[Any]]:
        """The tensors of a model file."""
        fixed = [] if self.vectors is None else [self.vectors @ self.vector_projection]
        tensors = {
            "embeddings": torch.cat([self.embeddings, *fixed]),
            "slots": self.slots,
            "edges": self.edges,
        }
        for number, lstm in enumerate(self.lstms):
            name, own = f"lstm.{number // 2}.{DIRECTIONS[number % 2]}", lstm.state_dict()
            tensors[f"{name}.incoming"] = own["weight_ih_l0"]
            tensors[f"{name}.recurrent"] = own["weight_hh_l0"]
            tensors[f"{name}.bias"] = own["bias_ih_l0"] + own["bias_hh_l0"]
        arrays = {name: tensor.detach().cpu().numpy() for name, tensor in tensors.items()}
        return {name: a.astype(np.float16) for name, a in (arrays | self.scorer_weights()).items()}

    def _drop(self, values: Tensor, rate: float | None = None) -> Tensor:
        """Dropout from 16 random bits a value: torch's own spends most of its time on drawing."""
        rate = self.config.dropout if rate is None else rate
        if not self.training or not rate:
            return values
        bits = torch.empty(-(-values.numel() // 4), dtype=torch.int64, device=values.device)
        chance = bits.random_(-(2**63), None).view(torch.int16)[: values.numel()]
        kept = chance.view(values.shape) >= int((rate - 0.5) * 2**16)
        return values * (kept.to(values.dtype) / (1 - rate))

    def _run(self, lstm: nn.Module, inputs: Tensor) -> Tensor:
        """One direction of a layer, with some of its recurrent weights dropped."""
        incoming, recurrent, *biases = (weights.to(inputs.dtype) for weights in lstm.parameters())
        weights = [incoming, self._drop(recurrent, self.config.recurrent_dropout), *biases]
        start = inputs.new_zeros(1, inputs.shape[1], self.config.lstm)
        return torch.lstm(inputs, (start, start), weights, True, 1, 0.0, True, False, False)[0]

    def _recur(self, words: Tensor, starts: Ints) -> Tensor:
        """The sum of all layers' states. Each layer reads the sum of those below it.

        Each direction gets the sentences padded at its own end, which torch runs fastest.
        """
        grid, present = _grid(starts)
        sentence, step = np.nonzero(present)
        lengths = np.diff(starts)
        backwards = np.where(present, (starts[:-1] + starts[1:] - 1)[:, None] - grid, 0)
        gathers = [self.tensor(order.T.flatten()) for order in (grid, backwards)]
        scatters = [
            self.tensor(steps * len(lengths) + sentence)
            for steps in (step, lengths[sentence] - 1 - step)
        ]
        if torch.is_autocast_enabled(words.device.type):
            words = words.to(torch.get_autocast_dtype(words.device.type))
        total: Tensor | int = 0
        for layer in range(self.config.layers):
            states = []
            for direction, (gather, scatter) in enumerate(zip(gathers, scatters, strict=True)):
                inputs = words.index_select(0, gather).view(-1, len(lengths), words.shape[1])
                outputs = self._run(self.lstms[2 * layer + direction], inputs)
                states.append(outputs.flatten(0, 1).index_select(0, scatter))
            total = torch.cat(states, dim=1) + total
            words = self._drop(total)
        return words


@torch.no_grad()
def _initialise(lstm: dict[str, nn.Parameter]) -> None:
    """Weights that let a signal through a stack of layers from the first update on."""
    incoming = lstm["weight_ih_l0"]
    incoming.normal_(std=1.5 * incoming.shape[1] ** -0.5)
    lstm["bias_hh_l0"].zero_()
    lstm["bias_ih_l0"].zero_()


def _sum_rows(table: Tensor, rows: Tensor) -> Tensor:
    return functional.embedding_bag(rows, table, mode="sum")


def _grid(starts: Ints) -> tuple[NDArray[Any], NDArray[Any]]:
    """The word at each `[sentence, position]`, and whether there is one."""
    lengths = np.diff(starts)
    present = np.arange(lengths.max()) < lengths[:, None]
    return np.where(present, starts[:-1, None] + np.arange(lengths.max()), 0), present
