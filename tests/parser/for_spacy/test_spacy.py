import pytest
import spacy
from spacy.tokens import Doc
from spacy.training import Example

from arcloom.parser import spacy_pipeline

TEXT = "The old cat didn't chase a mouse in the garden.  It\nslept."


@pytest.fixture(scope="module")
def nlp():
    return spacy_pipeline("en-fast")


def analysis(doc):
    return [(t.text, t.lemma_, t.pos_, t.tag_, str(t.morph), t.head.i, t.dep_) for t in doc]


def test_one_call_gives_a_whole_pipeline(nlp):
    doc = nlp(TEXT)
    assert doc.text == TEXT and [s.root.lemma_ for s in doc.sents] == ["chase", "sleep"]
    assert analysis(doc)[2] == ("cat", "cat", "NOUN", "NN", "Number=Sing", 5, "nsubj")
    assert [nlp(text).text for text in ("", " \n")] == ["", " \n"]


def test_noun_chunks_follow_uds_labels(nlp):
    chunks = [chunk.text for chunk in nlp(TEXT).noun_chunks]
    assert chunks == ["The old cat", "a mouse", "the garden", "It"]


def test_the_component_splits_sentences_that_nobody_has():
    nlp = spacy.blank("en")
    nlp.add_pipe("arcloom", config={"model": "en-fast"})
    assert [s.text for s in nlp("The dog ran. The cat slept.").sents] == [
        "The dog ran.",
        "The cat slept.",
    ]


def test_a_pipeline_is_saved_with_its_model(nlp, tmp_path):
    nlp.to_disk(str(tmp_path / "pipeline"))
    nlp.get_pipe("arcloom").to_disk(str(tmp_path / "component"))
    other = spacy_pipeline("en-accurate").from_bytes(nlp.to_bytes())
    assert other.get_pipe("arcloom").to_bytes() == nlp.get_pipe("arcloom").to_bytes()
    assert analysis(spacy.load(tmp_path / "pipeline")(TEXT)) == analysis(nlp(TEXT))


def test_spacy_knows_its_labels_and_scores(nlp):
    assert {"ROOT", "nsubj"} < set(nlp.pipe_labels["arcloom"])
    gold = Doc(nlp.vocab, ["Dogs", "eat", "meat"], heads=[1, 1, 1], deps=["nsubj", "ROOT", "x"])
    scores = nlp.evaluate([Example(nlp.make_doc(gold.text), gold)])
    assert (scores["dep_uas"], scores["dep_las"]) == pytest.approx((1, 2 / 3))
