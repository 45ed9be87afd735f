"""Training one model for several languages."""

import pytest

from arcloom.convert import Sentence, Word
from arcloom.parser import Parser, evaluate, train
from arcloom.parser.models.file import load_model
from support import TINY, forms
from toy_english import trees

SMALL = TINY | {"language": "multi", "lstm": 24, "layers": 2, "epochs": 10, "min_updates": 0}


def named(sentences, code):
    for sentence in sentences:
        sentence.comments.append(f"# lang = {code}")
    return sentences


def with_cases(sentences):
    """The same words as another language would annotate them."""
    for word in (word for sentence in sentences for word in sentence):
        word.lemma += "o"
        word.feats = "Case=Nom" if word.deprel == "nsubj" else "_"
        word.deprel = "det:poss" if word.deprel == "det" else word.deprel
    return sentences


def hebrew():
    """A noun with a preposition, and one that only starts with that letter."""
    for noun in ("עיר", "כפר", "גן", "חדר", "שדה") * 12:
        words = [
            Word("בוקר", upos="NOUN", head=0, deprel="root"),
            Word("ב", upos="ADP", head=3, deprel="case"),
            Word(noun, upos="NOUN", head=1, deprel="nmod"),
        ]
        yield Sentence(words, [], [(1, f"2-3\tב{noun}" + "\t_" * 8)])


@pytest.fixture(scope="module", params=[(1, False), (2, True)], ids=["plain", "encoder"])
def several(request, encoder, tmp_path_factory):
    (seed, has_encoder), path = request.param, tmp_path_factory.mktemp("m") / "m.safetensors"
    data = named(trees(150, seed), "nl") + named(with_cases(trees(150, seed + 5)), "Polish")
    settings = (
        SMALL
        | {"everyday": 0.1, "segmenter_epochs": 16}
        | ({"encoder": encoder} if has_encoder else {})
    )
    train(data + named(list(hebrew()), "he"), path, settings=settings, seed=seed, threads=1)
    return path


def test_each_language_gets_its_own_features_subtypes_and_lemmas(several):
    for code, gold in (("nl", trees(40, 9)), ("pl", with_cases(trees(40, 9)))):
        parser = Parser.load(several, language=code)
        metrics = evaluate(gold, parser, input="text").metrics
        assert min(metrics[name] for name in ("LAS", "UFeats", "Lemmas")) > 85
        assert ("det:poss" in parser.info()["labels"]) == (code == "pl")


def test_a_language_that_it_did_not_learn_gets_only_what_is_universal(several):
    found = list(Parser.load(several, language="hu").parse_all(map(forms, trees(40, 9))))
    words = [word for sentence in found for word in sentence]
    assert {word.feats for word in words} == {"_"} and all(":" not in w.deprel for w in words)
    assert evaluate(trees(40, 9), found).uas > 80


def test_a_comment_tells_the_language(several):
    given = [Sentence([Word(form) for form in forms(trees(1)[0])]) for _ in range(2)]
    dutch, polish = Parser.load(several).parse_all(named(given[:1], "nl") + named(given[1:], "pl"))
    assert [word.lemma + "o" for word in dutch] == [word.lemma for word in polish]


def test_clitics_become_the_words_of_one_token(several):
    [sentence] = Parser.load(several, language="he").tokenise("בוקר בכפר")
    assert forms(sentence) == ["בוקר", "ב", "כפר"] and len(sentence.multiword_tokens()) == 1


def test_one_languages_model_can_be_saved_and_trained_further(several, tmp_path):
    polish, text = Parser.load(several, language="pl"), trees(1)[0].text
    polish.save(path := tmp_path / "pl.safetensors")
    assert Parser.load(path)(text) == polish(text) and not load_model(path).description.languages
    settings = {"language": "pl", "epochs": 1}
    further = train(with_cases(trees(20, 3)), init=several, settings=settings, threads=1)
    metrics = evaluate(with_cases(trees(40, 9)), further, input="text").metrics
    assert min(metrics["Lemmas"], metrics["UFeats"]) > 85
