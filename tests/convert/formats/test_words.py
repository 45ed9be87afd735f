"""The table with a word a row."""

import csv

import pandas
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from arcloom.convert import DataError, Sentence, UsageError, Word, read, to_frame, write
from support import SAMPLE, awkward_words, bundled, run

TABLES = pytest.mark.parametrize("format", ["csv", "tsv", "parquet"])
RISKY = ["=1+1", "-", "+A1", "@SUM(A1)", "'=x", "''-", "'s", "NA", "007", '"', ",", ";"]


def sentence_of(forms):
    words = [Word(form, form, head=min(n, 1), deprel="dep") for n, form in enumerate(forms)]
    return Sentence(words, ["# sent_id = 1"])


@TABLES
def test_a_treebank_comes_back_whole(tmp_path, format):
    write(SAMPLE, tmp_path / "table", format)
    assert list(read(tmp_path / "table")) == list(read(SAMPLE))


@TABLES
@settings(max_examples=25)
@given(forms=st.lists(awkward_words | st.sampled_from(RISKY), min_size=1, max_size=8))
def test_any_words_come_back(tmp_path, format, forms):
    write([sentence_of(["a", *forms])] * 2, tmp_path / "table", format)
    write([sentence_of(["a", *forms])] * 2, tmp_path / "plain")
    assert list(read(tmp_path / "table")) == list(read(tmp_path / "plain"))


def test_a_spreadsheet_runs_no_word_and_frames_hold_them_unchanged(tmp_path):
    for format in ("csv", "parquet"):
        write(sentence_of(RISKY), tmp_path / format, format)
    text = (tmp_path / "csv").read_text("utf-8")
    assert text.startswith("\ufeffdoc_id,")
    cells = [cell for row in csv.reader(text.splitlines()) for cell in row]
    assert "'=1+1" in cells and not any(cell.startswith(tuple("=+-@")) for cell in cells)
    for frame in (pandas.read_parquet(tmp_path / "parquet"), to_frame(sentence_of(RISKY))):
        assert list(frame.form) == RISKY and list(frame.head_form[1:]) == ["=1+1"] * 11


def test_a_table_that_was_saved_again_is_read_and_a_filtered_one_refused(tmp_path):
    frame = to_frame(SAMPLE).astype({"head": float})
    frame.to_csv(tmp_path / "a.csv", sep=";")
    assert list(read(tmp_path / "a.csv")) == list(read(SAMPLE))
    frame.drop(index=1).to_csv(tmp_path / "a.csv")
    with pytest.raises(DataError, match=r"a.csv:\d"):
        list(read(tmp_path / "a.csv"))


def test_reviews_become_pairs_of_adjective_and_noun(file, tmp_path):
    path = file(
        "id,text\nR1,It has a great battery.\nR2,\nR3,They didn't have cheap wine.\n", "in.csv"
    )
    options = ["-m", "en-fast", "--offsets", "--confidence"]
    run("parse", path, *options, "-o", tmp_path / "out.parquet")
    run("parse", path, *options, "-o", tmp_path / "out.csv")
    given = pandas.read_csv(path)
    documents = bundled("en-fast").parse_texts(given.text, ids=given.id, confidence=True)
    saved = pandas.read_csv(tmp_path / "out.csv"), pandas.read_parquet(tmp_path / "out.parquet")
    for frame in (*saved, to_frame(documents)):
        pairs = frame.query("deprel == 'amod'")[["doc_id", "lemma", "head_lemma", "start", "end"]]
        assert pairs.values.tolist() == [
            ["R1", "great", "battery", 9, 14],
            ["R3", "cheap", "wine", 17, 22],
        ]
        assert frame.confidence.between(0, 1).all()
    assert not {"start", "confidence"} & set(to_frame(SAMPLE))


def test_a_documents_id_ends_with_its_file(file, tmp_path):
    row = "1\tHi\t_\tINTJ\t_\t_\t0\troot\t_\t_\n\n"
    paths = [file("# newdoc id = d\n" + row, "a.conllu"), file(row, "b.conllu")]
    write(paths, tmp_path / "written.csv", "csv")
    bundled("en-fast").parse_files(paths, tmp_path / "parsed.csv", to="csv")
    for frame in (to_frame(paths), *map(pandas.read_csv, tmp_path.glob("*.csv"))):
        assert frame.doc_id.fillna("").tolist() == ["d", ""]


def test_endings(tmp_path):
    run("convert", SAMPLE, "-o", tmp_path / "a.tsv")
    assert (tmp_path / "a.tsv").read_text() == run("convert", SAMPLE, "--to", "tsv").stdout
    assert "writes no .xlsx" in run("convert", SAMPLE, "-o", tmp_path / "a.xlsx", status=2).stderr
    assert write([], tmp_path / "none.parquet", "parquet") == 0
    assert "head_lemma" in pandas.read_parquet(tmp_path / "none.parquet") and to_frame([]).empty


def test_words_know_their_number_features_and_head():
    parsed = bundled("en-fast").parse_text("Dogs didn't bark.")[0]
    made = Sentence.from_tagged([("a", "X"), ("b", "X")])
    for sentence in (parsed, parsed.copy(), made, *read(SAMPLE), *read(SAMPLE, drop_punct=True)):
        assert [word.id for word in sentence] == list(range(1, len(sentence) + 1))
    assert parsed[0].features == {"Number": "Plur"} and not parsed[-1].features
    assert parsed.head_of(parsed[0]) is parsed.head_of(1) is parsed[3]
    assert parsed.head_of(parsed[3]) is None
    with pytest.raises(UsageError):
        parsed.head_of(made[0])
    with pytest.raises(DataError, match="no head"):
        made.head_of(1)
