"""A model that a user trains reads text as the bundled ones do."""

import unicodedata

import pytest

from arcloom.convert import Word
from arcloom.parser import Parser, evaluate, train
from support import forms
from toy_english import trees

SMALL = {"embedding": 32, "hidden": 32, "lstm": 16, "epochs": 5}


@pytest.fixture(scope="module")
def parser():
    """Its treebank has decomposed accents and guillemets, and records no spacing."""
    sentences = trees(300)
    for number, sentence in enumerate(sentences):
        for word in sentence:
            word.form = word.form.replace("garden", "cafe\u0301")
            word.lemma, word.misc = word.lemma.replace("garden", "cafe\u0301"), "_"
        if number % 4 == 0:
            root = sentence.heads.index(0) + 1
            sentence.words[-1:-1] = [Word(m, m, "PUNCT", head=root, deprel="punct") for m in "«»"]
    return train(sentences, settings=SMALL | {"language": "en"}, threads=1)


def test_it_learns_canonical_words(parser):
    for form in ("NFC", "NFD"):
        text = unicodedata.normalize(form, "The cat watched a café.")
        assert parser.parse_text(text)[0][4].lemma == "café"


def test_it_reads_other_quotation_marks_and_abbreviations(parser):
    [sentence] = parser.parse_text('The cat watched Prof. Berg " ".')
    assert [(word.form, word.upos) for word in sentence[-3:-1]] == [('"', "PUNCT")] * 2
    assert "Prof." in forms(sentence) and parser.info()["language"] == "en"


@pytest.mark.parametrize("change", [str.upper, lambda text: text.replace(".", " .")])
def test_capitals_and_spaces_before_marks_change_nothing(parser, change):
    gold = trees(40, seed=2)
    found = parser.parse_text(change(" ".join(sentence.text for sentence in gold)))
    for word in (word for sentence in gold for word in sentence):
        word.form = change(word.form).strip()
    scores = evaluate(gold, found).metrics
    assert scores["Sentences"] == 100 and scores["LAS"] > 90


def test_a_language_file_of_ones_own_is_saved_in_the_model(file, tmp_path):
    language = file('name = "Elvish"\ntitles = "Zrk."', "elvish.toml")
    train(trees(100), tmp_path / "model", settings=SMALL | {"language": str(language)}, threads=1)
    language.unlink()
    [sentence] = Parser.load(tmp_path / "model").tokenise("The cat watched Zrk. The dog.")
    assert "Zrk." in forms(sentence)


@pytest.mark.parametrize("kept", [2, 100])
def test_a_treebank_that_hardly_records_spacing_gives_a_model_for_typed_text(kept):
    sentences = trees(300)
    for sentence in sentences[kept:]:
        sentence.comments = []
        for word in sentence:
            word.misc = "_"
    parser, gold = train(sentences, settings=SMALL, threads=1), trees(40, seed=2)
    scores = evaluate(gold, parser.parse_text(" ".join(sentence.text for sentence in gold))).metrics
    assert scores["Tokens"] == 100 and scores["Sentences"] > 95
