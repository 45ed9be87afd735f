"""Like characters read as the one that a model knows."""

import pytest

from arcloom.parser.spelling.classes import Folding
from support import bundled, forms


@pytest.mark.parametrize(
    ("counts", "text", "expected"),
    [
        ({"«": 90, "»": 90}, 'a "b" c “d”', "a «b» c «d»"),
        ({'"': 90, "“": 2, "”": 2}, "“b” «c»", '"b" "c"'),
        ({'"': 90, "“": 30, "”": 30}, '“b” "c"', '“b” "c"'),
        ({"'": 90, "’": 1}, "it’s it´s it`s", "it's it's it's"),
        ({"’": 90, "'": 1}, "l'eau", "l’eau"),
        ({"１": 90}, "第12", "第１２"),
        ({"1": 90, "a": 90}, "ＡＢ１２", "AB12"),
        ({"。": 90, "、": 90, ".": 20}, "猫，犬．3．5，1.5.", "猫、犬。3.5、1.5."),
        ({"。": 90, "，": 90, "、": 20}, "猫,狗、1,000", "猫，狗、1,000"),
    ],
)
def test_a_rare_member_reads_as_the_usual_one(counts, text, expected):
    assert Folding(counts).text(text, set(text)) == expected


@pytest.mark.parametrize(
    ("name", "text", "count"),
    [
        ("ja", "駅はどこですか？もう着きました！ここで待ちます。", 3),
        ("ja", "朝は寒く，風も強い．昼は晴れた．夜は雨だ．", 3),
        ("zh", "你是學生嗎?我不是學生!他們是老師,我們是工人.", 3),
        ("pt", 'O médico avisou: "Não saia de casa." Ela saiu.', 2),
        ("en", "Is it late？ It is（almost）nine！", 2),
    ],
)
def test_foreign_marks_are_punctuation_and_end_sentences(name, text, count):
    sentences = bundled(name).parse_text(text)
    marks = [word for sentence in sentences for word in sentence if not word.form.isalnum()]
    assert len(sentences) == count and {word.upos for word in marks} == {"PUNCT"}
    assert all(word.lemma == word.form for word in marks)


def test_quotation_marks_of_tokenised_text_get_their_direction():
    def heads(opening, closing):
        parsed = bundled("pt").parse(["Ele", "leu", opening, "o", "livro", closing, "ontem", "."])
        assert forms(parsed)[2] == opening
        return parsed.heads

    assert heads('"', '"') == heads("«", "»")
