"""The steps in their order."""

import dataclasses
import itertools
import os
import re

from arcloom.convert.core.errors import UsageError
from arcloom.convert.core.phrase import Phrase, Tree
from arcloom.convert.core.sentence import Sentence, with_attribute, without_attributes
from arcloom.convert.core.surface import join_words
from arcloom.convert.grew.commands import Failure
from arcloom.convert.grew.graph import Graph
from arcloom.convert.grew.results import sentence_of
from arcloom.convert.grew.rules import RuleSet
from arcloom.convert.grew.sources import SHIPPED, text_in
from arcloom.convert.io.spacing import Spacing
from arcloom.convert.to_dependencies.coverage import Fit
from arcloom.convert.to_dependencies.dependencies import cleaned, to_dependencies
from arcloom.convert.to_dependencies.rules import Rules
from arcloom.convert.to_ud.coordination import group_conjuncts
from arcloom.convert.to_ud.function_tags import FunctionTags
from arcloom.convert.to_ud.phrase_features import add_notes
from arcloom.convert.to_ud.punctuation import attach_punctuation
from arcloom.convert.to_ud.tags import Tags
from arcloom.convert.to_ud.tokens import Notes, Tokens
from arcloom.convert.to_ud.traces import empty_children, move_antecedents
from arcloom.convert.trees.heads import top_down
from arcloom.convert.trees.word_order import in_text_order


def _rewriting_path(rules: Rules) -> str:
    """The path of those that a rule file names: beside it, or else among the shipped ones."""
    assert rules.file.ud
    name, is_own = rules.file.ud.rewrite, os.path.isfile(rules.origin)
    for folder in [os.path.dirname(rules.origin)] * is_own + [str(SHIPPED / "rules")]:
        if os.path.isfile(path := os.path.join(folder, name)):
            return path
    raise UsageError(f"{rules.origin}: there is no file {name} beside it")


class Converter:
    """For rules that have the table `ud`."""

    def __init__(self, rules: Rules) -> None:
        assert rules.file.ud
        self._rules, self._wanted = rules, rules.file.ud
        try:
            self._tokens, self._tags = Tokens(rules, self._wanted), Tags(self._wanted)
            self._function_tags = FunctionTags(rules, self._wanted)
        except (re.error, IndexError) as error:
            raise UsageError(f"{rules.origin}: a pattern in [ud] is bad: {error}") from None
        except UsageError as error:
            raise UsageError(f"{rules.origin}: {error}") from None
        self._spacing = Spacing(self._wanted.spacing, joins=False)
        self.rewriting_path = _rewriting_path(rules)
        self._strategy = RuleSet(text_in(self.rewriting_path)).strategy

    def convert(self, tree: Tree, fit: Fit) -> Sentence | None:
        """None if the tree has no word. The sentence keeps the tree as the file has it."""
        rules, wanted, copies = self._rules, self._wanted, tree.top.copies()
        for node in copies.values():
            node.word, node.head, node.secondary = node.word and node.word.copy(), None, ()
        copied = dataclasses.replace(tree, top=copies[tree.top], joined=())
        notes: Notes = {}
        move_antecedents(copied.top, rules, wanted.traces)
        empties = empty_children(copied.top, rules)
        if (top := cleaned(copied, rules)) is None:
            return None
        self._function_tags.add_to(top)
        self._tokens.split(top, notes)
        self._tokens.group_fixed(top, notes)
        group_conjuncts(top, rules, wanted.coordination)
        plain, leaves = to_dependencies(copied, top, rules, fit), in_text_order(top)
        add_notes(top, rules, empties, notes)
        joined = {copies[leaf] for leaf in tree.top.leaves() if leaf in tree.joined}
        for before, leaf in itertools.pairwise(leaves):
            notes[leaf] |= {"_leans": "yes"} if before in joined else {}
        try:
            sentence = self._rewritten(plain, [notes[leaf] for leaf in leaves])
        except Failure as error:
            raise copied.error(str(error)) from None
        if shown := cleaned(tree, rules):
            if len(sentence) == len(leaves):
                _mark_heads(shown, copies, dict(zip(leaves, _depths(sentence), strict=True)))
            sentence.tree = shown
        return sentence

    def _rewritten(self, plain: Sentence, notes: list[dict[str, str]]) -> Sentence:
        spaced = self._spacing.respaced(plain)
        first = next((word for word in spaced if word.form[:1].isalnum()), None)
        for word, note in zip(spaced, notes, strict=True):
            self._tags.apply(word, note, word is first)
        graph = Graph.of(spaced, {})
        for node, note in zip(graph.nodes[1:], notes, strict=True):
            node.features |= note
        graph = next(self._strategy.results(graph, True), graph)
        sentence = sentence_of(graph, spaced)
        attach_punctuation(sentence)
        _make_tokens(sentence, [node.features for node in graph.nodes[1:]])
        return sentence


def _make_tokens(sentence: Sentence, notes: list[dict[str, str]]) -> None:
    """A word that `_leans` forms one token with the word before. One that is `_glued` has no space
    on either side."""
    joins = []
    for word, note, following in zip(sentence, notes, [*notes[1:], {}], strict=True):
        joins.append("_leans" in following and word.upos != "PUNCT")
        if following and ("_glued" in note or "_glued" in following):
            word.misc = with_attribute(
                without_attributes(word.misc, "SpaceAfter"), "SpaceAfter", "No"
            )
    join_words(
        sentence,
        joins,
        {place: note["_token"] for place, note in enumerate(notes) if "_token" in note},
    )


def _depths(sentence: Sentence) -> list[int]:
    heads, depths = sentence.heads, [0] * (len(sentence) + 1)
    for word in top_down(heads)[1:]:
        depths[word] = depths[heads[word - 1]] + 1
    return depths[1:]


def _mark_heads(top: Phrase, copies: dict[Phrase, Phrase], depths: dict[Phrase, int]) -> None:
    """For pictures: a phrase's head child is the one with its highest word."""
    highest: dict[Phrase, int] = {}
    for node in reversed(top.nodes()):
        if node.word:
            highest[node] = min(depths[leaf] for leaf in copies[node].leaves())
        else:
            highest[node], node.head = min(
                (highest[child], n) for n, child in enumerate(node.children)
            )
