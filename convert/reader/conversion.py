"""The last stage: from items to sentences with dependencies."""

from __future__ import annotations

import os
from collections.abc import Iterable, Iterator
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING

from arcloom.convert.core.errors import DataError, UsageError, log
from arcloom.convert.core.phrase import Tree
from arcloom.convert.core.sentence import Sentence
from arcloom.convert.io import guard
from arcloom.convert.io.settings import shipped
from arcloom.convert.reader.items import Found
from arcloom.convert.reader.options import Reading
from arcloom.convert.to_dependencies.coverage import Fit
from arcloom.convert.to_dependencies.dependencies import cleaned, to_dependencies
from arcloom.convert.to_dependencies.rules import Rules
from arcloom.convert.to_dependencies.schema import RuleFile
from arcloom.convert.trees.punctuation import without_punctuation

if TYPE_CHECKING:
    from arcloom.convert.to_phrases.tables import Projection
    from arcloom.convert.to_ud.converter import Converter


class Conversion:
    """Finds the heads of phrase trees, and drops punctuation if that is asked for."""

    def __init__(self, reading: Reading, needs_rules: bool) -> None:
        self._reading, self._needs_rules = reading, needs_rules
        self.head_rules = None if reading.rules is None else Rules.load(reading.rules)
        self._chosen: dict[str, tuple[Rules, Fit]] = {}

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
                guard.note_loss()
                log.warning("%s:%d: left out, since no word remains", item.path, item.line)

    def judge(self) -> None:
        """Warn of rules that have not fitted the trees so far."""
        for _, fit in self._chosen.values():
            fit.judge()

    def rewriting_text(self) -> bytes:
        """That of the rewriting rules on which a conversion to UD depends too."""
        if not (self.head_rules and self.head_rules.file.ud):
            return b""
        return Path(self._converter.rewriting_path).read_bytes()

    def rules_for(self, tree: Tree) -> Rules:
        """The rules that were named, or else those of the tree's format."""
        return self._choice(tree)[0]

    def _choice(self, tree: Tree) -> tuple[Rules, Fit]:
        name = os.fspath(self._reading.rules or tree.rules)
        if name in self._chosen:
            return self._chosen[name]
        if not name and self._needs_rules:
            raise UsageError(
                f"{tree.path} holds bracketed trees, which need --rules ("
                f"{', '.join(name for name in shipped('rules') if 'gbi' not in name)} or a file), "
                "or the --projection that wrote them"
            )
        rules = self.head_rules or (Rules.load(name) if name else Rules(RuleFile()))
        if name and not self.head_rules and tree.top.head is None:
            log.info("%s: heads are found by the rules %s; --rules names others.", tree.path, name)
        return self._chosen.setdefault(name, (rules, Fit(name, rules)))

    @cached_property
    def _converter(self) -> Converter:
        from arcloom.convert.to_ud.converter import Converter

        assert self.head_rules
        return Converter(self.head_rules)

    @cached_property
    def _projection(self) -> Projection:
        from arcloom.convert.to_phrases.tables import Projection

        return Projection.load(self._reading.projection or "")

    def _from_tree(self, tree: Tree) -> Sentence | None:
        if self._reading.projection is not None and not (self.head_rules or tree.rules):
            from arcloom.convert.to_phrases.recovery import recover

            return recover(tree, self._projection)
        rules, fit = self._choice(tree)
        if rules.file.ud:
            return self._converter.convert(tree, fit)
        top = cleaned(tree, rules, self._reading.drop_punct)
        return None if top is None else to_dependencies(tree, top, rules, fit)
