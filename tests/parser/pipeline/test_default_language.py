"""Without a model's name, the text's language chooses one."""

import pickle

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import arcloom
from arcloom.convert import read
from arcloom.convert.core.metadata import comment_value
from arcloom.parser import search
from support import bundled, run

TEXTS = {
    "en": "The garden is quiet in the morning, and the birds are still asleep.",
    "de": "Der Garten ist am Morgen ruhig, und die Vögel schlafen noch.",
    "es": "El jardín está tranquilo por la mañana, y los pájaros todavía duermen.",
    "fr": "Le jardin est calme le matin, et les oiseaux dorment encore.",
    "it": "Il giardino è tranquillo la mattina, e gli uccelli dormono ancora.",
    "pt": "O jardim está calmo de manhã, e os pássaros ainda não acordaram.",
    "ru": "Утром в саду тихо, и птицы ещё спят.",
    "ja": "朝の庭は静かで、鳥たちはまだ眠っている。",
    "ko": "아침의 정원은 조용하고 새들은 아직 자고 있다.",
    "zh": "早上的花园很安静，鸟儿还在睡觉。",
}
SHORT = ["OK", "Hotel Roma", "42", "Anna Meyer", "www.example.org/de/start"]
POLISH = "Rano w ogrodzie jest cicho, ponieważ wszystkie ptaki jeszcze śpią w swoich gniazdach."


@settings(max_examples=30)
@given(st.sampled_from(list(TEXTS)), st.lists(st.sampled_from(SHORT), max_size=3), st.booleans())
def test_a_text_in_one_language_is_parsed_as_with_its_name(code, headings, lines):
    text = ("\n" if lines else "\n\n").join([*headings[:1], *[TEXTS[code]] * 3, *headings[1:]])
    assert bundled(None)(text, lines=lines) == bundled(code)(text, lines=lines)


@pytest.mark.parametrize("text", SHORT)
def test_a_text_that_is_too_short_to_tell_is_english(text):
    assert arcloom.load()(text) == arcloom.load("en")(text)


def test_only_a_passage_in_another_language_is_marked():
    codes = ["en", "en", "fr", "en"]
    found = bundled(None)("\n\n".join(map(TEXTS.get, codes)))
    assert [comment_value(sentence, "lang") for sentence in found] == ["", "", "fr", ""]


def test_each_file_has_its_own_language_and_the_models_are_named(file):
    paths = [file(TEXTS[code], f"{code}.txt") for code in ("de", "it")]
    result = run("parse", *paths)
    assert "de 1 (de-accurate)" in result.stderr and "it 1 (it-accurate)" in result.stderr
    assert "\tVogel\tNOUN" in result.stdout and "\tuccello\tNOUN" in result.stdout
    assert "# lang" not in result.stdout


@pytest.mark.parametrize(
    "command",
    [["parse"], ["show"], ["select", "-n", "1"], ["search", "pattern { X [lemma=Vogel] }"]],
)
def test_every_verb_finds_the_language_of_a_pipe(command):
    found = run(*command, stdin=TEXTS["de"]).stdout
    assert "Vögel" in found and found == run(*command, "-m", "de", stdin=TEXTS["de"]).stdout


def test_tagged_words_have_their_language_too():
    words = " ".join(f"{word.form}/{word.upos}" for word in bundled("de")(TEXTS["de"])[0]) + "\n"
    assert run("parse", stdin=words).stdout == run("parse", "-m", "de", stdin=words).stdout


def test_a_folder_of_texts_is_searched(file, tmp_path):
    file(TEXTS["de"], "texts/a.txt")
    assert len(list(search("pattern { X [lemma=Vogel] }", tmp_path / "texts"))) == 1


@pytest.mark.parametrize("scheduler", [None, "local"])
def test_a_folder_and_a_cluster_choose_as_a_file_does(file, tmp_path, scheduler):
    text = "\n\n".join([TEXTS["es"], TEXTS["es"], TEXTS["ru"]])
    bundled(None).parse_files(
        file(text, "a.txt"), f"{tmp_path}/out/", scheduler=scheduler, threads=1
    )
    assert list(map(str, read(tmp_path / "out/a.conllu"))) == list(map(str, bundled(None)(text)))


def test_a_language_without_a_ready_model_stops_and_names_the_command(file, offline, tmp_path):
    path = file(f"{TEXTS['en']}\n\n{POLISH}\n", "a.txt")
    message = run("parse", path, "-o", tmp_path / "out.conllu", status=1, env=offline).stderr
    assert "a.txt:3: this text is in Polish" in message and " MB" in message
    assert f"arcloom parse --allow-download {path}" in message
    assert not (tmp_path / "out.conllu").exists() and not (tmp_path / "hub").exists()
    assert "left unparsed: pl 1" in run("parse", path, "-m", "auto", env=offline).stderr


def test_a_named_model_wins():
    result = run("parse", "-m", "en", stdin=TEXTS["de"])
    assert "\tVogel\t" not in result.stdout and "seems to be German" in result.stderr


def test_a_pickled_parser_still_chooses():
    copy = pickle.loads(pickle.dumps(arcloom.load()))
    assert copy(TEXTS["fr"]) == bundled("fr")(TEXTS["fr"])


def test_a_paragraph_of_links_has_the_language_of_its_file():
    links = "\n".join(f"http://www.example.org/news/story.asp?StoryID={n}" for n in range(9))
    text = f"These are the pages that I have read today.\n\n{links}\n"
    assert run("parse", stdin=text).stdout == run("parse", "-m", "en", stdin=text).stdout
