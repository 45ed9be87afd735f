"""Features for the verbs that a dictionary lists without any, from a language's endings."""

import functools
import os
from collections import Counter, defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from arcloom.convert.core.sentence import BLANK
from arcloom.parser.languages.facts import Conjugation, Language
from arcloom.parser.tagger.morphology.clitics import hosts_of, unaccented
from arcloom.parser.tagger.morphology.grammar import feats_of, features_of
from arcloom.parser.tagger.morphology.record import VERBS
from arcloom.parser.training.data.dictionary import Entry

# What the places of a row stand for, by their number.
PLACES = {
    1: [""],
    4: [f"Gender={g}|Number={n}" for n in ("Sing", "Plur") for g in ("Masc", "Fem")],
    6: [f"Number={n}|Person={p}" for n in ("Sing", "Plur") for p in "123"],
}
_NONE, _ANY_CLASS = "-", "any"
# A row's number, and FEATS.
_Place = tuple[int, str]
_FARTHEST_STEM, _SAME_STEM = 3, 0.6


class _Verb(NamedTuple):
    """`forms` are by FEATS. `closed` are those that an irregular row has settled."""

    lemma: str
    kind: str
    stem: str
    forms: defaultdict[str, set[str]]
    closed: set[str]
    misfits: int


def conjugated(entries: list[Entry], language: Language) -> list[Entry]:
    """Forms with clitics are dropped. Those that a verb lacks are added, such as `trabajo`, which
    the dictionary has only as a noun."""
    if not language.morphology.conjugation:
        return entries
    verbs, others = defaultdict[str, set[str]](set), []
    for entry in entries:
        if entry.upos in VERBS and entry.feats == BLANK:
            verbs[entry.lemma].add(entry.form)
        else:
            others.append(entry)
    conjugator = _Conjugator(language)
    found = [
        conjugated
        for lemma, forms in verbs.items()
        if (conjugated := conjugator.verb(lemma, forms))
    ]
    conjugator.fill_gaps(found)
    return others + [
        Entry(form, verb.lemma, VERBS[0], feats)
        for verb in found
        for feats, forms in verb.forms.items()
        for form in sorted(forms)
    ]


@functools.cache
def _cells(feats: str, row: str) -> list[tuple[str, list[str]]]:
    """The FEATS of each place of a row, with its alternatives."""
    places = row.split()
    return [
        (feats_of(features_of(f"{feats}|{place}")), [] if ending == _NONE else ending.split("/"))
        for place, ending in zip(PLACES[len(places)], places, strict=True)
    ]


@functools.lru_cache(1 << 16)
def _distance(one: str, other: str) -> int:
    """Levenshtein's."""
    if one[:1] == other[:1] and one:
        return _distance(one[1:], other[1:])
    if not one or not other:
        return len(one + other)
    rests = (one[1:], other), (one, other[1:]), (one[1:], other[1:])
    return 1 + min(_distance(*rest) for rest in rests)


class _Conjugator:
    def __init__(self, language: Language) -> None:
        self._rows = language.morphology.conjugation
        self._models = language.morphology.conjugated_as
        self._clitics = language.clitics
        kinds = {kind for row in self._rows for kind in row.endings} - {_ANY_CLASS}
        # For each class of verbs: an ending's FEATS, in the rows that hold for every stem.
        self._endings = {kind: defaultdict[str, list[str]](list) for kind in kinds}
        # Each place's row, its usual ending, and the part that all its endings share. A form's stem
        # is what comes before that part.
        self._places = {
            kind: {
                (number, feats): (
                    place_endings[0],
                    os.path.commonprefix([end[::-1] for end in place_endings])[::-1],  # noqa: RUF071
                )
                for number, row in enumerate(self._rows)
                if kind in row.endings
                for feats, place_endings in _cells(row.feats, row.endings[kind])
                if place_endings
            }
            for kind in kinds
        }
        for kind, endings in self._endings.items():
            for row in self._rows:
                for feats, ending in () if row.needs else _endings(row, kind):
                    endings[ending].append(feats)

    def verb(self, lemma: str, forms: set[str]) -> _Verb | None:
        """None if the lemma is no infinitive."""
        models = [lemma] + [
            lemma.removesuffix(end) + new
            for end, new in self._models.items()
            if lemma.endswith(end)
        ]
        found = [
            self._labelled(lemma, kind, model.removesuffix(kind), forms)
            for model in models
            for kind in sorted(self._endings)
            if model.endswith(kind)
        ]
        return min(found, key=lambda verb: verb.misfits, default=None)

    def _labelled(self, lemma: str, kind: str, stem: str, forms: set[str]) -> _Verb:
        verb = _Verb(lemma, kind, stem, defaultdict(set), set(), 0)
        for row in self._rows:
            self._add_irregular(verb, row, forms)
        for row in self._rows:
            self._add_strong(verb, row, forms)
        rest = forms.difference(*verb.forms.values())
        splits = {form: self._split(verb, form) for form in sorted(rest)}
        regular = {form for form, (distance, _) in splits.items() if not distance}
        hosts, misfits = forms.union(*verb.forms.values()), 0
        accented = {unaccented(form): form for form in sorted(regular | hosts - rest)}
        for form, (distance, split_stem) in splits.items():
            if distance and any(
                host in hosts or self._split(verb, host)[0] < distance - 1
                for host, _ in hosts_of(form, self._clitics)
            ):
                continue
            misfits += bool(distance)
            if distance and form in accented:
                continue
            for feats in (
                self._endings[kind][form[len(split_stem) :]] if distance <= _FARTHEST_STEM else ()
            ):
                if feats not in verb.closed:
                    verb.forms[feats].add(form)
        for form in forms - rest:
            for feats in self._endings[kind].get(form.removeprefix(stem), ()):
                if form.startswith(stem) and feats not in verb.closed:
                    verb.forms[feats].add(form)
        return verb._replace(misfits=misfits)

    def _split(self, verb: _Verb, form: str) -> tuple[int, str]:
        """The stem that is most like the regular one, and how far. Of equals, the shorter."""
        endings = self._endings[verb.kind]
        stems = (form[:cut] for cut in range(1, len(form)) if form[cut:] in endings)
        found = ((_distance(stem, verb.stem), stem) for stem in stems)
        return min(found, key=lambda pair: pair[0], default=(_FARTHEST_STEM + 1, form))

    def _add_irregular(self, verb: _Verb, row: Conjugation, forms: set[str]) -> None:
        """A row also holds for a verb with a prefix, if the dictionary bears that out."""
        for model in sorted(row.irregular, key=len, reverse=True):
            if verb.lemma.endswith(model):
                prefix = verb.lemma.removesuffix(model)
                cells = _cells(row.feats, row.irregular[model])
                listed = [
                    any(prefix + form in forms for form in other_place_forms)
                    for _, other_place_forms in cells
                    if other_place_forms
                ]
                is_listed = 2 * sum(listed) >= max(len(listed), 1)
                if not prefix or (is_listed and self._follows(verb, model, forms)):
                    for feats, place_forms in cells:
                        verb.closed.add(feats)
                        found = {prefix + form for form in place_forms}
                        verb.forms[feats] |= found & forms if prefix else found
                    return

    def _follows(self, verb: _Verb, model: str, forms: set[str]) -> bool:
        """Whether a verb has more forms that only the model explains than rivals to the model's.
        *Entrever* follows *ver*; *volver* only ends like it, and has *vuelvo*. One row is too
        little to tell by."""
        rows = [row for row in self._rows if model in row.irregular]
        cells = (cell for row in rows for cell in _cells(row.feats, row.irregular[model]))
        made = {verb.lemma.removesuffix(model) + form for _, some in cells for form in some}
        endings = {ending for row in rows for _, ending in _endings(row, verb.kind)}
        splits = {form: self._split(verb, form) for form in forms - made}
        rivals = sum(
            far <= 2 and form[len(stem) :] in endings for form, (far, stem) in splits.items()
        )
        own = forms & made - {verb.stem + ending for ending in endings}
        return len(rows) == 1 or len(own) >= rivals

    def _add_strong(self, verb: _Verb, row: Conjugation, forms: set[str]) -> None:
        """The row's stems are those that are found with all endings that it needs."""
        needs, lacks = row.needs.split(), row.lacks.split()
        shown = [form for form in sorted(forms) if needs and form.endswith(needs[0])]
        for stem in (form.removesuffix(needs[0]) for form in shown):
            is_shown = all(stem + ending in forms for ending in needs)
            is_regular = (
                any(stem + lack in forms for lack in lacks)
                or not self._split(verb, stem + needs[0])[0]
            )
            if stem and is_shown and not is_regular:
                for feats, ending in _endings(row, verb.kind):
                    if stem + ending in forms and feats not in verb.closed:
                        verb.forms[feats].add(stem + ending)

    def _stems(self, verb: _Verb) -> dict[_Place, tuple[str, bool]]:
        """That of each place which has a form, and whether it is irregular."""
        found = {}
        for place, (usual, shared) in self._places[verb.kind].items():
            forms = sorted(
                candidate
                for candidate in verb.forms.get(place[1], ())
                if candidate.endswith(shared)
            )
            if forms and place[1] not in verb.closed:
                form = min(forms, key=lambda candidate: _distance(candidate, verb.stem + usual))
                if _distance(form[-len(usual) :], usual) < 2:
                    found[place] = form.removesuffix(shared), form != verb.stem + usual
        return found

    def fill_gaps(self, verbs: list[_Verb]) -> None:
        """A missing form gets the stem of the one that most often shares its irregular stem. If the
        dictionary has that form of no verb, it gets the stem that the rest of its row has."""
        both, same = Counter[tuple[str, _Place, _Place]](), Counter[tuple[str, _Place, _Place]]()
        stems = [self._stems(verb) for verb in verbs]
        for verb, verb_stems in zip(verbs, stems, strict=True):
            for odd, (stem, is_irregular) in verb_stems.items():
                for place, (other, _) in verb_stems.items() if is_irregular else ():
                    both[verb.kind, odd, place] += 1
                    same[verb.kind, odd, place] += stem == other
        for verb, verb_stems in zip(verbs, stems, strict=True):
            settled = verb.closed | {feats for feats, forms in verb.forms.items() if forms}
            for place, (usual, shared) in self._places[verb.kind].items():
                if place[1] in settled:
                    continue
                shares = [(_SAME_STEM, (verb.stem + usual).removesuffix(shared))]
                in_row = {stem for other, (stem, _) in verb_stems.items() if other[0] == place[0]}
                for odd, (stem, is_irregular) in verb_stems.items():
                    key, is_like = (verb.kind, odd, place), odd[0] == place[0] and len(in_row) == 1
                    shares += [((same[key] + 2 * is_like) / (both[key] + 2), stem)] * is_irregular
                verb.forms[place[1]].add(max(shares)[1] + shared)


def _endings(row: Conjugation, kind: str) -> Iterator[tuple[str, str]]:
    if listed := row.endings.get(kind) or row.endings.get(_ANY_CLASS):
        for feats, endings in _cells(row.feats, listed):
            yield from ((feats, ending) for ending in endings)
