"""Nothing vanishes in silence."""

import pytest

from arcloom.convert import DataError, check, read
from support import SAMPLE, TREEBANK, data, forms, rows, run

SENTENCE = '<S ID="{}">\n<W DOM="_root" FEAT="V" ID="1" LEMMA="a">{}</W>\n</S>\n'


@pytest.mark.parametrize("broken", ["R&D", "a < b", '<W ID="2>x', "</S></S>"])
def test_broken_xml_loses_only_its_sentence(file, broken):
    body = "".join(SENTENCE.format(n, broken if n == 2 else f"w{n}") for n in range(1, 6))
    result = run("convert", file(f"<text><body>\n{body}</body></text>\n"), "--skip-invalid")
    assert all(f"\tw{n}\t" in result.stdout for n in (1, 3, 4, 5))
    assert "input:6:" in result.stderr or "input:7:" in result.stderr
    assert "kipped 1 " in result.stderr


def test_a_file_with_content_never_gives_nothing(file):
    with pytest.raises(DataError, match=r"input:1: "):
        list(read(file("# one comment\n# and another\n"), "conllu"))


def test_when_every_sentence_fails_alike_skipping_is_not_advised(file):
    bad = rows("1 a _ X _ _ 5 dep _ _")
    assert "--skip-invalid" not in run("convert", file(bad * 5), status=1).stderr
    assert (
        "--skip-invalid" in run("convert", file(bad + SAMPLE.read_text("utf-8")), status=1).stderr
    )


def test_a_range_past_the_last_word_is_an_error(file):
    report = check(
        file(rows("1-3 ab _ _ _ _ _ _ _ _\n1 a _ X _ _ 0 root _ _\n2 b _ X _ _ 1 x _ _"))
    )
    assert len(report.errors) == 1


def test_quotes_in_valid_conllu_are_part_of_the_word(file):
    assert forms(next(read(file(rows('1 "," _ X _ _ 0 root _ _'))))) == ['","']


def test_references_to_words_follow_their_numbers(file):
    words = (
        '<W DOM="_root" FEAT="V" ID="1">да</W>, <W DOM="1" FEAT="S" ID="2" LINK="x">нет</W>'
        '<LF LFARG="2" LFFUNC="_MAGN" LFVAL="1"/>'
    )
    [sentence] = read(file(f'<text><body><S ID="1">{words}</S></body></text>'))
    assert forms(sentence)[2] == "нет" and "LFARG=3" in "".join(sentence.comments)


def test_the_clause_heads_an_unlabelled_top_and_marks_are_no_words(file):
    text = (
        "( (CODE <P_1>) (IP-MAT (NP-SBJ *pro*) (VBD left) (ADVP (ADV early)) (. .)) (ID X,2.3))\n"
    )
    [sentence] = read(file(text), rules="ptb")
    assert (forms(sentence), sentence.heads) == (["left", "early", "."], [0, 1, 1])
    assert sentence.id == "X,2.3"


def test_bare_punctuation_is_a_word(file):
    [sentence] = read(file("(S (NP (NN Rain)) (,) (VP (VBD fell)) (.))\n"), rules="ptb")
    assert (forms(sentence), sentence.heads) == (["Rain", ",", "fell", "."], [3, 3, 0, 3])


@pytest.mark.parametrize(
    ("path", "fitting", "other"),
    [
        (lambda: TREEBANK, "ptb", "cast3lb"),
        (lambda: TREEBANK, "ptb", "ctb"),
        (lambda: data("ctb/ctb.bracketed"), "ctb", "ptb"),
        (lambda: data("ptb/mrg/wsj_0003.mrg"), "ptb", "ctb"),
    ],
)
def test_rules_for_another_treebank_draw_a_warning(caplog, path, fitting, other):
    list(read(path(), rules=fitting))
    assert "do not fit" not in caplog.text
    list(read(path(), rules=other, skip_invalid=True))
    assert f"the rules {other} do not fit" in caplog.text


def test_no_message_advises_a_flag_without_effect(file):
    path = file("fallback = 'left' # \x81\x8d".encode("latin-1"), "rules.toml")
    message = run("convert", TREEBANK, "--rules", path).stderr
    assert "rules.toml" in message and "--encoding" not in message
