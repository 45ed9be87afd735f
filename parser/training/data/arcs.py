"""A treebank's arcs as the system derives them, and the rules of UD that they keep."""

from collections import Counter
from collections.abc import Sequence

from arcloom.convert.core.sentence import BLANK, Sentence, relation
from arcloom.convert.core.word import UNIVERSAL_RELATIONS
from arcloom.convert.trees.heads import lift
from arcloom.convert.trees.partial import projective_part
from arcloom.convert.trees.ud_guidelines import RULES, breaches
from arcloom.parser.models.config import Config
from arcloom.parser.network.scorer import FROM_ROOT, LEFTWARD, RIGHTWARD, group_of
from arcloom.parser.transitions import pseudo_projective
from arcloom.parser.transitions.given import head_numbers
from arcloom.parser.transitions.pseudo_projective import LIFTED

# A group and a label. Either is None if it is unknown.
Arc = tuple[int | None, str | None]
# In so small a share of the sentences, the breaches of a rule are slips.
_SLIPS = 0.015


def derivable_arcs(sentences: Sequence[Sentence], config: Config) -> tuple[list[int], list[Arc]]:
    """All heads and arcs, after lifting where the system needs it. In a partial tree, a head that
    crosses others counts as unknown. `_` is a label only where the arcs have no other."""
    all_heads, arcs = list[int](), list[Arc]()
    has_labels = any(word.deprel != BLANK for sentence in sentences for word in sentence)
    for sentence in sentences:
        labels = [word.deprel for word in sentence]
        if config.projectivize == "pseudo" and any(LIFTED in label for label in labels):
            raise sentence.error(f"a label holds {LIFTED}, which marks lifts", False)
        heads: Sequence[int | None] = [word.head for word in sentence]
        if not sentence.has_heads or (has_labels and BLANK in labels):
            heads = projective_part(heads)
        elif config.projectivize == "pseudo":
            heads, labels = pseudo_projective.encode(sentence.heads, labels)
        elif config.projectivize == "lift":
            heads = lift(sentence.heads)
        all_heads += head_numbers(heads)
        for word, (head, label) in enumerate(zip(heads, labels, strict=True), 1):
            group = None if head is None else group_of(head, word)
            arcs.append((group, None if has_labels and label == BLANK else label))
    return all_heads, arcs


def labels_of_groups(arcs: list[Arc]) -> set[tuple[int, str]]:
    """A label that never comes with a head may go either way. Roots need some label too."""
    every = set(arcs)
    seen = {(group, label) for group, label in every if group is not None and label is not None}
    loose = {label for _, label in every if label is not None} - {label for _, label in seen}
    if FROM_ROOT not in (group for group, _ in seen):
        seen.add((FROM_ROOT, "root"))
    return seen | {(group, label) for label in loose - {"root"} for group in (LEFTWARD, RIGHTWARD)}


def kept_rules(sentences: Sequence[Sentence]) -> list[str]:
    """None, unless the relations are those of UD."""
    names = {relation(word.deprel) for sentence in sentences for word in sentence} - {BLANK}
    if not names or not names <= UNIVERSAL_RELATIONS:
        return []
    counts = Counter(
        rule for sentence in sentences for rule in {one.rule for one in breaches(sentence)}
    )
    return [rule for rule in RULES if counts[rule] <= _SLIPS * len(sentences)]
