import conllu
import nltk
import pytest
import spacy
from spacy.tokens import Doc

from arcloom.convert import Sentence, UsageError, read
from arcloom.parser import Parser
from support import FIXTURES, SAMPLE, arcs

PENN = [("The", "DT"), ("cat", "NN"), ("sat", "VBD"), (".", ".")]
UNIVERSAL = [("The", "DET"), ("cat", "NOUN"), ("sat", "VERB"), (".", "PUNCT")]
WITHOUT_TAGGER = FIXTURES / "format-1-fast.safetensors"
ARCS = [(2, "det"), (3, "nsubj"), (0, "root"), (3, "punct")]


@pytest.mark.parametrize("name", ["en-fast", "en-accurate"])
def test_bundled_models_take_either_tagset(name, caplog):
    parser = Parser.load(name)
    assert arcs(parser.parse(PENN)) == arcs(parser.parse(UNIVERSAL)) == ARCS
    assert not caplog.records


def test_foreign_tags_are_named_beside_the_expected_ones(model, caplog):
    Parser.load(model).parse([("Die", "ART"), ("Katze", "NN"), ("schläft", "VVFIN")])
    [message] = caplog.messages
    assert "ART VVFIN" in message and "VBD" in message


def test_the_output_of_an_nltk_tagger_is_taken():
    tagged = nltk.UnigramTagger([PENN]).tag(["The", "cat", "sat", "."])
    assert arcs(Parser.load("en-fast").parse(tagged)) == ARCS


def test_words_that_an_nltk_tagger_left_untagged_are_taken():
    tagged = nltk.UnigramTagger([PENN]).tag(["The", "dog", "sat", "."])
    assert Parser.load("en-fast").parse(tagged).words[1].xpos == "_"


def test_a_token_list_is_taken(model):
    tokens, parser = conllu.parse(SAMPLE.read_text("utf-8"))[0], Parser.load(model)
    parsed = parser.parse(tokens)
    assert arcs(parsed) == arcs(parser.parse(next(read(SAMPLE))))
    assert [token["id"] for token in parsed.to_tokenlist()] == [token["id"] for token in tokens]


def test_parsing_leaves_its_argument_alone(model):
    sentence = Sentence.from_tagged(PENN)
    assert Parser.load(model).parse(sentence).has_heads and not sentence.has_heads
    assert Parser.load(model).parse([]).words == []


@pytest.mark.parametrize("given", ["The cat sat", [1, 2], [PENN]])
def test_anything_else_is_explained(model, given):
    with pytest.raises(UsageError, match=r"\(word, tag\) pairs"):
        Parser.load(model).parse(given)


def test_the_spacy_component_parses_each_sentence_and_is_saved(tmp_path):
    nlp = spacy.blank("en")
    nlp.add_pipe("arcloom", config={"model": "en-fast"})
    nlp.to_disk(tmp_path)
    words, tags = map(list, zip(*PENN, ("\n", "_SP"), *PENN, strict=True))
    for pipeline in (nlp, spacy.load(tmp_path)):
        starts = [n in (0, 5) for n in range(9)]
        doc = pipeline(Doc(pipeline.vocab, words=words, tags=tags, sent_starts=starts))
        assert [token.head.i for token in doc] == [1, 2, 2, 2, 3, 6, 7, 7, 7]
        assert [token.dep_ for token in doc[5:]] == ["det", "nsubj", "ROOT", "punct"]
    nlp.replace_pipe("arcloom", "arcloom", config={"model": str(WITHOUT_TAGGER)})
    with pytest.raises(UsageError, match="no tags"):
        nlp("No tagger ran.")
