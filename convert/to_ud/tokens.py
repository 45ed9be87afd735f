"""Changing what counts as one word: leaves are split, and fixed expressions are grouped."""

import functools
import re

from arcloom.convert.core.phrase import Phrase
from arcloom.convert.core.sentence import BLANK, Word
from arcloom.convert.core.user_regex import UserRegex
from arcloom.convert.to_dependencies.rules import FIRST, Rules, fits
from arcloom.convert.to_dependencies.schema import Fixed, Universal
from arcloom.convert.to_ud.coordination import like
from arcloom.convert.trees.word_order import in_text_order, parents_in

Notes = dict[Phrase, dict[str, str]]
# The functions of the later words of a leaf, and of a fixed expression.
PART, FIXED = "PART", "FIXED"


class Tokens:
    """Each method notes on the leaves what rules may want to know of it."""

    def __init__(self, rules: Rules, wanted: Universal) -> None:
        self._rules = rules
        self._joiner = re.compile(rf"(?<=[^_]){re.escape(wanted.joiner) or '(?!)'}(?=[^_])")
        self._splits = [(UserRegex(old), new) for old, new in wanted.splits.items()]
        for pattern, template in self._splits:
            re.sub(pattern.pattern, template, "")  # a bad template fails here
        self._words = functools.lru_cache(1 << 16)(self._words_of)
        self._fixed: dict[str, list[tuple[list[str], Fixed]]] = {}
        for fixed in wanted.fixed:
            for words in filter(None, map(str.split, fixed.words.split("|"))):
                self._fixed.setdefault(words[0], []).append((words, fixed))

    def _words_of(self, tag: str, token: str) -> list[str]:
        for pattern, template in self._splits:
            if (found := pattern.fullmatch(f"{tag} {token}")) and found.expand(template).split():
                return str(found.expand(template)).split()
        return [token]

    def split(self, top: Phrase, notes: Notes) -> None:
        """A leaf with several words becomes a phrase, which the first heads."""
        leaves: list[Phrase] = []
        for leaf in in_text_order(top):
            leaves += self._parts(leaf, notes)
        for position, leaf in enumerate(leaves):
            leaf.position = position

    def _parts(self, leaf: Phrase, notes: Notes) -> list[Phrase]:
        word = leaf.word
        assert word
        tokens, lemmas = self._joiner.split(word.form), self._joiner.split(word.lemma)
        groups = [self._words(leaf.label, token) for token in tokens]
        if groups == [[word.form]]:
            return [leaf]
        parts: list[Phrase] = []
        for number, (token, forms) in enumerate(zip(tokens, groups, strict=True)):
            for place, form in enumerate(forms):
                is_known = len(lemmas) == len(tokens) and not place
                new_word = Word(form, lemmas[number] if is_known else BLANK)
                if not parts:
                    new_word.xpos, new_word.feats, new_word.misc = word.xpos, word.feats, word.misc
                parts.append(part := Phrase(leaf.label, word=new_word, edge=PART * bool(parts)))
                notes[part] = {"_whole": word.form.lower(), "_tag": leaf.label}
                if len(forms) > 1:
                    notes[part] |= {"_leans": "yes"} if place else {"_token": token}
        leaf.label = like(leaf, self._rules, [], FIRST).label
        leaf.word, leaf.children, leaf.rule = None, parts, FIRST
        return parts

    def group_fixed(self, top: Phrase, notes: Notes) -> None:
        """An expression takes the place of its last word. The others may come from one level up."""
        leaves = in_text_order(top)
        forms = [leaf.word.form.lower() for leaf in leaves if leaf.word]
        for at in (at for at, form in enumerate(forms) if form in self._fixed):
            for words, fixed in self._fixed[forms[at]]:
                matched = leaves[at : at + len(words)]
                if forms[at : at + len(words)] == words and self._group(top, matched, fixed):
                    notes.setdefault(matched[0], {})["ExtPos"] = fixed.upos
                    break

    def _group(self, top: Phrase, leaves: list[Phrase], fixed: Fixed) -> bool:
        parents = parents_in(top)
        if len(leaves) < 2 or (home := parents[leaves[-1]]).rule:
            return False
        if not fits(fixed.parent, self._rules.seen(home)):
            return False
        for leaf in leaves[:-1]:
            node = leaf
            while len(parents[node].children) == 1:
                node = parents[node]
            if parents[node].rule or parents[node] not in (home, parents.get(home)):
                return False
        top.prune(leaves[:-1].__contains__)
        home.children[home.children.index(leaves[-1])] = Phrase(fixed.category, leaves, rule=FIRST)
        for leaf in leaves[1:]:
            leaf.edge = FIXED
        return True
