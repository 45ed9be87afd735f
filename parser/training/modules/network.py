"""The network in torch. `arcloom.parser.network` computes the same at parse time."""

from typing import Any

import numpy as np
import torch
from numpy.typing import NDArray
from torch import Tensor, nn
from torch.nn import functional

from arcloom.parser.compiler.arrays import Floats, Ints, Weights
from arcloom.parser.features.spelling import FEATURES, LETTERS, LEXICAL
from arcloom.parser.models.config import TREE
from arcloom.parser.network.quantization import stored
from arcloom.parser.training.data.batches import Batch
from arcloom.parser.training.data.treebank import Treebank
from arcloom.parser.training.modules.embeddings import LazyAdam, bag_sums
from arcloom.parser.training.modules.languages import LanguageVectors, SharedTagger
from arcloom.parser.training.modules.layers import BiLstm, PretrainedMaps, parameter, word_grid
from arcloom.parser.training.modules.operations import as_array, dropout, linear, sum_rows
from arcloom.parser.training.modules.other_treebanks import OtherLayers
from arcloom.parser.training.modules.tagger import TaggerLayers

_ARC_WIDTH = 128
_SCORER = ("marks", "output", "output_bias")


def _deviation(feature: str) -> float:
    """Tags, values and shapes start out large, and words near zero.

    The network then learns grammar before it learns words: three points of LAS on Latin.
    """
    return 0.02 if LETTERS.index(feature[0]) in (*LEXICAL, FEATURES) else 0.35


class Network(nn.Module):
    """Embeddings, an optional BiLSTM, the tagger, one vector a word and slot, and the scorer.

    `vectors` are fixed word vectors for the last features of the vocabulary. Only their
    projection is learned, so that words unseen in training profit too.
    """

    def __init__(self, treebank: Treebank, vectors: Floats | None = None) -> None:
        super().__init__()
        description = treebank.description
        self.config = config = description.config
        shapes = description.shapes()
        self._vectors = vectors
        count, width = (0, 1) if vectors is None else vectors.shape
        learned = description.features[: len(description.features) - count]
        deviations = torch.tensor([_deviation(feature) for feature in learned])
        self.embeddings = as_array(
            torch.randn(len(learned), config.embedding) * deviations[:, None]
        )
        self.vector_projection = parameter((width, config.embedding), 0.2 * width**-0.5)
        rates = (config.dropout, config.recurrent_dropout)
        self.bilstm = BiLstm(config.embedding, config.lstm, config.layers, rates, config.bottleneck)
        self.maps = None
        if description.encoder:
            sizes = description.encoder.width, config.embedding, 2 * config.lstm
            self.maps = PretrainedMaps(*sizes, config.encoder_dropout)
        self.tagger, self.languages, self.shared_tagger = None, None, None
        if description.languages:
            self.languages = LanguageVectors(*shapes["languages.vectors"])
            self.shared_tagger = SharedTagger(description)
        elif description.analyses:
            self.tagger = TaggerLayers(description)
        self.others = OtherLayers(treebank.others, config) if treebank.others.sentences else None
        self._guesses = treebank.analysis_features()
        self.has_tree = TREE in description.tasks
        if not self.has_tree:
            return
        slots, hidden, width = shapes["slots"]
        self.slots = parameter(shapes["slots"], (slots * width) ** -0.5)
        self.edges = parameter(shapes["edges"], 0.05)
        self.marks = parameter(shapes["marks"], 0.02)
        self.output = parameter(shapes["output"], hidden**-0.5)
        self.output_bias = parameter(shapes["output_bias"], 0.0)
        if config.head_loss:
            self.arc_ends = nn.Linear(width, 2 * _ARC_WIDTH)
            self.arc_root = parameter((_ARC_WIDTH,), 0.1)
            self.arc_form = parameter((_ARC_WIDTH, _ARC_WIDTH), 0.0)

    def tensor(self, array: NDArray[Any]) -> Tensor:
        """An array on the network's device."""
        return torch.from_numpy(array).to(self.vector_projection.device)

    def encode(self, batch: Batch, adam: LazyAdam | None = None) -> tuple[Tensor, Tensor | None]:
        """The parser's vector for each word, `[words, width]`, and the tagger's scores.

        `adam` is the optimiser of the embeddings, if they are to learn.
        """
        count, starts = len(batch.analyses), batch.trees.starts
        features, offsets = batch.features, batch.offsets
        if self.tagger and not self.config.layers:
            offsets = np.concatenate([offsets, self._guesses[1] + len(features)])
            features = np.concatenate([features, self._guesses[0]])
        bags = self._sum_bags(features, np.append(offsets, len(features)).astype(np.int32), adam)
        forms, given = bags[: 2 * count].view(count, 2, -1).unbind(1)
        if self.others:
            forms = forms + self.others.marks(batch.sources)
        words = self._drop(forms + given)
        sizes = [self.config.embedding, *[self.config.width] * (self.config.layers - 1)]
        shifts = self.languages(batch.languages).split(sizes, dim=1) if self.languages else ()
        if self.maps:
            incoming, added = self.maps(batch.pretrained)
            words = self.bilstm(words + incoming, starts, added, shifts)
        elif self.config.layers:
            words = self.bilstm(words, starts, None, shifts)
        scores = self.tagger(words, starts) if self.tagger else None
        if scores is not None and not self.config.layers:
            # Under dropout the tagger errs here about as often as it will on new text.
            guessed = bags[2 * count :].index_select(0, scores.argmax(dim=1))
            words = self._drop(
                forms + given.where(self.tensor(batch.is_complete)[:, None], guessed)
            )
        return words, scores

    def _sum_bags(self, features: Ints, starts: Ints, adam: LazyAdam | None) -> Tensor:
        def bags(places: NDArray[np.intp]) -> tuple[Ints, Ints]:
            return features[places], np.searchsorted(places, starts).astype(np.int32)

        count, device = len(self.embeddings), self.vector_projection.device
        learned = bags(np.flatnonzero(features < count))
        sums = (adam.sums(*learned) if adam else bag_sums(self.embeddings, *learned)).to(device)
        if self._vectors is None:
            return sums
        members, vector_starts = bags(np.flatnonzero(features >= count))
        fixed = bag_sums(self._vectors, members - count, vector_starts).to(device)
        return sums + linear(fixed, self.vector_projection.T)

    def table(self, words: Tensor) -> Tensor:
        """The slot vectors of the edges and the words: `[(EDGES + words) * slots, hidden]`."""
        projected = linear(words, self.slots.flatten(0, 1))
        return torch.cat([self.edges.flatten(1), projected]).view(-1, self.config.hidden)

    def score(self, table: Tensor, rows: Ints) -> Tensor:
        """The scores of all moves and labels for states given by their rows."""
        word_slots = self.config.word_slots
        hidden = self.marks[0] + sum_rows(table, rows[:, :word_slots])
        if rows.shape[1] > word_slots:
            hidden = hidden + sum_rows(self.marks, rows[:, word_slots:])
        return linear(self._drop(hidden.relu()), self.output) + self.output_bias

    def score_heads(self, words: Tensor, starts: Ints) -> Tensor:
        """Biaffine scores of each word's possible heads: `[words, 1 + longest sentence]`.

        They only help to train the encoder, and are not saved.
        """
        grid, present = (self.tensor(array) for array in word_grid(starts))
        ends = self._drop(
            functional.leaky_relu(linear(words, self.arc_ends.weight) + self.arc_ends.bias, 0.1)
        )
        dependents, heads = (
            ends.index_select(0, grid.flatten()).view(*grid.shape, -1).chunk(2, dim=2)
        )
        heads = torch.cat([self.arc_root.expand(len(heads), 1, -1), heads], dim=1)
        with torch.autocast("cpu", enabled=False):
            scores = (dependents @ self.arc_form @ heads.mT).float()
        possible = functional.pad(present, (1, 0), value=True)
        return scores.masked_fill(~possible[:, None], -torch.inf)[present]

    def scorer_weights(self) -> dict[str, NDArray[Any]]:
        """The weights that score a state from a table."""
        return {name: getattr(self, name).detach().cpu().numpy() for name in _SCORER}

    @torch.no_grad()
    def export(self) -> Weights:
        """The tensors of a model file."""
        fixed = (
            [] if self._vectors is None else [self.tensor(self._vectors) @ self.vector_projection]
        )
        tensors = self.bilstm.export("")
        tensors |= self.maps.export("") if self.maps else {}
        tensors |= self.tagger.export() if self.tagger else {}
        if self.languages and self.shared_tagger:
            tensors |= {"languages.vectors": self.languages.table()} | self.shared_tagger.export()
        if self.has_tree:
            tensors |= {name: getattr(self, name) for name in ("slots", "edges", *_SCORER)}
        embeddings = np.concatenate([self.embeddings, *map(as_array, fixed)])
        return stored({"embeddings": embeddings} | {n: as_array(t) for n, t in tensors.items()})

    def _drop(self, values: Tensor) -> Tensor:
        return dropout(values, self.config.dropout) if self.training else values
