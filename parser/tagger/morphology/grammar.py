"""A morphology's tags beside a model's analyses: where they conflict, and how to mend that."""

import functools
from collections import defaultdict
from collections.abc import Iterable, Sequence

import numpy as np

from arcloom.convert.core.sentence import BLANK
from arcloom.parser.compiler.arrays import HashRows
from arcloom.parser.compiler.threads import lazy
from arcloom.parser.tagger.constraints import Masks
from arcloom.parser.tagger.morphology.record import CLASSES, VERBS, Tag
from arcloom.parser.tagger.morphology.verb_forms import AGREEMENTS

Analysis = tuple[str, str, str]
# Each feature with the values that it may have, the likeliest first.
Features = dict[str, list[str]]
FINITE = "VerbForm=Fin"
_BITS = 63
_VERB_FEATURES = ("Mood", "Number", "Person", "VerbForm")
_AGREEING = {"Number", "Person"}


@functools.lru_cache(1 << 13)
def features_of(feats: str) -> Features:
    """Those of a tag or an analysis. The result is shared, and must not be changed."""
    pairs = (part.partition("=") for part in feats.split("|"))
    return {name: values.split(",") for name, _, values in pairs if values}


def feats_of(features: Features) -> str:
    """The column, in UD's order."""
    names = sorted(features, key=str.lower)
    return "|".join(f"{name}={','.join(features[name])}" for name in names) or BLANK


def word_class(upos: str) -> str:
    """A dictionary does not tell auxiliaries from other verbs as a treebank does."""
    return VERBS[0] if upos in VERBS else upos


class Grammar:
    """A feature that a model never gives to a class of words is no concern of it.

    `agreement_costs[agreement]` has a column for each tag, and then one for each analysis.
    """

    def __init__(self, tags: Sequence[Tag], analyses: Sequence[Analysis]) -> None:
        self._analyses = analyses
        written = defaultdict[str, set[str]](set)
        for upos, _, feats in analyses:
            written[word_class(upos)].update(features_of(feats))
        self._tags = [
            {
                name: values
                for name, values in features_of(feats).items()
                if name in written[tag_class]
            }
            for upos, feats, _ in tags
            for tag_class in [word_class(upos)]
        ]
        self.masks = self._masks([upos for upos, _, _ in tags])
        patterns = [
            tuple(tuple(tag.get(name, ())) for name in _VERB_FEATURES) for tag in self._tags
        ]
        for _, _, feats in analyses:
            features = features_of(feats)
            patterns.append(tuple(tuple(features.get(name, [BLANK])) for name in _VERB_FEATURES))
        costs = {pattern: _agreement_costs(pattern) for pattern in set(patterns)}
        self.agreement_costs = np.array([costs[pattern] for pattern in patterns], np.int32).T.copy()
        self._mended: dict[tuple[int, int, int], Analysis] = {}

    def _masks(self, classes: list[str]) -> Masks:
        """A feature's first bit is for its absence."""
        names = sorted({name for tag in self._tags for name in tag})
        bits = {name: {BLANK: 1 << place} for place, name in enumerate(names)}
        count, absent, values = len(names), (1 << len(names)) - 1, []
        for _, _, feats in self._analyses:
            mask = absent
            for name, given in features_of(feats).items():
                if name_bits := bits.get(name):
                    if (value := ",".join(given)) not in name_bits:
                        name_bits[value], count = 1 << count, count + 1
                    mask ^= name_bits[BLANK] | name_bits[value]
            values.append(mask)

        @functools.cache
        def forbids(name: str, *allowed: str) -> int:
            value_bits = bits[name].items()
            return sum(
                bit for value, bit in value_bits if set(allowed).isdisjoint(value.split(","))
            )

        forbidden = [sum(forbids(name, *tag[name]) for name in tag) for tag in self._tags]
        class_bits = {upos: 1 << CLASSES.index(word_class(upos)) for upos in CLASSES}
        return Masks(
            _rows([~class_bits[upos] for upos in classes], forbidden, count),
            _rows(
                [class_bits.get(analysis[0], 1 << len(CLASSES)) for analysis in self._analyses],
                values,
                count,
            ),
        )

    def mended(self, analysis: int, tag: int, agreement: int) -> Analysis:
        """An analysis with the features of a tag, and those of an agreement where the tag
        allows."""
        if (key := (analysis, tag, agreement)) not in self._mended:
            upos, xpos, feats = self._analyses[analysis]
            old, allowed = features_of(feats), dict(self._tags[tag])
            for name, values in features_of(AGREEMENTS[agreement].feats).items():
                if name in allowed:
                    allowed[name] = [
                        value for value in allowed[name] if value in values
                    ] or allowed[name]
                elif name in old and name in _AGREEING:
                    allowed[name] = values
            new = old | {
                name: values[:1]
                for name, values in allowed.items()
                if set(values).isdisjoint(old.get(name, [BLANK]))
            }
            new = {name: values for name, values in new.items() if values != [BLANK]}
            feats = feats_of(new)
            self._mended[key] = (
                upos,
                xpos if xpos == BLANK else self._xpos(upos, xpos, feats),
                feats,
            )
        return self._mended[key]

    def _xpos(self, upos: str, old: str, feats: str) -> str:
        """One that the model gives with these features, or else with their kind of verb. The old
        one is the best of those, and then one that starts as it does."""
        same = self._xposes.get((upos, feats)) or self._xposes.get((upos, _kind_of(feats)), [old])
        return max(same, key=lambda option: (option == old, option[:2] == old[:2]))

    @lazy
    def _xposes(self) -> dict[tuple[str, str], list[str]]:
        found = defaultdict[tuple[str, str], list[str]](list)
        for upos, xpos, feats in self._analyses:
            found[upos, feats].append(xpos)
            found[upos, _kind_of(feats)].append(xpos)
        return dict(found)


def _kind_of(feats: str) -> str:
    return f"{features_of(feats).get('VerbForm')} {'Mood=Imp' in feats}"


def _agreement_costs(values: Iterable[tuple[str, ...]]) -> list[int]:
    known = [
        (name, set(feature_values))
        for name, feature_values in zip(_VERB_FEATURES, values, strict=True)
        if feature_values
    ]
    costs = []
    for feats, of_mood, of_person in AGREEMENTS:
        wanted = features_of(feats)
        unmet = {
            name
            for name, feature_values in known
            if name in wanted and feature_values.isdisjoint(wanted[name])
        }
        costs.append(of_mood * bool(unmet - _AGREEING) + of_person * bool(unmet & _AGREEING))
    return costs


def _rows(classes: list[int], masks: list[int], count: int) -> HashRows:
    parts = ([mask >> at & (1 << _BITS) - 1 for mask in masks] for at in range(0, count, _BITS))
    return np.array([classes, *parts], np.int64).T.copy()
