"""Learning the segmenter's BiLSTM, over the embeddings that the tagger and the parser learned."""

import copy
from collections.abc import Sequence
from typing import Any

import numpy as np
import torch
from numpy.typing import NDArray
from torch import Tensor, nn
from torch.nn import functional

from arcloom.parser.compiled.arrays import Bytes, Flags, Ints, Weights, ints, starts_of
from arcloom.parser.features import spelling
from arcloom.parser.features.tokens import batches_by_length, gather_runs
from arcloom.parser.features.vocabulary import UNKNOWN
from arcloom.parser.model.config import SENTENCES
from arcloom.parser.model.file import Model
from arcloom.parser.network.storing import exact, stored
from arcloom.parser.pretrained.inputs import forms_of
from arcloom.parser.segmenting.cutting import PARAGRAPH
from arcloom.parser.segmenting.deciding import DECISIONS, ENDS_SENTENCE
from arcloom.parser.segmenting.joining import EDGE_KINDS
from arcloom.parser.segmenting.spacing import usual_spacing
from arcloom.parser.segmenting.windows import windows
from arcloom.parser.training.data.encoding import Encoding
from arcloom.parser.training.fitting.segmenting.corpus import Line, in_characters, laid_out
from arcloom.parser.training.modules.layers import BiLstm, PretrainedMaps, parameter
from arcloom.parser.training.modules.operations import dropout, sum_bags, sum_rows
from arcloom.parser.training.modules.retaining import Anchor

_BATCH_PIECES, _FEWEST_BATCHES, _FEWEST_UPDATES, _MOST_EPOCHS = 1000, 8, 600, 40
_RATE, _OLD_RATE, _DROPOUT, _WORD_DROPOUT = 0.008, 0.002, 0.15, 0.1
# The chance that a sentence starts a new training paragraph although the treebank's goes on.
_BREAK = 0.2
_LONGEST_PARAGRAPH = 200
# Scores start low, since few pieces get any decision. One that has no example is never made.
_FIRST_BIAS, _NEVER = -3.0, -120.0


class _Network(nn.Module):
    def __init__(self, model: Model, learns_embeddings: bool, reads_encoder: bool) -> None:
        super().__init__()
        width, size = model.config.embedding, model.config.segmenter_lstm
        embeddings = torch.from_numpy(exact(model.weights, "embeddings"))
        self.embeddings = nn.Parameter(embeddings, requires_grad=learns_embeddings)
        self.spacing = parameter((2, width), 0.3)
        self.bilstm = BiLstm(width, size, 1, (_DROPOUT, 0.0))
        self.output = parameter((DECISIONS, 2 * size), 0.05)
        self.output_bias = nn.Parameter(torch.full((1, DECISIONS), _FIRST_BIAS))
        self.maps = None
        if reads_encoder and (record := model.description.encoder):
            self.maps = PretrainedMaps(record.width, width, 2 * size, model.config.encoder_dropout)
            self.edges = parameter((EDGE_KINDS, width), 0.3)

    def forward(
        self, features: Ints, offsets: Ints, spaced: Flags, starts: Ints, pretrained: Sequence[Any]
    ) -> Tensor:
        """`pretrained` is empty, or has the pieces' vectors and edges."""
        pieces = sum_bags(self.embeddings, features, offsets)
        spacing = self.spacing[1].where(torch.from_numpy(spaced)[:, None], self.spacing[0])
        inputs, added = dropout(pieces, _DROPOUT) + spacing, None
        if self.maps:
            incoming, added = self.maps(pretrained[0])
            inputs = inputs + incoming + sum_rows(self.edges, pretrained[1][:, None])
        states = self.bilstm(inputs, starts, added)
        return functional.linear(states, self.output, self.output_bias[0])

    def tensors(self) -> dict[str, Tensor]:
        """Its own weights under their names in a model file, not as copies."""
        names = ("spacing", "output", "output_bias", *["edges"] * bool(self.maps))
        own = {f"segmenter.{name}": getattr(self, name).detach() for name in names}
        return own | self.bilstm.export("segmenter.")

    def inherit(self, old: Model) -> Flags:
        """Start from a model's weights, and tell which decisions it makes."""
        for name, tensor in self.tensors().items():
            tensor.copy_(torch.from_numpy(exact(old.weights, name)))
        if self.maps:
            self.maps.inherit(old.weights, "segmenter.")
        is_made = self.output_bias.detach()[0] > _NEVER
        self.output_bias.detach()[0, ~is_made] = _FIRST_BIAS
        return is_made.numpy()


class _Text:
    """The pieces of all sentences, as arrays."""

    def __init__(self, lines: list[Line], model: Model, classes: Bytes) -> None:
        pieces = [piece for line in lines for piece in line.pieces]
        numbers: dict[str, int] = {}
        self.type_of = ints(numbers.setdefault(piece.form, len(numbers)) for piece in pieces)
        types = "".join(f"{form}\t_\t_\t_\t_\n" for form in numbers)
        spelled = spelling.spell((types + types.upper()).encode("utf-8", "surrogatepass"))
        self._types, self._capitals = len(numbers), model.config.capitals
        self.features = model.description.vocabulary().numbers(spelled)
        self.feature_starts = spelled.starts
        self.is_word = np.isin(spelled.features[:, spelling.KIND], (spelling.FORM, spelling.VECTOR))
        self.starts = starts_of(len(line.pieces) for line in lines)
        self.opens = np.array([line.opens_paragraph for line in lines])
        text, spans = laid_out(lines)
        self.spaced, self._gaps = usual_spacing(text, spans, classes), spans.gaps
        self._lines = types.encode("utf-8", "surrogatepass")
        self._windows: Ints | None = None
        self.pretrained: Sequence[NDArray[Any]] = ()
        self.targets = np.array([(0, p.joins_next, bool(p.words)) for p in pieces], np.float32)
        self.targets[self.starts[1:] - 1, ENDS_SENTENCE] = 1

    def encode(self, encoding: Encoding, scales: Weights) -> None:
        """Lay the text out in the windows that the segmenter reads, and encode them."""
        pieces, self._windows, _ = windows(self._gaps, PARAGRAPH)
        self.type_of, self.spaced, self.targets = (
            self.type_of[pieces],
            self.spaced[pieces],
            self.targets[pieces],
        )
        self.pretrained = encoding.read(forms_of(self._lines, self.type_of, self._windows), scales)

    def paragraphs(self, random: np.random.Generator) -> Ints:
        """Where each starts, in one epoch."""
        if self._windows is not None:
            return self._windows
        opens = self.opens | (random.random(len(self.opens)) < _BREAK)
        opens[1:] |= np.diff(self.starts[:-1] // _LONGEST_PARAGRAPH) > 0
        opens[0] = True
        return np.append(self.starts[:-1][opens], self.starts[-1:])

    def bags(self, pieces: Ints, starts: Ints, random: np.random.Generator) -> tuple[Ints, Ints]:
        """The features of some paragraphs. Some are in capitals. Some pieces lose their word."""
        is_shouted = np.repeat(random.random(len(starts) - 1) < 2 * self._capitals, np.diff(starts))
        types = (self.type_of[pieces] + self._types * is_shouted).astype(np.int32)
        rows, offsets = gather_runs(self.feature_starts, types)
        is_hidden = np.repeat(random.random(len(pieces)) < _WORD_DROPOUT, np.diff(offsets))
        kept = np.flatnonzero((self.features[rows] != UNKNOWN) & ~(is_hidden & self.is_word[rows]))
        return self.features[rows[kept]], np.searchsorted(kept, offsets).astype(np.int32)


def learn_boundaries(
    lines: list[Line],
    model: Model,
    classes: Bytes,
    random: np.random.Generator,
    old: Model | None = None,
    encoding: Encoding | None = None,
    need: float = 1,
) -> Weights:
    """The network's tensors. If nothing else has learned the embeddings, it learns them too.

    An `old` network changes by how much `need` there is, from 0 to 1.
    """
    text = _Text(in_characters(lines, classes) if encoding else lines, model, classes)
    if encoding:
        text.encode(encoding, model.weights)
    tasks = model.description.tasks
    torch.manual_seed(int(random.integers(2**62)))
    network = _Network(model, not model.description.has_network, bool(encoding))
    has_examples, rate = text.targets.any(axis=0), need * _OLD_RATE if old else _RATE
    is_made = np.array(has_examples | (network.inherit(old) if old else False))
    is_made[ENDS_SENTENCE] &= SENTENCES in tasks
    learned = [weights for weights in network.parameters() if weights.requires_grad]
    optimiser = torch.optim.AdamW(
        learned, betas=(0.9, 0.98), weight_decay=0.05 * (not old), fused=True
    )
    anchor = Anchor(learned if old else (), model.config.retention, len(text.type_of))
    earlier = (
        copy.deepcopy(network).requires_grad_(False) if old and model.config.retention else None
    )
    size = min(_BATCH_PIECES, -(-len(text.type_of) // _FEWEST_BATCHES))
    wanted = min(_FEWEST_UPDATES * size // len(text.type_of), _MOST_EPOCHS)
    wanted *= bool(model.config.min_updates and not old)
    epochs = max(model.config.segmenter_epochs, wanted)
    for epoch in range(epochs):
        bounds = text.paragraphs(random)
        lengths = np.diff(bounds)
        batches = batches_by_length(
            np.argsort(lengths, kind="stable").astype(np.int32), lengths, size
        )
        for done, index in enumerate(random.permutation(len(batches))):
            pieces, starts = gather_runs(bounds, batches[index])
            targets = text.targets[pieces]
            # Even where a language has no spaces, some texts put one between sentences.
            is_end = targets[:, ENDS_SENTENCE] > 0
            spaced = text.spaced[pieces] | (is_end & (random.random(len(pieces)) < 0.5))
            counted = np.ones_like(targets) * has_examples
            counted[starts[1:] - 1, ENDS_SENTENCE] = 0
            inputs = (
                *text.bags(pieces, starts, random),
                spaced,
                starts,
                [own[pieces] for own in text.pretrained],
            )
            wanted_chances = torch.from_numpy(targets)
            if earlier:
                # Where the old network is right, it keeps its doubts, which other text needs.
                chances = earlier(*inputs).sigmoid()
                wanted_chances = chances.where(
                    (chances - wanted_chances).abs() < 0.5, wanted_chances
                )
            loss = functional.binary_cross_entropy_with_logits(
                network(*inputs), wanted_chances, torch.from_numpy(counted), reduction="sum"
            )
            optimiser.param_groups[0]["lr"] = rate * (1 - (epoch + done / len(batches)) / epochs)
            (loss / size).backward()
            optimiser.step()
            optimiser.zero_grad()
            anchor.pull(optimiser.param_groups[0]["lr"])
    with torch.no_grad():
        unused = torch.from_numpy(~is_made)
        network.output[unused], network.output_bias[0, unused] = 0, _NEVER
    embeddings = {"embeddings": network.embeddings} if network.embeddings.requires_grad else {}
    tensors = (
        embeddings | network.tensors() | (network.maps.export("segmenter.") if network.maps else {})
    )
    return stored({name: tensor.detach().numpy() for name, tensor in tensors.items()})
