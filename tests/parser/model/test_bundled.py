import json
import zlib

import pytest

from arcloom.convert import read
from arcloom.parser import Parser, evaluate
from support import ROOT, data, run

MODELS = sorted((ROOT / "parser/models").glob("*.safetensors"))
# A text of two sentences, then the first one's root and its subject.
TEXTS = {
    "en": ("The students read a book in the library. We went home after that.", "read", "students"),
    "ja": ("学生が図書館で本を読んだ。その後、私たちは家に帰った。", "読ん", "学生"),
    "ko": ("학생들이 도서관에서 책을 읽었다. 그 후 우리는 집으로 돌아갔다.", "읽었다", "학생들이"),
    "pt": ("Os alunos leram um livro na escola. Depois voltámos para casa.", "leram", "alunos"),
    "ru": ("Дети читают книгу в школе. После этого мы все пошли домой.", "читают", "Дети"),
    "zh": ("學生在學校使用電腦。之後，他們回到了家中。", "使用", "學生"),
}
DEV = {
    "en-accurate": ("ud/en_ewt", 85),
    "en-fast": ("ud/en_ewt", 81.5),
    "ja-accurate": ("languages/UD_Japanese-GSD/ja_gsd", 87),
    "ko-accurate": ("languages/UD_Korean-GSD/ko_gsd", 78),
    "pt-accurate": ("languages/UD_Portuguese-Bosque/pt_bosque", 85),
    "ru-accurate": ("languages/UD_Russian-Taiga/ru_taiga", 54),
    "zh-accurate": ("languages/UD_Chinese-GSD/zh_gsd", 63),
}


def test_they_fit_in_a_wheel_of_50_megabytes():
    assert sum(len(zlib.compress(path.read_bytes())) for path in MODELS) < 49e6


@pytest.mark.parametrize("name", DEV)
def test_each_scores_as_recorded(name):
    """Rules for odd text came after these models were scored, and move a score a little."""
    (treebank, least), parser = DEV[name], Parser.load(name)
    gold, record = list(read(data(f"{treebank}-ud-dev.conllu"))), parser.info()["training"]
    assert evaluate(gold, parser.parse_all(gold)).las > record["dev_las"] - 0.1
    las = evaluate(gold, parser, input="text").metrics["LAS"]
    assert las > record["dev_text_las"] - 0.1
    assert las > least


@pytest.mark.parametrize(("name", "least"), [("en-fast", 87), ("en-accurate", 90.5)])
def test_the_english_models_keep_their_scores_with_gold_tags(name, least):
    assert evaluate(data("ud/en_ewt-ud-dev.conllu"), Parser.load(name)).las > least


@pytest.mark.parametrize("language", TEXTS)
def test_each_language_is_parsed_by_its_code(language, caplog):
    text, root, subject = TEXTS[language]
    first, _ = Parser.load(language).parse_text(text)
    assert [word.form for word in first if word.head == 0] == [root]
    assert [word.form for word in first if word.deprel == "nsubj"] == [subject]
    assert not caplog.records


@pytest.mark.parametrize("language", TEXTS)
def test_the_model_for_a_foreign_text_is_named(language, caplog):
    list(Parser.load("ru" if language == "en" else "en-fast").parse_text(TEXTS[language][0]))
    [message] = caplog.messages
    assert message.endswith(f"try -m {language}-accurate")


@pytest.mark.parametrize(
    "text",
    [
        "Die Kinder lesen in der Schule ein Buch, und danach gehen wir alle wieder nach Hause.",
        "Los niños leen un libro en la escuela, y después todos nosotros volvemos a casa.",
        "Діти читають книжку в школі, а після цього ми всі разом підемо додому.",
        "Τα παιδιά διαβάζουν ένα βιβλίο στο σχολείο και μετά πηγαίνουμε όλοι στο σπίτι.",
    ],
)
def test_no_model_is_named_for_another_language(text, caplog):
    list(Parser.load("en-fast").parse_text(text))
    [message] = caplog.messages
    assert "no bundled model fits" in message


def test_one_sentence_without_spaces_is_enough_to_name_its_model(caplog):
    Parser.load("en-fast").parse_text("学生が図書館で本を読んだ。")
    assert caplog.messages[0].endswith("try -m ja-accurate")


def test_info_lists_them():
    listed, table = json.loads(run("info", "--json").stdout)["bundled"], run("info").stdout
    assert [model["name"] for model in listed] == [path.stem for path in MODELS] == list(DEV)
    for model, path in zip(listed, MODELS, strict=True):
        [row] = [line for line in table.splitlines() if line.strip().startswith(model["name"])]
        assert model["megabytes"] == pytest.approx(path.stat().st_size / 1e6, abs=0.01)
        assert model["language"] in row and "CC BY-SA 4.0" in row
        scores = [f"{model[f'dev_text_{name}']:.2f}" for name in ("words", "upos", "las")]
        assert row.split()[-3:] == scores
