"""Settings that make a model smaller or faster, and going on from a network alone."""

import numpy as np
import pytest

from arcloom.convert import Sentence, UsageError, Word
from arcloom.parser import Parser, evaluate, train
from arcloom.parser.models.file import load_model
from arcloom.parser.tokenizer.network import Decider
from arcloom.parser.training.data.bottleneck import with_bottleneck
from scripts.models.data import without
from support import TINY, bundled, forms
from toy_english import trees

SMALL = TINY | {"lstm": 24, "hidden": 48, "embedding": 32, "epochs": 8}
STILL = {"learning_rate": 1e-9, "epochs": 1, "held_out": 0}


@pytest.fixture(scope="module")
def wide(tmp_path_factory):
    path = tmp_path_factory.mktemp("wide") / "wide.safetensors"
    train(trees(300), path, settings=SMALL, threads=1)
    return path


def las(parser):
    return evaluate(trees(100, seed=2), parser, input="tokens").las


def test_a_network_with_a_bottleneck_learns_and_is_saved(wide, tmp_path):
    train(trees(300), tmp_path / "narrow", settings=SMALL | {"bottleneck": 20}, threads=1)
    narrow = Parser.load(tmp_path / "narrow")
    assert las(narrow) > 90
    assert narrow.info()["parameters"] < Parser.load(wide).info()["parameters"]


def test_a_bottleneck_of_full_width_changes_no_parse(wide):
    parsed = list(Parser.load(wide).parse_all(trees(100, seed=2)))
    assert (
        evaluate(parsed, Parser(with_bottleneck(load_model(wide), 48)).parse_all(parsed)).las > 99
    )


def test_going_on_can_add_a_bottleneck_but_not_change_one(wide, tmp_path):
    settings = STILL | {"bottleneck": 32}
    narrow = train(trees(30), tmp_path / "narrow", init=wide, settings=settings, threads=1)
    assert narrow.info()["config"]["bottleneck"] == 32 and las(narrow) > las(Parser.load(wide)) - 5
    with pytest.raises(UsageError, match="bottleneck = 32, which cannot be changed"):
        train(trees(30), init=tmp_path / "narrow", settings={"bottleneck": 16})


@pytest.mark.parametrize(("config", "width"), [("fast", 8), ("accurate", 257)])
def test_a_bottleneck_that_cannot_narrow_is_refused(config, width):
    with pytest.raises(UsageError, match="a bottleneck needs a BiLSTM"):
        train(trees(5), config=config, settings={"bottleneck": width})


def test_the_limit_keeps_all_tags_and_the_commonest_features(wide, tmp_path):
    for start in (None, wide):
        settings = SMALL | {"features_limit": 30, "epochs": 1}
        train(trees(100), tmp_path / "few", init=start, settings=settings, threads=1)
        features = load_model(tmp_path / "few").description.features
        assert len(features) == 30 and {"tNOUN", "tVERB", "tADJ", "wthe"} <= set(features)


def test_from_the_network_alone_words_are_cut_and_counted_anew(tmp_path):
    settings = STILL | {"features_limit": 500, "segmenter_lstm": 8, "inherit": "network"}
    parser = train(trees(100), tmp_path / "new", init="en-fast", settings=settings, threads=1)
    new, old = load_model(tmp_path / "new"), load_model("en-fast")
    assert evaluate(trees(50, seed=2), parser, input="tokens").uas > 70
    assert '"' in old.description.characters and '"' not in new.description.characters
    assert len(new.weights["lemmas"]) < len(old.weights["lemmas"]) / 10
    assert forms(parser.tokenise("the dog didn't")[0])[-1] != "n't"


@pytest.mark.parametrize("start", ["en-fast", "en-accurate"])
def test_from_the_network_alone_only_the_datas_labels_and_tags_remain(start):
    gold = bundled(start).parse_all([Sentence([Word(w.form) for w in s]) for s in trees(100)])
    gold = [without(sentence, ["xpos"]) for sentence in gold]
    parser = train(gold, dev=gold, init=start, settings=STILL | {"inherit": "network"}, threads=1)
    words = [word for sentence in gold for word in sentence]
    description = parser._engine.model.description
    assert description.labels == sorted({word.deprel for word in words})
    assert set(description.analyses) == {(word.upos, "_", word.feats) for word in words}
    assert evaluate(gold, parser, input="tokens").las > 95


def test_the_network_reads_only_around_doubts(monkeypatch):
    def decide(self, types, gaps, read, *rest, real=Decider._decide):
        counts.append((len(read), len(gaps.type_of)))
        return real(self, types, gaps, read, *rest)

    counts, sentence = [], "The students read a book in the library of the town, and went home. "
    monkeypatch.setattr(Decider, "_decide", decide)
    found = bundled("en-fast").tokenise(sentence * 20 + "Ask the U.S. Army about its plans\n")
    assert [len(one) for one in found[:20]] == [16] * 20
    read, count = np.sum(counts, axis=0)
    assert 0 < read < count / 10


def test_a_treebank_that_cuts_inside_words_keeps_doing_so():
    def glued(sentence):
        first = Word("l", upos="DET", head=2, deprel="det", misc="SpaceAfter=No")
        return Sentence([first, Word(sentence.words[1].form, upos="NOUN", head=0, deprel="root")])

    parser = train(list(map(glued, trees(100))), config="fast", settings=TINY, threads=1)
    assert forms(parser.tokenise("lgarden")[0]) == ["l", "garden"]


def test_a_shared_work_folder_outlasts_the_run(encoder, tmp_path):
    settings = TINY | {"encoder": encoder, "epochs": 1, "work_folder": str(tmp_path / "kept")}
    parser = train(trees(30), tmp_path / "model", config="best", settings=settings, threads=1)
    assert list((tmp_path / "kept").iterdir()) and not (tmp_path / "model.work").exists()
    assert parser.info()["config"]["work_folder"] == ""
