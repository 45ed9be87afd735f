import random

import pytest
from hypothesis import given
from hypothesis import strategies as st

from arcloom.convert import DataError, Sentence, Word, read, split
from support import TREEBANK, run
from toy_english import trees


def corpus(documents, seed):
    chance, sentences = random.Random(seed), []
    for document in range(documents):
        for place in range(chance.randint(1, 4)):
            name = f"s{chance.randrange(20 * documents)}"
            comments = ["# newdoc"] * (place == 0) + [f"# sent_id = {document}-{place}"]
            sentences.append(Sentence([Word(name) for _ in range(6)], comments))
    return sentences


@given(st.integers(60, 200), st.integers(0, 99), st.sampled_from([None, 2, 5]))
def test_documents_stay_whole_and_duplicates_together(documents, seed, folds):
    sentences = corpus(documents, seed)
    parts = split(sentences, folds=folds, seed=seed)
    assert sorted(one.id for part in parts for one in part) == sorted(
        sentence.id for sentence in sentences
    )
    for key in (lambda one: one.text, lambda one: one.id.partition("-")[0]):
        assert sum(len(set(map(key, part))) for part in parts) == len(set(map(key, sentences)))
    shares = [1 / folds] * folds if folds else [0.8, 0.1, 0.1]
    assert [len(part) / len(sentences) for part in parts] == pytest.approx(shares, abs=0.05)
    assert (
        split(sentences, folds=folds, seed=seed) == parts != split(sentences, folds=folds, seed=100)
    )


def test_one_document_is_divided_unless_it_has_too_few_sentences():
    sentences = trees(30)
    sentences[0].comments.insert(0, "# newdoc")
    assert sum(map(len, parts := split(sentences))) == 30 and all(parts)
    with pytest.raises(DataError, match="cannot fill 3 parts"):
        split(trees(2))


def test_the_verb_writes_what_train_takes_and_spares_its_input(tmp_path):
    run("split", TREEBANK, "--rules", "ptb-ud", "-o", tmp_path)
    sizes = [len(list(read(tmp_path / f"{part}.conllu"))) for part in ("train", "dev", "test")]
    assert sum(sizes) == 50 and sizes[0] > 35 and min(sizes) > 2
    assert (
        "overwrite the input"
        in run("split", tmp_path / "train.conllu", "-o", tmp_path, status=2).stderr
    )
