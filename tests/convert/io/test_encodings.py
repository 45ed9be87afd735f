import pytest

from support import run

JAPANESE = "姉は毎朝、新聞を読みます。それから駅まで歩いて、電車で会社へ行きます。"
SAMPLES = [
    (JAPANESE, "cp932"),
    (JAPANESE, "euc_jp"),
    ("아침에 눈이 많이 내렸다. 그래서 우리는 집에서 책을 읽었다.", "cp949"),
    ("她去年在北京大學學習經濟，今年在上海工作。", "cp950"),
    ("她去年在北京大学学习经济，今年在上海工作。", "gb18030"),
    ("Мой брат купил новую книгу на рынке.", "koi8-r"),
    ("Die Vögel schlafen früh, und die Straße ist völlig leer.", "cp1252"),
]


@pytest.mark.parametrize(("text", "encoding"), SAMPLES)
def test_unmarked_text_is_read_and_the_guess_is_told(file, text, encoding):
    result = run("parse", file(text.encode(encoding)), "--from", "lines")
    assert f"# text = {text}" in result.stdout and "not UTF-8; read as" in result.stderr
