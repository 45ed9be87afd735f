"""`-m auto`, and the warning of one model."""

import csv
import functools
import io

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from arcloom.convert import UsageError, read
from arcloom.convert.core.metadata import comment_value
from arcloom.parser import Parser
from support import arcs, bundled, forms, run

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
FINNISH = (
    "Puutarha on aamulla hiljainen, koska kaikki linnut nukkuvat vielä omissa pienissä pesissään."
)
auto = functools.cache(lambda: Parser.load("auto"))


def languages(sentences):
    return [comment_value(sentence, "lang") for sentence in sentences]


@settings(max_examples=15)
@given(st.lists(st.sampled_from(list(TEXTS)), min_size=1, max_size=12), st.booleans())
def test_each_text_is_parsed_as_its_own_model_would(codes, lines):
    texts = [TEXTS[code] for code in codes]
    whole = ("\n" if lines else "\n\n").join(texts)
    wanted = [bundled(code).parse_text(TEXTS[code])[0] for code in codes]
    document = auto().parse_text(whole, lines=lines)
    assert [whole[one[0].start : one[-1].end] for one in document] == texts
    assert list(map(forms, auto().tokenise(whole, lines=lines))) == list(map(forms, wanted))
    for found in (
        document,
        [sentence for document in auto().parse_texts(texts) for sentence in document],
    ):
        assert languages(found) == codes and list(map(arcs, found)) == list(map(arcs, wanted))


def test_sentences_are_parsed_by_the_language_that_they_name_or_have():
    words = [bundled(code).tokenise(TEXTS[code])[0] for code in ("fr", "de", "en")]
    words[2].comments.append("# lang = de")
    found = list(auto().parse_all(words))
    assert languages(found) == ["fr", "de", "de"]
    assert arcs(found[2]) == arcs(bundled("de").parse(words[2]))


def test_a_column_names_the_language_and_others_are_kept(file, offline):
    table = file(
        f'id,tongue,stars,text\na,German,5,Hotel\nb,,1,"{TEXTS["fr"]}"\n'
        f'c,fin,,"{FINNISH}"\nd,pt_BR,2,Hotel\n',
        "reviews.csv",
    )
    options = "--language-column", "tongue", "--keep-column", "stars", "--keep-column", "id"
    result = run("parse", table, "-m", "auto", *options, "--to", "tsv", env=offline)
    found = csv.DictReader(io.StringIO(result.stdout), delimiter="\t")
    assert {(r["meta_id"], r["lang"], r["stars"], bool(r["head"])) for r in found} == {
        ("a", "de", "5", True), ("b", "fr", "1", True), ("c", "fi", "", False),
        ("d", "pt", "2", True),
    }  # fmt: skip
    assert "left unparsed: fi 1" in result.stderr and "--allow-download" in result.stderr
    assert languages(read(file(result.stdout, "words.tsv"))) == ["de", "fr", "fi", "pt"]
    assert "'stars'" in run("parse", table, "--keep-column", "star", "--to", "csv", status=1).stderr
    assert "-m auto" in run("parse", table, "-m", "en", *options[:2], status=2).stderr
    assert "for csv" in run("parse", table, *options[2:], status=2).stderr


def test_a_folder_is_not_taken_for_finished_by_another_model(file, tmp_path):
    text = file(TEXTS["de"], "in/a.txt")
    bundled("en").parse_files(text, f"{tmp_path}/out/")
    auto().parse_files(text, f"{tmp_path}/out/", enhanced=True)
    [sentence] = read(tmp_path / "out" / "a.conllu")
    assert languages([sentence]) == ["de"] and sentence[0].deps == "2:det"


def test_a_text_that_tells_no_language_is_parsed_as_english():
    assert (
        languages(document[0] for document in auto().parse_texts(["OK", "42", "👍"])) == ["en"] * 3
    )


def test_show_cuts_and_parses_each_language_with_its_model():
    shown = run("show", "-m", "auto", stdin=f"{TEXTS['en']}\n\n{TEXTS['de']}").stdout
    assert " dem " in shown and " garden " in shown


def test_what_needs_one_model_says_so(tmp_path):
    with pytest.raises(UsageError, match="several models"):
        auto().save(tmp_path / "model")


@pytest.mark.parametrize("code", [*list(TEXTS)[1:], "fi"])
def test_one_model_warns_of_another_language_late_in_a_text(code, caplog):
    usual, parser = f"{TEXTS['en']} " * 3000, Parser.load("en-fast")
    parser.parse_text(usual)
    assert not caplog.messages
    parser.parse_text(f"{usual}\n\n{(one := TEXTS.get(code, FINNISH))}\n\n{usual}")
    [warning] = caplog.messages
    assert one[:2] in warning and "-m auto" in warning
