"""What is written is valid, and can be read back."""

import json

import pytest
from hypothesis import given
from hypothesis import strategies as st

from arcloom.convert import DataError, Sentence, Word, read, write
from support import FIXTURES, SAMPLE, assert_valid, forms, head_lists, rows, run

CELLS = st.text(max_size=4) | st.sampled_from(["\n", "\t", "", " ", "_", "#", '"a"', "a\rb", " a"])


@given(heads=head_lists(4), cells=st.lists(CELLS, min_size=8, max_size=8))
def test_whatever_write_accepts_read_gives_back(tmp_path_factory, heads, cells):
    path = tmp_path_factory.getbasetemp() / "anything"
    one = zip(cells[:4], cells[4:], heads, strict=False)
    sentence = Sentence([Word(form, lemma, "X", head=h, deprel="dep") for form, lemma, h in one])
    try:
        write([sentence], path)
    except DataError:
        texts = [cell for word in sentence for cell in (word.form, word.lemma)]
        assert not all(cell.isprintable() and cell.strip() == cell != "" for cell in texts)
        return
    kept = [(word.form, word.lemma or "_") for word in sentence if word.form.strip()]
    assert [(word.form, word.lemma) for back in read(path) for word in back] == kept


@pytest.mark.parametrize("space", ["\n", "\t", " "])
def test_a_token_of_white_space_moves_to_the_word_before(tmp_path, space):
    words = [Word("Go", head=0, deprel="root"), Word(space, head=1), Word("on", head=1, deprel="x")]
    write([Sentence(words)], tmp_path / "out")
    [back] = read(tmp_path / "out")
    assert (forms(back), back.heads) == (["Go", "on"], [0, 1]) and "SpacesAfter=" in back[0].misc


@pytest.mark.parametrize(
    "arguments",
    [
        ["john.xml"],
        ["sample.tgt"],
        ["sample.tgt", "--drop-punct"],
        ["sample.conllu", "--drop-punct"],
        ["sample.tgt", "--to", "brackets", "--projection", "syntagrus", "--stage", "ds+"],
        ["sample.mrg", "sample.tab", "sample.conllx", "--rules", "ptb"],
        ["sample.tbf", "sample.tbf", "--rules", "cast3lb"],
    ],
    ids=" ".join,
)
def test_converted_files_have_valid_format_and_metadata(tmp_path, arguments):
    run("convert", *arguments, "-o", tmp_path / "out", cwd=FIXTURES)
    assert_valid(tmp_path / "out", only=("FORMAT", "METADATA"))


def test_dropping_punctuation_keeps_words_apart(file):
    text = "1 Oh _ X _ _ 0 root _ SpaceAfter=No\n2 , _ PUNCT _ _ 1 punct _ _\n3 no _ X _ _ 1 x _ _"
    [sentence] = read(file(rows("# text = Oh, no\n" + text)), drop_punct=True)
    assert sentence.comments == ["# text = Oh no"] and sentence.text == "Oh no"


def test_conllx_has_both_tags_and_no_spaces(tmp_path):
    write(
        [Sentence([Word("New York", upos="PROPN", head=0, deprel="x")])], tmp_path / "x", "conllx"
    )
    assert (tmp_path / "x").read_text().split("\t")[1:5] == ["New_York", "_", "PROPN", "PROPN"]


@pytest.mark.parametrize("all_columns", [False, True])
def test_multiword_tokens_survive_brackets(tmp_path, all_columns):
    def tokens(sentences):
        return [(*span, cells[1]) for s in sentences for *span, cells in s.multiword_tokens()]

    write(SAMPLE, tmp_path / "trees", "brackets", projection="ud", all_columns=all_columns)
    assert tokens(read(tmp_path / "trees", projection="ud")) == tokens(read(SAMPLE)) != []


def test_the_ending_picks_the_format_unless_one_is_named(tmp_path):
    run("convert", SAMPLE, "-o", path := tmp_path / "out.jsonl")
    assert len([json.loads(line) for line in path.read_text("utf-8").splitlines()]) == 3
    run("convert", SAMPLE, "-o", path, "--to", "conllu")
    assert path.read_bytes() == SAMPLE.read_bytes()
