"""A morphology that is learned from a made-up language gives back what it was taught, and more."""

import random

import pytest

from arcloom.convert import Sentence, Word
from arcloom.convert.core.errors import DataError
from arcloom.parser.languages.facts import Language, load_language
from arcloom.parser.tagger.morphology.analyser import Analyser
from arcloom.parser.tagger.morphology.readings import Lookup
from arcloom.parser.tagger.morphology.record import Morphology
from arcloom.parser.training.components.morphology.conjugation import conjugated
from arcloom.parser.training.components.morphology.from_dictionary import learn_morphology
from arcloom.parser.training.components.morphology.treebank_fit import adapted
from arcloom.parser.training.data.dictionary import Entry, read_dictionary

PERSONS = [f"Number=Sing|Person={n}|VerbForm=Fin" for n in "123"]
ANALYSES = [("VERB", "_", feats) for feats in PERSONS] + [("NOUN", "_", "Number=Plur")]


def stems(count, seed, letters="bdfgklmnprst"):
    chance, found = random.Random(seed), set()
    while len(found) < count:
        found.add("".join(chance.choice(letters) + chance.choice("aeiou") for _ in range(3)) + "t")
    return sorted(found)


def verb(stem):
    forms = zip(("om", "us", "ik"), PERSONS, strict=True)
    rows = [Entry(stem + end, stem + "ar", "VERB", feats) for end, feats in forms]
    return [*rows, Entry(stem + "ar", stem + "ar", "VERB", "VerbForm=Inf")]


def treebank(*rows):
    return [Sentence([Word(form, lemma, upos, "_", feats)]) for form, lemma, upos, feats in rows]


def lemma(morphology, form, analysis):
    return Analyser(morphology, ANALYSES).lemmas([form], [analysis], [False])[0]


@pytest.mark.parametrize(("count", "seed"), [(1, 0), (2, 1), (5, 2), (40, 3), (600, 4)])
@pytest.mark.parametrize("letters", ["bdfgklmnprst", "бдфгклмнпрст"])
def test_every_reading_of_the_dictionary_comes_back(count, seed, letters):
    chance = random.Random(seed)
    entries = [row for stem in stems(count, seed, letters) for row in verb(stem)]
    entries = [row for row in entries if chance.random() < 0.8] + verb("a")
    entries += [
        Entry("wi" + stem[::-1], stem + "ar", "VERB", "VerbForm=Part") for stem in stems(3, 9)
    ]
    entries += [Entry("Ulms", "Ulm", "PROPN", "Case=Gen"), Entry("x" * 30, "y", "NOUN", "_")]
    morphology = learn_morphology(entries, [], Language())
    saved = Morphology.of(morphology.record, morphology.tables())
    found = Lookup(saved).readings([row.form for row in entries])
    assert all(row[1:] in readings for row, readings in zip(entries, found, strict=True))
    assert not any(
        row.lemma.encode() in saved.to_bytes()
        for row in entries
        if row.form.endswith("tom") and count > 5
    )


@pytest.fixture(scope="module")
def entries():
    return [row for stem in stems(50, 1) for row in verb(stem)]


def test_a_gap_in_a_paradigm_is_filled(entries):
    morphology = learn_morphology(entries + verb("zonk")[1:], [], Language())
    assert Lookup(morphology).readings(["zonkom"]) == [[("zonkar", "VERB", PERSONS[0])]]


def test_an_unknown_word_is_guessed_by_its_ending_and_an_address_is_not(entries):
    morphology = learn_morphology(entries, [], Language())
    assert lemma(morphology, "Quizzus", 1) == "Quizzar"
    assert lemma(morphology, "example.us", 1) == "example.us"


def test_a_compound_inflects_as_its_last_part(entries):
    german = load_language("de")
    morphology = learn_morphology(
        [*entries, Entry("mäuse", "maus", "NOUN", "Number=Plur")], [], german
    )
    assert lemma(morphology, "feldmäuse", 3) == "feldmaus"


def test_the_dictionary_wins_over_a_slip_and_the_treebank_over_a_convention(entries):
    nouns = [Entry(stem + "a", stem + "o", "NOUN", "_") for stem in stems(9, 5)]
    agreed = [(row.form, row.form, "NOUN", "Number=Plur") for row in nouns[:4]]
    slip = (entries[0].form, entries[0].lemma[1:], "VERB", PERSONS[0])
    morphology = learn_morphology(entries + nouns, treebank(*agreed, slip, slip), Language())
    assert lemma(morphology, nouns[-1].form, 3) == nouns[-1].form
    assert lemma(morphology, slip[0], 0) == entries[0].lemma


def test_a_feature_that_the_treebank_never_writes_is_left_out(entries):
    rows = [(*row[:3], row.feats.replace("|VerbForm=Fin", "")) for row in entries]
    morphology = learn_morphology(entries, treebank(*rows), Language())
    assert Lookup(morphology).readings([entries[0].form])[0][0].feats.endswith("VerbForm=_")


def test_a_later_treebank_outranks_an_earlier_one(entries):
    first = learn_morphology(entries, treebank(*[("les", "le", "PRON", "_")] * 3), Language())
    second = adapted(first, treebank(*[("les", "lui", "PRON", "_")] * 3))
    found = [
        Analyser(one, [("PRON", "_", "_")]).lemmas(["les"], [0], [False]) for one in (first, second)
    ]
    assert found == [["le"], ["lui"]]


def test_endings_give_features_to_verbs_that_have_none():
    forms = "pedir pido pides pide piden pedí pidió pedido pídelo".split()
    found = conjugated([Entry(form, "pedir", "VERB", "_") for form in forms], load_language("es"))
    feats = {form: {word.feats for word in found if word.form == form} for form in forms}
    assert feats["pido"] == {"Mood=Ind|Number=Sing|Person=1|Tense=Pres|VerbForm=Fin"}
    assert feats["pidió"] == {"Mood=Ind|Number=Sing|Person=3|Tense=Past|VerbForm=Fin"}
    assert len(feats["pide"]) == 2 and not feats["pídelo"]


def test_a_verb_that_only_ends_like_an_irregular_one_keeps_its_own_forms():
    def present(lemma, forms):
        entries = [Entry(form, lemma, "VERB", "_") for form in forms.split()]
        found = conjugated(entries, load_language("es"))
        return {word.form for word in found if "Mood=Ind|Number=Sing" in word.feats}

    assert {"quedo", "queda"} <= present("quedar", "quedo quedas queda quedamos quedan quedar")
    assert "entreveo" in present("entrever", "entreveo entrevés entrevé entrevemos entrever")


@pytest.mark.parametrize(
    "text",
    [
        "talon\ttalo\tNOUN\tCase=Gen|Number=Sing\n",
        "\ufeffFORM\tLEMMA\tUPOS\tFEATS\r\n# a remark\r\n\r\n"
        "talon\ttalo\tNOUN\tNumber=Sing|Case=Gen\r\n",
        "talo\ttalon\tN;GEN;SG\n\ntalo\tei talon\tN;NEG\n",
        "talo\ttalon\tN;GEN(SG)\ttalo|n\n",
    ],
)
def test_both_layouts_are_read(file, text):
    assert read_dictionary(str(file(text))) == [("talon", "talo", "NOUN", "Case=Gen|Number=Sing")]


def test_words_that_were_read_in_the_wrong_encoding_are_mended(file):
    found = read_dictionary(
        str(file("sarÃ²\tessere\tVERB\nsarÃ\xa0\tessere\tVERB\nMAÇÃ\tMAÇÃ\tNOUN\n"))
    )
    assert [row.form for row in found] == ["sarò", "sarà", "MAÇÃ"]


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ("a b NOUN", "between tabs"),
        ("a\tb\tN;SG", "no universal tag"),
        ("a\tb\tNOUN\tplural", "no list of features"),
        ("a\tb\tNOUN\t_\t7", "too many columns"),
    ],
)
def test_a_bad_row_is_named(file, row, cause):
    with pytest.raises(DataError, match=f":2: .*{cause}"):
        read_dictionary(str(file(f"x\tx\tNOUN\t_\n{row}\n")))


def test_a_damaged_morphology_is_refused(entries):
    morphology = learn_morphology(entries, [], Language())
    tables = morphology.tables()
    tables["morphology.readings"] = tables["morphology.readings"] + 1000
    with pytest.raises(ValueError, match="damaged"):
        Morphology.of(morphology.record, tables)
