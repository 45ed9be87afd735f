"""All that training needs to go on after an epoch, as one safetensors file beside the model.

Each epoch seeds its own random numbers, so no generator's state has to be kept.
"""

from typing import Any

import msgspec
import safetensors
import safetensors.torch
import torch
from numpy.typing import NDArray

from arcloom.convert.core.errors import DataError
from arcloom.convert.io import guard
from arcloom.convert.io.output import open_output
from arcloom.parser.training.loop.learner import Learner

Weights = dict[str, NDArray[Any]]
_KEY = "arcloom-checkpoint"


class Progress(msgspec.Struct):
    """How far a run has come. `fingerprint` is a digest of its data and settings."""

    fingerprint: str
    threads: int
    epoch: int = 0
    step: int = 0
    best: dict[str, int | float] = {}  # an epoch read back as 1.0 would change the model's bytes


def save_checkpoint(path: str, progress: Progress, learner: Learner, best: Weights) -> None:
    """Write the file, all or nothing."""
    groups = learner.state() | {
        "best": {name: torch.from_numpy(array) for name, array in best.items()}
    }
    tensors = {
        f"{group}/{name}": tensor.cpu().contiguous()
        for group, members in groups.items()
        for name, tensor in members.items()
    }
    with open_output(path, guard.MODEL) as stream:
        stream.write(
            safetensors.torch.save(tensors, {_KEY: msgspec.json.encode(progress).decode()})
        )


def load_checkpoint(path: str, fingerprint: str, learner: Learner) -> tuple[Progress, Weights]:
    """Restore a learner. Give the progress, and the best epoch's weights."""
    groups: dict[str, dict[str, torch.Tensor]] = {}
    try:
        with safetensors.safe_open(path, "pt") as file:
            progress = msgspec.json.decode((file.metadata() or {})[_KEY], type=Progress)
            for key in list(file.keys()):
                group, _, name = key.partition("/")
                groups.setdefault(group, {})[name] = file.get_tensor(key).clone()
        if progress.fingerprint != fingerprint:
            cause = "this checkpoint is from other data or settings; restore them, or delete it"
            raise DataError(cause, path, skippable=False)
        learner.restore(groups, progress.step)
        best = {name: tensor.numpy() for name, tensor in groups["best"].items()}
    except (safetensors.SafetensorError, msgspec.MsgspecError, KeyError, RuntimeError) as error:
        cause = f"the checkpoint is damaged ({error}); delete it to start again"
        raise DataError(cause, path, skippable=False) from None
    return progress, best
