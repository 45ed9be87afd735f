import pytest
import spacy
from spacy.tokens import Doc
from spacy.training import Example

from arcloom.parser import spacy_pipeline
from arcloom.parser.spacy.tokenizer import words_of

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


def test_the_pipeline_has_the_models_language(nlp):
    doc = nlp("The ten cats")
    assert nlp.lang == "en" and doc[0].is_stop and doc[1].like_num
    assert spacy_pipeline("en-fast", language="xx").lang == "xx"


@pytest.mark.parametrize("code", ["ja", "ko", "pt", "ru", "zh"])
def test_no_language_needs_another_tokenizer(code):
    one = spacy_pipeline(code)
    assert one.lang == code and one("1 2").has_annotation("DEP")


def test_the_tokenizer_outlives_its_component(tmp_path):
    one, words = spacy_pipeline("en-fast", lexicon=["it's"]), ["it's", "is", "n't"]
    one.rename_pipe("arcloom", "parser")
    assert [token.text for token in next(one.tokenizer.pipe(["it's isn't"]))] == words
    one.to_disk(tmp_path / "whole")
    one.remove_pipe("parser")
    one.to_disk(tmp_path / "bare")
    excluded = spacy.load(tmp_path / "whole", exclude=["parser"])
    for pipeline in (one, excluded, spacy.load(tmp_path / "bare")):
        assert [token.text for token in pipeline("it's isn't")] == words


def test_what_earlier_components_leave_open_is_decided():
    nlp = spacy.blank("en")
    doc = nlp.make_doc("We left early. They stayed. It rained. Ann slept.")
    doc[4].is_sent_start, doc[7].is_sent_start, doc[2].pos_ = True, False, "ADJ"
    doc = nlp.add_pipe("arcloom")(doc)
    assert [sentence.start for sentence in doc.sents] == [0, 4, 10]
    assert [token.pos_ for token in doc[:4]] == ["PRON", "VERB", "ADJ", "PUNCT"]
    assert {"token.tag", "token.pos"} <= set(nlp.get_pipe_meta("arcloom").assigns)


@pytest.mark.filterwarnings("error")
def test_documents_are_joined_without_a_warning():
    nlp = spacy.blank("es", config={"nlp": {"tokenizer": {"@tokenizers": "arcloom.Tokenizer.v1"}}})
    nlp.add_pipe("arcloom", config={"model": "es"})
    doc = Doc.from_docs([nlp("Vino ayer."), nlp("Fue al cine.")])
    assert [token.i for token in doc if words_of(token)] == [4]
