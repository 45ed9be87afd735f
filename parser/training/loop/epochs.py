"""The training loop: epochs, dev scores, the best epoch, and checkpoints."""

import hashlib
import itertools
import math
import os
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import NamedTuple

import msgspec
import numpy as np
import torch

from arcloom.convert.core.errors import log
from arcloom.convert.core.sentence import Sentence
from arcloom.parser.compiler.arrays import Floats, Ints
from arcloom.parser.models.file import Model
from arcloom.parser.training.data.batches import Batches, plan_epoch
from arcloom.parser.training.data.inheritance import NOTHING, Inheritance
from arcloom.parser.training.data.other_treebanks import WORDS_FOR_EACH, in_epochs
from arcloom.parser.training.data.treebank import Treebank
from arcloom.parser.training.loop.checkpoint import (
    Progress,
    Weights,
    load_checkpoint,
    save_checkpoint,
)
from arcloom.parser.training.loop.dev import ENOUGH_WORDS, describe, merit, network_scores
from arcloom.parser.training.loop.learner import Learner

# However small a treebank is, batches shrink to give an epoch this many; and epochs are capped.
_FEWEST_BATCHES, _MOST_EPOCHS = 50, 100
_TAUGHT_SHARE = 0.7


@contextmanager
def reproducible(threads: int) -> Iterator[None]:
    """Set torch's global state, and give the caller's back afterwards."""
    before = torch.get_num_threads(), torch.are_deterministic_algorithms_enabled()
    filled = torch.utils.deterministic.fill_uninitialized_memory  # type: ignore[attr-defined]
    torch.set_num_threads(threads)
    torch.use_deterministic_algorithms(True, warn_only=True)
    torch.utils.deterministic.fill_uninitialized_memory = False  # type: ignore[attr-defined]
    try:
        with torch.random.fork_rng(devices=[]), torch.enable_grad():
            yield
    finally:
        torch.set_num_threads(before[0])
        torch.use_deterministic_algorithms(before[1])
        torch.utils.deterministic.fill_uninitialized_memory = filled  # type: ignore[attr-defined]


def _duration(seconds: float) -> str:
    if seconds < 100:
        return f"{math.ceil(seconds)} s"
    return f"{seconds / 60:.0f} min" if seconds < 6000 else f"{seconds / 3600:.1f} h"


class _Epoch(NamedTuple):
    """An epoch's batches, and the sources of its further random draws."""

    batches: list[Ints]
    torch_seed: int
    random: np.random.Generator


class Run:
    """One training run. Without a `checkpoint` path, none is written.

    `scales` are tensors that the model gets as they are.
    """

    def __init__(
        self,
        treebank: Treebank,
        dev: list[Sentence],
        vectors: Floats | None,
        checkpoint: str | None,
        start: Inheritance = NOTHING,
        scales: Weights | None = None,
    ) -> None:
        self._scales = scales or {}
        self._can_choose = not start.model or sum(map(len, dev)) >= ENOUGH_WORDS
        self._treebank, self._dev, self._vectors = treebank, dev, vectors
        self._checkpoint, self._inheritance, self._maker = checkpoint, start, Batches(treebank)
        self._config = config = treebank.description.config
        first_taught, starts = treebank.gold + treebank.others.sentences, treebank.tokens.starts
        gold_words = int(starts[treebank.gold])
        other_words = int(starts[first_taught]) - gold_words
        words = gold_words + min(other_words, WORDS_FOR_EACH * gold_words)
        all_words = words + int(starts[-1] - starts[first_taught])
        self._batch_words = min(config.batch_words, math.ceil(all_words / _FEWEST_BATCHES))
        wanted = min(math.ceil(config.min_updates * self._batch_words / words), _MOST_EPOCHS)
        self._epochs = max(config.epochs, wanted)
        # Each copy of a teacher's sentences joins the treebank's in one of the earlier epochs.
        taught = np.arange(first_taught, len(treebank.tokens.lengths), dtype=np.int32)
        random = np.random.default_rng(config.seed)
        shuffled = np.concatenate(
            [random.permutation(taught) for _ in range(config.teacher_copies)]
        )
        self._taught = np.array_split(shuffled, math.ceil(_TAUGHT_SHARE * self._epochs))
        others = np.arange(treebank.gold, first_taught, dtype=np.int32)
        self._others = in_epochs(others, other_words, gold_words, len(self._taught), random)
        sizes = (len(self._plan(epoch).batches) for epoch in range(1, self._epochs + 1))
        self._updates = list(itertools.accumulate(sizes, initial=0))

    def train(
        self, threads: int, resume: bool, on_progress: Callable[[int, int], None]
    ) -> tuple[Weights, dict[str, float]]:
        """The best epoch's weights, and its number and scores."""
        with reproducible(threads):
            torch.manual_seed(self._config.seed)
            learner = Learner(self._treebank, self._vectors, self._updates[-1], self._inheritance)
            if not self._treebank.description.has_network:
                return learner.export() | self._scales, {
                    "threads": threads,
                    "epochs": 0,
                    "best_epoch": 0,
                }
            progress, best = self._start(learner, threads, resume)
            torch.set_num_threads(progress.threads)
            while progress.epoch < self._epochs:
                began = time.monotonic()
                progress.epoch += 1
                loss = self._epoch(learner, progress.epoch, on_progress)
                weights = learner.export() | self._scales
                scores = self._scores(weights, threads)
                # The dev data does not show all that a teacher's text has to teach.
                is_learning = any(map(len, self._taught[progress.epoch - 1 :]))
                if merit(scores) >= merit(progress.best) or is_learning or not self._can_choose:
                    best, progress.best = weights, {"best_epoch": progress.epoch} | scores
                progress.step = learner.step
                if self._checkpoint:
                    save_checkpoint(self._checkpoint, progress, learner, best)
                self._announce(progress.epoch, loss, scores, time.monotonic() - began)
        return best, {"threads": progress.threads, "epochs": self._epochs} | progress.best

    def _announce(self, epoch: int, loss: float, scores: dict[str, float], seconds: float) -> None:
        before, done, total = (self._updates[n] for n in (epoch - 1, epoch, -1))
        left = seconds * (total - done) / (done - before)
        log.info(
            "Epoch %d/%d  loss %.3f%s  %.1f s%s",
            epoch, self._epochs, loss, describe(scores), seconds,
            f", about {_duration(left)} left" if left else "",
        )  # fmt: skip

    def _plan(self, epoch: int) -> _Epoch:
        """It depends on the epoch's number alone, so the schedule counts what will be run."""
        random = np.random.default_rng([self._config.seed, epoch])
        torch_seed = int(random.integers(2**62))
        gold = np.arange(self._treebank.gold, dtype=np.int32)
        sentences = np.concatenate(
            [gold, *self._others[epoch - 1 : epoch], *self._taught[epoch - 1 : epoch]]
        )
        lengths = self._treebank.tokens.lengths
        return _Epoch(plan_epoch(sentences, lengths, self._batch_words, random), torch_seed, random)

    def _start(self, learner: Learner, threads: int, resume: bool) -> tuple[Progress, Weights]:
        exists = self._checkpoint and os.path.exists(self._checkpoint)
        if resume and exists and self._checkpoint:
            progress, best = load_checkpoint(self._checkpoint, self._fingerprint(), learner)
            log.info(
                "Resuming after epoch %d, on %d threads as before.",
                progress.epoch,
                progress.threads,
            )
            return progress, best
        if resume:
            log.info("There is no checkpoint to resume from: starting at the first epoch.")
        return Progress(self._fingerprint(), threads), {}

    def _epoch(
        self, learner: Learner, epoch: int, on_progress: Callable[[int, int], None]
    ) -> float:
        (plan, torch_seed, random), loss = self._plan(epoch), 0.0
        torch.manual_seed(torch_seed)
        for done, sentences in enumerate(plan, 1):
            loss += learner.update(self._maker.make(sentences, random), random)
            on_progress(self._updates[epoch - 1] + done, self._updates[-1])
        learner.settle()
        return loss / int(self._treebank.tokens.lengths[np.concatenate(plan)].sum())

    def _scores(self, weights: Weights, threads: int) -> dict[str, float]:
        """Dev scores from the very decoder and weights that users get."""
        return network_scores(Model(self._treebank.description, weights), self._dev, threads)

    def _fingerprint(self) -> str:
        treebank = self._treebank
        digest = hashlib.sha256(msgspec.json.encode(treebank.description))
        digest.update(treebank.tokens.types)
        for array in (
            *treebank.tokens[1:],
            treebank.heads,
            treebank.outputs,
            treebank.given_of,
            treebank.others.targets if treebank.others.sentences else None,
            self._vectors,
        ):
            digest.update(b"" if array is None else array.tobytes())
        digest.update(old.to_bytes() if (old := self._inheritance.model) else b"")
        for sentence in self._dev:
            digest.update(str(sentence).encode())
        return digest.hexdigest()
