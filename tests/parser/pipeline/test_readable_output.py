"""Other programs, and Arcloom itself, can read what Arcloom writes."""

import json
import logging

import conllu
import pytest

from arcloom.convert import read, write
from arcloom.convert.formats.word_table import writer
from support import SAMPLE, assert_valid, bundled, run

TEXTS = ["It works. We like it.", "It broke", "We left.\n"]


@pytest.mark.parametrize("ids", [None, ["https://a.org/1?x y", "2024/A-1", "2024_A-1"], "aaa"])
def test_many_texts_make_one_valid_file(tmp_path, ids):
    documents = bundled("en").parse_texts(TEXTS, ids=ids and list(ids))
    write(
        [sentence for document in documents for sentence in document], path := tmp_path / "a.conllu"
    )
    assert len({sentence.id for sentence in read(path)}) == 4
    assert_valid(path)


def test_rows_with_odd_ids_and_characters_read_back(file):
    rows = [{"id": "a/1", "text": "It\0works", "note": "x\0y"}, {"id": "a 1", "text": "It broke"}]
    path = file("".join(json.dumps(row) + "\n" for row in rows), "a.jsonl")
    text = run("parse", "-m", "en-fast", path, path).stdout
    assert "".join(one.serialize() for one in conllu.parse(text)) == text
    output = file(text, "a.conllu")
    assert len({sentence.id for sentence in read(output)}) == 4
    assert_valid(output)


@pytest.mark.parametrize("model", ["multi", "ja", "en-fast"])
@pytest.mark.parametrize("word", ["葛\U000e0100", "\U00011013\U00011038", "a\U0001d165"])
def test_a_mark_beyond_the_first_plane_stays_on_its_character(model, word):
    forms = [item.form for one in bundled(model).tokenise(f"東京の{word}飾区。") for item in one]
    assert any(word in form for form in forms)


def test_an_ending_chooses_the_format_or_is_refused(tmp_path):
    run("convert", SAMPLE, "-o", tmp_path / "x.vrt")
    assert (tmp_path / "x.vrt").read_text() == run("convert", SAMPLE, "--to", "vertical").stdout
    report = run("eval", SAMPLE, SAMPLE, "--report", tmp_path / "r.tex", status=2)
    assert "name it .html" in report.stderr and not (tmp_path / "r.tex").exists()


def test_a_table_too_long_for_excel_draws_a_warning(tmp_path, monkeypatch, caplog):
    monkeypatch.setattr(writer, "_SPREADSHEET_ROWS", 5)
    with caplog.at_level(logging.WARNING):
        write(read(SAMPLE), tmp_path / "a.csv", "csv")
    assert "Excel" in caplog.text


def test_a_pattern_that_no_shell_expanded(file, tmp_path):
    for name in ("b.txt", "a.txt", "c.md"):
        file(f"This is {name[0]} now.", name)
    text = run("parse", "-m", "en-fast", tmp_path / "*.txt").stdout
    assert [one.metadata["text"] for one in conllu.parse(text)] == [
        "This is a now.",
        "This is b now.",
    ]
