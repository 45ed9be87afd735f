"""Training data as arrays, with the system, labels and vocabulary that it calls for."""

from collections.abc import Sequence
from dataclasses import dataclass

import msgspec
import numpy as np

from arcloom.convert.errors import UsageError, log
from arcloom.convert.sentence import Sentence
from arcloom.convert.structure.trees import lift, non_projective
from arcloom.parser.compiled.arrays import Ints, ints
from arcloom.parser.config import Config
from arcloom.parser.features.spelling import (
    FEATURE,
    KIND,
    KINDS_BY_NAME,
    UPOS,
    XPOS,
    Spelling,
    spell,
)
from arcloom.parser.features.tokens import Tokens, tokens_of
from arcloom.parser.features.vocabulary import Vocabulary, hashes
from arcloom.parser.model import Description
from arcloom.parser.network.scorer import FROM_ROOT, LEFTWARD, RIGHTWARD, group_of
from arcloom.parser.transitions import pseudo_projective
from arcloom.parser.transitions.systems import SYSTEMS

# Below this share of non-projective arcs, lifting them loses less than learning them costs.
_NEARLY_PROJECTIVE = 0.005


@dataclass(frozen=True)
class Treebank:
    """Each word's head and its output, the label within its group, as the system derives them.

    Word type `t` has the features `feature_starts[t]` onwards of `features`, of those `kinds`.
    `counts` tells how often each of them occurs in the treebank.
    """

    description: Description
    tokens: Tokens
    heads: Ints
    outputs: Ints
    features: Ints
    kinds: Ints
    counts: Ints
    feature_starts: Ints


def choose_transitions(sentences: Sequence[Sentence], config: Config) -> tuple[Config, int]:
    """Settle what the settings leave to the data, and say so. Count the non-projective trees."""
    crossing = [len(non_projective(sentence.heads)) for sentence in sentences]
    trees, share = sum(map(bool, crossing)), sum(crossing) / sum(map(len, sentences))
    system, method = config.system, config.projectivize
    if system == "auto":
        # With its dynamic oracle, pseudo-projective arc-standard beats swap on dev data.
        system = "arc-standard"
    if not SYSTEMS[system].projective:
        if method == "pseudo":
            raise UsageError(f"projectivize=pseudo is for the projective systems, not for {system}")
        method = "auto"
    elif method == "auto":
        method = "lift" if share < _NEARLY_PROJECTIVE else "pseudo"
    treatment = {"auto": "derived as they are", "lift": "lifted", "pseudo": "pseudo-projective"}
    log.info(
        "System: %s. %s of %s trees are non-projective (%.2f%% of arcs)%s.",
        system, f"{trees:,}", f"{len(sentences):,}", 100 * share,
        f": {treatment[method]}" if trees else "",
    )  # fmt: skip
    exploration = config.exploration
    if exploration and (system != "arc-standard" or not _has_single_roots(sentences)):
        log.info("Exploration is off: it needs arc-standard, and one root in each sentence.")
        exploration = 0.0
    changes = {"system": system, "projectivize": method, "exploration": exploration}
    return msgspec.structs.replace(config, **changes), trees


def _has_single_roots(sentences: Sequence[Sentence]) -> bool:
    return all(sentence.heads.count(0) == 1 for sentence in sentences)


def prepare(
    sentences: Sequence[Sentence], config: Config, counted: int, pretrained: Sequence[str] = ()
) -> Treebank:
    """Build the arrays. The first `counted` sentences decide the vocabulary."""
    heads, arcs = _derivable_arcs(sentences, config)
    labels = sorted({label for _, label in arcs})
    seen = set(arcs)
    groups = [
        [number for number, label in enumerate(labels) if (group, label) in seen]
        for group in (LEFTWARD, RIGHTWARD, FROM_ROOT)
    ]
    left, right, root = groups
    tokens = tokens_of(sentences)
    spelling = spell(tokens.types)
    names, counts = _frequent_features(spelling, tokens.type_of[: tokens.starts[counted]], config)
    description = Description(
        config=config,
        single_root=_has_single_roots(sentences),
        labels=labels,
        groups=(left or right or root, right or left or root, root),
        features=[*names, *pretrained],
    )
    layout = description.layout()
    output_of = {
        (group, labels[layout.label_of[output]]): output
        for group in (LEFTWARD, RIGHTWARD, FROM_ROOT)
        for output in range(layout.group_starts[group], layout.group_starts[group + 1])
    }
    return Treebank(
        description,
        tokens,
        ints(heads),
        ints(output_of[arc] for arc in arcs),
        Vocabulary(description.features).numbers(spelling),
        spelling.features[:, KIND].copy(),
        counts,
        spelling.starts,
    )


def _derivable_arcs(
    sentences: Sequence[Sentence], config: Config
) -> tuple[list[int], list[tuple[int, str]]]:
    """All heads, and all arcs as (group, label), after lifting where the system needs it."""
    all_heads: list[int] = []
    arcs: list[tuple[int, str]] = []
    for sentence in sentences:
        heads, labels = sentence.heads, [word.deprel for word in sentence]
        if config.projectivize == "pseudo":
            if any(pseudo_projective.LIFTED in label for label in labels):
                raise sentence.error(
                    f"a label holds {pseudo_projective.LIFTED}, which marks lifts", False
                )
            heads, labels = pseudo_projective.encode(heads, labels)
        elif config.projectivize == "lift":
            heads = lift(heads)
        all_heads += heads
        arcs += zip(map(group_of, heads, range(1, len(heads) + 1)), labels, strict=True)
    return all_heads, arcs


def _frequent_features(spelling: Spelling, type_of: Ints, config: Config) -> tuple[list[str], Ints]:
    """The chosen features that occur `min_count` times, with all tags and values; each count."""
    occurrences = np.bincount(type_of, minlength=len(spelling.starts) - 1)
    kinds = spelling.features[:, KIND]
    weights = np.repeat(occurrences, np.diff(spelling.starts))
    _, first, same = np.unique(hashes(spelling), return_index=True, return_inverse=True)
    counts = np.bincount(same, weights).astype(np.int32)[same]
    weights[np.isin(kinds, (UPOS, XPOS, FEATURE))] *= config.min_count
    weights[~np.isin(kinds, [kind for name in config.features for kind in KINDS_BY_NAME[name]])] = 0
    votes = np.bincount(same, weights)
    return sorted(map(spelling.name, first[votes >= min(config.min_count, votes.max())])), counts
