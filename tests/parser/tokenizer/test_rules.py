"""What rules say of tokens and sentences. A bar stands between sentences."""

import textwrap

import pytest

from arcloom.parser.languages.facts import commonest_words, entries, load_language
from support import bundled, cut

LANGUAGES = {
    "en": "Please see {} for the rest.",
    "pt": "Veja {} para saber mais.",
    "ru": "Пишите на {} до вечера.",
    "ko": "자세한 내용은 {} 에서 본다.",
    "zh": "請看{}的說明。",
    "ja": "詳しくは{}を見る。",
}
ADDRESSES = [
    "https://example.org/a_(b)?c=1&d=E.F#g",
    "www.example.co.uk/shop",
    "example.com",
    "Ann.Berg+news@mail-1.example.net",
    "ftp://example.org:21/Read.Me",
]


def sentences(text, name="en"):
    return [sentence.text for sentence in bundled(name).tokenise(text)]


@pytest.mark.parametrize("name", LANGUAGES)
def test_an_address_is_one_token(name):
    for address in ADDRESSES:
        found = cut(LANGUAGES[name].format(address), name).split()
        assert address in found and "|" not in found
    assert f"( {ADDRESSES[0]} ) ." in cut(f"({ADDRESSES[0]}).", name)


@pytest.mark.parametrize("name", LANGUAGES)
@pytest.mark.parametrize("emoji", ["😂", "👍🏽", "👨‍👩‍👧", "🇧🇷", "❤️"])
def test_emoji_stand_apart_and_are_symbols(name, emoji):
    text = LANGUAGES[name].replace(" {}", "{}").format(emoji)
    words = [word for sentence in bundled(name).parse_text(text) for word in sentence]
    assert [(word.lemma, word.upos) for word in words if word.form == emoji] == [(emoji, "SYM")]


def test_marks_of_emphasis_are_tokens():
    expected = "We _ must _ set max_size to ** a new value ** ."
    assert cut("We _must_ set max_size to **a new value**.") == expected


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("en", ["Berg et al. (2001) and Holm et al. found it in Eq. 3 and ref. 12."]),
        ("en", ["She sailed to the U.S.", "There she wrote a book."]),
        ("en", ["He joined the U.S. Navy with Capt. Anna K. Berg at 9 a.m. on Monday."]),
        ("en", ["She left Miller & Co.", "It was sad."]),
        ("en", ["The answer was no.", "Five people agreed."]),
        ("en", ['"Stop!" she cried.', 'He said, "I will not."', "Then he left."]),
        ("en", ["I was . . . well . . . I was tired . . . .", "Then we left."]),
        ("en", ["1. Mix the flour", "2. Add the eggs", "3. Bake it"]),
        ("en", ["We need (1) flour and (2) eggs."]),
        ("pt", ["O Eng. Matos mora na Av. Brasil com a Profa. Dias."]),
        ("ru", ["Музей стоит на ул. Ленина с 1990 г. и открыт всем."]),
        ("ko", ["날이 밝았다 .", "새가 울었다 .", "우리는 길을 떠났다 ."]),
        ("pt", ["Choveu muito .", "Ficámos em casa , a ler ."]),
    ],
)
def test_sentences_end_where_they_should(name, expected):
    assert sentences(" ".join(expected), name) == expected


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("en", "It rained , so we left . | Nobody minded ."),
        ("pt", "Choveu , mas saímos . | Ninguém ficou ."),
        ("ko", "날이 밝았다 . | 새가 울었다 ."),
    ],
)
def test_a_missing_space_after_a_mark_is_made_up_for(name, expected):
    assert (
        cut(expected.replace(" , ", ",").replace(" . | ", ".").replace(" .", "."), name) == expected
    )


def test_a_comma_is_parted_from_the_next_word_after_a_number_a_bracket_or_a_space():
    expected = "Vino en 1990 , sola ( o casi ) , pero ganó 2,5 euros , dicen ."
    assert cut("Vino en 1990,sola (o casi),pero ganó 2,5 euros ,dicen.", "es") == expected


@pytest.mark.parametrize(
    ("name", "lines"),
    [
        ("en", ["House rules", "The gate shuts at ten.", "* Feed the cat", "* Lock the door"]),
        ("en", ["Do this:", "1. mix the flour", "2. add the eggs", "a) slowly", "b) with care"]),
        ("en", ["Grey is the morning", "Cold is the stone", "Long is the river", "Far is my home"]),
        ("ru", ["Тихо падает снег", "Спит усталый ковчег", "Светит в небе луна", "Ночь темна"]),
        ("zh", ["交通", "這座城市有三條鐵路和一座機場。"]),
    ],
)
@pytest.mark.parametrize("ending", ["\n", "\r\n"])
def test_headings_items_and_verse_are_sentences(name, lines, ending):
    assert sentences(ending.join(lines), name) == lines


@pytest.mark.parametrize("width", range(30, 80, 3))
def test_wrapped_prose_is_cut_as_if_it_were_not(width):
    text = (
        "The committee met Anna Berg of the National Trust in London on Friday - her first visit "
        "since 1999. It heard that the number of visitors had risen to 12. Nobody from the "
        "Ministry of Culture came, and the Mayor of Bath sent a letter."
    )
    assert cut(textwrap.fill(text, width)) == cut(text)


@pytest.mark.parametrize(
    ("name", "text"), [("zh", "她去年在北京大學學習經濟。"), ("ja", "姉は毎朝新聞を読みます。")]
)
def test_a_line_break_in_an_unspaced_script_is_nothing(name, text):
    for width in (3, 4, 5, 7):
        wrapped = "\n".join(text[at : at + width] for at in range(0, len(text), width))
        assert cut(wrapped, name) == cut(text, name)


def test_a_divided_word_is_one_and_a_real_hyphen_stays():
    text = "The gov-\nernment built a low-\ncost bridge for pre-\nand post-war trade."
    [sentence] = bundled("en").parse_text(text)
    assert (sentence[1].form, sentence[1].misc) == ("government", "SpacesInToken=gov-\\nernment")
    assert text[sentence[1].start : sentence[1].end] == "gov-\nernment"
    assert cut(text) == cut("The government built a low-cost bridge for pre- and post-war trade.")


def test_a_pronoun_inside_a_portuguese_verb_is_a_word():
    expected = "Dirá se que falaríamos lhe e comprarei lo ."
    assert cut("Dir-se-á que falar-lhe-íamos e comprá-lo-ei.", "pt") == expected


@pytest.mark.parametrize("code", ["default", *commonest_words()])
def test_each_languages_abbreviations_end_in_a_dot(code):
    one = load_language(code)
    listed = entries(f"{one.titles} {one.abbreviations} {one.before_numbers}")
    assert listed and all(entry.endswith(".") for entry in listed)
