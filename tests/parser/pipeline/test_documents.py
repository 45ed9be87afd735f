"""Many documents in: tables, JSON Lines, subtitles, and `parse_texts`."""

import csv
import gzip
import io
import itertools
import json
import logging

import pandas
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from arcloom.convert import DataError, UsageError, read, write
from support import assert_valid, bundled, run

REVIEWS = [
    ["review_id", "stars", "text"],
    ["R1", "5", 'A "great" café, with kind staff'],
    ["R2", "1", ""],
    ["R3", "4", "Cheap case; dim screen\n\nIt broke."],
]
FOUND = {"R1": ['A "great" café, with kind staff'], "R3": ["Cheap case; dim screen", "It broke."]}


def table(rows, **dialect):
    text = io.StringIO()
    csv.writer(text, **dialect).writerows(rows)
    return text.getvalue()


@pytest.fixture
def parse(tmp_path):
    """The sentences' texts by their document's id."""

    def documents(*inputs, **options):
        bundled("en-fast").parse_files(list(inputs), tmp_path / "out.conllu", **options)
        found = {}
        for sentence in read(tmp_path / "out.conllu"):
            if sentence.comments[0].startswith("# newdoc"):
                one = found.setdefault(sentence.comments[0].partition(" = ")[2], [])
            one.append(sentence.text)
        return found

    return documents


@pytest.mark.parametrize("separator", ",;\t|")
@pytest.mark.parametrize(
    ("encoding", "end"),
    [("utf-8-sig", "\r\n"), ("cp1252", "\r\n"), ("utf-16", "\n"), ("utf-8", "\r")],
)
@pytest.mark.parametrize("name", ["reviews.csv", "reviews.txt"])
def test_a_table_is_read_as_excel_saves_it(parse, file, separator, encoding, end, name):
    text = table(REVIEWS, delimiter=separator).replace("\r\n", end)
    assert parse(file(text.encode(encoding), name)) == FOUND


def test_other_ways_to_save_it(parse, file, tmp_path):
    frame = pandas.DataFrame(REVIEWS[1:], columns=REVIEWS[0])
    frame.to_parquet(tmp_path / "a.parquet")
    frame.to_json(tmp_path / "a.jsonl", orient="records", lines=True)
    frame.to_csv(tmp_path / "a.csv.gz")
    packed = file(gzip.compress((tmp_path / "a.parquet").read_bytes()), "packed")
    declared = file("sep=;\n" + table(REVIEWS, delimiter=";", quoting=csv.QUOTE_ALL))
    for path in (*sorted(tmp_path.glob("a.*")), packed, declared):
        assert parse(path) == FOUND


def test_the_choice_is_said_and_other_columns_become_comments(file, tmp_path):
    result = run("parse", "-m", "en-fast", file(table(REVIEWS), "a.csv"))
    assert "in the column text, and their ids are the column review_id" in result.stderr
    assert "1 row has no text" in result.stderr
    assert result.stdout.startswith("# newdoc id = R1\n# meta::stars = 5\n# newpar\n")
    assert_valid(file(result.stdout, "out.conllu"))


def test_an_empty_row_shifts_no_number(parse, file):
    path = file("stars,text\n5,It works\n1,\n\n,\n2,It broke\n", "a.csv")
    assert parse(path) == {"1": ["It works"], "5": ["It broke"]}
    assert list(parse(path, file("text\nIt is fine\n", "b.csv"))) == [
        "a.csv:1",
        "a.csv:5",
        "b.csv:1",
    ]
    assert list(parse(path, id_column="stars")) == ["5", "2"]


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("a.csv", '7,"It works, I think"\n8,It broke at once\n'),
        ("a.csv", '"It works, I think"\nIt broke at once\n'),
        ("a.csv", "text\nIt works, I think\nIt broke at once\n"),
        ("a.csv", 'stars, text\n5, "It works, I think"\n1, It broke at once\n'),
        ("a.txt", "7\tIt works, I think\n8\tIt broke at once\n"),
        ("a.csv", "user_id;Meinung\nu;It works, I think\nu;It broke at once\n"),
        (
            "a",
            '{"a": {"body": "It works, I think"}}\n{"a": {"body": "It broke at once"}, "n": 1}\n',
        ),
    ],
)
def test_tables_without_a_telling_header(parse, file, name, content):
    assert parse(file(content, name)) == {"1": ["It works, I think"], "2": ["It broke at once"]}


@pytest.mark.parametrize("above", ["Reviews of May\n\n", "# Exported: today\n", "About,,Words\n"])
def test_titles_above_the_header_are_passed_over_aloud(parse, file, caplog, above):
    assert parse(file(above + table([REVIEWS[0], ["", "1-5", ""], *REVIEWS[1:]]), "a.csv")) == FOUND
    assert "above the header" in caplog.text


def test_a_stray_quotation_mark_between_tabs_is_text(parse, file):
    path = file('id\ttext\na\t"Never again\nb\tWe said "yes" to it\n')
    assert parse(path) == {"a": ['"Never again'], "b": ['We said "yes" to it']}


def test_in_doubt_the_run_stops(parse, file):
    path = file("id,pros,cons\n1,It is very cheap,It broke at once\n", "a.csv")
    with pytest.raises(DataError, match=r"a.csv:1: several .*\(pros, cons\).*--text-column NAME"):
        parse(path)
    with pytest.raises(DataError, match="pros"):
        parse(path, text_column="prose")
    assert parse(path, text_column="cons") == parse(path, text_column="3")
    assert parse(path, text_column="cons") == {"1": ["It broke at once"]}


@pytest.mark.parametrize(
    "text",
    [
        "Well, the text is short\nYes, it is rather short\nNo, it is quite long\n",
        "\tThe first one is indented.\n\tSo is the second one.\n",
    ],
)
def test_prose_stays_prose(parse, file, text):
    assert list(parse(file(text, "a.txt"))) == [""]


def test_a_table_of_words_stays_one_with_its_sentences_beside_them(file):
    path = file(
        "word\tpos\tcontext\nDogs\tNNS\tDogs bark a lot\nbark\tVBP\tDogs bark a lot\n", "a.tsv"
    )
    assert [word.form for word in next(read(path))] == ["Dogs", "bark"]


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        (b"b,One, two and three", "3 cells"),
        (b'b,"It never ends', "quotation mark"),
        (b"b,caf\xc3\xa9 \xc3\xa9 \xc3\xa9 \xc3\xa9 \xff", "not utf-8"),
    ],
)
def test_a_bad_row_is_located_and_costs_only_itself(parse, file, row, cause):
    path = file(b'id,text\na,"It works\nwell"\n' + row + b"\nc,It broke at once\n", "a.csv")
    with pytest.raises(DataError, match=f"a.csv:4: .*{cause}"):
        parse(path)
    assert list(parse(path, skip_invalid=True)) == ["a", "c"]


def test_bad_json_and_parquet_are_located(parse, file, tmp_path):
    for line in ('{"text": "no end', "[1]", '{"text": "half \\ud83d"}'):
        with pytest.raises(DataError, match="input:2: "):
            parse(file('{"text": "It works well"}\n' + line + "\n"))
    pandas.DataFrame({"text": ["It works well"]}).to_parquet(tmp_path / "a")
    with pytest.raises(DataError, match="cut off"):
        parse(file((tmp_path / "a").read_bytes()[:-20]))


def test_a_table_is_not_overwritten_by_its_parses(file):
    path = file(table(REVIEWS), "a.csv")
    assert "overwrite" in run("parse", path, "-o", path, status=2).stderr


@pytest.mark.parametrize(
    "text",
    [
        "1\n00:00:01,000 --> 00:00:03,000\n<i>I think that\nwe</i>\n\n"
        "2\n00:00:03,000 --> 00:00:04,000\n{\\an8}have\n42\n\n"
        "3\n00:00:05,000 --> 00:00:06,000\n- Tom & Ann\n",
        "WEBVTT\nKind: captions\n\nNOTE no word\n\nfirst\n00:01.000 --> 00:03.000 align:start\n"
        "<v Ann>I think that we\n\n00:03.000 --> 00:04.000\nhave <00:03.500>42\n- Tom &amp; Ann\n",
    ],
)
def test_subtitles_give_their_words_alone(parse, file, text):
    assert parse(file(text)) == {"": ["I think that we have 42", "Tom & Ann"]}


def test_several_files_are_named_and_lines_are_told(parse, file, tmp_path):
    paths = file("It works.", "in/a.txt"), file("One\r\n\r\nTwo\rThree\n", "in/more/b.txt")
    assert list(parse(*paths)) == ["a.txt", "b.txt"]
    assert list(parse(tmp_path / "in", format="lines")) == ["a.txt", "more/b.txt"]
    lines = [sentence.comments[-1] for sentence in read(tmp_path / "out.conllu")]
    assert lines == [f"# line = {number}" for number in (1, 1, 3, 4)]
    many = bundled("en-fast").parse_text("It works quite well.\n\n" * 9000, lines=True)
    assert many[-1].comments[-1] == "# line = 17999"


@pytest.mark.parametrize("scheduler", [None, "local"])
def test_rows_stream_through_threads_folders_and_resuming(file, tmp_path, caplog, scheduler):
    rows = [[f"d{n}", f"Review number {n} is quite a good one"] for n in range(9000)]
    rows[5][1] = "It is long. " * 12000
    path, parser = file(table([["id", "text"], *rows]), "a.csv"), bundled("en-fast")
    parser.parse_files(path, tmp_path / "one.csv", to="csv", threads=1)
    for _ in range(2):
        with caplog.at_level(logging.INFO, "arcloom"):
            parser.parse_files(path, f"{tmp_path}/out/", to="csv", threads=2, scheduler=scheduler)
    assert "Skipped 1 finished files" in caplog.text
    assert (tmp_path / "out/a.csv").read_bytes() == (tmp_path / "one.csv").read_bytes()
    assert list(pandas.read_csv(tmp_path / "one.csv").doc_id.unique()) == [row[0] for row in rows]


PIECES = [
    "It works",
    "e.g.",
    "1. Go",
    "2. Stop",
    "U.K.",
    "co-",
    "\n",
    "\n\n",
    " ",
    "\u200b",
    "e\u0301",
]
PIECES += ["\u0301", "“", "”", "(", "猫", "didn't", "\xad", "\r", "*", ":", "• One", "😀", "\u200d"]


@settings(max_examples=150)
@given(st.lists(st.lists(st.sampled_from(PIECES), max_size=6).map("".join), max_size=5))
def test_each_text_is_parsed_as_if_it_were_alone(texts):
    parser = bundled("en-fast")
    documents = list(parser.parse_texts(texts, offsets=True))
    assert documents == [parser.parse_text(text, offsets=True) for text in texts]
    assert [(document.id, document.text) for document in documents] == list(enumerate(texts, 1))


def test_parse_texts_takes_columns_and_streams(tmp_path):
    parser = bundled("en-fast")
    frame = pandas.DataFrame({"text": ["Dogs bark. Cats don't.", None, "Hi"]}, index=[7, 8, 9])
    documents = list(parser.parse_texts(frame.text, ids=frame.index))
    assert [(document.id, len(document)) for document in documents] == [(7, 2), (8, 0), (9, 1)]
    word = documents[0][1][0]
    assert documents[0].text[word.start : word.end] == "Cats"
    assert documents[0]._repr_html_().count("<svg") == 2
    write(documents, tmp_path / "out.conllu")
    assert_valid(tmp_path / "out.conllu")
    assert next(parser.parse_texts(itertools.repeat("It never ends.")))[0].text == "It never ends."
    assert next(parser.parse_texts(itertools.repeat(""))) == []


@pytest.mark.parametrize(
    ("texts", "ids"),
    [
        ("Hi", None),
        (["a", 3], None),
        (["a"], [1, 2]),
        (["a", "b"], [1]),
        (pandas.DataFrame(), None),
    ],
)
def test_wrong_calls_of_parse_texts(texts, ids):
    with pytest.raises(UsageError):
        list(bundled("en-fast").parse_texts(texts, ids=ids))


def test_arclooms_own_json_is_no_text(file):
    record = run("parse", "--text", "Dogs bark a lot.", "--to", "jsonl").stdout
    assert json.loads(record)["words"] and "none of" in run("parse", file(record), status=1).stderr
