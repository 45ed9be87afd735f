"""The last stage: from items to sentences with dependencies."""

from __future__ import annotations

import os
from collections.abc import Iterable, Iterator
from functools import cached_property
from typing import TYPE_CHECKING

from arcloom.convert.errors import DataError, UsageError, log
from arcloom.convert.heads.dependencies import cleaned, to_dependencies
from arcloom.convert.heads.fit import Fit
from arcloom.convert.heads.rules import Rules
from arcloom.convert.heads.schema import RuleFile
from arcloom.convert.reading.items import Found
from arcloom.convert.reading.options import Reading
from arcloom.convert.sentence import Sentence
from arcloom.convert.settings import shipped
from arcloom.convert.structure.phrase import Tree
from arcloom.convert.structure.punctuation import without_punctuation

if TYPE_CHECKING:
    from arcloom.convert.projection.tables import Projection


class Conversion:
    """Finds the heads of phrase trees, and drops punctuation if that is asked for."""

    def __init__(self, reading: Reading, needs_rules: bool) -> None:
        self._reading, self._needs_rules = reading, needs_rules
        self.head_rules = None if reading.rules is None else Rules.load(reading.rules)
        self.fit = Fit(os.fspath(reading.rules or ""), self.head_rules)

    def of(self, items: Iterable[Found]) -> Iterator[Sentence | DataError]:
        """A sentence or an error for each item in which a word remains."""
        for item in items:
            try:
                sentence = self._from_tree(item) if isinstance(item, Tree) else item
                if isinstance(sentence, Sentence) and self._reading.drop_punct:
                    sentence = without_punctuation(sentence)
            except DataError as error:
                sentence = error
            if isinstance(sentence, Sentence):
                sentence.number_words()
            if sentence:
                yield sentence
            else:
                log.warning("%s:%d: left out, since no word remains", item.path, item.line)

    def rules_for(self, tree: Tree) -> Rules:
        """The rules that were named, or else the marks of a tree that has them."""
        if self.head_rules:
            return self.head_rules
        if tree.top.head is None and not self._needs_rules:
            return self._any_rules
        if tree.top.head is None:
            raise UsageError(
                f"{tree.path} holds bracketed trees, which need --rules ("
                f"{', '.join(name for name in shipped('rules') if 'gbi' not in name)} or a file), "
                "or the --projection that wrote them"
            )
        return self._marks

    @cached_property
    def _any_rules(self) -> Rules:
        return Rules(RuleFile())

    @cached_property
    def _marks(self) -> Rules:
        return Rules.load("gbi")

    @cached_property
    def _projection(self) -> Projection:
        from arcloom.convert.projection.tables import Projection

        return Projection.load(self._reading.projection or "")

    def _from_tree(self, tree: Tree) -> Sentence | None:
        if (
            self._reading.projection is not None
            and self.head_rules is None
            and tree.top.head is None
        ):
            from arcloom.convert.projection.recovery import recover

            return recover(tree, self._projection)
        rules = self.rules_for(tree)
        top = cleaned(tree, rules, self._reading.drop_punct)
        return None if top is None else to_dependencies(tree, top, rules, self.fit)
