"""Learning the lemmatiser's rules by counting: general ones first, then their exceptions."""

import os
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from difflib import SequenceMatcher
from typing import NamedTuple

import numpy as np

from arcloom.convert.core.sentence import BLANK, Sentence, Word, relation
from arcloom.parser.compiler.arrays import Hashes, ints
from arcloom.parser.compiler.unicode import lowered
from arcloom.parser.languages.facts import facts_of
from arcloom.parser.models.description import Description
from arcloom.parser.tagger import lemmas as kinds
from arcloom.parser.tagger.columns import Pairs, bare_types, cells_of
from arcloom.parser.tagger.edits import MOST_EDITS, Edit, Rule, Rules, merged_rules, packed_rules
from arcloom.parser.tagger.lemmas import Lemmatiser, parts_of_speech
from arcloom.parser.training.components import endings
from arcloom.parser.training.components.edit_list import EditList
from arcloom.parser.training.components.privacy import is_personal
from arcloom.parser.training.data.analyses import analysis_of

# The start of a form is edited only where that keeps so many more characters.
_WORTH_A_PREFIX = 3
_LONGEST_COMPARED = 100
# A treebank counts as one without features if so few of its words have any.
_FEW_FEATURES = 0.1


class _Entry(NamedTuple):
    """A form with an analysis, its commonest lemma, and how often that occurs."""

    form: str
    analysis: int
    lemma: str
    weight: int


def sound_words(sentences: Iterable[Sentence]) -> Iterator[Word]:
    """Those whose lemma belongs to their form: no misspellings, parts of a word, or blanks.
    Nor is anything personal learned, or a lemma that holds a verb's separated particle."""
    for sentence in sentences:
        broken = {word.head for word in sentence if relation(word.deprel) == "goeswith"}
        particles = {w.head: lowered(w.form) for w in sentence if w.deprel == "compound:prt"}
        for number, word in enumerate(sentence, 1):
            particle = particles.get(number, "")
            if particle in word.lemma and particle not in lowered(word.form):
                continue
            is_part = number in broken or relation(word.deprel) == "goeswith"
            is_known = word.lemma != BLANK or word.form == BLANK
            is_private = is_personal(word.form) or is_personal(word.lemma)
            if is_known and not (is_part or is_private) and "Typo=Yes" not in word.feats:
                yield word


def edit_between(form: str, result: str, ends_only: bool = False) -> Edit:
    """The edit that turns one text into another, both in lower case."""
    start, other, size = 0, 0, len(os.path.commonprefix([form, result]))  # noqa: RUF071
    if not ends_only and size + _WORTH_A_PREFIX <= min(len(form), len(result)) < _LONGEST_COMPARED:
        match = SequenceMatcher(None, form, result, autojunk=False).find_longest_match()
        if match.size >= size + _WORTH_A_PREFIX:
            start, other, size = match
    return form[:start], result[:other], form[start + size :], result[other + size :]


def case_of(form: str, lemma: str) -> int:
    """How a lemma gets its capitals from its form."""
    if lemma == lowered(lemma):
        return kinds.SMALL
    if form[:1] == lemma[:1] and (form[1:] == lowered(form[1:])) == (
        lemma[1:] == lowered(lemma[1:])
    ):
        return kinds.AS_IT_IS
    if lemma[1:] == lowered(lemma[1:]):
        return kinds.CAPITALISED
    return kinds.CAPITALS if lemma.isupper() else kinds.AS_IT_IS


def lemma_rules(
    sentences: list[Sentence],
    spaced: list[Sentence],
    description: Description,
    old: Rules | None = None,
    taught: Iterable[Sentence] = (),
) -> Rules:
    """Those for a model's analyses. `spaced` are the sentences as a text spells them."""
    analyses = description.analyses or [analysis_of(sentences[0].words[0], ())]
    number = {analysis: index for index, analysis in enumerate(analyses)}
    respelled = [new for first, new in zip(sentences, spaced, strict=True) if new is not first]
    words = (
        (word.form, number[analysis], word.lemma)
        for word in sound_words(sentences + respelled)
        if (analysis := analysis_of(word, description.tasks)) in number
    )
    fusions = (description.language_file or facts_of(description.language)).morphology.fusions
    return learn_lemmas(words, analyses, old, sound_words(taught), fusions)


def learn_lemmas(
    words: Iterable[tuple[str, int, str]],
    analyses: Sequence[tuple[str, str, str]],
    old: Rules | None = None,
    taught: Iterable[Word] = (),
    fusions: str = "",
) -> Rules:
    """Rules and edits, from each word's form, the number of its analysis, and its lemma.

    `old` rules stay, except for the words that they get wrong. A teacher's words may show
    more lemmas. `fusions` are those of the language's file.
    """
    commonest: dict[tuple[str, int], _Entry] = {}
    for (form, analysis, lemma), count in Counter(words).most_common():
        if lemma != BLANK or form == BLANK:
            commonest.setdefault((form, analysis), _Entry(form, analysis, lemma, count))
    learner = _Learner(list(commonest.values()), analyses, old[1] if old else [])
    learner.add_general_rules()
    if learner.lacks_features():
        learner.add_parts_of_speech(taught, fusions)
    learner.settle(old)
    learner.add_words()
    learner.add_forms()
    return learner.packed(), learner.edits


class _Learner:
    def __init__(
        self, entries: list[_Entry], analyses: Sequence[tuple[str, str, str]], edits: list[Edit]
    ) -> None:
        self._entries, self._analyses = entries, analyses
        self._parts: list[int] = parts_of_speech(analyses).tolist()
        self.rules: dict[Rule, int] = {}
        listed = EditList(edits)
        self.edits, self._number = listed.edits, listed.number
        self._settled = packed_rules({})

    def settle(self, old: Rules | None) -> None:
        """The rules so far give way to the old ones, and both to those that come later."""
        self._settled = merged_rules(*(old[:1] if old else ()), self.packed())
        self.rules = {}

    def packed(self) -> Hashes:
        """All rules, as a model stores them."""
        return merged_rules(packed_rules(self.rules), self._settled)

    def _add_capitalised(self, shapes: dict[int, Counter[int]]) -> None:
        """An analysis that never had a capital letter follows its part of speech."""
        of_parts = defaultdict[int, Counter[int]](Counter)
        for analysis, part in enumerate(self._parts):
            of_parts[part].update(shapes.get(kinds.SHAPES * analysis + 1, {}))
        for analysis, part in enumerate(self._parts):
            if of_parts[part]:
                shapes.setdefault(kinds.SHAPES * analysis + 1, of_parts[part])

    def add_general_rules(self) -> None:
        """Each word type has one vote, since unseen words behave like rare ones. An edit that was
        seen on one word applies to that word alone."""
        words: defaultdict[Edit, set[str]] = defaultdict(set)
        endings: defaultdict[tuple[int, str], Counter[Edit]] = defaultdict(Counter)
        shapes: defaultdict[int, Counter[int]] = defaultdict(Counter)
        for form, analysis, lemma, _ in self._entries:
            lower = lowered(form)
            edit = edit_between(lower, lowered(lemma))
            words[edit].add(lower)
            for size in range(min(kinds.LONGEST_ENDING, len(lower)) + 1):
                endings[analysis, lower[len(lower) - size :]][edit] += 1
            capitals = min(sum(map(str.__ne__, form, lower)), kinds.SHAPES - 1)
            shapes[kinds.SHAPES * analysis + capitals][case_of(form, lemma)] += 1
            self.rules[kinds.KNOWN, self._parts[analysis], lowered(lemma)] = 0
        # Of an analysis that was never seen in capitals, the lemma stays as it mostly is.
        for shape in [shape for shape in shapes if shape % kinds.SHAPES == 0]:
            shapes.setdefault(shape + kinds.SHAPES - 1, shapes[shape])
        self._add_capitalised(shapes)
        for shape, votes in shapes.items():
            self.rules[kinds.CASE_OF_SHAPE, shape, ""] = votes.most_common(1)[0][0]
        for edits in endings.values():
            for edit in [edit for edit in edits if len(words[edit]) == 1 and any(edit)]:
                del edits[edit]
        for (analysis, ending), edits in endings.items():
            best = [edit for edit, _ in edits.most_common(2)]
            shorter = [edit for edit, _ in endings[analysis, ending[1:]].most_common(len(best))]
            if (edits.total() > 1 and best != shorter) or not ending:
                for rank, edit in enumerate(best):
                    self.rules[kinds.EDIT_OF_ENDING + rank, analysis, ending] = self._number(edit)

    def lacks_features(self) -> bool:
        """Whether XPOS alone tells how the words inflect."""
        tags = [self._analyses[entry.analysis] for entry in self._entries]
        others = sum(BLANK in (upos, xpos) or feats != BLANK for upos, xpos, feats in tags)
        return others < _FEW_FEATURES * len(tags)

    def add_parts_of_speech(self, taught: Iterable[Word], fusions: str) -> None:
        """The edits of each, and the first morphemes of its lemmas."""
        parts = dict(zip((upos for upos, _, _ in self._analyses), self._parts, strict=True))
        pairs = defaultdict[str, dict[tuple[str, str], None]](dict)
        for form, analysis, lemma, _ in self._entries:
            pairs[self._analyses[analysis][0]][lowered(form), lowered(lemma)] = None
        for upos, some in pairs.items():
            is_predicate = upos in endings.PREDICATES
            for rank, edit, is_common in endings.ranked_edits(some, is_predicate, fusions):
                rule = kinds.EDIT_OF_PART, kinds.RANKS * parts[upos] + rank, edit[2]
                self.rules[rule] = self._number(edit) + MOST_EDITS * (not is_common)
        known = {
            (upos, endings.first_morpheme(lemma)) for upos in pairs for _, lemma in pairs[upos]
        }
        for upos, lemma in known | endings.spelled_lemmas(taught, known):
            self.rules[kinds.KNOWN, parts[upos], lemma] = 0

    def add_words(self) -> None:
        """The commonest lemma of each word and part of speech, where the general rules miss it."""
        seen = set()
        for (form, analysis, lemma, _), found in zip(self._entries, self._predicted(), strict=True):
            word = self._parts[analysis], lowered(form)
            if word not in seen:
                if lowered(found) != lowered(lemma):
                    edit = edit_between(word[1], lowered(lemma))
                    self.rules[kinds.EDIT_OF_WORD, *word] = self._number(edit)
                if lemma.istitle() or (lemma.isupper() and len(lemma) > 1):
                    case = kinds.CAPITALISED if lemma.istitle() else kinds.CAPITALS
                    self.rules[kinds.CASE_OF_WORD, *word] = case
            seen.add(word)

    def add_forms(self) -> None:
        """Whatever is still missed."""
        for (form, analysis, lemma, _), found in zip(self._entries, self._predicted(), strict=True):
            if found != lemma:
                edit = edit_between(lowered(form), lowered(lemma))
                self.rules[kinds.EDIT_OF_FORM, analysis, form] = self._number(edit)
                self.rules[kinds.CASE_OF_FORM, analysis, form] = case_of(form, lemma)

    def _predicted(self) -> list[str]:
        lemmatiser = Lemmatiser(self.packed(), self.edits, self._analyses)
        types = cells_of(bare_types(entry.form for entry in self._entries))
        numbers = np.arange(len(self._entries), dtype=np.int32)
        pairs = Pairs(numbers, ints(entry.analysis for entry in self._entries), numbers)
        text, starts = lemmatiser.lemmas(types, pairs)
        return text[: starts[-1]].tobytes().decode("utf-8", "surrogatepass").split("\n")[:-1]
