"""One update of the weights: the loss, the optimiser, its schedule, and the running average."""

import copy
import math
from collections.abc import Iterable
from typing import Any

import numpy as np
import torch
from torch import Tensor
from torch.nn import functional

from arcloom.convert.core.errors import ArcloomError, UsageError
from arcloom.parser.compiler.arrays import Floats, Ints, Weights
from arcloom.parser.models.config import TREE, Config
from arcloom.parser.models.file import Model
from arcloom.parser.network.matrices import fixed_point
from arcloom.parser.network.scorer import HIDDEN_UNIT, make_scorer
from arcloom.parser.training.data.batches import Batch
from arcloom.parser.training.data.examples import (
    LONGEST_EXPLORED,
    NO_OUTPUT,
    Examples,
    explore,
    follow_oracle,
)
from arcloom.parser.training.data.inheritance import Inheritance
from arcloom.parser.training.data.partial_examples import guide
from arcloom.parser.training.data.treebank import Treebank
from arcloom.parser.training.modules.embeddings import LazyAdam
from arcloom.parser.training.modules.initial_weights import inherit
from arcloom.parser.training.modules.kernels.rows import BETAS
from arcloom.parser.training.modules.network import Network
from arcloom.parser.transitions.state import MOVES
from arcloom.parser.transitions.systems import SYSTEMS

_WARM_UP = 0.05
_EXPLORE_AFTER = 0.1
# The embeddings are many, and their average is taken less often.
_AVERAGE_EVERY, _AVERAGE_EMBEDDINGS_EVERY = 4, 32
# Scoring every head for every word takes quadratic memory.
_LONGEST_WITH_HEAD_LOSS = 500
_OUTPUTS = ("output", "output_bias", "tagger.parts", "tagger.output_bias")
# The pull is at its full strength for so few words, and fades as the new data grows beyond that.
_FEW_WORDS = 2000


def find_device(config: Config) -> torch.device:
    """The device of the settings, once it is known to work."""
    try:
        device = torch.device(config.device)
        torch.zeros(1, device=device).cpu()
    except (RuntimeError, AssertionError, ImportError) as error:
        reason = str(error).splitlines()[0]
        raise UsageError(f"cannot train on the device {config.device!r}: {reason}") from None
    return device


def _has_fast_bfloat16(device: torch.device) -> bool:
    return device.type == "cpu" and bool(torch.cpu._is_avx512_bf16_supported())


def _new_share(treebank: Treebank, old: Model) -> float:
    """That of the words whose label or analysis a model lacks."""
    new, known, lacks = treebank.description, old.description, np.zeros(len(treebank.heads), bool)
    if TREE in new.tasks:
        labels = new.layout().label_of[treebank.outputs.clip(0)]
        lacks |= ~np.isin(new.labels, known.labels)[labels] & (treebank.outputs != NO_OUTPUT)
    if new.analyses:
        analyses = set(known.analyses)
        is_new = np.array([analysis not in analyses for analysis in new.analyses])
        lacks |= np.isin(treebank.analysis_of, np.flatnonzero(is_new))
    return float(lacks.mean())


class Learner:
    """A network in training. `export` gives the weights to evaluate and save."""

    def __init__(
        self, treebank: Treebank, vectors: Floats | None, updates: int, start: Inheritance
    ) -> None:
        description = treebank.description
        self._description, self._layout = description, description.layout()
        self._config = config = description.config
        self._device = find_device(config)
        self._bfloat16 = config.precision == "bfloat16" or (
            config.precision == "auto" and _has_fast_bfloat16(self._device)
        )
        self._updates, self._fitting = updates, treebank.fitting
        self.network = Network(treebank, vectors).to(self._device)
        if old := start.model:
            inherit(self.network, description, old)
        self.average = copy.deepcopy(self.network).requires_grad_(False)
        self._first = copy.deepcopy(self.average) if old and config.blend else None
        named = list(self.network.named_parameters())
        new_share = _new_share(treebank, old) if old else 0
        is_novel = start.renews_outputs(new_share)
        speed = start.output_speed(new_share, config.learning_rate)
        held = [weights for name, weights in named if old and not (is_novel and name in _OUTPUTS)]
        self._anchor = Anchor(held, config.retention, len(treebank.heads))
        groups: list[dict[str, Any]] = [
            {"params": [weights for name, weights in named if name not in _OUTPUTS], "speed": 1},
            {
                "params": [weights for name, weights in named if name in _OUTPUTS],
                "speed": speed,
                "weight_decay": config.weight_decay / speed,
            },
        ]
        self.optimiser = torch.optim.AdamW(
            groups, betas=BETAS, weight_decay=config.weight_decay, fused=True
        )
        progress = np.arange(updates) / updates
        rates = np.minimum((progress + 1 / updates) / _WARM_UP, (1 - progress) / (1 - _WARM_UP))
        self._rates = config.learning_rate * rates.clip(0, 1)
        self.lazy_adam = LazyAdam(self.network.embeddings, self._rates, config.weight_decay)
        self.step = self._averaged = 0
        outputs = np.arange(len(self._layout.label_of))
        group = np.searchsorted(self._layout.group_starts, outputs, side="right")
        self._group_of = self.network.tensor(group)

    def update(self, batch: Batch, random: np.random.Generator) -> float:
        """Learn from a batch. Return its loss, summed over the words."""
        for group in self.optimiser.param_groups:
            group["lr"] = group["speed"] * float(self._rates[self.step])
        with torch.autocast(self._device.type, torch.bfloat16, enabled=self._bfloat16):
            loss = self._loss(batch, random)
        if not loss.isfinite():
            raise ArcloomError("training diverged: lower learning_rate")
        (loss / self._config.batch_words).backward()
        self.optimiser.step()
        self.optimiser.zero_grad()
        self._anchor.pull(float(self._rates[self.step]))
        self.lazy_adam.step()
        self.step += 1
        if self.step % _AVERAGE_EVERY == 0:
            self.update_average()
        if self.step % _AVERAGE_EMBEDDINGS_EVERY == 0:
            self.settle()
        return loss.item()

    @torch.no_grad()
    def update_average(self) -> None:
        """Average over the last `averaging` share of the updates so far."""
        weight = _AVERAGE_EVERY / max(self._config.averaging * self.step, _AVERAGE_EVERY)
        for mean, new in zip(self.average.parameters(), self.network.parameters(), strict=True):
            mean.lerp_(new, weight)

    def settle(self) -> None:
        """Bring the embeddings and their average up to date, as an epoch's end needs them."""
        self.lazy_adam.catch_up()
        steps, self._averaged = self.step - self._averaged, self.step
        mean, new = (
            torch.from_numpy(network_copy.embeddings)
            for network_copy in (self.average, self.network)
        )
        mean.lerp_(new, steps / max(self._config.averaging * self.step, steps, 1))

    @torch.no_grad()
    def export(self) -> Weights:
        """The average, moved by the share `blend` towards the weights that it started from. Such a
        mixture keeps most of what both know (Wortsman and others 2022). The output layers are not
        moved, since new labels would be lost."""
        if self._first is None:
            return self.average.export()
        mixed, share = copy.deepcopy(self.average), self._config.blend
        for name, weights in mixed.named_parameters():
            weights.lerp_(self._first.get_parameter(name), share * (name not in _OUTPUTS))
        mixed.embeddings += share * (self._first.embeddings - mixed.embeddings)
        return mixed.export()

    def state(self) -> dict[str, dict[str, Tensor]]:
        """Groups of all the tensors that change, once it has settled."""
        return {
            "network": self.network.state_dict(),
            "average": self.average.state_dict(),
            "embeddings": self.lazy_adam.state()
            | {"average": torch.from_numpy(self.average.embeddings)},
        } | {
            str(number): moments for number, moments in self.optimiser.state_dict()["state"].items()
        }

    def restore(self, groups: dict[str, dict[str, Tensor]], step: int) -> None:
        """Go on from a `state`."""
        self.network.load_state_dict(groups["network"])
        self.average.load_state_dict(groups["average"])
        self.average.embeddings[:] = groups["embeddings"]["average"].numpy()
        self.lazy_adam.restore(groups["embeddings"], step)
        state = {int(name): group for name, group in groups.items() if name.isdigit()}
        self.optimiser.load_state_dict(self.optimiser.state_dict() | {"state": state})
        self.step = self._averaged = step

    def _loss(self, batch: Batch, random: np.random.Generator) -> Tensor:
        words, scores = self.network.encode(batch, self.lazy_adam)
        losses = [self._tree_loss(batch, words, random)] if self.network.has_tree else []
        if scores is not None:
            losses.append(self._config.tag_loss * self._tag_loss(batch.analyses, scores))
        if self.network.shared_tagger and batch.languages is not None:
            tag_loss = self.network.shared_tagger.loss(words, batch.languages, batch.analyses)
            losses.append(self._config.tag_loss * tag_loss)
        if self.network.others:
            losses.append(self.network.others.loss(words, batch.other_targets))
        return torch.stack(losses).sum()

    def _tag_loss(self, targets: Ints, scores: Tensor) -> Tensor:
        """Where some tags are unknown, any analysis with the others is right."""
        count, tensor = scores.shape[1], self.network.tensor
        whole = tensor(np.where(targets < count, targets, NO_OUTPUT)).long()
        loss = functional.cross_entropy(scores, whole, reduction="sum")
        if len(words := np.flatnonzero(targets >= count)):
            partial_scores = scores.index_select(0, tensor(words)).float()
            right = partial_scores.masked_fill(
                ~tensor(self._fitting[targets[words] - count]), -torch.inf
            )
            loss = loss + (partial_scores.logsumexp(dim=1) - right.logsumexp(dim=1)).sum()
        return loss

    def _tree_loss(self, batch: Batch, words: Tensor, random: np.random.Generator) -> Tensor:
        network, trees = self.network, batch.trees
        table = network.table(words)
        examples = self._examples(batch, table, random)
        scores = network.score(table, examples.rows)
        legal, correct = (
            scores[:, :MOVES].masked_fill(~network.tensor(moves), -torch.inf).logsumexp(dim=1)
            for moves in (examples.legal, examples.correct)
        )
        arcs = np.flatnonzero(examples.outputs != NO_OUTPUT)
        outputs = network.tensor(examples.outputs[arcs]).long()
        foreign = self._group_of != self._group_of[outputs][:, None]
        labels = scores.index_select(0, network.tensor(arcs)).masked_fill(foreign, -torch.inf)
        loss = (legal - correct).sum() + functional.cross_entropy(labels, outputs, reduction="sum")
        if self._config.head_loss and np.diff(trees.starts).max() <= _LONGEST_WITH_HEAD_LOSS:
            heads = network.score_heads(words, trees.starts)
            gold = network.tensor(np.where(trees.heads < 0, NO_OUTPUT, trees.heads)).long()
            loss += self._config.head_loss * functional.cross_entropy(heads, gold, reduction="sum")
        return loss

    def _examples(self, batch: Batch, table: Tensor, random: np.random.Generator) -> Examples:
        config, trees = self._config, batch.trees
        system, single_root = SYSTEMS[config.system].code, self._description.single_root
        explores = (
            random.random() < config.exploration
            and self.step > _EXPLORE_AFTER * self._updates
            and np.diff(trees.starts).max() <= LONGEST_EXPLORED
        )
        has_partial = min(trees.heads.min(), trees.outputs.min()) < 0
        if explores or has_partial:
            scorer = make_scorer(self._layout, self.network.scorer_weights())
            integers = fixed_point(table.detach().float().cpu().numpy(), HIDDEN_UNIT)
        if explores:
            chances = random.random(2 * len(trees.heads), np.float32)
            whole = explore(scorer, integers, trees, system, chances)
        else:
            whole = follow_oracle(self._layout, trees, system, config.oracle == "lazy", single_root)
        if not has_partial:
            return whole
        partial = guide(scorer, integers, trees, system, single_root)
        return Examples._make(map(np.concatenate, zip(whole, partial, strict=True)))


class Anchor:
    """Pulls weights back towards where they began, as weight decay pulls them towards zero (L2-SP;
    Li, Grandvalet and Davoine 2018). So only what the new data keeps asking for changes."""

    def __init__(self, weights: Iterable[torch.Tensor], retention: float, words: int) -> None:
        self._pairs = [(weight, weight.detach().clone()) for weight in weights]
        self._strength = retention * min(1, _FEW_WORDS / words) ** 2

    @torch.no_grad()
    def pull(self, rate: float) -> None:
        """After some updates, whose learning rates have this sum."""
        for weights, start in self._pairs:
            weights.lerp_(start, -math.expm1(-rate * self._strength))
