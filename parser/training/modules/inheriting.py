"""A model's weights as the start of a network that may know more words, tags and labels."""

import numpy as np
import torch
from torch import Tensor

from arcloom.parser.features.slots import mark_values
from arcloom.parser.model.config import TREE
from arcloom.parser.model.description import Description
from arcloom.parser.model.file import Model
from arcloom.parser.network.storing import exact
from arcloom.parser.training.modules.network import Network
from arcloom.parser.training.modules.tagger import TaggerLayers
from arcloom.parser.transitions.state import MOVES


@torch.no_grad()
def inherit(network: Network, new: Description, model: Model) -> None:
    """The model's features, labels and analyses must come first among the `new` ones."""
    old = model.description
    number = {name: row for row, name in enumerate(old.features)}
    rows = [number[name] for name in new.features[: len(network.embeddings)] if name in number]
    network.embeddings[: len(rows)] = exact(model.weights, "embeddings")[rows]
    network.embeddings[len(rows) :] = 0  # as the model took these features so far
    if not new.config.vectors:
        network.vector_projection.copy_(torch.eye(*network.vector_projection.shape))
    if network.maps:
        network.maps.inherit(model.weights, "")
    same = network.bilstm.export("") if old.has_network else {}
    if network.tagger and old.analyses:
        _inherit_tagger(network.tagger, new, model)
        if not new.config.layers:
            same |= {f"tagger.{n}": getattr(network.tagger, n) for n in ("slots", "edges", "bias")}
    if network.has_tree and TREE in old.tasks:
        _inherit_scorer(network, new, model)
        same |= {"slots": network.slots, "edges": network.edges}
    for name, tensor in same.items():
        tensor.copy_(_weights(model, name))


def _weights(model: Model, name: str) -> Tensor:
    return torch.from_numpy(exact(model.weights, name))


def _inherit_tagger(tagger: TaggerLayers, new: Description, model: Model) -> None:
    """A new analysis starts as the mean of those that share the most columns with it."""
    known = np.array(model.description.analyses)
    output, bias = _weights(model, "tagger.output"), _weights(model, "tagger.output_bias")[0]
    tagger.parts.zero_()
    for number, analysis in enumerate(new.analyses):
        shared = (known == analysis).sum(axis=1)
        alike = torch.from_numpy(np.flatnonzero(shared == shared.max()))
        tagger.parts[tagger.own_parts[number]] = output[alike].mean(dim=0)
        tagger.output_bias[0, number] = bias[alike].mean()


def _inherit_scorer(network: Network, new: Description, model: Model) -> None:
    old, marks = model.description, _weights(model, "marks")
    slots, values = len(old.layout().mark_slots), mark_values(len(old.labels))
    by_slot = network.marks[1:].view(slots, mark_values(len(new.labels)), marks.shape[1])
    network.marks[0], by_slot[:, :values] = marks[0], marks[1:].view(slots, values, marks.shape[1])
    outputs = _outputs(new)
    rows = [*range(MOVES), *(outputs[key] for key in _outputs(old))]
    for name in ("output", "output_bias"):
        own, known = getattr(network, name), _weights(model, name)
        for group, labels in enumerate(new.groups):
            # A new label starts as the mean of its group, which never wins.
            first, stop = old.layout().group_starts[group : group + 2]
            own[[outputs[group, label] for label in labels]] = known[first:stop].mean(dim=0).to(own)
        own[rows] = known.to(own)


def _outputs(description: Description) -> dict[tuple[int, int], int]:
    """The output of each group and label."""
    keys = [(group, label) for group, own in enumerate(description.groups) for label in own]
    return {key: output for output, key in enumerate(keys, MOVES)}
