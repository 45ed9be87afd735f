import pickle

import pytest

from arcloom.convert import DataError, UsageError
from arcloom.parser import Parser, spacy_pipeline
from support import bundled, cut, forms, run

LINES = ["# Our terms", "C++", "COVID-19", "Abstr.", "New York", "e-mail", "gonna"]
TEXT = "We use C++, not C. See Abstr. of COVID-19 in New\nYork. E-mail is gonna die."
WHOLE = {"C++", "Abstr.", "COVID-19", "New York", "E-mail", "gonna"}


@pytest.mark.parametrize("name", ["en", "en-fast"])
def test_each_entry_stays_one_token(name):
    sentences = bundled(name).parse_text(TEXT, lexicon=LINES)
    assert {word.form for s in sentences for word in s} >= WHOLE
    assert any({"Abstr.", "COVID-19"} <= set(forms(s)) for s in sentences)
    assert not set(cut(TEXT, name).split()) >= WHOLE - {"New York"}


def test_an_entry_cuts_no_word_except_in_a_script_without_spaces():
    assert cut("The category of cats.", lexicon=["cat", "gory"]) == "The category of cats ."
    assert "小藍盒子Pro" in cut("我買了小藍盒子Pro的電池。", "zh", lexicon=["小藍盒子Pro"]).split()


@pytest.mark.parametrize("name", ["en", "en-fast"])
def test_lemmas_and_tags_are_used(name):
    lexicon = ["blorfed\tblorf\tADJ", "zorks\t_\tNNPS"]
    for sentence in (
        bundled(name).parse_text("The zorks blorfed.", lexicon=lexicon)[0],
        bundled(name).parse(["The", "zorks", "blorfed", "."], lexicon=lexicon),
    ):
        assert (sentence[1].upos, sentence[1].xpos) == ("PROPN", "NNPS")
        assert (sentence[2].lemma, sentence[2].upos) == ("blorf", "ADJ")
    assert bundled(name).parse([("blorfed", "VBD")], lexicon=lexicon)[0].upos == "_"


@pytest.mark.parametrize(
    "line", ["a\tb\tNOUM\tNN", "C++ PROPN", "C++\tPROPN", "a\tb\tX\t_\tplural", "a\tb\tc\td\te\tf"]
)
def test_a_bad_line_is_located(file, line):
    with pytest.raises(DataError, match="input:2: "):
        Parser.load("en-fast", lexicon=file(f"fine\n{line}\n"))


@pytest.mark.parametrize("line", ["a\ta\tproper noun", "iOS,iOS,PROPN", "iOS;iOS", '"a";"b"'])
def test_a_line_that_would_be_misread_is_refused(file, line):
    with pytest.raises(DataError, match="input:2: "):
        Parser.load("en-fast", lexicon=file(f"fine\n{line}\n"))


def test_a_lexicon_as_a_spreadsheet_saves_it(file):
    text = '"Form"\t"Lemma"\t"UPOS"\r\n"big data"\t"big datum"\t"propn"\t\t\r\n'
    parser = Parser.load("en-fast", lexicon=file(text.encode("utf-16")))
    word = parser.parse_text("We like big data.")[0][2]
    assert (word.form, word.lemma, word.upos) == ("big data", "big datum", "PROPN")


def test_a_lexicon_is_a_file_or_its_lines():
    with pytest.raises(UsageError, match="lexicon must be"):
        bundled("en").parse_text("Go.", lexicon=[5])
    with pytest.raises(DataError, match="No such file"):
        bundled("en").parse_text("Go.", lexicon="missing.txt")


def test_a_hundred_thousand_entries_are_all_found():
    entries = [f"x{number}-{number % 97}+" for number in range(100_000)]
    assert (
        cut(" ".join(entries[::5000]), lexicon=entries).replace(" |", "").split() == entries[::5000]
    )


def test_it_serves_folders_clusters_and_pickles(file, tmp_path):
    text, lexicon = file(TEXT, "text.txt"), file("\r\n".join(LINES).encode("utf-16"), "lexicon")
    expected = run("parse", text, "--lexicon", lexicon).stdout
    assert "\tCOVID-19\t" in expected and "SpacesInToken=New\\nYork" in expected
    run("parse", text, "-o", f"{tmp_path}/out/")
    run("parse", text, "--lexicon", lexicon, "-o", f"{tmp_path}/out/", "--scheduler", "local")
    assert (tmp_path / "out" / "text.conllu").read_text("utf-8") == expected
    copy = pickle.loads(pickle.dumps(Parser.load("en-fast", lexicon=lexicon)))
    assert "COVID-19" in forms(copy.tokenise("COVID-19 spread.")[0])


def test_spacy_keeps_it_when_saved(file, tmp_path):
    import spacy

    nlp = spacy_pipeline("en-fast", lexicon=(path := file("COVID-19\tcovid\tNOUN")))
    nlp.to_disk(tmp_path / "saved")
    copy = spacy_pipeline("en-fast").from_bytes(nlp.to_bytes())
    path.unlink()
    for one in (nlp, copy, spacy.load(tmp_path / "saved")):
        token = one("COVID-19 spread.")[0]
        assert (token.text, token.lemma_, token.pos_) == ("COVID-19", "covid", "NOUN")
