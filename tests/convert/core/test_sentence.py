"""Sentences as programs handle them."""

import io

import pytest
from nltk import Tree

from arcloom.convert import Sentence, UsageError, check, read, write
from arcloom.parser import Parser, check_oracle, evaluate
from support import FIXTURES, SAMPLE, forms


def test_a_sentence_is_a_sequence_with_a_text_and_a_tree():
    sentence = list(read(SAMPLE))[2]
    assert sentence[0] is sentence.words[0] and sentence.text.startswith("A letter came")
    assert SAMPLE.read_text("utf-8").endswith(f"{sentence}\n")
    assert forms(sentence.children(sentence[1])) == ["A", "café"]
    assert forms(sentence.subtree(2)) == ["A", "letter", "from", "the", "café"]
    assert len(repr(sentence)) < 80 and "s3" in repr(sentence)


def test_open_files_and_nltks_trees_are_read():
    expected = list(read(SAMPLE))
    with open(SAMPLE, encoding="utf-8") as text, open(SAMPLE, "rb") as raw:
        assert list(read(text)) == list(read(raw)) == expected
    assert list(read(io.StringIO(SAMPLE.read_text("utf-8")))) == expected
    tree = Tree.fromstring("(S (NP (NNS Cats)) (VP (VBP sleep)))")
    assert [s.heads for given in (tree, [tree]) for s in read(given, rules="ptb")] == [[2, 0]] * 2


def test_files_and_sentences_serve_alike(model, tmp_path):
    parser, sentences = Parser.load(model), list(read(SAMPLE))
    assert list(parser.parse_all(SAMPLE)) == list(parser.parse_all(sentences))
    assert check(sentences).to_dict()["errors"] == check(SAMPLE).to_dict()["errors"] == []
    assert write(SAMPLE, tmp_path / "copy") == 3
    assert parser.parse_files(sentences, tmp_path / "out") == sum(map(len, sentences))
    assert len(list(parser.parse_all(str(FIXTURES / "sample.txt")))) == 3


@pytest.mark.parametrize(
    "call",
    [
        lambda: list(read(5)),
        lambda: list(read(SAMPLE, encoding=5)),
        lambda: write([5], io.BytesIO()),
        lambda: check(None),
        lambda: evaluate(SAMPLE, 5),
        lambda: check_oracle(SAMPLE, 5),
        lambda: Sentence.from_tagged("Dogs/NNS"),
        lambda: next(read(SAMPLE))["a"],
        lambda: Parser.load(5),
        lambda: Parser.load("en-fast").parse(5),
        lambda: Parser.load("en-fast").parse(["a"], beam="2"),
        lambda: Parser.load("en-fast").parse_text(["a"]),
        lambda: list(Parser.load("en-fast").parse_all(5)),
    ],
)
def test_a_wrong_type_is_a_usage_error(call):
    with pytest.raises(UsageError):
        call()


def test_parsing_a_string_points_to_parse_text(model):
    with pytest.raises(UsageError, match="parse_text"):
        Parser.load(model).parse("Dogs bark.")
