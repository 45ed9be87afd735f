"""Learning from other treebanks beside the main one."""

import random

import pytest

from arcloom.convert import DataError, Sentence, UsageError, Word, read, write
from arcloom.parser import cross_validate, evaluate, train
from support import SYSTEMS, TINY, TREEBANK, is_tree, run
from toy_english import trees

pytestmark = pytest.mark.torch


def in_another_scheme(sentences, seed=0):
    """With other labels, tags and lemmas, and with each preposition as its noun's head."""
    chance, copies = random.Random(seed), [sentence.copy() for sentence in sentences]
    for sentence in copies:
        for number, word in enumerate(sentence, 1):
            if word.deprel == "case":
                noun = sentence[word.head - 1]
                word.head, noun.head = noun.head, number
        for word in sentence:
            word.deprel, word.lemma, word.feats = word.deprel.upper(), "theirs", "Theirs=Yes"
            word.upos, word.xpos = chance.choice(["X", "_"]), f"their-{word.xpos}"
    return copies


@pytest.mark.parametrize(("seed", "system"), list(enumerate(SYSTEMS)))
def test_nothing_of_their_conventions_is_ever_given(seed, system, tmp_path):
    main = trees([3, 40, 12][seed % 3], seed)
    others = [in_another_scheme(trees([1, 90, 25][n], seed + 9 + n), seed) for n in range(3)]
    for number, other in enumerate(others):
        write(other, tmp_path / f"{number}.conllu")
    parser = train(
        main, also=sorted(tmp_path.iterdir())[seed % 3 :], config=["fast", "accurate"][seed % 2],
        settings=TINY | {"system": system}, seed=seed, threads=1,
    )  # fmt: skip
    known = {(word.upos, word.xpos, word.feats) for sentence in main for word in sentence}
    assert set(parser.info()["labels"]) <= {word.deprel for one in main for word in one}
    assert b"heirs" not in parser.to_bytes()
    for parsed in parser.parse_all(others[1], tags="replace"):
        assert is_tree(parsed.heads)
        assert {(word.upos, word.xpos, word.feats) for word in parsed} <= known


def test_the_trees_are_those_of_the_main_treebank_although_it_is_smaller():
    settings = TINY | {"lstm": 24, "embedding": 32, "epochs": 12, "held_out": 0}
    other = in_another_scheme(trees(300, seed=4))
    parser, gold = train(trees(80), also=other, settings=settings, threads=1), trees(100, seed=2)
    pairs = zip(gold, parser.parse_all(gold), strict=True)
    heads = [
        a.head == b.head for pair in pairs for a, b in zip(*pair, strict=True) if a.deprel == "case"
    ]
    assert len(heads) > 20 and sum(heads) > 0.95 * len(heads)
    assert evaluate(gold, parser).las > 85


def test_dev_sentences_and_forests_among_them_are_left_out(caplog):
    dev, kept = trees(5, seed=3), trees(4, seed=8)
    forest = Sentence([Word("a", head=0, deprel="root"), Word("b", head=0, deprel="root")])
    parser = train(trees(20), dev=dev, also=[*dev, forest, *kept], config="fast", settings=TINY)
    assert "5 sentences of another treebank are left out: they are in the dev" in caplog.text
    assert "have several roots" in caplog.text
    assert parser.info()["training"]["also_words"] == sum(map(len, kept))


def test_faults_are_named_and_the_treebank_is_not_overwritten(tmp_path):
    write(trees(5), other := tmp_path / "other.conllu")
    with pytest.raises(UsageError, match="task tree"):
        train(trees(9), also=other, settings=TINY | {"tasks": ["upos"]})
    before = other.read_text()
    with pytest.raises(UsageError):
        train(trees(9), other, also=other, config="fast", settings=TINY)
    assert other.read_text() == before
    other.write_text(before + "1\tdog\t_\t_\t_\t_\t7\troot\t_\t_\n\n")
    with pytest.raises(DataError, match=rf"other.conllu:{before.count(chr(10)) + 1}"):
        train(trees(9), also=other, settings=TINY)


def test_the_command_line_takes_converted_data_and_folds(tmp_path):
    write(trees(30), main := tmp_path / "main.conllu")
    options = ["--rules", "ptb", "--config", "fast", "--set", "epochs=1"]
    result = run("train", main, "--also", TREEBANK, *options, "-o", tmp_path / "model")
    words = sum(map(len, read(TREEBANK, rules="ptb")))
    assert f"It also learns from {words:,} words" in result.stderr
    assert TREEBANK.name in run("info", tmp_path / "model").stdout
    other = iter(in_another_scheme(trees(9, seed=5)))
    assert len(cross_validate(main, folds=2, also=other, config="fast", settings=TINY).parses) == 30
