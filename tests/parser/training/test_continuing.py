"""Going on from a model."""

import logging

import pytest

from arcloom.convert import Sentence, UsageError, Word, read
from arcloom.parser import Parser, evaluate, train
from arcloom.parser.training.data.fine_tuning import settle
from support import FIXTURES, SAMPLE, TINY, TREEBANK, arcs, data, forms, run
from tiny_encoders import real

STILL = {"learning_rate": 1e-9, "epochs": 1, "segmenter_epochs": 1, "held_out": 0}
TEXT = "The children didn't see Mr. Brown's dogs. They were sleeping in the old barn."


def order(thing):
    """A domain with a tag, a label, a lemma and a tokenisation of its own."""
    rows = [
        ("zap", "zapping", "VERB", "CMD", 0, "root"),
        (f"{thing}-x", thing, "NOUN", "NN", 1, "target"),
    ]
    return Sentence([Word(f, m, u, x, "_", h, d) for f, m, u, x, h, d in rows])


def columns(sentences):
    return [(w.form, w.lemma, w.upos, w.xpos, w.head, w.deprel) for s in sentences for w in s]


@pytest.mark.parametrize("name", ["en-fast", "en-accurate"])
def test_without_steps_nothing_is_lost(name):
    parser = train(SAMPLE, init=name, settings=STILL, threads=1)
    assert columns(parser.parse_text(TEXT)) == columns(Parser.load(name).parse_text(TEXT))
    assert parser.info()["config"]["init"] == name


@pytest.mark.parametrize("name", ["en-fast", "en-accurate"])
def test_new_labels_tags_and_words_are_added_and_old_ones_kept(name):
    things = [a + b for a in ("bla", "glo", "fri", "snu") for b in ("rk", "mp", "zz", "ft", "n")]
    mixed = [order(thing) for thing in things * 3] + list(read(SAMPLE)) * 5
    parser = train(mixed, init=name, settings={"epochs": 5, "held_out": 0}, threads=1)
    assert columns(parser.parse_text("zap blark-x")) == columns([order("blark")])
    [old] = parser.parse_text("The women didn't sleep.")
    assert forms(old) == ["The", "women", "did", "n't", "sleep", "."]
    assert (old[1].lemma, arcs(old)[1]) == ("woman", (5, "nsubj"))


def test_columns_that_the_data_lacks_are_not_forgotten(treebank):
    parser = train(treebank, init="en-fast", settings={"epochs": 2}, threads=1)
    word = parser.parse_text("The women slept.")[0][1]
    assert (word.lemma, word.upos, word.xpos) == ("woman", "NOUN", "NNS")


@pytest.mark.parametrize("preset", ["fast", "accurate"])
def test_a_model_of_format_1_keeps_its_trees_and_gains_a_tokeniser(preset, treebank):
    path, dev = FIXTURES / f"format-1-{preset}.safetensors", treebank
    settings = STILL | {"tasks": ["tokens", "tree"], "features": ["form"], "min_count": 99}
    parser, old = train(treebank, init=path, settings=settings, threads=1), Parser.load(path)
    assert evaluate(list(old.parse_all(dev)), parser.parse_all(dev)).las > 85
    assert "tokens" in parser.info()["tasks"]


def test_the_sizes_are_the_models(model):
    with pytest.raises(UsageError, match="has hidden = 32, which cannot be changed"):
        train(SAMPLE, init=model, settings={"hidden": 64})
    info = train(SAMPLE, init=model, config="accurate", settings={"epochs": 1}, threads=1).info()
    assert (info["config"]["layers"], info["config"]["hidden"]) == (0, TINY["hidden"])


@pytest.mark.parametrize(
    ("changes", "retention"),
    [({"init": "multi"}, 0), ({"init": "multi", "retention": 5}, 5), ({"init": "es-best"}, 60)],
)
def test_only_the_model_for_all_languages_may_forget(changes, retention):
    assert settle(None, changes)[0].retention == retention


def test_the_command_line_takes_it(model, tmp_path):
    options = ("--rules", "ptb", "--set", "epochs=1", "-o", tmp_path / "new")
    assert "Going on from" in run("train", TREEBANK, "--init", model, *options).stderr
    assert Parser.load(tmp_path / "new").info()["config"]["init"] == model.name


def test_the_starting_model_is_scored_and_no_gain_is_told(caplog):
    caplog.set_level(logging.INFO)
    dev = Parser.load("en-fast").parse_text(TEXT)
    train(SAMPLE, dev=dev, init="en-fast", settings=STILL, threads=1)
    assert "The starting model:  dev UAS" in caplog.text
    assert "nothing was gained over the starting model" in caplog.text
    assert "only 18 words" in caplog.text


def test_a_little_data_does_not_spoil_other_text():
    gold, new = list(read(data("ud/en_ewt-ud-dev.conllu"))), data("english")
    parser = train(list(read(next(new.glob("gum-open-dev*"))))[:100], init="en", threads=1)
    before, after = (evaluate(gold, one, input="text").metrics for one in (Parser.load(), parser))
    assert after["LAS"] > before["LAS"] - 1.2 and after["Sentences"] > before["Sentences"] - 1


def test_going_on_from_multi_keeps_the_lemmas_that_it_takes_from_simplemma():
    real("FacebookAI/xlm-roberta-base")
    start = Parser.load("pl")
    trees = list(start("Dzieci czytają książki. Brat kupił dom. Lubię kawę. Pada deszcz."))
    settings = {"epochs": 1, "segmenter_epochs": 1, "language": "pl"}
    parser = train(trees, dev=trees, init="multi", settings=settings, threads=1)
    assert [word.lemma for word in parser("Mam psa.")[0]] == ["mieć", "pies", "."]
