import pytest

from arcloom.convert import DataError
from arcloom.convert.reader.reader import Reader
from support import FIXTURES


def format_of(path):
    return next(Reader(check_heads=False, takes_text=True).open(path)).format


@pytest.mark.parametrize(
    "text",
    [
        "See https://example.org/a/b and/or http://example.org/c_d for more.\n",
        "Call my_function with first_name and last_name, then wait.\n",
        "(This came later.) Nobody (not even Ann) knew.\n",
        "(a) the first point\n(b) the second point\n",
        "# A heading\n\nSome text follows it.\n\n## Another\n\nAnd more.\n",
        "Name:\tAnn Smith, who lives here\nNote:\tShe keeps two cats and a dog.\n",
        "\tAn indented paragraph starts here.\n\tSo does another.\n",
        "<b>Bold</b> words open this line of prose.\n",
        "1. Mix the flour.\n2. Add two eggs.\n3. Bake it.\n",
        "Yes/no questions are easy.\n",
        "猫在睡觉。狗在叫。\n",
        "Hello\n",
    ],
)
def test_prose_is_not_taken_for_tags_or_trees(file, text):
    assert format_of(file(text)) == "text"


@pytest.mark.parametrize(
    ("name", "old", "new"),
    [
        ("sample.conllu", "\t", " and "),
        ("sample.txt", "/", " "),
        ("sample.mrg", ")", ""),
        ("sample.tab", "\t", ""),
    ],
)
def test_a_damaged_file_is_not_taken_for_prose(file, name, old, new):
    path = file((FIXTURES / name).read_text("utf-8").replace(old, new, 1))
    with pytest.raises(DataError, match=r"input:\d+: "):
        list(Reader(check_heads=False, takes_text=True).sentences(path))
    assert format_of(path) != "text"
