"""Each row of a table is one document, or is named."""

import csv
import io
import json
import logging
import random
import time

import pandas
import pyarrow
import pyarrow.csv
import pyarrow.parquet
import pytest

from arcloom.convert import DataError
from arcloom.convert.reader.options import Reading
from arcloom.convert.reader.reader import Reader

WORDS = "the a cat dog saw left it works well very screen broke café naïve 12 , ; x<y 5\" \\ ' |"
ODD_NAMES = ["_score", "stars", "Unnamed: 0", "rating (1-5)", "a=b", "größe", "2024", "my\nnote"]


def documents(path, errors=None, **options):
    """Each one's id and text."""
    reader = Reader(Reading(**options), takes_text=True, on_invalid=errors and errors.append)
    return [
        (text.heading.partition("\n")[0].partition(" = ")[2], text[0])
        for file in reader.open([path])
        for text in reader.texts(file)
    ]


def texts(path, **options):
    return [text for _, text in documents(path, **options)]


class Errors(list):
    def __bool__(self):
        return True

    @property
    def lines(self):
        return [error.line for error in self]


def random_text(chance, forbidden):
    size = chance.choice([5, 8, 12, 30] * 20 + [20_000])
    text = " ".join(["We", *chance.choices(WORDS.split(), k=size), "now."])
    text = chance.choice(["{}"] * 4 + ['"{}', '{}"', '"Yes" {}', "{}\n\nIt ends."]).format(text)
    return "".join(one for one in text if one not in forbidden)


def random_table(chance, forbidden=""):
    names = [odd_name for odd_name in ODD_NAMES if not set(odd_name) & set(forbidden)]
    names = ["id", *chance.sample(names, chance.randrange(4))]
    names.insert(chance.randrange(len(names) + 1), "text")
    cell = {"id": lambda at: f"r{at}", "text": lambda _: random_text(chance, forbidden)}
    rows = [
        [cell.get(name, lambda _: str(chance.randrange(99)))(at) for name in names]
        for at in range(chance.choice([1, 2, 3, 10, 250]))
    ]
    return pandas.DataFrame(rows, columns=names)


def with_csv(chance, path):
    frame = random_table(chance)
    dialect = {
        "delimiter": chance.choice(",;\t|"),
        "quoting": chance.choice([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]),
        "lineterminator": chance.choice(["\r\n", "\n", "\r\r\n"]),
    }
    encoding = chance.choice(["utf-8", "utf-8-sig", "utf-16"])
    with open(path, "w", encoding=encoding, newline="") as file:
        csv.writer(file, **dialect).writerows([frame.columns, *frame.values])
    return frame


def with_joining(chance, path):
    frame, end = random_table(chance, "\n"), chance.choice(["\n", "\r\n", "\t\n"])
    path.write_bytes("".join("\t".join(one) + end for one in [frame, *frame.values]).encode())
    return frame


def with_pandas(chance, path):
    frame = random_table(chance)
    if chance.random() < 0.3:
        frame.to_json(path, orient="records", lines=True, force_ascii=chance.random() < 0.5)
    else:
        frame.to_csv(path, sep=chance.choice(",;\t"), index=chance.random() < 0.5)
    return frame


def with_pyarrow(chance, path):
    table = pyarrow.Table.from_pandas(frame := random_table(chance))
    if chance.random() < 0.5:
        pyarrow.csv.write_csv(table, path)
    else:
        pyarrow.parquet.write_table(table, path, row_group_size=chance.choice([1, 7, 1000]))
    return frame


@pytest.mark.parametrize("write", [with_csv, with_joining, with_pandas, with_pyarrow])
def test_each_row_of_a_random_table_is_one_document(tmp_path, write):
    for seed in range(60):
        frame = write(random.Random(seed), path := tmp_path / "table.csv")
        assert documents(path) == list(zip(frame.id, frame.text, strict=True)), seed


def test_a_stray_quotation_mark_swallows_no_row(file):
    rows = ['"Come in, she said.', "We sat down at once.", 'He said: thank you."', "It was late."]
    path = file("id\ttext\n" + "".join(f"{at}\t{row}\n" for at, row in enumerate(rows)), "a.tsv")
    assert texts(path) == texts(path, quoting=False) == rows
    assert len(texts(path, quoting=True)) == 2


@pytest.mark.parametrize("width", [3, 3072])
def test_long_cells_and_many_columns(file, width):
    speeches = ["We met on a hill.\n" * 9000, "Then we all went home."]
    names, stream = [f"v{at}" for at in range(width)], io.StringIO()
    csv.writer(stream).writerows(
        [["text", *names], *([speeche] + [0.25] * width for speeche in speeches)]
    )
    assert texts(file(stream.getvalue(), "a.csv")) == speeches


def test_a_header_is_guessed_or_given(file):
    rows = ["It works very well.", "It broke in a day.", "We sent it back again."]
    path = file("".join(f"{at % 2}\t{row}\n" for at, row in enumerate(rows)), "a.tsv")
    assert texts(path) == texts(path, header=False) == rows
    assert texts(path, header=True) == rows[1:]


@pytest.mark.parametrize("first", ['xt": "cut off"}', "// an export", "```json"])
def test_json_lines_with_a_bad_first_line_are_no_prose(file, first):
    path = file(f'{first}\n{{"text": "It works well."}}\n{{"text": "It broke."}}\n', "a.txt")
    with pytest.raises(DataError, match=r"a\.txt:1: "):
        texts(path)
    assert texts(path, errors=(errors := Errors())) == ["It works well.", "It broke."]
    assert errors.lines == [1]


def test_a_bad_row_is_named_and_shifts_no_number(file):
    path = file(
        'stars,text\n5,It works well\n1,"A "big" one.\nIt is bad."\n2,It broke again\n', "a.csv"
    )
    found = documents(path, errors := Errors())
    assert (found, errors.lines) == ([("1", "It works well"), ("3", "It broke again")], [3])


def test_rows_without_text_and_repeated_ids_are_named(file, caplog):
    rows = "".join(f"k{at},It works very well\n" for at in range(300))
    with caplog.at_level(logging.WARNING):
        assert len(texts(file(f"id,text\n{rows}e,\nk7,It broke again\n", "a.csv"))) == 301
    assert "1 row has no text in the column text: line 302" in caplog.text
    assert "1 row has the id of an earlier row: line 303" in caplog.text


def test_a_row_pays_only_for_its_own_keys(file):
    lines = (json.dumps({"text": "It works well.", f"k{at}": at}) + "\n" for at in range(20_000))
    began = time.process_time()
    assert len(texts(file("".join(lines), "a.jsonl"))) == 20_000
    assert time.process_time() - began < 30  # minutes if each row had a cell for every key


@pytest.mark.parametrize("kind", ["binary", "large_binary", "dictionary"])
def test_parquet_text_may_be_bytes(tmp_path, kind):
    column = pyarrow.array([b"It works well.", b"A bad \xff byte.", "A fine café.".encode()])
    column = column.dictionary_encode() if kind == "dictionary" else column.cast(kind)
    pyarrow.parquet.write_table(pyarrow.table({"text": column}), path := tmp_path / "a.parquet")
    assert texts(path, errors=(errors := Errors())) == ["It works well.", "A fine café."]
    assert errors.lines == [2]


def test_parquet_with_nested_fields_and_dates_that_python_lacks(tmp_path):
    far = pyarrow.array([2**62], pyarrow.timestamp("us"))
    table = pyarrow.table({"doc": [{"id": "a", "text": "It works well."}], "until": far})
    pyarrow.parquet.write_table(table, path := tmp_path / "a.parquet")
    assert texts(path) == texts(path, text_column="doc.text") == ["It works well."]


def test_the_folders_of_spark_and_dask(tmp_path):
    table = pyarrow.table({"text": ["It works well."]})
    pyarrow.parquet.write_table(table[:0], tmp_path / "part-0.parquet")
    pyarrow.parquet.write_table(table, tmp_path / "part-1.parquet")
    pyarrow.parquet.write_metadata(table.schema, tmp_path / "_common_metadata")
    (tmp_path / "_SUCCESS").touch()
    assert texts(tmp_path) == ["It works well."]
