import pytest

from arcloom.convert.io.legacy import guess_legacy
from support import run

JAPANESE, KOREAN = "姉は毎朝、新聞を読みます。", "아침에 눈이 많이 내렸다."
SAMPLES = [
    ("ja", JAPANESE, "cp932"),
    ("ja", JAPANESE, "euc_jp"),
    ("ko", KOREAN, "cp949"),
    ("zh", "她去年在北京大學學習經濟。", "cp950"),
    ("zh", "她去年在北京大学学习经济。", "gb18030"),
    ("ru", "Мой брат купил новую книгу на рынке.", "koi8-r"),
]


@pytest.mark.parametrize(("name", "text", "encoding"), SAMPLES)
def test_unmarked_text_is_read_and_the_guess_is_told(file, name, text, encoding):
    assert guess_legacy(text.encode(encoding)) == encoding
    result = run("parse", file(text.encode(encoding)), "-m", name)
    assert f"# text = {text}" in result.stdout and f"read as {encoding}" in result.stderr


@pytest.mark.parametrize(
    ("name", "text", "encoding"), [("ja", "東京駅", "cp932"), ("ko", "서울역", "cp949")]
)
def test_the_models_language_settles_a_short_text(file, name, text, encoding):
    assert guess_legacy(text.encode(encoding)) is None
    assert text in run("parse", file(text.encode(encoding)), "-m", name).stdout


def test_in_doubt_the_languages_encodings_are_suggested(file):
    assert "such as cp932" in run("parse", file("亜".encode("cp932")), "-m", "ja", status=1).stderr
