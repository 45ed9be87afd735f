import logging

import pytest

from arcloom.convert import ArcloomError, DataError, UsageError, read
from arcloom.parser import evaluate, train
from arcloom.parser.training.loop.epochs import Run
from support import FIXTURES, SAMPLE, TINY, arcs, rows, tree
from toy_english import trees


def fitted(sentences, config="fast", **settings):
    calm = {"dropout": 0, "word_dropout": 0, "column_dropout": 0, "min_count": 1, "epochs": 40}
    calm |= {"tasks": ["tree"], "tag_noise": 0}
    settings = {"embedding": 32, "hidden": 64, "lstm": 16} | calm | settings
    return train(sentences, dev=sentences, config=config, settings=settings, threads=1)


@pytest.mark.parametrize("config", ["fast", "accurate"])
def test_the_presets_learn_from_a_small_treebank(config):
    def las(**settings):
        parser = train(trees(200), config=config, settings=settings, threads=1)
        assert parser.info()["training"]["dev_sentences"] == 10
        return evaluate(trees(200, seed=2), parser, input="tokens").las

    assert las(epochs=1, learning_rate=1e-9) < 50 and las(epochs=6) > 90


@pytest.mark.parametrize(
    "settings",
    [
        {"system": "swap", "oracle": "lazy"},
        {"system": "swap", "oracle": "eager"},
        {"system": "arc-standard", "projectivize": "pseudo", "exploration": 0.9},
        {"system": "arc-standard-queue", "projectivize": "pseudo"},
        {"system": "arc-eager", "projectivize": "pseudo"},
        {"system": "arc-hybrid", "projectivize": "pseudo"},
        {"system": "arc-hybrid-swap"},
    ],
    ids=str,
)
def test_crossing_arcs_can_be_learned(settings):
    sentences = list(read(SAMPLE))
    parsed = fitted(sentences * 3, **settings).parse_all(sentences)
    assert list(parsed) == [sentence.without_deps() for sentence in sentences]


def test_lifted_trees_are_counted_and_kept(caplog):
    caplog.set_level(logging.INFO)
    sentences = list(read(SAMPLE))
    parser = fitted(sentences * 3, projectivize="lift")
    assert "3 of 9 trees are non-projective" in caplog.text and "lifted" in caplog.text
    assert parser.parse(sentences[2]).heads == [2, 3, 0, 3, 7, 7, 3]


def test_the_data_decides_how_crossing_arcs_are_treated(treebank):
    chosen = (train(data, settings=TINY, threads=1).info()["config"] for data in (treebank, SAMPLE))
    assert [config["projectivize"] for config in chosen] == ["lift", "pseudo"]


def test_roots_are_as_in_the_treebank():
    forest = tree([0, 1, 0], ["TOP", "mod", "ALSO"])
    assert arcs(fitted([forest] * 5).parse(forest)) == arcs(forest)


def test_the_best_epoch_is_kept(treebank, caplog):
    caplog.set_level(logging.INFO)
    dev = list(read(SAMPLE))
    parser = train(treebank, dev=dev, settings=TINY | {"epochs": 8, "tasks": ["tree"]}, threads=1)
    scores = [float(m.split("LAS")[1].split()[0]) for m in caplog.messages if "dev UAS" in m]
    assert len(scores) == 8
    assert round(evaluate(dev, parser.parse_all(dev)).las, 2) == max(scores)


@pytest.mark.parametrize("threads", [1, 2])
@pytest.mark.parametrize("config", ["fast", "accurate"])
def test_seeded_runs_repeat_and_resume_byte_for_byte(treebank, tmp_path, config, threads):
    def content(name, **options):
        train(treebank, tmp_path / name, config=config, settings=TINY, threads=threads, **options)
        return (tmp_path / name).read_bytes()

    def interrupt(done, total):
        if done > total / 2:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        content("resumed", progress=interrupt)
    assert [path.name for path in tmp_path.iterdir()] == ["resumed.checkpoint"]
    with pytest.raises(DataError, match="other data or settings"):
        content("resumed", resume=True, seed=22)
    steps = []
    resumed = content("resumed", resume=True, progress=lambda done, _: steps.append(done))
    assert steps[0] > 1
    assert resumed == content("whole") != content("other", seed=22)
    assert not list(tmp_path.glob("*.checkpoint"))


def test_resuming_keeps_a_best_epoch_from_before_the_interruption(tmp_path, monkeypatch):
    def interrupt(done, total):
        if done == total:
            raise KeyboardInterrupt

    scores = iter([90.0, 10.0, 10.0] * 2)  # the two parts of the broken run, then the whole one
    monkeypatch.setattr(Run, "_scores", lambda *_: {"dev_uas": 95.0, "dev_las": next(scores)})
    data, options = SAMPLE, {"settings": TINY, "threads": 1}
    with pytest.raises(KeyboardInterrupt):
        train(data, tmp_path / "resumed", progress=interrupt, **options)
    resumed = train(data, tmp_path / "resumed", resume=True, **options)
    train(data, tmp_path / "whole", **options)
    assert resumed.info()["training"]["best_epoch"] == 1
    assert (tmp_path / "resumed").read_bytes() == (tmp_path / "whole").read_bytes()


def test_word_vectors_reach_words_that_the_treebank_lacks(file):
    kinds = {"a": "1 0", "b": "0 1"}
    lines = [f"{kind}{letter} {vector}" for kind, vector in kinds.items() for letter in "pqrstu"]
    vectors = file("\n".join(["12 2", *lines]), "vectors.txt")
    text = "".join(
        rows(f"go V 0 root\n{kind}{letter} N 1 {kind}") for kind in kinds for letter in "pqrst"
    )
    parser = fitted(
        list(read(file(text))), vectors=str(vectors), features=["form", "xpos"], min_count=2
    )
    assert [parser.parse([("go", "V"), (w, "N")]).words[1].deprel for w in ("au", "bu")] == [
        "a",
        "b",
    ]


def test_odd_word_vectors_are_counted_and_a_short_file_is_refused(treebank, file, caplog):
    caplog.set_level(logging.INFO)
    text = "4 2\nthe 1 2\nb 1\ncat 3 4\na 5 6\n"
    train(treebank, settings=TINY | {"vectors": str(file(text))}, threads=1)
    assert "input:3: skipped 1 odd row" in caplog.text and "vectors cover" in caplog.text
    with pytest.raises(DataError, match="input:1: the file is cut off"):
        train(treebank, settings={"vectors": str(file(text.replace("4 2", "9 2")))})


def test_a_teacher_labels_text(treebank, model, file):
    text = file("A fox saw the owl.\n\nThe owl slept.\n\nThe owl slept.\n")
    info = fitted(treebank, teacher=str(model), unlabelled=str(text), epochs=3).info()
    assert info["training"]["taught_words"] == 10 and info["config"]["teacher"] == model.name


def test_a_teachers_text_is_learned_as_often_as_asked(treebank, model, file):
    text = file(" ".join(f"A fox saw {number} owls." for number in range(40)))

    def updates(copies):
        totals = []
        taught = {"teacher": str(model), "unlabelled": str(text), "teacher_copies": copies}
        train(treebank, settings=TINY | taught, threads=1, progress=lambda _, n: totals.append(n))
        return totals[0]

    assert updates(3) > updates(1)


def test_accurate_is_the_default_and_the_time_left_is_told(treebank, caplog):
    caplog.set_level(logging.INFO)
    assert train(treebank, settings=TINY, threads=1).info()["config"]["layers"] == 3
    lines = [message for message in caplog.messages if message.startswith("Epoch")]
    assert [line.endswith(" left") for line in lines] == [True, True, False]


@pytest.mark.parametrize(
    ("data", "options", "error", "message"),
    [
        (FIXTURES / "sample.txt", {}, DataError, "sample.txt:1: the training data has no heads"),
        (SAMPLE, {"output": "no/such/folder"}, ArcloomError, "cannot write"),
        (SAMPLE, {"settings": {"epohcs": 1}}, UsageError, "Did you mean 'epochs'"),
        (SAMPLE, {"settings": {"dropout": 2}}, UsageError, "dropout"),
        (SAMPLE, {"settings": {"device": "abacus"}}, UsageError, "device 'abacus'"),
        (SAMPLE, {"config": "acurate"}, UsageError, "Did you mean 'accurate'"),
    ],
)
def test_mistakes_are_caught_before_the_first_update(data, options, error, message):
    with pytest.raises(error, match=message):
        train(data, progress=lambda *_: pytest.fail("training began"), **options)


def test_the_model_cannot_replace_its_treebank(file):
    path = file(SAMPLE.read_bytes())
    with pytest.raises(UsageError, match="overwrite the input"):
        train(path, path)
