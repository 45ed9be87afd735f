"""Spellings that mean the same give the very same analysis."""

import unicodedata

import pytest
from hypothesis import given
from hypothesis import strategies as st

from arcloom.parser.spelling.canonical import canonical
from support import bundled, forms

TEXTS = {
    "en": "The officer didn't find the first café. It was flooded, as Dr. Field confirmed.",
    "pt": "A estação fica à esquerda da ponte. Não há ônibus, e o avião já partiu.",
    "ru": "Мой брат купил ёлку на рынке. Мы поставили её в большой комнате.",
    "ko": "아침에 눈이 내렸다. 아이들은 밖으로 나갔다.",
    "ja": "ガラスのコップが棚から落ちた。誰もけがをしなかった。",
}


def analysis(sentences):
    return [[(w.lemma, w.upos, w.feats, w.head, w.deprel) for w in s] for s in sentences]


def respelled(text, data):
    """Each character in one of its spellings."""
    result = []
    for character in text.replace("fi", "ﬁ") if data.draw(st.booleans()) else text:
        others = [character, unicodedata.normalize("NFD", character)]
        others += [character + "\xad", character + "\u200e"] * character.isalpha()
        others += [character + "\u0301"] * (character in "аеиоуы")
        others += ["\u200b", " \u200b "] * (character == " ") + ["ʼ", "´"] * (character == "'")
        others += {"ガ": ["ｶﾞ"], "ス": ["ｽ"], "棚": ["棚\n"], "誰": ["誰\r\n"]}.get(character, [])
        result.append(data.draw(st.sampled_from(others)))
    return "".join(result)


@pytest.mark.parametrize("language", TEXTS)
@given(data=st.data())
def test_plain_text(language, data):
    parser, text = bundled(language), respelled(TEXTS[language], data)
    found = parser.parse_text(text)
    assert analysis(found) == analysis(parser.parse_text(TEXTS[language]))
    assert all(text[w.start : w.end] == w.form for s in found if not s.extras for w in s)


@pytest.mark.parametrize("name", ["en-fast", "en", "pt", "ru"])
@given(data=st.data(), is_tagged=st.booleans())
def test_tokenised_and_tagged_text(name, data, is_tagged):
    parser = bundled(name)
    words = [(w.form, w.upos if is_tagged else None) for w in parser.parse_text(TEXTS[name[:2]])[0]]
    typed = [(respelled(form, data), tag) for form, tag in words]
    found = parser.parse(typed)
    assert forms(found) == [form for form, _ in typed]
    assert analysis([found]) == analysis([parser.parse(words)])


@given(text=st.text("aeи\u0301\u0308\xad\u200bﬁ\u1100\u1161\u11a8 \nｶﾞ", max_size=12))
def test_the_canonical_text_is_composed_and_leads_back(text):
    found, origins = canonical(text)
    assert canonical(unicodedata.normalize("NFC", text)).text == found == canonical(found).text
    assert unicodedata.is_normalized("NFC", found)
    if origins is not None:
        assert sorted(origins) == list(origins) and origins[-1] == len(text)


@pytest.mark.parametrize("word", ["café", "ѝ", "ѓавол", "ё", "й", "ἄνθρωπος", "ｘ²", "می\u200cرود"])
def test_accents_that_a_spelling_needs_stay(word):
    assert canonical(unicodedata.normalize("NFD", word)).text == word


def test_lemmas_are_canonical_and_forms_are_not():
    words = bundled("en").parse_text("The chil\xaddren ﬁled it, didn´t they?")[0]
    assert [(w.form, w.lemma) for w in words[1:3] + words[6:7]] == [
        ("chil\xaddren", "child"),
        ("ﬁled", "file"),
        ("n´t", "not"),
    ]
