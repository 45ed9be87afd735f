"""Training on a pretrained encoder."""

import logging
import random

import pytest

from arcloom.convert import Sentence, UsageError, Word, write
from arcloom.parser import Parser, evaluate, train
from arcloom.parser.encoder.encoder import Encoder
from arcloom.parser.languages.facts import facts_of
from arcloom.parser.models.file import load_model
from arcloom.parser.training.data import distillation
from support import TINY, TREEBANK, run
from toy_english import trees

SMALL = TINY | {"lstm": 24, "hidden": 48, "embedding": 32, "epochs": 8}


def test_words_are_known_through_the_encoder_alone(any_encoder, caplog):
    settings = SMALL | {"encoder": any_encoder, "features": ["shape"]}
    parser = train(trees(300), config="best", settings=settings, threads=1)
    blind = train(trees(300), config="best", settings=settings | {"encoder": ""}, threads=1)
    found, without = (evaluate(trees(100, seed=2), p, input="tokens").las for p in (parser, blind))
    assert found > without + 10
    assert "knows little" not in caplog.text


def test_the_command_line_trains_from_brackets_and_warns_of_strange_text(encoder, tmp_path):
    options = ["--config", "best", "--set", f"encoder={encoder}", "--set", "epochs=1"]
    result = run("train", TREEBANK, "--rules", "ptb", *options, "-o", tmp_path / "model")
    assert "knows little of this text" in result.stderr
    assert [path.name for path in tmp_path.iterdir()] == ["model"]
    assert "encoder.checksum" in run("info", tmp_path / "model").stdout


def test_resuming_does_not_encode_again(encoder, tmp_path, monkeypatch):
    def interrupt(done, total):
        if done > total / 2:
            raise KeyboardInterrupt

    def read(self, sentences, context, remembers=True, cache=False, real=Encoder.read):
        training.extend(() if remembers else sentences)
        return real(self, sentences, context, remembers, cache)

    options = {"config": "best", "settings": TINY | {"encoder": encoder}, "threads": 1}
    with pytest.raises(KeyboardInterrupt):
        train(trees(60), tmp_path / "resumed", progress=interrupt, **options)
    monkeypatch.setattr(Encoder, "read", read)
    training = []
    train(trees(60), tmp_path / "resumed", resume=True, **options)
    assert not training
    train(trees(60), tmp_path / "whole", **options)
    assert training and (tmp_path / "resumed").read_bytes() == (tmp_path / "whole").read_bytes()


def test_the_encoder_helps_to_find_unspaced_words(encoder, caplog):
    def sentence():
        nouns, verbs = ["猫", "学生", "图书馆", "老师", "狗"], ["看见", "喜欢", "找"]
        one = [chance.choice(nouns), chance.choice(verbs), chance.choice(nouns), "。"]
        rows = zip(one, [2, 0, 2, 2], "srop", strict=True)
        return Sentence([Word(f, head=h, deprel=d, misc="SpaceAfter=No") for f, h, d in rows])

    caplog.set_level(logging.INFO)
    chance = random.Random(1)
    data = [sentence() for _ in range(500)]
    parser = train(data[:400], config="best", settings=SMALL | {"encoder": encoder}, threads=1)
    assert "The encoder helps to find the words" in caplog.text
    scores = evaluate(data[400:], parser, input="text").metrics
    assert min(scores["Words"], scores["Sentences"], scores["LAS"]) > 95
    assert [w.form for w in parser.tokenise("猫看见狗。", lexicon=["见狗"])[0]][-2] == "见狗"
    assert parser.tokenise(" \n") == [] and len(parser.tokenise("猫" * 3000)) > 0


def test_such_a_model_can_be_gone_on_from(best):
    still = {"learning_rate": 1e-9, "epochs": 1, "held_out": 0}
    parser = train(trees(30, seed=5), init=best, settings=still, threads=1)
    gold = trees(100, seed=2)
    assert evaluate(list(Parser.load(best).parse_all(gold)), parser.parse_all(gold)).las > 98
    with pytest.raises(UsageError, match="cannot be changed"):
        train(gold, init=best, settings={"encoder": "another"})


def test_a_teacher_labels_a_paragraph_a_line_and_resumes(best, file, tmp_path, monkeypatch):
    def labelled(teacher, part, real=distillation._labelled):
        if len(calls) == 2:
            calls.append(None)
            raise KeyboardInterrupt
        calls.append(part)
        return real(teacher, part)

    raw, calls = trees(150, seed=7), []
    lines = ["the cat watched a dog!", *(sentence.text.lower() for sentence in raw)]
    write(trees(20), gold := tmp_path / "gold")
    settings = TINY | {"teacher": str(best), "unlabelled": str(file("\n".join(lines)))}
    monkeypatch.setattr(distillation, "_labelled", labelled)
    monkeypatch.setattr(distillation, "_PART_CHARACTERS", 2000)
    with pytest.raises(KeyboardInterrupt):
        train(gold, tmp_path / "student", settings=settings, threads=1)
    student = train(gold, tmp_path / "student", settings=settings, resume=True, threads=1)
    assert len(set(calls)) == len(calls) > 4 and "dog!\n\n" in calls[0][1]
    assert student.info()["training"]["taught_words"] == 6 + sum(map(len, raw))


@pytest.mark.parametrize("choice", ["auto", "always"])
def test_going_on_keeps_a_models_context_unless_it_is_always_wanted(encoder, tmp_path, choice):
    settings, path = TINY | {"encoder": encoder, "language": "en", "epochs": 1}, tmp_path / "model"
    train(trees(30), path, config="best", settings=settings, threads=1)
    load_model(path).with_fields(context_words=7).save(path)
    more = {"encoder_context": choice, "epochs": 1, "segmenter_epochs": 1}
    train(trees(30), new := tmp_path / "new", init=path, settings=more, threads=1)
    description = load_model(new).description
    assert description.context == facts_of("en").context
    assert description.context_words == (7 if choice == "auto" else 0)
