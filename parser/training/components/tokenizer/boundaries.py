"""Learning the segmenter's BiLSTM, over the embeddings that the tagger and the parser learned."""

import copy
from collections.abc import Sequence
from typing import Any

import numpy as np
import torch
from torch import Tensor, nn
from torch.nn import functional

from arcloom.parser.compiler.arrays import Bytes, FlagRows, Flags, Ints, Weights
from arcloom.parser.features.tokens import batches_by_length, gather_runs
from arcloom.parser.models.config import SENTENCES
from arcloom.parser.models.file import Model
from arcloom.parser.network.quantization import exact, stored
from arcloom.parser.tokenizer.encoder_words import EDGE_KINDS
from arcloom.parser.tokenizer.network import DECISIONS, ENDS_SENTENCE, IS_MULTIWORD, NEVER
from arcloom.parser.training.components.tokenizer.corpus import Corpus, in_characters
from arcloom.parser.training.components.tokenizer.pieces import Text
from arcloom.parser.training.data.encoder_vectors import Encoding
from arcloom.parser.training.loop.learner import Anchor
from arcloom.parser.training.modules.languages import LanguageVectors
from arcloom.parser.training.modules.layers import BiLstm, PretrainedMaps, parameter
from arcloom.parser.training.modules.operations import dropout, sum_bags, sum_rows

_BATCH_PIECES, _FEWEST_BATCHES, _FEWEST_UPDATES, _MOST_EPOCHS = 1000, 8, 600, 40
_RATE, _OLD_RATE, _DROPOUT = 0.008, 0.002, 0.15
# For its first pass, the network learns without the encoder: some epochs, then a share of batches.
_BLIND_EPOCHS, _BLIND_SHARE = 2, 0.35
# The first pass that it learns from is spoiled, so that it does not only learn to copy that. A
# share of the ends is missing, and a share of the choices between one word and several is reversed.
_MISSED_ENDS, _WRONG_WORDS = 0.35, 0.2
# Scores start low, since few pieces get any decision. One that has no example is never made.
_FIRST_BIAS = -3.0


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
        count = len(model.description.languages)
        self.languages = LanguageVectors(count, width) if count else None
        self.maps = None
        if reads_encoder and (record := model.description.encoder):
            self.maps = PretrainedMaps(record.width, width, 2 * size, model.config.encoder_dropout)
            self.edges = parameter((EDGE_KINDS, width), 0.3)

    def forward(
        self,
        features: Ints,
        offsets: Ints,
        spaced: Flags,
        starts: Ints,
        pretrained: Sequence[Any],
        languages: Ints,
    ) -> Tensor:
        """`pretrained` is empty, or has the pieces' vectors and edges."""
        pieces = sum_bags(self.embeddings, features, offsets)
        spacing = self.spacing[1].where(torch.from_numpy(spaced)[:, None], self.spacing[0])
        inputs, added = dropout(pieces, _DROPOUT) + spacing, None
        inputs = inputs + self.languages(languages) if self.languages else inputs
        if self.maps and pretrained:
            incoming, added = self.maps(pretrained[0])
            inputs = inputs + incoming + sum_rows(self.edges, pretrained[1][:, None])
        states = self.bilstm(inputs, starts, added)
        return functional.linear(states, self.output, self.output_bias[0])

    def tensors(self) -> dict[str, Tensor]:
        """Its own weights under their names in a model file, not as copies."""
        names = ("spacing", "output", "output_bias", *["edges"] * bool(self.maps))
        named = {f"segmenter.{name}": getattr(self, name).detach() for name in names}
        named |= {"languages.segmenter": self.languages.table().detach()} if self.languages else {}
        return named | self.bilstm.export("segmenter.")

    def inherit(self, old: Model) -> Flags:
        """Start from a model's weights, and tell which decisions it makes."""
        for name, tensor in self.tensors().items():
            tensor.copy_(torch.from_numpy(exact(old.weights, name)))
        if self.maps:
            self.maps.inherit(old.weights, "segmenter.")
        is_made = self.output_bias.detach()[0] > NEVER
        self.output_bias.detach()[0, ~is_made] = _FIRST_BIAS
        return is_made.numpy()


class _Learner:
    """An `old` network changes by how much `need` there is, from 0 to 1."""

    def __init__(
        self, text: Text, network: _Network, model: Model, old: Model | None, need: float
    ) -> None:
        self._text, self._network, config = text, network, model.config
        self._has_examples = text.targets.any(axis=0)
        self._rate = need * _OLD_RATE if old else _RATE
        self.is_made = np.array(self._has_examples | (network.inherit(old) if old else False))
        self.is_made[ENDS_SENTENCE] &= SENTENCES in model.description.tasks
        learned = [parameter for parameter in network.parameters() if parameter.requires_grad]
        count = len(text.type_of)
        self._optimiser = torch.optim.AdamW(
            learned, betas=(0.9, 0.98), weight_decay=0.05 * (not old), fused=True
        )
        self._anchor = Anchor(learned if old else (), config.retention, count)
        is_kept = old and config.retention
        self._earlier = copy.deepcopy(network).requires_grad_(False) if is_kept else None
        self._size = min(_BATCH_PIECES, -(-count // _FEWEST_BATCHES))
        wanted = min(_FEWEST_UPDATES * self._size // count, _MOST_EPOCHS)
        self.epochs = max(config.segmenter_epochs, wanted * bool(config.min_updates and not old))

    def epoch(
        self, random: np.random.Generator, pace: tuple[float, float], blind: float = 0
    ) -> FlagRows:
        """What the network decided of each piece before it learned from it. The learning rate is
        scaled from one `pace` to the other. The `blind` share of batches lack the encoder."""
        text, bounds = self._text, self._text.paragraphs(random)
        decided, lengths = np.zeros(text.targets.shape, np.bool_), np.diff(bounds)
        order = np.argsort(lengths, kind="stable").astype(np.int32)
        batches = batches_by_length(order, lengths, self._size)
        for done, index in enumerate(random.permutation(len(batches))):
            pieces, starts = gather_runs(bounds, batches[index])
            rate = self._rate * (pace[0] + (pace[1] - pace[0]) * done / len(batches))
            is_blind = bool(blind) and random.random() < blind
            decided[pieces] = self._update(pieces, starts, random, rate, is_blind)
        decided[bounds[1:] - 1, ENDS_SENTENCE] = True
        return decided

    def _update(
        self, pieces: Ints, starts: Ints, random: np.random.Generator, rate: float, is_blind: bool
    ) -> FlagRows:
        text, targets = self._text, self._text.targets[pieces]
        # Even where a language has no spaces, some texts put one between sentences.
        is_end = targets[:, ENDS_SENTENCE] > 0
        spaced = text.spaced[pieces] | (is_end & (random.random(len(pieces)) < 0.5))
        counted = np.ones_like(targets) * self._has_examples
        counted[starts[1:] - 1, ENDS_SENTENCE] = 0
        pretrained = [] if is_blind else [array[pieces] for array in text.pretrained]
        inputs = (
            *text.bags(pieces, starts, random),
            spaced,
            starts,
            pretrained,
            text.language_of[pieces],
        )
        wanted = torch.from_numpy(targets)
        if self._earlier:
            # Where the old network is right, it keeps its doubts, which other text needs.
            chances = self._earlier(*inputs).sigmoid()
            wanted = chances.where((chances - wanted).abs() < 0.5, wanted)
        scores = self._network(*inputs)
        if rate:
            loss = functional.binary_cross_entropy_with_logits(
                scores, wanted, torch.from_numpy(counted), reduction="sum"
            )
            self._optimiser.param_groups[0]["lr"] = rate
            (loss / self._size).backward()
            self._optimiser.step()
            self._optimiser.zero_grad()
            self._anchor.pull(rate)
        decided: FlagRows = (scores.detach().numpy() > 0) & self.is_made
        return decided


def learn_boundaries(
    corpora: list[Corpus],
    model: Model,
    classes: Bytes,
    random: np.random.Generator,
    old: Model | None = None,
    encoding: Encoding | None = None,
    has_first_pass: bool = False,
    need: float = 1,
) -> Weights:
    """The network's tensors. If nothing else has learned the embeddings, it learns them too.

    If it `has_first_pass`, it learns from that of an early epoch, which has errors as that of a new
    text will.
    """
    if encoding:
        corpora = [c._replace(lines=in_characters(c.lines, classes, c.clitics)) for c in corpora]
    text = Text(corpora, model, classes)
    if encoding and not has_first_pass:
        text.encode_windows(encoding, model.weights)
    torch.manual_seed(int(random.integers(2**62)))
    network = _Network(model, not model.description.has_network, bool(encoding))
    learner = _Learner(text, network, model, old, need)
    if encoding and has_first_pass:
        pace = float(not (old and old.description.has_first_pass))
        decided = [learner.epoch(random, (pace, pace)) for _ in range(_BLIND_EPOCHS if pace else 1)]
        first_pass = decided[-1]
        first_pass[:, ENDS_SENTENCE] &= random.random(len(first_pass)) >= _MISSED_ENDS
        first_pass[:, IS_MULTIWORD] ^= random.random(len(first_pass)) < _WRONG_WORDS
        text.encode_first_pass(encoding, model.weights, first_pass)
    for left in range(learner.epochs, 0, -1):
        paces = left / learner.epochs, (left - 1) / learner.epochs
        learner.epoch(random, paces, _BLIND_SHARE * has_first_pass)
    with torch.no_grad():
        unused = torch.from_numpy(~learner.is_made)
        network.output[unused], network.output_bias[0, unused] = 0, NEVER
    embeddings = {"embeddings": network.embeddings} if network.embeddings.requires_grad else {}
    tensors = (
        embeddings | network.tensors() | (network.maps.export("segmenter.") if network.maps else {})
    )
    return stored({name: tensor.detach().numpy() for name, tensor in tensors.items()})
