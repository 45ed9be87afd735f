"""Learning from trees with blanks, and cross-validation."""

import io
import random

import pytest

from arcloom.convert import check, read, write
from arcloom.convert.trees.ud_guidelines import RULES
from arcloom.parser import cross_validate, evaluate, train
from support import SYSTEMS, TINY, TREEBANK, is_tree, run

pytestmark = pytest.mark.torch
QUICK = TINY | {"tasks": ["upos", "xpos", "feats", "lemmas", "tree"], "held_out": 0.0}


@pytest.fixture(scope="module")
def trees():
    return list(read(TREEBANK, rules="ptb-ud"))


def blanked(trees, columns, share, seed):
    chance, copies = random.Random(seed), [sentence.copy() for sentence in trees]
    for word in (word for sentence in copies for word in sentence):
        for column in columns:
            if chance.random() < share:
                setattr(word, column, None if column == "head" else "_")
    return copies


@pytest.mark.parametrize(("seed", "system"), list(enumerate(SYSTEMS)))
def test_blanks_in_any_column_are_never_predicted(trees, seed, system):
    data = blanked(trees, ["head", "deprel", "upos", "xpos", "lemma"], (seed + 2) / 9, seed)
    settings = QUICK | {"system": system, "held_out": 0.1 * (seed % 2)}
    parser = train(data, config=["fast", "accurate"][seed % 2], settings=settings, seed=seed)
    for parsed in parser.parse_all(trees, tags="replace"):
        assert is_tree(parsed.heads)
        assert all("_" not in (w.upos, w.xpos, w.deprel, w.lemma) for w in parsed)


def test_half_of_the_arcs_teach_the_others_too(trees):
    data = blanked(trees, ["head"], 0.5, 1)
    parser = train(data, config="fast", settings=QUICK | {"epochs": 25})
    assert evaluate(trees, parser).uas > 80


def test_a_model_keeps_the_rules_that_its_data_keeps(trees):
    def kept(data, **options):
        return train(data, config="fast", settings=QUICK | {"epochs": 1}, **options).info()[
            "ud_rules"
        ]

    data = [sentence.copy() for sentence in trees]
    for word in (word for sentence in data for word in sentence if word.deprel == "obj"):
        word.deprel = "nsubj"
    assert kept(trees) == list(RULES)
    assert set(RULES) - set(kept(data)) == {"too-many-subjects"}
    assert kept(TREEBANK, rules="ptb") == []


def test_the_other_verbs_take_partial_trees(trees, tmp_path):
    write(data := blanked(trees, ["head", "deprel", "upos"], 0.4, 1), path := tmp_path / "some")
    assert check(path, ud=True).errors == []
    known = sum(word.head is not None for sentence in data for word in sentence)
    scores = evaluate(path, trees)
    assert (scores.words, scores.uas, scores.las) == (known, 100, 100)
    assert evaluate(trees, path).uas == pytest.approx(100 * known / sum(map(len, trees)))
    assert "baker" in run("show", path).stdout
    assert "✗" not in run("show", path, "--gold", path).stdout
    run("show", path, "-o", tmp_path / "some.html")
    assert "baker" in run("search", "pattern { X [form=baker] }", path).stdout


def test_each_sentence_is_parsed_by_a_model_that_has_not_seen_it(trees, monkeypatch):
    from arcloom.parser.training import folds

    seen, fit = [], folds.fit
    monkeypatch.setattr(folds, "fit", lambda data, run: seen.append(data[0]) or fit(data, run))
    result = cross_validate(trees, 3, config="fast", settings=QUICK)
    assert [parse.text for parse in result.parses] == [tree.text for tree in trees]
    assert all(sum(tree in data for data in seen) == 2 for tree in trees)
    assert result.to_dict()["mean"]["las"] == pytest.approx(sum(s.las for s in result.scores) / 3)


def test_folds_lead_check_to_an_error_of_annotation(trees, tmp_path):
    data = [sentence.copy() for sentence in trees]
    data[0][0].deprel = "obj"
    write(data, gold := tmp_path / "gold.conllu")
    call = ("train", gold, "--folds", 2, "--config", "fast", "--set", "epochs=8", "-o")
    assert "overwrite" in run(*call, gold, status=2).stderr
    assert "standard deviation" in run(*call, parses := tmp_path / "parses.conllu").stdout
    assert "word 1 The is obj" in run("check", gold, "--parses", parses, "--top", 5).stdout


def test_the_chosen_sentences_are_doubtful_and_distinct(file):
    easy, hard = "The cat sleeps.", "Buffalo that police police fish quite of late ran off like so."
    path, done = file(f"{easy}\n{hard}\n{hard}\nDogs bark.\n"), file(rows_of(hard), "done")
    chosen = [
        run("select", path, "--from", "lines", "-n", 2, *more).stdout
        for more in ([], ["--done", done])
    ]
    first, second = ([sentence.text for sentence in read(io.StringIO(text))] for text in chosen)
    assert first[0] == hard != first[1] and hard not in second


def rows_of(text):
    return run("parse", "--text", text).stdout
