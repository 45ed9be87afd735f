"""A morphology from a dictionary, a treebank, and the facts in a language's file."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping

from arcloom.convert.core.sentence import Sentence
from arcloom.parser.languages.facts import Inflection, Language
from arcloom.parser.tagger.morphology.grammar import feats_of, features_of, word_class
from arcloom.parser.tagger.morphology.lookup import OF_SUBJECT, RANKS
from arcloom.parser.tagger.morphology.record import VERBS, Morphology, Record
from arcloom.parser.tagger.morphology.verb_forms import SUBJECTS
from arcloom.parser.training.components.lemmas import edit_between
from arcloom.parser.training.components.morphology.builder import (
    NO_EDIT,
    Builder,
    case_in,
    empty_morphology,
)
from arcloom.parser.training.components.morphology.conjugation import conjugated
from arcloom.parser.training.components.morphology.conventions import Example, with_treebanks_lemmas
from arcloom.parser.training.components.morphology.guesser import OPEN_CLASSES, add_guesses
from arcloom.parser.training.components.morphology.paradigms import Cell, Lexemes, add_paradigms
from arcloom.parser.training.components.morphology.treebank_fit import adapted, examples_of
from arcloom.parser.training.data.dictionary import Entry

_PER_RANK = 3
# A treebank's word counts for so many of a text's. A listed form counts too, since dictionaries
# have more forms of their common words.
_PER_EXAMPLE, _PER_FORM = 4, 0.05


def learn_morphology(
    entries: list[Entry],
    sentences: list[Sentence],
    language: Language,
    frequencies: Mapping[str, int] | None = None,
) -> Morphology:
    """`frequencies` of the forms in some text help to rank a form's lemmas."""
    facts, counts = language.morphology, examples_of(sentences)
    record = Record(
        edits=[NO_EDIT],
        tags=[],
        letters=facts.letters,
        compounds=facts.compounds,
        imperative=facts.imperative,
        guessed=list(OPEN_CLASSES),
    )
    builder = Builder(empty_morphology(record))
    entries = conjugated([_respelled(entry, facts) for entry in entries], language)
    entries = with_treebanks_lemmas(entries, list(counts), builder.plain)
    entries += [*_variants(entries, facts), *_listed(facts)]
    lexemes = _lexemes(builder, entries)
    add_paradigms(builder, lexemes, _ranks(builder, lexemes, counts, frequencies or {}))
    unlisted = _lexemes(builder, _unlisted(builder, entries, list(counts)))
    add_guesses(
        builder,
        lexemes
        | {key: lexemes.get(key, []) + extra_entries for key, extra_entries in unlisted.items()},
    )
    for subject, forms in facts.subjects.items():
        number = SUBJECTS.index(subject)
        builder.rules += [((OF_SUBJECT, 0, builder.plain(form)), number) for form in forms.split()]
    return adapted(builder.finished(), sentences)


def _respelled(entry: Entry, facts: Inflection) -> Entry:
    for old, new in facts.lemma_endings.items() if entry.upos in VERBS else ():
        if entry.lemma.endswith(old):
            return entry._replace(lemma=entry.lemma.removesuffix(old) + new)
    return entry


def _variants(entries: list[Entry], facts: Inflection) -> Iterator[Entry]:
    """Other spellings of the same words, and verbs as they are shortened before a clitic."""
    for old, new in facts.spellings.items():
        for word in (entry for entry in entries if old in entry.form):
            yield word._replace(
                form=word.form.replace(old, new), lemma=word.lemma.replace(old, new)
            )
    for old, new in facts.shortened.items():
        for word in (
            entry for entry in entries if entry.upos in VERBS and entry.form.endswith(old)
        ):
            if word.form == word.lemma or (
                "Person=" in word.feats and not word.lemma.endswith(old)
            ):
                yield word._replace(form=word.form.removesuffix(old) + new)


def _listed(facts: Inflection) -> Iterator[Entry]:
    for forms, lemma, upos, feats in facts.rows():
        yield from (Entry(form, lemma, upos, feats) for form in forms.split("/"))


def _unlisted(builder: Builder, entries: list[Entry], examples: list[Example]) -> list[Entry]:
    """The treebank's words that the dictionary lacks: they are most like the unknown ones."""
    listed = {(builder.plain(form), word_class(upos)) for form, _, upos, _ in entries}
    names = {name for feats in {entry.feats for entry in entries} for name in features_of(feats)}
    return [
        Entry(
            form, lemma, upos, feats_of({k: v for k, v in features_of(feats).items() if k in names})
        )
        for form, lemma, (upos, _, feats), _ in examples
        if word_class(upos) in OPEN_CLASSES
        and (builder.plain(form), word_class(upos)) not in listed
    ]


def _lexemes(builder: Builder, entries: list[Entry]) -> Lexemes:
    found = defaultdict[tuple[str, str, int], dict[tuple[str, Cell], None]](dict)
    edits: dict[tuple[str, str], int] = {}
    for form, lemma, upos, feats in entries:
        case, pair = case_in(lemma), (builder.plain(form), builder.plain(lemma))
        if pair not in edits:
            edits[pair] = builder.edit(edit_between(*pair))
        found[pair[1], upos, case][pair[0], (edits[pair], builder.tag((upos, feats, case)))] = None
    return {key: list(forms) for key, forms in found.items()}


def _ranks(
    builder: Builder, lexemes: Lexemes, counts: Counter[Example], frequencies: Mapping[str, int]
) -> dict[tuple[str, str], int]:
    """For each lemma and UPOS, by how often it occurs. A form of several lemmas is shared out as
    the others are."""
    owners = defaultdict[str, set[tuple[str, str]]](set)
    prior = defaultdict[tuple[str, str], float](float)
    for (lemma, upos, _), forms in lexemes.items():
        prior[lemma, word_class(upos)] += _PER_FORM * len({form for form, _ in forms})
        for form, _ in forms:
            owners[form].add((lemma, word_class(upos)))
    for example, count in counts.items():
        prior[builder.plain(example.lemma), word_class(example.analysis[0])] += _PER_EXAMPLE * count
    seen = [
        (sorted(form_owners), n)
        for form, n in frequencies.items()
        if (form_owners := owners.get(builder.plain(form)))
    ]
    weights = prior.copy()
    for keys, count in seen:
        weights[keys[0]] += count * (len(keys) == 1)
    shared = weights.copy()
    for keys, count in seen:
        total = sum(weights[key] for key in keys)
        for key in keys if len(keys) > 1 else ():
            shared[key] += min(count * weights[key] / total, weights[key] * len(keys))
    return {
        (lemma, upos): min(int(math.log(1 + shared[lemma, word_class(upos)], _PER_RANK)), RANKS - 1)
        for lemma, upos, _ in lexemes
    }
