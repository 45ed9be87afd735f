"""Where a treebank differs from a dictionary by convention, learned from the words that both have.

What the treebank does only now and then is taken for a slip, and there the dictionary wins.
"""

from collections import Counter, defaultdict
from collections.abc import Callable, Hashable, Mapping
from typing import NamedTuple

from arcloom.convert.core.sentence import BLANK
from arcloom.parser.tagger.edits import Edit
from arcloom.parser.tagger.lemmas import SMALL
from arcloom.parser.tagger.morphology.grammar import (
    Analysis,
    Features,
    feats_of,
    features_of,
    word_class,
)
from arcloom.parser.tagger.morphology.readings import Reading
from arcloom.parser.tagger.morphology.record import VERBS, Tag
from arcloom.parser.training.components.lemmas import edit_between
from arcloom.parser.training.data.dictionary import Entry

_FEWEST_WORDS, _MANY_WORDS = 3, 10
# A convention is what the treebank does with this share of the words. To leave a feature out is one
# at a lower share. The dictionary's own value goes if it is rare.
_MOSTLY, _OFTEN, _RARE, _EVER = 0.6, 0.1, 0.2, 0.02
# These say something of a word's use or spelling, whatever its form is.
OF_USE = {"Abbr", "ExtPos", "Foreign", "Polarity", "Polite", "Style", "Typo"}
# No treebank has a convention that calls the first person the third.
FACTS = {"Number", "Person"}
_TELLING = ("VerbForm", "Mood", "Aspect")


class Example(NamedTuple):
    """A word type of the treebank. It `has_capital` if it has one inside a sentence."""

    form: str
    lemma: str
    analysis: Analysis
    has_capital: bool


def with_treebanks_lemmas(
    entries: list[Entry], examples: list[Example], plain: Callable[[str], str]
) -> list[Entry]:
    """If the treebank mostly makes another edit where the dictionary makes a certain one, as with
    `niña` for `niño`, all such entries follow the treebank."""
    lemmas = defaultdict[tuple[str, str], set[str]](set)
    for form, lemma, (upos, _, _), _ in examples:
        lemmas[plain(form), upos].add(plain(lemma))
    entries = _with_own_lemmas(entries, lemmas, plain)
    listed = defaultdict[tuple[str, str], set[str]](set)
    for form, lemma, upos, _ in entries:
        if (key := (plain(form), upos)) in lemmas:
            listed[key].add(plain(lemma))
    votes = defaultdict[tuple[str, Edit], Counter[Edit]](Counter)
    for (form, upos), entries_of_form in listed.items():
        for lemma in sorted(entries_of_form) if upos not in VERBS else ():
            made = (
                edit_between(form, other, ends_only=True) for other in sorted(lemmas[form, upos])
            )
            votes[upos, edit_between(form, lemma, ends_only=True)].update(made)
    changes = {}
    for (upos, old), counts in votes.items():
        new, count = counts.most_common(1)[0]
        if new != old and count >= _FEWEST_WORDS and count >= _MOSTLY * counts.total():
            changes[upos, old] = new

    def changed(entry: Entry) -> Entry:
        form = plain(entry.form)
        new = changes.get((entry.upos, edit_between(form, plain(entry.lemma), ends_only=True)))
        if new is None or not form.endswith(new[2]):
            return entry
        return entry._replace(lemma=entry.form[: len(form) - len(new[2])] + new[3])

    classes = {upos for upos, _ in changes}
    return [changed(entry) if entry.upos in classes else entry for entry in entries]


def _with_own_lemmas(
    entries: list[Entry], lemmas: Mapping[tuple[str, str], set[str]], plain: Callable[[str], str]
) -> list[Entry]:
    """A treebank may give the feminine or the diminutive of a noun a lemma of its own: that is the
    singular with the same features."""
    singulars = defaultdict[tuple[str, str, str], list[str]](list)
    for form, lemma, upos, feats in entries:
        if upos not in VERBS and "Number=Sing" in feats and "Case=" not in feats:
            singulars[lemma, upos, feats].append(form)
    votes, others = Counter[tuple[str, str, bool]](), dict[Entry, str]()
    for entry in entries:
        form, lemma, upos, feats = entry
        like = singulars.get((lemma, upos, feats.replace("=Plur", "=Sing")), [lemma])
        if (other := like[0] if len(like) == 1 else _nearest(form, like)) != lemma:
            others[entry], given = other, lemmas.get((plain(form), upos), set())
            votes[upos, _kind_of_word(feats), True] += plain(other) in given
            votes[upos, _kind_of_word(feats), False] += plain(lemma) in given
    completed = {
        (upos, kind)
        for (upos, kind, is_own), count in votes.items()
        if is_own and count >= max(_FEWEST_WORDS, _MOSTLY * (count + votes[upos, kind, False]))
    }
    return [
        entry._replace(lemma=others[entry])
        if entry in others and (entry.upos, _kind_of_word(entry.feats)) in completed
        else entry
        for entry in entries
    ]


def _nearest(form: str, others: list[str]) -> str:
    return min(
        others, key=lambda candidate: len("".join(edit_between(form, candidate, ends_only=True)))
    )


def _kind_of_word(feats: str) -> str:
    features = features_of(feats)
    return ",".join(features.get("Degree") or features.get("Gender") or ())


def with_treebanks_cases(tags: list[Tag], pairs: list[tuple[Example, list[Reading]]]) -> list[Tag]:
    """A treebank may write in lower case the lemmas that a dictionary capitalises."""
    votes = Counter(
        (readings[0].upos, example.lemma.islower())
        for example, readings in pairs
        if readings and not any(reading.lemma.islower() for reading in readings)
    )
    small = {
        upos for upos, _ in votes if votes[upos, True] > max(votes[upos, False], _FEWEST_WORDS)
    }
    return [(upos, feats, SMALL if upos in small else case) for upos, feats, case in tags]


def differences(feats: str, analysis: Analysis) -> list[str]:
    """The features to which an analysis gives a value that a tag forbids."""
    analysis_features = features_of(analysis[2])
    allowed = features_of(feats).items()
    return [
        name
        for name, values in allowed
        if set(values).isdisjoint(analysis_features.get(name, [BLANK]))
    ]


def with_treebanks_features(
    tags: list[Tag], pairs: list[tuple[Example, list[Reading]]]
) -> list[Tag]:
    """`pairs` has each example with those of its known readings that have its class and lemma."""
    seen = defaultdict[Hashable, list[tuple[Features, Features]]](list)
    for example, readings in pairs:
        if readings:
            given = features_of(example.analysis[2])
            best = min(
                readings,
                key=lambda word: len(given.keys() & differences(word.feats, example.analysis)),
            )
            features = features_of(best.feats)
            kinds = _kinds(best.upos, features)
            is_sound = given.keys().isdisjoint(differences(best.feats, example.analysis))
            for kind in (*kinds, (kinds[0], is_sound)):
                seen[kind].append((features, given))
    of_verbs = {name for _, seen_features in seen[VERBS[0]] for name in seen_features} - OF_USE
    listed = {name for upos, feats, _ in tags if upos in VERBS for name in features_of(feats)}
    # A value that the dictionary never has is a finer one, as Ptan is beside Plur.
    inventory = {
        (name, value)
        for _, feats, _ in tags
        for name, feature_values in features_of(feats).items()
        for value in feature_values
    }
    votes: dict[tuple[Hashable, str, tuple[str, ...]], Counter[str]] = {}

    def values_in(kind: Hashable, name: str, values: list[str]) -> Counter[str]:
        if (key := (kind, name, tuple(values))) not in votes:
            like = (
                seen_features
                for given, seen_features in seen[kind]
                if given.get(name, []) == values
            )
            votes[key] = Counter(
                ",".join(like_features.get(name, [BLANK])) for like_features in like
            )
        return votes[key]

    def changed(upos: str, feats: str) -> str:
        features = dict(features_of(feats))
        exact, by_form, by_class = _kinds(upos, features)
        for name, values in features_of(feats).items():
            counts = (values_in(kind, name, values) for kind in (exact, by_form, by_class))
            if found := next((count for count in counts if count.total() >= _FEWEST_WORDS), None):
                finer = [
                    value for value in found if value != BLANK and (name, value) not in inventory
                ]
                features[name] = list(
                    dict.fromkeys(
                        _allowed(name in FACTS and "Person" in features, values, found)
                        + [value for value in finer if "," not in value]
                    )
                )
        for name in sorted(of_verbs - features.keys()) if "VerbForm" in features else ():
            exact_values = values_in((exact, True), name, [])
            if exact_values.total() < _FEWEST_WORDS:
                exact_values = Counter([BLANK]) if name in listed else values_in(by_form, name, [])
            if usual := [
                value
                for value, n in exact_values.most_common()
                if n >= _EVER * exact_values.total() and (n > 1 or value == BLANK)
            ]:
                features[name] = list(dict.fromkeys(",".join(usual).split(",")))
        return feats_of(features)

    return [(upos, changed(upos, feats), case) for upos, feats, case in tags]


def _kinds(upos: str, features: Features) -> tuple[Hashable, Hashable, Hashable]:
    """The groups of tags that may share a convention, from the narrowest on."""
    tag_class, telling = word_class(upos), [tuple(features.get(name, ())) for name in _TELLING]
    return (tag_class, tuple(telling), frozenset(features)), (tag_class, telling[0]), tag_class


def _allowed(is_fact: bool, values: list[str], counts: Counter[str]) -> list[str]:
    total = counts.total()

    def is_convention(value: str, count: int) -> bool:
        if is_fact:
            return value == BLANK and count >= max(_MOSTLY * total, _MANY_WORDS)
        return count >= (_OFTEN if value == BLANK else _MOSTLY) * total and count >= _FEWEST_WORDS

    others = [
        value
        for value, count in counts.most_common()
        if set(value.split(",")).isdisjoint(values) and is_convention(value, count)
    ]
    kept = sum(
        count for value, count in counts.items() if not set(value.split(",")).isdisjoint(values)
    )
    common_values = (
        [] if others and kept < _RARE * total else sorted(values, key=lambda value: -counts[value])
    )
    return common_values + [part for value in others for part in value.split(",")]
