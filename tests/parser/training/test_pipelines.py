"""Learning all that a treebank supports, in languages made up for the purpose."""

import logging
import random
import shutil

import pytest

from arcloom.convert import Sentence, UsageError, Word, read, write
from arcloom.parser import evaluate, train
from support import SAMPLE, TINY, TREEBANK, forms

SMALL = {"embedding": 32, "hidden": 32, "lstm": 16, "epochs": 6}


def unspaced(chance):
    nouns, verbs = ["猫", "学生", "图书馆", "老师", "狗"], ["看见", "喜欢", "找"]
    one = [chance.choice(nouns), chance.choice(verbs), chance.choice(nouns), "。"]
    rows = zip(one, ["NOUN", "VERB", "NOUN", "PUNCT"], [2, 0, 2, 2], "srop", strict=True)
    return Sentence([Word(f, f, t, head=h, deprel=d, misc="SpaceAfter=No") for f, t, h, d in rows])


def contracting(chance):
    """A verb with a clitic, a contraction, and a number that holds a space."""
    stem, noun = ("".join(chance.choices("bcfglmprst", k=4)) for _ in range(2))
    number = f"{chance.randint(10, 99)} 000"
    words = [
        Word(f"{stem}ou", f"{stem}ar", "VERB", head=0, deprel="root"),
        Word("se", "se", "PRON", head=1, deprel="expl"),
        Word("de", "de", "ADP", head=6, deprel="case"),
        Word("os", "o", "DET", head=6, deprel="det"),
        Word(number, number, "NUM", head=6, deprel="nummod"),
        Word(f"{noun}is", f"{noun}i", "NOUN", head=1, deprel="obl", misc="SpaceAfter=No"),
        Word(".", ".", "PUNCT", head=1, deprel="punct"),
    ]
    blank = "\t_" * 8
    return Sentence(words, [], [(0, f"1-2\t{stem}ou-se{blank}"), (2, f"3-4\tdos{blank}")])


@pytest.mark.parametrize("config", ["fast", "accurate"])
@pytest.mark.parametrize("language", [unspaced, contracting])
def test_a_whole_pipeline_is_learned_and_serves_unseen_words(language, config):
    chance = random.Random(1)
    sentences = [language(chance) for _ in range(220)]
    parser = train(sentences[:200], config=config, settings=SMALL, threads=1)
    scores = evaluate(sentences[200:], parser, input="text").metrics
    assert min(scores[name] for name in ("Words", "Sentences", "UPOS", "Lemmas", "LAS")) > 95


@pytest.mark.parametrize("between", ["", " "])
@pytest.mark.parametrize("recorded", ["SpaceAfter=No", "_"])
def test_unspaced_sentences_end_whatever_space_the_treebank_puts_between(recorded, between):
    chance = random.Random(1)
    sentences = [unspaced(chance) for _ in range(200)]
    for sentence in sentences:
        sentence[-1].misc = recorded
    parser = train(sentences, config="fast", settings=SMALL | {"epochs": 1}, threads=1)
    found = parser.tokenise(f"猫看见狗。{between}学生找老师。")
    assert list(map(forms, found)) == [["猫", "看见", "狗", "。"], ["学生", "找", "老师", "。"]]


def test_punctuation_in_misc_is_shown_to_a_model_that_is_scored_on_text():
    def marked(chance):
        one = ["".join(chance.choices("αβγδε", k=4)) for _ in range(chance.randint(2, 6))]
        words = [Word(f, head=min(n, 1), deprel="dep" if n else "root") for n, f in enumerate(one)]
        words[0].misc, words[-1].misc = "PunctBefore=(", "PunctAfter=)."
        return Sentence(words)

    chance = random.Random(1)
    sentences = [marked(chance) for _ in range(220)]
    parser = train(sentences[:200], config="fast", settings=SMALL, threads=1)
    scores = evaluate(sentences[200:], parser, input="text").metrics
    assert (scores["Words"], scores["Sentences"]) == (100, 100)


def test_text_is_rebuilt_for_a_treebank_without_spacing(caplog):
    caplog.set_level(logging.INFO)
    parser = train(read(TREEBANK, rules="ptb"), settings=SMALL, threads=1)
    assert "The data has no multiword tokens, UPOS, FEATS, lemmas." in caplog.text
    assert "spacing" in caplog.text and "Dev scores from plain text" in caplog.text
    assert forms(parser.parse_text("The cat chased a dog.")[0])[-2:] == ["dog", "."]


@pytest.mark.parametrize("config", ["fast", "accurate"])
@pytest.mark.parametrize("task", ["tree", "upos", "lemmas", "tokens"])
def test_tasks_narrow_what_is_learned(task, config):
    parser = train(SAMPLE, config=config, settings=TINY | {"tasks": [task]}, threads=1)
    [word] = parser.parse(["came"])
    learned = {"tree": word.head == 0, "upos": word.upos != "_", "lemmas": word.lemma != "_"}
    assert parser.info()["tasks"] == [task]
    assert learned == {name: name == task for name in learned}


def test_a_ud_folder_is_split_and_its_test_file_left_alone(tmp_path):
    for part in ("train", "dev"):
        shutil.copy(SAMPLE, tmp_path / f"xx_a-ud-{part}.conllu")
    write([Sentence([Word("a", head=0, deprel="secret")])], tmp_path / "xx_a-ud-test.conllu")
    info = train(tmp_path, settings=TINY, threads=1).info()
    assert (info["training"]["sentences"], info["training"]["dev_sentences"]) == (3, 3)
    assert "secret" not in info["labels"]
    (tmp_path / "xx_a-ud-train.conllu").unlink()
    with pytest.raises(UsageError, match="no training file"):
        train(tmp_path)
