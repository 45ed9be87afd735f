"""From a sentence to the text of one of the three stages."""

import os
from collections.abc import Callable

from arcloom.convert.core.errors import UsageError, unknown
from arcloom.convert.core.metadata import renew_text
from arcloom.convert.core.notation import to_conllu
from arcloom.convert.core.sentence import Sentence
from arcloom.convert.formats import phantoms
from arcloom.convert.to_phrases.chains import Builder
from arcloom.convert.to_phrases.lifting import lift_over_traces, with_traces
from arcloom.convert.to_phrases.multiword import multiword_leaves
from arcloom.convert.to_phrases.nodes import to_text
from arcloom.convert.to_phrases.tables import Projection
from arcloom.convert.to_phrases.transforms import transform
from arcloom.convert.trees.heads import tree_fault

STAGES = ("ds+", "ps+", "ps")


def stage_writer(
    name: str | os.PathLike[str], stage: str, all_columns: bool
) -> Callable[[Sentence], str]:
    """The writer for a projection. DS+ is written as CoNLL-U, the others as a tree a line."""
    if stage not in STAGES:
        raise UsageError(unknown("stage", stage, STAGES))
    projection = Projection.load(name)

    def text_of(sentence: Sentence) -> str:
        if fault := tree_fault(sentence.heads):
            raise sentence.error(fault[1], skippable=False)
        nodes, is_phantom = phantoms.nodes_of(sentence)
        lifted = lift_over_traces([node.head or 0 for node in nodes])
        if stage == "ds+":
            projective = with_traces(nodes, lifted)
            projective.comments = sentence.comments
            renew_text(projective)
            return to_conllu(projective)
        tokens = multiword_leaves(sentence, is_phantom, all_columns)
        top = Builder(projection, nodes, is_phantom, lifted, all_columns, tokens).build()
        if stage == "ps":
            transform(top, projection.table)
        return "\n".join([*(sentence.comments if all_columns else ()), to_text(top), ""])

    return text_of
