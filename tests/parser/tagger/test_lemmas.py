import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from arcloom.convert import Word
from arcloom.parser.compiler.arrays import ints
from arcloom.parser.languages.facts import facts_of
from arcloom.parser.tagger.columns import Pairs, analysis_cells, cells_of, pairs_of, rewritten
from arcloom.parser.tagger.lemmas import Lemmatiser
from arcloom.parser.training.components.lemmas import learn_lemmas, sound_words
from support import bundled, tree

ANALYSES = [("NOUN", "NNS", "_"), ("VERB", "VBD", "_")]
NOUNS = {"cats": "cat", "dogs": "dog", "ponies": "pony", "cities": "city", "mice": "mouse"}
VERBS = {"walked": "walk", "talked": "talk", "saw": "see"}


@pytest.mark.parametrize(
    ("form", "analysis", "lemma"),
    [("mice", 0, "mouse"), ("Daisies", 0, "daisy"), ("owls", 0, "owl"), ("barked", 1, "bark")],
)
def test_known_words_come_from_the_table_and_others_by_their_ending(form, analysis, lemma):
    words = [(f, n, one[f]) for n, one in enumerate((NOUNS, VERBS)) for f in one]
    lemmatiser = Lemmatiser(*learn_lemmas([*words, ("Hens", 0, "hen")], ANALYSES), ANALYSES)
    pairs = Pairs(ints([0]), ints([analysis]), ints([0]))
    text, starts = lemmatiser.lemmas(cells_of(f"{form}\t_\t_\t_\t_\n".encode()), pairs)
    assert text[: starts[1] - 1].tobytes().decode() == lemma


@pytest.mark.parametrize(("keep_given", "tags"), [(True, "X\tNNS"), (False, "NOUN\tNNS")])
def test_an_analysis_fills_or_replaces_the_columns(keep_given, tags):
    pairs = pairs_of(np.zeros(2, np.int32), np.zeros(2, np.int32))
    lines = rewritten(
        cells_of(b"a\t_\tX\t_\t_\n"), pairs, analysis_cells(ANALYSES), None, keep_given
    )
    assert lines.decode() == f"a\t_\t{tags}\t_\n" and pairs.pair_of.tolist() == [0, 0]


def lemma_of(lemmatiser, form, analysis=0):
    pairs = Pairs(ints([0]), ints([analysis]), ints([0]))
    text, starts = lemmatiser.lemmas(cells_of(f"{form}\t_\t_\t_\t_\n".encode()), pairs)
    return text[: starts[1] - 1].tobytes().decode()


def test_an_edit_that_was_seen_on_one_word_applies_to_it_alone():
    words = [("lice", 0, "louse"), ("Lice", 0, "louse"), ("cats", 0, "cat"), ("dogs", 0, "dog")]
    lemmatiser = Lemmatiser(*learn_lemmas(words, ANALYSES), ANALYSES)
    assert [lemma_of(lemmatiser, form) for form in ("lice", "slice")] == ["louse", "slice"]


def test_nothing_is_learned_from_broken_or_misspelt_words():
    sentence = tree([0, 1, 1, 1], ["root", "goeswith", "obj", "obj"])
    sentence[2].feats = "Number=Sing|Typo=Yes"
    assert not list(sound_words([sentence]))  # Nor from a lemma that is left open.
    for word in sentence:
        word.lemma = word.form
    assert [word.form for word in sound_words([sentence])] == ["w4"]


@pytest.mark.parametrize("model", ["en-accurate", "en-fast"])
def test_a_name_is_its_own_lemma(model):
    for name in ("Amanda", "Andrea", "Kay", "Sara", "Mark", "Vince", "Rahul"):
        (sentence,) = bundled(model).parse_text(f"Yesterday {name} sold the boat.")
        assert sentence[1].lemma == name


def test_an_analysis_that_never_had_a_capital_follows_its_part_of_speech():
    analyses = [("NOUN", "_", "Number=Plur"), ("NOUN", "_", "Number=Sing")]
    words = [("Cats", 0, "cat"), ("dogs", 0, "dog"), ("hen", 1, "hen")]
    assert lemma_of(Lemmatiser(*learn_lemmas(words, analyses), analyses), "Owl", 1) == "owl"


def test_a_separated_particle_is_not_learned_as_part_of_its_verb():
    sentence = tree([0, 1], ["root", "compound:prt"])
    for lemma, learned in (("w2_w1", ["w2"]), ("w1", ["w1", "w2"])):
        sentence[0].lemma, sentence[1].lemma = lemma, "w2"
        assert [word.form for word in sound_words([sentence])] == learned


def test_old_rules_keep_their_edits_where_several_were_removed():
    rules, edits = learn_lemmas([("mice", 0, "mouse"), ("saw", 1, "see")], ANALYSES)
    removed = [("", "", "\uffff", "")] * 2
    old = learn_lemmas([("geese", 0, "goose")], ANALYSES, (rules, edits + removed))
    lemmatiser = Lemmatiser(*learn_lemmas([("ran", 1, "run")], ANALYSES, old), ANALYSES)
    found = [lemma_of(lemmatiser, *word) for word in (("mice", 0), ("geese", 0), ("ran", 1))]
    assert found == ["mouse", "goose", "run"]


def test_a_known_lemma_overrules_the_class_of_conjugation_that_the_tagger_gave():
    classes = [("VERB", "ku", "_"), ("VERB", "gu", "_")]
    words = [("書い", 0, "書く"), ("聞い", 0, "聞く"), ("脱い", 1, "脱ぐ")]
    alone = Lemmatiser(*learn_lemmas(words, classes), classes)
    taught = [Word("泳ぐ", "泳ぐ", "VERB"), Word("急い", "急い", "VERB")]
    helped = Lemmatiser(*learn_lemmas(words, classes, taught=taught), classes)
    assert [lemma_of(one, "泳い") for one in (alone, helped)] == ["泳く", "泳ぐ"]
    assert lemma_of(helped, "急い") == "急く"


@pytest.mark.parametrize(
    ("form", "lemma"),
    [
        ("골랐다", "고르+았+다"),
        ("추워요", "춥+어요"),
        ("봅니다", "보+ㅂ니다"),
        ("봤다", "보+았+다"),
    ],
)
def test_a_korean_ending_may_begin_inside_a_syllable(form, lemma):
    seen = "고르+고 춥+고 보+고 잡+았+다 먹+어요".split()
    words = [(one.replace("+", ""), 0, one) for one in seen] + [("갑니다", 0, "가+ㅂ니다")]
    verbs, fusions = [("VERB", "VV", "_")], facts_of("ko").morphology.fusions
    assert lemma_of(Lemmatiser(*learn_lemmas(words, verbs, fusions=fusions), verbs), form) == lemma


WORDS = st.text("가각간갔보봐ㄴ\u1100\u11abaB+", min_size=1, max_size=6)


@given(st.lists(st.tuples(WORDS, st.just(0), WORDS), min_size=1, max_size=12), WORDS)
def test_any_hangul_gets_a_lemma_and_a_learned_word_its_own(words, other):
    verbs, fusions = [("VERB", "VV", "_")], facts_of("ko").morphology.fusions
    words = list({form: (form, 0, lemma.lower()) for form, _, lemma in words}.values())
    lemmatiser = Lemmatiser(*learn_lemmas(words, verbs, fusions=fusions), verbs)
    assert [lemma_of(lemmatiser, form) for form, _, _ in words] == [word[2] for word in words]
    assert lemma_of(lemmatiser, other)
