"""Fitting a morphology to a treebank: its conventions, its capitals, and its own words."""

import functools
import math
from collections import Counter, defaultdict
from collections.abc import Iterable

import msgspec

from arcloom.convert.core.sentence import BLANK, Sentence
from arcloom.parser.compiler.unicode import lowered
from arcloom.parser.tagger.lemmas import AS_IT_IS, CAPITALISED, CAPITALS, SMALL
from arcloom.parser.tagger.morphology.analyser import Analyser
from arcloom.parser.tagger.morphology.grammar import (
    FINITE,
    Analysis,
    feats_of,
    features_of,
    word_class,
)
from arcloom.parser.tagger.morphology.lookup import OF_WORD, RANKS
from arcloom.parser.tagger.morphology.readings import Lookup, Reading
from arcloom.parser.tagger.morphology.record import (
    ACRONYM,
    CLASSES,
    KEPT_INSIDE,
    LONGEST_ACRONYM,
    SHAPES,
    VERBS,
    Morphology,
)
from arcloom.parser.training.components.lemmas import case_of, edit_between, sound_words
from arcloom.parser.training.components.morphology.builder import Builder, Row, case_in
from arcloom.parser.training.components.morphology.conventions import (
    FACTS,
    OF_USE,
    Example,
    differences,
    with_treebanks_cases,
    with_treebanks_features,
)
from arcloom.parser.training.components.morphology.guesser import OPEN_CLASSES

# A use of one word that no reading explains is a convention if it is so common.
_FEWEST_USES, _LEAST_SHARE = 3, 0.1
# A word that the treebank has so often is unlikely to have a class that it never shows.
_WELL_KNOWN = 10
# From a larger treebank, a tagger has learned much of what a dictionary could tell it.
_ENOUGH_FOR_TAGGER = 100_000
_LONGEST_WORD = 40
# A form, its UPOS and its features.
Use = tuple[str, str, str]


def examples_of(sentences: Iterable[Sentence]) -> Counter[Example]:
    """The word types that a morphology can learn from, the commonest first."""
    found = Counter[Example]()
    for sentence in sentences:
        first = next((word for word in sentence if word.form[:1].isalpha()), None)
        for word in sound_words([sentence]):
            if word.upos in CLASSES:
                has_capital = word.form[:1].isupper() and word is not first
                found[
                    Example(word.form, word.lemma, (word.upos, word.xpos, word.feats), has_capital)
                ] += 1
    return Counter(dict(found.most_common()))


def adapted(morphology: Morphology, sentences: list[Sentence]) -> Morphology:
    """It may have been fitted to another treebank before. Where the two differ, this one wins."""
    counts, old = examples_of(sentences), morphology.record
    if not counts:
        return morphology
    plain, readings = Builder(morphology).plain, _readings(morphology, counts)
    pairs = [
        (count, [r for r in readings[count] if plain(r.lemma) == plain(count.lemma)])
        for count in counts
    ]
    record = msgspec.structs.replace(
        old,
        tags=with_treebanks_cases(with_treebanks_features(old.tags, pairs), pairs),
        keep_capitals=_keeping_capitals(pairs),
        cases=old.cases | _cases([count for count in counts if not readings[count]]),
        doubts=old.doubts or _doubts(morphology, counts),
    )
    morphology = morphology._replace(record=record)
    gains = Counter[str]()
    for word, lemma in _lemmas(
        morphology, [count for count in counts if not readings[count]]
    ).items():
        gold = plain(word.lemma)
        gains[word_class(word.analysis[0])] += (plain(lemma) == gold) - (plain(word.form) == gold)
    record.guessed = [guessed_class for guessed_class in old.guessed if gains[guessed_class] >= 0]
    rank = RANKS + 2 * len(old.treebanks)
    record.treebanks = [*old.treebanks, counts.total()]
    for _ in VERBS:  # what is added for a verb may spoil the auxiliary with its form
        morphology = _with_words(morphology, counts, rank)
    return _with_uses(morphology, counts, rank + 1)


def _readings(morphology: Morphology, examples: Iterable[Example]) -> dict[Example, list[Reading]]:
    """Those with each example's class."""
    listed = list(examples)
    found = Lookup(morphology).readings([word.form for word in listed])
    return {
        example: [r for r in readings if word_class(r.upos) == word_class(example.analysis[0])]
        for example, readings in zip(listed, found, strict=True)
    }


def _lemmas(morphology: Morphology, examples: list[Example]) -> dict[Example, str]:
    numbers: dict[Analysis, int] = {}
    chosen = [numbers.setdefault(example.analysis, len(numbers)) for example in examples]
    if not examples:
        return {}
    forms = [example.form for example in examples]
    capitals = [example.has_capital for example in examples]
    found = Analyser(morphology, list(numbers)).lemmas(forms, chosen, capitals)
    return dict(zip(examples, found, strict=True))


def _keeping_capitals(pairs: list[tuple[Example, list[Reading]]]) -> list[str]:
    votes = Counter[str]()
    for word, readings in pairs:
        if (
            word.has_capital
            and not word.form.isupper()
            and any(r.lemma.islower() for r in readings)
        ):
            votes[word.analysis[0]] += 1 if word.lemma[0].isupper() else -2
    return sorted(upos for upos, count in votes.items() if count >= _FEWEST_USES)


def _cases(examples: list[Example]) -> dict[str, list[int]]:
    """A shape that was never seen is treated as the one before it."""
    votes = defaultdict[str, list[Counter[int]]](lambda: [Counter() for _ in range(SHAPES)])
    for form, lemma, (upos, _, _), _ in examples:
        capitals = sum(map(str.__ne__, form, lowered(form)))
        is_acronym = max(2, len(form) - 1) <= capitals and len(form) <= LONGEST_ACRONYM
        votes[upos][ACRONYM if is_acronym else min(capitals, ACRONYM - 1)][
            case_of(form, lemma)
        ] += 1
    cases = {}
    for upos, shapes in votes.items():
        known = [shape.most_common(1)[0][0] if shape else None for shape in shapes]
        usual = next(case for case in known if case is not None)
        cases[upos] = [usual := usual if case is None else case for case in known]
    return cases


def _doubts(
    morphology: Morphology, counts: Counter[Example]
) -> dict[str, tuple[float, float, float, float]]:
    """By the words that occur once, since the others will all be known."""
    uses = Counter[tuple[str, str]]()
    for example, count in counts.items():
        uses[lowered(example.form), example.analysis[0]] += count
    once = [count for count in counts if uses[lowered(count.form), count.analysis[0]] == 1]
    totals, missed = Counter[tuple[str, bool]](), Counter[tuple[str, bool, bool]]()
    found = Lookup(morphology).readings([word.form for word in once])
    for (_, _, (upos, _, _), has_capital), readings in zip(once, found, strict=True):
        tag_class, classes = word_class(upos), {word_class(reading.upos) for reading in readings}
        totals[tag_class, has_capital] += 1
        for is_finite in (
            {FINITE in other.feats for other in readings} if tag_class not in classes else ()
        ):
            missed[tag_class, has_capital, is_finite] += 1

    trust = min(1, _ENOUGH_FOR_TAGGER / counts.total())

    def odds(upos: str, has_capital: bool, is_finite: bool) -> float:
        key = word_class(upos), has_capital
        return round(trust * math.log((totals[key] + 1) / (missed[*key, is_finite] + 1)), 1)

    return {
        upos: (
            odds(upos, False, False),
            odds(upos, False, True),
            odds(upos, True, False),
            odds(upos, True, True),
        )
        for upos in (*OPEN_CLASSES, "AUX")
    }


class _Judge:
    """Whether a word gives grounds for its lemma in the treebank."""

    def __init__(self, morphology: Morphology, counts: Counter[Example]) -> None:
        self.plain, self.readings = Builder(morphology).plain, _readings(morphology, counts)
        lookup, lemmas = Lookup(morphology), sorted({word.lemma for word in counts})
        self._known = {
            (self.plain(lemma), word_class(reading.upos))
            for lemma, readings in zip(lemmas, lookup.readings(lemmas), strict=True)
            for reading in readings
            if self.plain(reading.lemma) == self.plain(lemma)
        }
        # Whoever fits a morphology again has a domain of their own, and its common words.
        self._is_users = len(morphology.record.treebanks) > 1
        self._forms = {self.plain(word.form) for word in counts}
        self._sharing = defaultdict[str, set[str]](set)
        for count in counts:
            self._sharing[self.plain(count.lemma)].add(self.plain(count.form))

    def has_grounds(self, example: Example, uses: int) -> bool:
        """`uses` counts the form with that lemma."""
        form, lemma = self.plain(example.form), self.plain(example.lemma)
        tag_class, readings = word_class(example.analysis[0]), self.readings[example]
        if "@" in lemma or len(form) > _LONGEST_WORD:
            return False
        if self._is_users and uses >= _WELL_KNOWN:
            return True
        if any(self.plain(reading.lemma) == lemma for reading in readings):
            return True
        is_word = (lemma, tag_class) in self._known
        if readings:
            is_open = tag_class in OPEN_CLASSES
            return uses > 1 and (
                is_word or not is_open or (lemma == form and tag_class not in VERBS)
            )
        if lemma == form:
            return tag_class not in VERBS or uses > 1
        is_akin = form[:2] == lemma[:2] or len(self._sharing[lemma]) > 1
        return (is_akin or uses > 1) and (is_word or lemma in self._forms or form[:1] == lemma[:1])


def _cased(example: Example, case: int) -> int:
    """The case of the lemma that a reading with some case would give."""
    return case_in(example.form) if case == AS_IT_IS else case


def _stored(case: int, usual: int) -> int:
    """A word that is usually small loses the capital that it has at a sentence's start."""
    return KEPT_INSIDE if case == AS_IT_IS and usual == SMALL else case


def _unknown_case(morphology: Morphology, upos: str) -> int:
    """That for a capitalised word which has no reading."""
    return morphology.record.cases.get(upos, [SMALL] * SHAPES)[1]


def _with_words(morphology: Morphology, counts: Counter[Example], rank: int) -> Morphology:
    """The commonest lemma of each form and UPOS, where the morphology misses it."""
    judge, builder = _Judge(morphology, counts), Builder(morphology)
    groups = defaultdict[tuple[str, str], list[Example]](list)
    for word in counts:
        groups[judge.plain(word.form), word.analysis[0]].append(word)
    found, rows = _lemmas(morphology, list(counts)), defaultdict[str, list[Row]](list)
    forms = sorted({form for form, _ in groups})
    known = {
        form
        for form, reading in zip(forms, Lookup(morphology).readings(forms), strict=True)
        if reading
    }
    known |= {
        form
        for (form, upos), group in groups.items()
        if word_class(upos) not in OPEN_CLASSES
        or sum(map(counts.__getitem__, group)) >= _WELL_KNOWN
    }
    for (form, upos), group in groups.items():
        lemmas = Counter[str]()
        for word in group:
            lemmas[judge.plain(word.lemma)] += counts[word]
        lemma, uses = lemmas.most_common(1)[0]
        group = [example for example in group if judge.plain(example.lemma) == lemma]
        readings, is_right = judge.readings[group[0]], judge.plain(found[group[0]]) == lemma
        # A capital at the start of a sentence tells nothing of the lemma's.
        telling = [
            example for example in group if example.has_capital or not example.form[0].isupper()
        ]
        fits = {
            case: sum(
                counts[example]
                for example in telling
                if case_in(example.lemma) == _cased(example, case)
            )
            for case in (SMALL, AS_IT_IS, CAPITALISED, CAPITALS)
        }
        usual = case_in(readings[0].lemma) if readings else _unknown_case(morphology, upos)
        if upos != "PROPN" and not any(
            example.form.islower() > example.lemma.islower() for example in group
        ):
            fits |= {
                other_case: -1 for other_case in (CAPITALISED, CAPITALS) if other_case != usual
            }
        case = max([usual, *fits], key=lambda other_case: fits[other_case] - (other_case != usual))
        now = sum(
            counts[example]
            for example in telling
            if case_in(example.lemma) == case_in(found[example])
        )
        is_unlisted = not readings and form in known and any(map(str.isalpha, form))
        is_needed = not is_right or fits[case] > now + 1 or is_unlisted
        if is_needed and judge.has_grounds(group[0], uses):
            same = [reading for reading in readings if judge.plain(reading.lemma) == lemma]
            edit = builder.edit(edit_between(form, lemma))
            for feats in dict.fromkeys(
                reading.feats for reading in same or readings * (upos in VERBS)
            ) or [BLANK]:
                rows[form].append((edit, builder.tag((upos, feats, _stored(case, usual))), rank))
    for form, own_rows in rows.items():
        builder.add((OF_WORD, 0, form), own_rows)
    return builder.finished()


def _with_uses(morphology: Morphology, counts: Counter[Example], rank: int) -> Morphology:
    """Readings for the uses that are still missed: a second lemma, or the features of one word."""
    judge, builder = _Judge(morphology, counts), Builder(morphology)
    names = defaultdict[str, set[str]](set)
    for upos, _, feats in {count.analysis for count in counts}:
        names[upos].update(features_of(feats).keys() - OF_USE)
    totals, groups = Counter[tuple[str, str]](), defaultdict[Use, list[Example]](list)
    for word, count in counts.items():
        (upos, _, feats), form = word.analysis, judge.plain(word.form)
        totals[form, upos] += count
        groups[form, upos, _with_only(feats, frozenset(names[upos]))].append(word)
    found = _lemmas(morphology, list(counts))
    for (form, upos, feats), group in groups.items():
        lemmas = Counter[str]()
        for word in group:
            lemmas[judge.plain(word.lemma)] += counts[word]
        lemma, count = lemmas.most_common(1)[0]
        word = next(example for example in group if judge.plain(example.lemma) == lemma)
        missed = [differences(reading.feats, word.analysis) for reading in judge.readings[word]]
        given = FACTS & features_of(word.analysis[2]).keys()
        is_convention = all(missed) and any(map(given.isdisjoint, missed))
        is_needed = is_convention or judge.plain(found[word]) != lemma
        is_common = count >= max(_FEWEST_USES, _LEAST_SHARE * totals[form, upos])
        if is_needed and is_common and judge.has_grounds(word, count):
            tag = builder.tag(
                (
                    upos,
                    feats,
                    SMALL
                    if word.lemma.islower()
                    else _stored(AS_IT_IS, _unknown_case(morphology, upos)),
                )
            )
            builder.add((OF_WORD, 0, form), [(builder.edit(edit_between(form, lemma)), tag, rank)])
    return builder.finished()


@functools.lru_cache(1 << 12)
def _with_only(feats: str, names: frozenset[str]) -> str:
    """The tag that allows nothing else for some features."""
    return feats_of({name: features_of(feats).get(name, [BLANK]) for name in names})
