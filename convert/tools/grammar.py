"""Looking at a constituency treebank's grammar, and learning its head rules."""

import itertools
from collections.abc import Iterable, Iterator
from typing import Any

from arcloom.convert.core.errors import DataError
from arcloom.convert.core.phrase import Phrase, Tree
from arcloom.convert.core.sentence import Sentence
from arcloom.convert.core.type_checks import typed
from arcloom.convert.formats.bracket_writer import as_its_tree
from arcloom.convert.reader.inputs import Sentences, as_files
from arcloom.convert.reader.options import TEXT_OPTIONS, Name, Reading, takes_reading
from arcloom.convert.reader.reader import Reader
from arcloom.convert.to_dependencies.dependencies import cleaned
from arcloom.convert.to_dependencies.grammar import Grammar, count_productions
from arcloom.convert.to_dependencies.induction import learn_table
from arcloom.convert.to_dependencies.rules import Rules
from arcloom.convert.to_dependencies.schema import RuleFile


@typed
@takes_reading("projection", "columns", *TEXT_OPTIONS)
def extract_grammar(
    inputs: Sentences,
    rules: Name | None = None,
    **reading: Any,
) -> Grammar:
    """The productions of a treebank, with the heads that `rules` give them."""
    reader = Reader(Reading(rules=rules, **reading))
    trees = _trees(reader, inputs)
    first = next(trees, None)
    if first is None:
        return Grammar([])
    chosen = reader.conversion.rules_for(first)
    tops = _tops(itertools.chain([first], trees), chosen, reader)
    return count_productions((top for _, top in tops), chosen)


@typed
@takes_reading("projection", "columns", *TEXT_OPTIONS)
def learn_rules(
    inputs: Sentences,
    gold: Sentences,
    rules: Name | None = None,
    **reading: Any,
) -> str:
    """The text of a rule file that finds the heads of `gold` in the same sentences' trees.

    Given `rules`, their way of reading trees and labelling arcs is kept.
    """
    reader = Reader(Reading(rules=rules, **reading))
    base = reader.conversion.head_rules or Rules(RuleFile())
    return learn_table(
        _aligned(_tops(_trees(reader, inputs), base, reader), Reader().given(gold)), base
    )


def _trees(reader: Reader, inputs: Sentences) -> Iterator[Tree]:
    for file in reader.open(as_files(inputs, as_its_tree)):
        for item in reader.faults.sift(reader.items.of(file)):
            if not isinstance(item, Tree):
                raise item.error(f"a grammar needs phrase trees, and this is {file.format}", False)
            yield item


def _tops(trees: Iterable[Tree], rules: Rules, reader: Reader) -> Iterator[tuple[Tree, Phrase]]:
    for tree in trees:
        try:
            if top := cleaned(tree, rules, reader.reading.drop_punct):
                yield tree, top
        except DataError as error:
            reader.faults.reject(error)


def _aligned(
    tops: Iterator[tuple[Tree, Phrase]], gold: Iterable[Sentence]
) -> Iterator[tuple[Phrase, Sentence]]:
    for sentence in gold:
        pair = next(tops, None)
        if pair is None:
            raise sentence.error("the trees end before this gold sentence", skippable=False)
        tree, top = pair
        if (count := len(top.leaves())) != len(sentence):
            cause = f"{len(sentence)} words, but the tree at {tree.path}:{tree.line} has {count}"
            raise sentence.error(cause, skippable=False)
        yield top, sentence
    for tree, _ in tops:
        raise DataError("the gold sentences end before this tree", tree.path, tree.line, "", False)
