"""Parsing around given heads and relations.

The search is given those that a projective tree can hold. Afterwards all are put into its result.
"""

from collections.abc import Sequence
from typing import NamedTuple

from arcloom.convert.core.errors import DataError
from arcloom.convert.core.sentence import BLANK, Sentence, Word, with_attribute, without_attributes
from arcloom.convert.core.word import CONFIDENCE
from arcloom.convert.trees.heads import top_down, tree_fault
from arcloom.convert.trees.partial import projective_part, with_heads
from arcloom.parser.compiler.arrays import Ints, ints
from arcloom.parser.transitions.given import head_numbers
from arcloom.parser.transitions.state import NO_LABEL

_ANY_RELATION = "dep"


class Given(NamedTuple):
    """For each word, a head or NO_WORD, and the number of a plain label or NO_LABEL."""

    heads: Ints
    labels: Ints


class Keeper:
    """For a model with these plain `labels`, of which some are only ever `of_roots`."""

    def __init__(self, labels: Sequence[str], of_roots: set[str], single_root: bool) -> None:
        self._numbers = {label: number for number, label in enumerate(labels)}
        self._of_roots, self._single_root = of_roots, single_root

    def _heads(self, sentence: Sentence) -> list[int | None]:
        return [
            0 if word.head is None and word.deprel in self._of_roots else word.head
            for word in sentence
        ]

    def _may_be_root(self, word: Word) -> bool:
        """Of a word without a given head. Where roots have no label of their own, any may."""
        return word.deprel == BLANK or not self._of_roots

    def checked(self, sentence: Sentence) -> Sentence | DataError:
        """The sentence, or the error that names the arcs which no tree can hold."""
        heads = self._heads(sentence)
        roots = [number for number, head in enumerate(heads, 1) if head == 0]
        free = [number for number, head in enumerate(heads, 1) if head is None]

        def named(numbers: list[int]) -> str:
            return ", ".join(f"{n} {sentence.words[n - 1].form}" for n in numbers[:8])

        if fault := tree_fault(heads):
            cause = fault[1]
        elif len(roots) > 1 and self._single_root:
            cause = f"the words {named(roots)} are all roots, and this model's trees have one"
        elif free and not roots and not any(self._may_be_root(sentence[n - 1]) for n in free):
            cause = f"one of the words {named(free)} must be the root, but has another relation"
        else:
            return sentence
        return sentence.error(f"no tree can hold the given arcs: {cause}")

    def given(self, sentences: list[Sentence]) -> Given:
        """What the search is to keep."""
        heads: list[int] = []
        for sentence in sentences:
            if isinstance(error := self.checked(sentence), DataError):
                raise error
            heads += head_numbers(projective_part(self._heads(sentence)))
        labels = (
            self._numbers.get(word.deprel, NO_LABEL) for sentence in sentences for word in sentence
        )
        return Given(ints(heads), ints(labels))

    def restore(self, given: Sentence, parsed: Sentence) -> None:
        """Make a parse keep all that was given. An arc that was given whole is certain."""
        known, found = self._heads(given), parsed.heads
        heads = with_heads(found, known)
        order = top_down(heads)[1:]
        for root in (n for n in order if not heads[n - 1] and known[n - 1] is None):
            if not self._may_be_root(given[root - 1]):
                self._demote(root, heads, given, known)
        root_label = parsed.words[found.index(0)].deprel
        for word, given_word, head in zip(parsed, given, heads, strict=True):
            if given_word.deprel != BLANK:
                word.deprel = given_word.deprel
            elif bool(head) != bool(word.head):
                word.deprel = _ANY_RELATION if head else root_label
            word.head = head
            if (
                word.confidence is not None
                and given_word.head is not None
                and given_word.deprel != BLANK
            ):
                others = without_attributes(word.misc, CONFIDENCE)
                word.misc = with_attribute(others, CONFIDENCE, "1.00")
        if given.has_heads and all(word.deprel != BLANK for word in given):
            parsed.extras = given.extras[:]  # the tree is the old one, and so is its enhanced graph
            for word, old in zip(parsed, given, strict=True):
                word.deps = old.deps

    def _demote(
        self, root: int, heads: list[int], given: Sentence, known: list[int | None]
    ) -> None:
        """Hang a root on the highest word that is one, or that may be."""
        depth = {0: 0}
        for word in top_down(heads)[1:]:
            depth[word] = depth[heads[word - 1]] + 1
        able = [
            number
            for number, (word, head) in enumerate(zip(given, known, strict=True), 1)
            if head == 0 or (head is None and self._may_be_root(word))
        ]
        heir = min(able, key=depth.__getitem__)
        heads[heir - 1], heads[root - 1] = 0, heir
