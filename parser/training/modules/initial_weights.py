"""A model's weights as the start of a network that may know other words, tags and labels."""

import numpy as np
import torch
from torch import Tensor

from arcloom.parser.features.slots import SLOTS, mark_values
from arcloom.parser.models.config import TREE
from arcloom.parser.models.description import Description
from arcloom.parser.models.file import Model
from arcloom.parser.network.quantization import exact
from arcloom.parser.training.modules.network import Network
from arcloom.parser.training.modules.tagger import TaggerLayers
from arcloom.parser.transitions.state import MOVES


@torch.no_grad()
def inherit(network: Network, new: Description, model: Model) -> None:
    """The model's features must come first among the `new` ones."""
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
    _inherit_marks(network.marks, new, model)
    old, outputs = _outputs(model.description), _outputs(new)
    shared = [key for key in outputs if key in old]
    rows, old_rows = (
        [*range(MOVES), *map(table_of_outputs.__getitem__, shared)]
        for table_of_outputs in (outputs, old)
    )
    for name in ("output", "output_bias"):
        new_weights, known = getattr(network, name), _weights(model, name)
        for group in range(len(new.groups)):
            # A new label starts as the mean of its group, which never wins.
            first, stop = model.description.layout().group_starts[group : group + 2]
            new_weights[slice(*new.layout().group_starts[group : group + 2])] = known[
                first:stop
            ].mean(0)
        new_weights[rows] = known[old_rows].to(new_weights)


def _inherit_marks(marks: Tensor, new: Description, model: Model) -> None:
    """In a slot for a label, the first value stands for none, and then each label has its own."""
    old, known = model.description, _weights(model, "marks").to(marks)
    slots, width = old.layout().mark_slots, marks.shape[1]
    new_marks = marks[1:].view(len(slots), mark_values(len(new.labels)), width)
    by_slot = known[1:].view(len(slots), mark_values(len(old.labels)), width)
    common = min(new_marks.shape[1], by_slot.shape[1])
    marks[0], new_marks[:, :common] = known[0], by_slot[:, :common]
    shared = [label for label in new.labels if label in old.labels]
    values, old_values = ([1 + one.labels.index(label) for label in shared] for one in (new, old))
    for number, slot in enumerate(slots):
        if SLOTS[slot].endswith(".label"):
            new_marks[number, values] = by_slot[number, old_values]


def _outputs(description: Description) -> dict[tuple[int, str], int]:
    """The output of each group and label."""
    labels = description.labels
    keys = [
        (group, labels[n])
        for group, group_labels in enumerate(description.groups)
        for n in group_labels
    ]
    return {key: output for output, key in enumerate(keys, MOVES)}
