"""Keeping a treebank's e-mail addresses, user names, links and phone numbers out of a model."""

import re

import msgspec
import numpy as np

from arcloom.parser.models.file import Model
from arcloom.parser.tagger.edits import Edit

# A vocabulary writes every digit as 0, which tells nothing.
_PERSONAL = re.compile(
    r"@\w{3}|\w\w@\w\w|://\w|www\.\w|(?<!\d)(?!000)\d{3}[-. ]\d{4}(?!\d)|(?!0{9})\d{9}",
    re.IGNORECASE,
)
# Rules name edits by their places. One that is removed leaves this, which fits no word.
_REMOVED: Edit = ("", "", "\uffff", "")


def is_personal(text: str) -> bool:
    """Whether a word holds such a string."""
    return bool(_PERSONAL.search(text))


def without_personal(model: Model) -> Model:
    """The model without the features and the edits that spell one out."""
    other_description, weights = model.description, dict(model.weights)

    def cleared(edits: list[Edit]) -> list[Edit]:
        return [_REMOVED if any(map(is_personal, edit)) else edit for edit in edits]

    # A feature starts with the letter of its kind.
    kept = np.flatnonzero([not is_personal(name[1:]) for name in other_description.features])
    for name in weights.keys() & {"embeddings", "embedding_steps"}:
        weights[name] = weights[name][kept]
    description = msgspec.structs.replace(
        other_description,
        features=[other_description.features[number] for number in kept.tolist()],
        lemma_edits=cleared(other_description.lemma_edits),
        multiword_edits=cleared(other_description.multiword_edits),
        languages={
            code: msgspec.structs.replace(record, multiword_edits=cleared(record.multiword_edits))
            for code, record in other_description.languages.items()
        },
    )
    return Model(description, weights)
