import csv
import io
import json

import conllu
import pytest
from hypothesis import given
from hypothesis import strategies as st

from arcloom.convert import DataError, Sentence, Word, read, write
from support import FIXTURES, SAMPLE, awkward_words, data, forms, head_lists, rows

PLAIN = rows("""
    1 Dogs dog NOUN NNS _ 2 nsubj _ _
    2 bark bark VERB VBP _ 0 root _ _
    3 , , PUNCT , _ 2 punct _ _
    4 " " PUNCT `` _ 2 punct _ _
""")


def spreadsheet(text, quoting):
    sheet = io.StringIO()
    table = [line.split("\t") if line else [""] * 10 for line in text.splitlines()]
    csv.writer(sheet, delimiter="\t", quoting=quoting).writerows(table)
    return sheet.getvalue()


@pytest.mark.parametrize(("name", "format"), [("conllu",) * 2, ("conllx",) * 2, ("tab", "malttab")])
def test_files_come_back_byte_for_byte(tmp_path, name, format):
    write(read(FIXTURES / f"sample.{name}"), tmp_path / "out", format)
    assert (tmp_path / "out").read_bytes() == (FIXTURES / f"sample.{name}").read_bytes()


def test_a_real_treebank_comes_back_and_agrees_with_the_conllu_library(tmp_path):
    path = data("ud/en_ewt-ud-dev.conllu")
    sentences = list(read(path))
    write(sentences, tmp_path / "out")
    assert (tmp_path / "out").read_bytes() == path.read_bytes()
    theirs = [
        s.filter(id=lambda n: isinstance(n, int)) for s in conllu.parse(path.read_text("utf-8"))
    ]
    assert [s.heads for s in sentences] == [[token["head"] for token in s] for s in theirs]


@pytest.mark.parametrize("format", ["conllu", "conllx", "malttab"])
@given(heads=head_lists(), words=st.lists(awkward_words, min_size=12, max_size=12))
def test_any_tree_survives_a_round_trip(tmp_path_factory, format, heads, words):
    path = tmp_path_factory.getbasetemp() / "round-trip"
    pairs = zip(words, heads, strict=False)
    sentence = Sentence([Word(form, xpos="NN", head=head, deprel="dep") for form, head in pairs])
    write([sentence, sentence], path, format)
    for word in sentence.words * (format == "conllx"):  # which has two tags, and no spaces
        word.upos, word.form = "NN", word.form.replace(" ", "_")
    assert list(read(path)) == [sentence, sentence]


@pytest.mark.parametrize(
    "text",
    [
        PLAIN.replace("\t", "   ") * 2,
        PLAIN.replace("\t", " ") * 2,
        PLAIN.replace("\t", " \t").replace("_\n", "_ \t\n") * 2,
        PLAIN[:-1] + PLAIN,
        "ID\tFORM\tLEMMA\tUPOS\tXPOS\tFEATS\tHEAD\tDEPREL\tDEPS\tMISC\n" + PLAIN * 2,
        spreadsheet(PLAIN * 2, csv.QUOTE_ALL),
        spreadsheet(PLAIN * 2, csv.QUOTE_MINIMAL),
    ],
    ids=["aligned", "spaces", "padded", "no blank line", "header", "all quoted", "some quoted"],
)
def test_untidy_tables_read_like_clean_ones(file, text):
    assert list(read(file(text))) == list(read(file(PLAIN * 2, "clean")))


def test_spaces_and_comments_are_kept():
    first, second, _ = read(SAMPLE)
    assert (first.words[4].form, first.words[4].misc) == ("New York", "Note=a=b c|SpaceAfter=No")
    assert (first.comments[0], second.comments[1]) == (
        "# newdoc",
        '# a free comment, with "quotes"',
    )


@pytest.mark.parametrize("line", ['"# a, ""b""."', ' "# a, ""b""."\t\t', '"# a, ""b"".'])
def test_a_quoted_comment_is_a_comment(file, line):
    [sentence] = read(file(f"{line}\n{PLAIN}"))
    assert sentence.comments == ['# a, "b".']


def test_heads_and_tags_may_be_missing(file):
    [sentence] = read(file(rows("1 Hi _ _ _ _ _ _ _ _")))
    assert sentence.words == [Word("Hi")]


def test_conllu_plus_columns_are_placed_by_name(file):
    text = "# global.columns = ID FORM HEAD DEPREL UPOS NE\n1\tOslo\t0\troot\tPROPN\tLOC\n\n"
    [sentence] = read(file(text))
    assert sentence.words == [Word("Oslo", upos="PROPN", head=0, deprel="root", misc="NE=LOC")]


def test_a_foreign_comment_cannot_redefine_the_columns_of_the_output(file, tmp_path):
    write(read(file("# global.columns = ID FORM\na/DT\n"), "tagged"), tmp_path / "out")
    assert list(map(forms, read(tmp_path / "out"))) == [["a"]]


@pytest.mark.parametrize(
    ("old", "new", "line", "cause"),
    [
        ("\t0\troot", "\t1\troot", 7, "cycle: 1 -> 2 -> 1"),
        ("\t2\tnsubj", "\t9\tnsubj", 7, "head 9 is out of range"),
        ("\t2\tnsubj", "\ttwo\tnsubj", 7, "'two' is not a word's number"),
        ("3\t,", "2\t,", 9, "duplicate id 2"),
        ("\tVBP", "", 8, "9 columns"),
        ("\tVBP", "\tVBP\tx", 8, "11 columns"),
    ],
)
def test_a_fault_is_located_and_spares_its_neighbours(file, old, new, line, cause):
    path = file(PLAIN + "# sent_id = bad\n" + PLAIN.replace(old, new) + PLAIN)
    with pytest.raises(DataError, match=cause) as caught:
        list(read(path))
    assert (caught.value.path, caught.value.line, caught.value.sentence) == (str(path), line, "bad")
    assert len(list(read(path, skip_invalid=True))) == 2


def test_a_sentence_past_the_limit_is_refused(file):
    text = "".join(f"{n}\tw\t_\t_\t_\t_\t0\tx\t_\t_\n" for n in range(1, 20_002))
    with pytest.raises(DataError, match=r"input:20001: .*limit of 20,000 words"):
        list(read(file(text)))


def test_triples_are_head_lemma_relation_and_dependent_lemma(file, tmp_path):
    write(read(file(PLAIN), drop_punct=True), tmp_path / "out", "triples")
    assert (tmp_path / "out").read_text() == "bark\tnsubj\tdog\n"


def test_json_lines_hold_the_columns(tmp_path):
    write(read(SAMPLE), tmp_path / "out", "jsonl")
    first = json.loads((tmp_path / "out").read_text("utf-8").split("\n")[0])
    assert (first["id"], first["words"][4]["form"], first["words"][4]["head"]) == (
        "s1",
        "New York",
        4,
    )


def test_token_lists_lose_nothing():
    for sentence in read(SAMPLE):
        assert Sentence.from_tokenlist(sentence.to_tokenlist()) == sentence
