import hashlib
import json
import shutil
import subprocess
import sys
import tomllib
import zipfile

import pytest

from arcloom.parser import Parser, evaluate
from arcloom.parser.languages.facts import described_languages, language_name
from arcloom.parser.models.file import RELEASED, bundled_description
from scripts.models.data import MODELS as RECIPES
from scripts.models.data import RELEASED as STARTS
from scripts.models.data import TREEBANKS, sentences_for
from support import ROOT, bundled, data, run
from tiny_encoders import real

MODELS = sorted((ROOT / "parser/models").glob("*.safetensors"))
# A text of two sentences, then the first one's root and its subject.
TEXTS = {
    "de": (
        "Die Kinder lesen in der Schule ein Buch. Dann gehen wir heim und essen.",
        "lesen",
        "Kinder",
    ),
    "en": ("The students read a book in the library. We went home after that.", "read", "students"),
    "es": ("Los niños leen un libro en la escuela. Después volvemos a casa.", "leen", "niños"),
    "fr": ("Les enfants lisent un livre dans la salle. Nous rentrons tard.", "lisent", "enfants"),
    "it": ("I bambini leggono un libro a scuola. Poi torniamo tutti a casa.", "leggono", "bambini"),
    "ja": ("学生が図書館で本を読んだ。その後、私たちは家に帰った。", "読ん", "学生"),
    "ko": ("학생들이 도서관에서 책을 읽었다. 그 후 우리는 집으로 돌아갔다.", "읽었다", "학생들이"),
    "pt": ("Os alunos leram um livro na escola. Depois voltámos para casa.", "leram", "alunos"),
    "ru": ("Дети читают книгу в школе. После этого мы все пошли домой.", "читают", "Дети"),
    "zh": ("學生在學校使用電腦。之後，他們回到了家中。", "使用", "學生"),
}
OTHER_TEXTS = {
    "hu": ("A diák egy könyvet olvas az iskolában. Utána mind haza megyünk.", "olvas", "diák"),
    "sv": ("Barnen läser en bok i skolan. Efter det går vi alla hem igen.", "läser", "Barnen"),
    "uk": ("Діти читають книжку в школі. Після цього ми всі підемо додому.", "читають", "Діти"),
    "el": ("Το παιδί διαβάζει ένα βιβλίο στο σχολείο. Μετά πάμε σπίτι.", "διαβάζει", "παιδί"),
}
PASSIVES = {
    "de": "Das Buch, das er gestern kaufte, wurde von einem Lehrer geschrieben.",
    "en": "The book that I bought was written by a teacher.",
    "es": "El libro que compré fue escrito por un profesor.",
    "fr": "Le livre que j'ai acheté a été écrit par un professeur.",
    "it": "Il libro che ho comprato è stato scritto da un professore.",
    "pt": "O livro que comprei foi escrito por um professor.",
    "ru": "Книга, которую я купил, была написана учителем.",
}
# The least LAS from plain text on each model's dev data.
DEV = {
    "de-accurate": 86,
    "en-accurate": 87.5,
    "en-fast": 83,
    "es-accurate": 85,
    "fr-accurate": 86,
    "it-accurate": 81,
    "ja-accurate": 90,
    "ko-accurate": 80,
    "pt-accurate": 87,
    "ru-accurate": 60,
    "zh-accurate": 74,
}


def with_encoder(name):
    real(bundled_description(name).config.encoder)
    return Parser.load(name)


def dev_set(name):
    for treebank in "+".join(RECIPES[name]["dev"]).split("+"):
        entry = TREEBANKS[treebank]
        data(entry["files"].format(entry.get("dev", "dev")))
    return sentences_for(data(""), name, "dev")


def assert_parsed(parser, text, root, subject):
    first, _ = parser.parse_text(text)
    assert [word.form for word in first if word.head == 0] == [root]
    assert [word.form for word in first if word.deprel == "nsubj"] == [subject]
    return first


def test_the_wheel_holds_them_and_is_under_100_megabytes(tmp_path):
    for folder in ("configs", "convert", "parser"):
        shutil.copytree(ROOT / folder, tmp_path / folder)
    for name in ("pyproject.toml", "README.md", "LICENSE"):
        shutil.copy(ROOT / name, tmp_path)
    program = "from setuptools.build_meta import build_wheel; build_wheel('dist')"
    subprocess.run([sys.executable, "-c", program], cwd=tmp_path, check=True, capture_output=True)
    [wheel] = (tmp_path / "dist").iterdir()
    with zipfile.ZipFile(wheel) as archive:
        assert {f"arcloom/parser/models/{path.name}" for path in MODELS} <= set(archive.namelist())
    assert wheel.stat().st_size < 100e6


@pytest.mark.parametrize("name", DEV)
def test_each_scores_as_recorded(name):
    parser, gold = Parser.load(name), dev_set(name)
    record, metrics = parser.info()["training"], evaluate(gold, parser, input="text").metrics
    assert evaluate(gold, parser.parse_all(gold)).las == pytest.approx(record["dev_las"], abs=0.01)
    for metric in ("UPOS", "Lemmas", "LAS"):
        assert metrics[metric] == pytest.approx(record[f"dev_text_{metric.lower()}"], abs=0.01)
    assert metrics["LAS"] > DEV[name]


@pytest.mark.parametrize(("name", "least"), [("en-fast", 87), ("en-accurate", 90.5)])
def test_the_english_models_keep_their_scores_with_gold_tags(name, least):
    assert evaluate(data("ud/en_ewt-ud-dev.conllu"), Parser.load(name)).las > least


@pytest.mark.parametrize("language", TEXTS)
def test_each_language_is_parsed_by_its_code(language, caplog):
    assert_parsed(bundled(language), *TEXTS[language])
    assert not caplog.records


@pytest.mark.parametrize("language", TEXTS)
def test_each_language_has_a_best_model(language, caplog):
    assert_parsed(with_encoder(f"{language}-best"), *TEXTS[language])
    assert "another language" not in caplog.text


@pytest.mark.parametrize("size", ["accurate", "best"])
@pytest.mark.parametrize("language", PASSIVES)
def test_the_european_models_share_four_subtypes(language, size):
    parser = with_encoder(f"{language}-best") if size == "best" else bundled(language)
    labels = [word.deprel for word in parser.parse_text(PASSIVES[language])[0]]
    wanted = ["nsubj:pass", "acl:relcl", "aux:pass", "obl:agent"]
    assert [label for label in labels if label in wanted] == wanted


def test_french_speech_is_parsed():
    speech = data("auxiliary/UD_French-ParisStories/fr_parisstories-ud-dev.conllu.xz")
    assert evaluate(speech, bundled("fr"), input="tokens").las > 76


def test_a_recipe_has_at_most_two_steps_and_never_starts_from_its_result():
    def steps(name):
        sources = {RECIPES[name].get(key) for key in ("init", "teacher", "second_teacher")} - {None}
        assert sources <= RECIPES.keys() - {name} | STARTS.keys()
        return 1 + max((steps(o) for o in sources if RECIPES.get(o, {}).get("is_step")), default=0)

    assert max(map(steps, RECIPES)) == 2
    assert set(STARTS.values()).isdisjoint(
        hashlib.sha256(p.read_bytes()).hexdigest() for p in MODELS
    )


@pytest.mark.parametrize(
    ("language", "text", "root"),
    [
        ("it", "Ho fame.", "Ho"),
        ("it", "Maria ama Gianni.", "ama"),
        ("es", "El perro duerme.", "duerme"),
    ],
)
def test_best_reads_a_short_sentence_in_its_language(language, text, root):
    [sentence] = with_encoder(f"{language}-best")(text)
    assert [(word.form, word.upos) for word in sentence if word.head == 0] == [(root, "VERB")]


@pytest.mark.parametrize("language", OTHER_TEXTS)
def test_multi_gives_features_only_in_a_language_that_it_has_learned(language, caplog):
    words = assert_parsed(with_encoder("multi"), *OTHER_TEXTS[language])
    [subject] = (word for word in words if word.deprel == "nsubj")
    assert subject.features.get("Case") == (None if language == "hu" else "Nom")
    assert language != "hu" or {(w.feats, ":" in w.deprel) for w in words} == {("_", False)}
    assert "another language" not in caplog.text


def test_multi_has_every_language_with_its_scores_and_its_credit():
    recorded = tomllib.loads((ROOT / "parser/models/languages.toml").read_text("utf-8"))
    learned = set(bundled_description("multi").languages) - {""}
    assert learned == set(recorded) == described_languages() - {"hu"} and len(learned) >= 50
    licences = {one["licence"] for entry in recorded.values() for one in entry["treebanks"]}
    assert not any("NC" in licence for licence in licences)


@pytest.mark.parametrize(
    ("name", "text", "lemmas"),
    [
        ("Polish", "Dzieci czytają książki.", "dziecko czytać książka ."),
        ("he", "הילד גר בבית.", "ה ילד גר ב בית ."),
        ("tr", "Işıklar yandı.", "ışık yan ."),
    ],
)
def test_a_language_of_multi_goes_by_its_name(name, text, lemmas):
    with_encoder("multi")
    assert [word.lemma for word in Parser.load(name)(text)[0]] == lemmas.split()


def test_every_bundled_file_is_listed_as_released():
    listed = tomllib.loads(RELEASED.read_text("utf-8"))
    for path in MODELS:
        assert listed[hashlib.sha256(path.read_bytes()).hexdigest()] == path.stat().st_size


def test_multi_ends_no_sentence_at_an_ordinal():
    text = "A törvény 1949. május végén lépett életbe. A 2000. évi költségvetés még nem kész."
    assert len(with_encoder("multi").parse_text(text)) == 2


@pytest.mark.parametrize("name", ["ja-best", "pt-best", "zh-best", "multi"])
def test_no_encoder_reads_a_text_twice(name):
    assert bundled_description(name).has_first_pass


@pytest.mark.parametrize("language", TEXTS | OTHER_TEXTS)
def test_the_language_of_a_foreign_text_is_named(language, caplog):
    Parser.load("ru" if language == "en" else "en-fast")((TEXTS | OTHER_TEXTS)[language][0])
    [message] = caplog.messages
    assert f"seems to be {language_name(language)}" in message and "-m auto" in message


def test_one_sentence_without_spaces_is_enough_to_name_its_language(caplog):
    Parser.load("en-fast").parse_text("学生が図書館で本を読んだ。")
    assert "seems to be Japanese" in caplog.messages[0]


def test_info_lists_them():
    listed, table = json.loads(run("info", "--json").stdout)["bundled"], run("info").stdout
    names = sorted([*DEV, *(f"{language}-best" for language in TEXTS), "multi"])
    assert [model["name"] for model in listed] == [path.stem for path in MODELS] == names
    for model, path in zip(listed, MODELS, strict=True):
        [row] = [line for line in table.splitlines() if line.startswith(model["name"] + "  ")]
        assert model["megabytes"] == pytest.approx(path.stat().st_size / 1e6, abs=0.01)
        assert model["language"] in row and "CC BY-SA 4.0" in row
        assert f"{model['words_a_second']:,}" in row
        encoder = "bert-base-chinese" if model["name"] == "zh-best" else "roberta-base"
        download = f"{encoder}, {model['download_megabytes']:,} MB"
        assert ("nothing" if model["name"] in DEV else download) in row
        scores = [f"{model[f'dev_text_{name}']:.2f}" for name in ("words", "upos", "las")]
        assert row.split()[-3:] == scores
