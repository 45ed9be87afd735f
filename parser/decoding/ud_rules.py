"""The rules of Universal Dependencies that a model keeps, as bits.

A word has a bit for each rule that its tag makes it subject to, and gets more from the labels of
its dependents. A label is barred if its dependent or its head has one of certain bits.
"""

from collections.abc import Collection, Sequence
from typing import NamedTuple

import numpy as np

from arcloom.convert.core.sentence import UNIVERSAL_TAGS, relation
from arcloom.convert.trees import ud_guidelines
from arcloom.convert.trees.ud_guidelines import LEAF_RULES, SINGLE_RULES, TAG_RULES, TYPO_RULE
from arcloom.parser.compiler.arrays import Flags, IntRows, Ints, ints
from arcloom.parser.compiler.kernels import kernel
from arcloom.parser.transitions.pseudo_projective import LIFTED

# Columns for a label: the bits that it gives its head, and those that bar it at either end.
GIVES, BARRED_BY_DEPENDENT, BARRED_BY_HEAD = range(3)
_FIXED_NAME, _NOMINAL = "the head of a fixed expression is no name", "is a nominal"
_BIT = {rule: 1 << n for n, rule in enumerate((*ud_guidelines.RULES, _FIXED_NAME, _NOMINAL))}
_IS_NOMINAL = _BIT[_NOMINAL]
_ARGUMENT, _OBLIQUE, _CLAUSE_SIGN = 1, 2, 4


class Rulebook(NamedTuple):
    """A row for each of the decoder's labels, or none without rules; the bits of each analysis."""

    labels: IntRows
    analyses: Ints


def make_rulebook(
    kept: Collection[str], labels: Sequence[str], analyses: Sequence[tuple[str, str, str]]
) -> Rulebook:
    """For the rules of these names."""
    used = sum(_BIT.get(rule, 0) for rule in kept) | _IS_NOMINAL
    used |= _BIT[_FIXED_NAME] * ("rel-upos-fixed" in kept)
    rows = [_of_label(label.partition(LIFTED)[0], LIFTED in label) for label in labels if kept]
    bits = ints(_of_analysis(upos, feats) for upos, _, feats in analyses)
    return Rulebook(np.array(rows, np.int32).reshape(-1, 3) & used, bits & used)


def _of_label(label: str, is_lifted: bool) -> tuple[int, int, int]:
    """A lifted arc will go to another head."""
    name = relation(label)
    single = sum(
        _BIT[r]
        for r, single_rule in SINGLE_RULES.items()
        if ud_guidelines.is_counted(label, single_rule)
    )
    gives = single + sum(
        _BIT[rule] for rule, leaf_rule in LEAF_RULES.items() if name not in leaf_rule[1]
    )
    dependent = sum(
        _BIT[rule] for rule, ruled in (TAG_RULES | LEAF_RULES).items() if name in ruled[0]
    )
    head = single + _BIT[TYPO_RULE] * (name == "goeswith") + _BIT[_FIXED_NAME] * (name == "fixed")
    return (0, dependent, 0) if is_lifted else (gives, dependent, head)


def _of_analysis(upos: str, feats: str) -> int:
    if (tag := ud_guidelines.tag_for_rules(upos, feats)) not in UNIVERSAL_TAGS:
        return 0
    bits = sum(_BIT[rule] for rule, (_, tags) in TAG_RULES.items() if tag not in tags)
    bits += _BIT[TYPO_RULE] * ("Typo=Yes" not in feats) + _BIT[_FIXED_NAME] * (tag == "PROPN")
    return bits + _IS_NOMINAL * (upos in ud_guidelines.NOMINALS)


class Obliques:
    """Whether an `obl` of a noun should be `nmod` shows only when the noun has its own relation.
    So that rule is kept afterwards. `labels` are the plain ones."""

    def __init__(self, labels: Sequence[str]) -> None:
        self._roles = ints(
            _ARGUMENT * (name in ud_guidelines.ARGUMENTS)
            + _OBLIQUE * (name == "obl" and "nmod" in labels)
            + _CLAUSE_SIGN * (name in ud_guidelines.CLAUSE_SIGNS)
            for name in map(relation, labels)
        )
        number = {label: index for index, label in enumerate(labels)}
        usual = number.get("nmod", 0)
        self._mended = ints(number.get(label.replace("obl", "nmod"), usual) for label in labels)

    def mend(self, starts: Ints, heads: Ints, labels: Ints, bits: Ints) -> None:
        """In place, given the bits of each word's analysis."""
        _mend(self._roles, self._mended, starts, heads, labels, bits, np.zeros(len(bits), np.bool_))


@kernel
def _mend(
    roles: Ints, mended: Ints, starts: Ints, heads: Ints, labels: Ints, bits: Ints, is_clause: Flags
) -> None:
    for sentence in range(len(starts) - 1):
        first, stop = starts[sentence], starts[sentence + 1]
        for word in range(first, stop):
            if roles[labels[word]] & _CLAUSE_SIGN and heads[word]:
                is_clause[first + heads[word] - 1] = True
        for word in range(first, stop):
            if roles[labels[word]] & _OBLIQUE and heads[word]:
                head = first + heads[word] - 1
                if bits[head] & _IS_NOMINAL and roles[labels[head]] & _ARGUMENT:
                    labels[word] = labels[word] if is_clause[head] else mended[labels[word]]


@kernel
def add_tag_bits(
    rulebook: Rulebook, words: Ints, analysis_of: Ints, is_exempt: Flags, bits: Ints
) -> None:
    """Give some words the bits of their analyses."""
    for word in words:
        if analysis_of[word] >= 0 and not is_exempt[word]:
            bits[word] |= rulebook.analyses[analysis_of[word]]
