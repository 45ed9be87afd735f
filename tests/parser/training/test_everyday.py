import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from arcloom.convert import Sentence, Word
from arcloom.parser.tagger.morphology.record import bundled_morphology
from arcloom.parser.training.data.everyday.copies import EverydayCopier
from support import forms, is_tree
from toy_english import trees

FEATS = {
    "art": "PronType=Art",
    "int": "PronType=Int",
    "inf": "VerbForm=Inf",
    "past": "Mood=Ind|Tense=Past|VerbForm=Fin",
    "3": "Mood=Ind|Number=Sing|Person=3|Tense=Pres|VerbForm=Fin",
}


def parsed(text):
    """Each word is FORM/UPOS/HEAD/DEPREL, perhaps with /FEATS and /LEMMA."""
    words = []
    for cells in text.split():
        form, upos, head, label, feats, lemma = [*cells.split("/"), "", ""][:6]
        lemma = lemma or form.lower()
        words.append(Word(form, lemma, upos, "_", FEATS.get(feats, "_"), int(head), label))
    return Sentence(words)


def copies_of(texts, language=None):
    """By their text. The sentences are repeated, so that there is room for every kind."""
    sentences = [parsed(text) for text in texts for _ in range(300)]
    copier = EverydayCopier(sentences, language and bundled_morphology(language), seed=1)
    return {" ".join(forms(copy)): copy for copy in copier.copies(sentences, 1)}


LONG = (
    "Although/SCONJ/3/mark it/PRON/3/nsubj rained/VERB/7/advcl/past/rain ,/PUNCT/3/punct "
    "the/DET/6/det/art goats/NOUN/7/nsubj ate/VERB/0/root/past/eat hay/NOUN/7/obj ./PUNCT/7/punct"
)
SAT = (
    "She/PRON/2/nsubj sat/VERB/0/root/past/sit on/ADP/5/case a/DET/5/det/art stool/NOUN/2/obl "
    "./PUNCT/2/punct"
)
WHAT = (
    "What/PRON/4/obl/int did/AUX/4/aux/past/do you/PRON/4/nsubj look/VERB/0/root/inf at/ADP/1/case "
    "?/PUNCT/4/punct"
)
WHICH = (
    "Which/DET/2/det/int hen/NOUN/5/obj did/AUX/5/aux/past/do you/PRON/5/nsubj see/VERB/0/root/inf "
    "?/PUNCT/5/punct"
)


def test_a_long_sentence_gives_a_clause_a_headline_a_phrase_and_chat():
    found = {text: copy.heads for text, copy in copies_of([LONG]).items()}
    assert found["The goats ate hay ."] == [2, 3, 0, 3, 3]
    assert found["although it rained the goats ate hay"] == [3, 3, 6, 5, 6, 0, 6]
    assert found["the goats ate hay"] == [2, 3, 0, 3] and found["Goats ate hay"] == [2, 0, 2]
    assert found["The goats ."] == [2, 0, 2]


def test_a_form_that_was_seen_as_a_noun_becomes_a_verb_and_a_command():
    found = copies_of(
        [
            "He/PRON/2/nsubj stored/VERB/0/root/past/store apples/NOUN/2/obj ./PUNCT/2/punct",
            "Ann/PROPN/2/nsubj owns/VERB/0/root/3/own stores/NOUN/2/obj//store ./PUNCT/2/punct",
            "The/DET/2/det/art store/NOUN/3/nsubj shut/VERB/0/root/past ./PUNCT/3/punct",
        ],
        "en",
    )
    verb, command = found["Ann stores stores ."][1], found["Store apples ."][0]
    assert (verb.lemma, verb.upos, verb.feats) == ("store", "VERB", FEATS["3"])
    assert (command.upos, command.feats, command.head) == ("VERB", "Mood=Imp|VerbForm=Fin", 0)


def test_where_subjects_may_go_only_an_exclamation_makes_a_statement_a_command():
    found = copies_of(
        [
            "Ana/PROPN/2/nsubj corta/VERB/0/root/3/cortar pan/NOUN/2/obj ./PUNCT/2/punct",
            "Lava/VERB/0/root/3/lavar ropa/NOUN/1/obj ./PUNCT/1/punct",
            "Hola/INTJ/0/root !/PUNCT/1/punct",
        ],
        "es",
    )
    assert found["Lava pan ."][0].features["Mood"] == "Ind"
    assert found["Lava pan !"][0].features["Mood"] == "Imp"


def test_an_infinitive_becomes_an_instruction_unless_that_is_a_command():
    german = (
        "Du/PRON/4/nsubj musst/AUX/4/aux/3/müssen Teig/NOUN/4/obj//Teig kneten/VERB/0/root/inf "
        "./PUNCT/4/punct"
    )
    assert copies_of([german], "de")["Teig kneten ."].heads == [2, 0, 2]
    english = "You/PRON/3/nsubj must/AUX/3/aux/3 knead/VERB/0/root/inf dough/NOUN/3/obj"
    assert "Knead dough" not in copies_of([english], "en")


def test_prepositions_are_stranded_only_where_the_treebank_strands_some():
    found = copies_of([SAT, WHAT, WHICH])
    question = found["Which stool did you sit on ?"]
    assert question.heads == [2, 5, 5, 5, 0, 2, 5]
    assert [question[n].deprel for n in (1, 5)] == ["obl", "case"]
    assert found["What did you sit on ?"].heads == [4, 4, 4, 0, 1, 4]
    assert not any("sit" in text for text in copies_of([SAT, WHICH]))


def test_particles_move_only_where_the_treebank_has_some_after_the_object():
    early = "We/PRON/2/nsubj ate/VERB/0/root/past/eat up/ADP/2/compound:prt figs/NOUN/2/obj"
    late = "I/PRON/2/nsubj let/VERB/0/root/past it/PRON/2/obj out/ADP/2/compound:prt"
    assert copies_of([early, late])["We ate figs up"].heads == [2, 0, 2, 2]
    assert "We ate figs up" not in copies_of([early])


@pytest.mark.parametrize("label", ["SBJ", "_"])
def test_trees_in_another_scheme_get_no_copies(label):
    assert not copies_of([LONG.replace("nsubj", label)])


@settings(max_examples=25)
@given(st.integers(1, 60), st.floats(0, 1), st.integers(0, 99), st.sampled_from(["en", "xx"]))
def test_copies_are_new_trees_and_leave_the_treebank_alone(count, share, seed, language):
    def treebank():
        return trees(count, seed) + [parsed(text) for text in (LONG, SAT, WHAT, WHICH) * 10]

    sentences, morphology = treebank(), bundled_morphology(language)
    copies, again = (
        EverydayCopier(sentences, morphology, seed).copies(sentences, share) for _ in range(2)
    )
    assert sentences == treebank() and copies == again
    assert all(is_tree(copy.heads) and copy.heads.count(0) == 1 for copy in copies)
    assert not {tuple(forms(one)) for one in copies} & {tuple(forms(one)) for one in sentences}
    assert sum(map(len, copies)) <= share * sum(map(len, sentences)) + 11 * max(map(len, sentences))


def test_a_word_that_loses_its_head_makes_no_second_root():
    floating = (
        "We/PRON/2/nsubj sat/VERB/0/root/past/sit both/DET/1/det on/ADP/5/case hay/NOUN/2/obl"
    )
    assert {copy.heads.count(0) for copy in copies_of([floating, WHAT, WHICH]).values()} == {1}
