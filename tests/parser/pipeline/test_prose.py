"""From plain text to trees."""

import re

import pytest
from hypothesis import given
from hypothesis import strategies as st

from arcloom.convert import UsageError, read
from arcloom.convert.core.limits import LONGEST_TEXT_SENTENCE
from arcloom.parser import Parser
from support import FIXTURES, assert_valid, forms, is_tree, run

TEXT = "  The cat didn't sit.  It ran\nhome.\n\n\nDogs (and foxes) bark,\tdon't they?\n"
ESCAPES = {"s": " ", "t": "\t", "r": "\r", "n": "\n", "p": "|", "\\": "\\"}
PIECES = st.text(max_size=8) | st.sampled_from(
    [
        " ",
        "\n",
        "\n\n",
        "\r\n",
        "\t",
        "\xa0",
        "\u2028",
        "didn't",
        "Go. ",
        "|",
        "\\",
        "#",
        "_",
        "猫。",
        *(
            "猫\n狗",
            "ma-\nchine",
            "\xad",
            "\xad\n",
            "\u200b",
            "\u200e",
            "e\u0301",
            "ﬁ",
            "ｶﾞ",
            "猫 。",
        ),
        *(
            "don´t",
            "_a_",
            "😂",
            "1. A",
            "- ",
            "U.S. ",
            "a@b.org",
            "http://a.b",
            "\u1100\u1161",
            '"',
        ),
    ]
)


@pytest.fixture(scope="module", params=["en-fast", "en-accurate"])
def english(request):
    return Parser.load(request.param)


def rebuilt(conllu):
    """The text, as any reader of UD's conventions would put it together."""

    def unescaped(text):
        return re.sub(r"\\(u....|.)", lambda m: ESCAPES.get(m[1]) or chr(int(m[1][1:], 16)), text)

    text, covered = "", 0
    for line in conllu.split("\n"):
        if line.startswith("#") or not line:
            covered = 0
            continue
        number, form, *_, misc = line.split("\t")
        first, _, last = number.partition("-")
        if int(first) > covered:
            covered, keys = int(last or first), dict(i.partition("=")[::2] for i in misc.split("|"))
            after = keys.get("SpacesAfter", "" if keys.get("SpaceAfter") == "No" else " ")
            form = unescaped(keys["SpacesInToken"]) if "SpacesInToken" in keys else form
            text += unescaped(keys.get("SpacesBefore", "")) + form + unescaped(after)
    return text


def test_the_first_command_gives_two_full_trees():
    output = run("parse", stdin="The cat didn't sit. It ran.\n").stdout
    assert output.startswith("# newdoc\n# newpar\n# sent_id = 1\n# text = The cat didn't sit.\n")
    assert "\n3-4\tdidn't\t" in output and "\n2\tran\trun\tVERB\tVBD\tMood=Ind|" in output
    heads = [line.split("\t")[6] for line in output.split("\n") if re.match(r"\d+\t", line)]
    assert "".join(heads) == "255505" + "202"


def test_the_output_is_valid_and_has_the_texts_paragraphs(english, file, tmp_path):
    english.parse_files(file(TEXT), path := tmp_path / "out", offsets=True, confidence=True)
    assert_valid(path)
    assert rebuilt(path.read_text("utf-8")) == TEXT
    sentences = list(read(path))
    assert ["# newpar" in s.comments for s in sentences] == [True, False, True]
    assert sentences[1].text == "It ran home." and "TokenRange=23:25" in sentences[1][0].misc


@given(pieces=st.lists(PIECES, max_size=10), lines=st.booleans())
def test_no_character_of_any_text_is_lost(english, pieces, lines):
    text = "".join(pieces) + "a"
    sentences = english.parse_text(text, lines=lines)
    assert rebuilt("\n".join(map(str, sentences))) == text
    assert all(is_tree(sentence.heads) for sentence in sentences)


@pytest.fixture(scope="module", params=["zh", "pt"])
def other(request):
    return Parser.load(request.param)


@given(pieces=st.lists(PIECES, max_size=10))
def test_nor_in_other_languages(other, pieces):
    text = "".join(pieces) + "a"
    assert rebuilt("\n".join(map(str, other.parse_text(text)))) == text


def test_words_know_their_offsets(english):
    text = "𝒳 didn't\n  come."
    words = [word for sentence in english.parse_text(text) for word in sentence]
    assert (
        [text[w.start : w.end] for w in words] == forms(words) == ["𝒳", "did", "n't", "come", "."]
    )


@pytest.mark.parametrize(
    ("format", "expected"),
    [
        ("text", ["I ran .", "It fell on me ."]),
        ("lines", ["I ran . It fell", "on me ."]),
        ("tokens", ["I ran. It fell", "on me."]),
    ],
)
def test_each_kind_of_text_is_cut_as_it_asks(english, file, tmp_path, format, expected):
    english.parse_files(file("I ran. It fell\non me.\n"), tmp_path / "out", format=format)
    sentences = list(read(tmp_path / "out"))
    assert [" ".join(forms(sentence)) for sentence in sentences] == expected
    assert all("_" not in (w.lemma, w.upos, w.xpos, w.deprel) for s in sentences for w in s)


def test_given_tags_are_kept_filled_or_replaced(english):
    def columns(sentence, **options):
        return [(w.lemma, w.upos, w.xpos) for w in english.parse(sentence, **options)][1]

    tagged = [("The", "DT"), ("cats", "NN"), ("slept", "VBD")]
    assert columns(tagged) == ("_", "_", "NN")
    assert columns(tagged, tags="fill")[1:] == ("NOUN", "NN")
    assert columns(tagged, tags="replace") == ("cat", "NOUN", "NNS")
    assert columns(["The", "cats", "slept"]) == ("cat", "NOUN", "NNS")


def test_a_wrong_tag_is_evidence_and_not_truth(english):
    tagged = [("She", "PRP"), ("wrote", "NN"), ("a", "DT"), ("letter", "NN"), (".", ".")]
    assert english.parse(tagged).heads == [2, 0, 4, 2, 2]


@pytest.mark.parametrize("unit", ["word ", "x", "The cat didn't sit. It ran. "], ids=len)
def test_threads_and_folders_give_the_same_output_without_any_line_break(file, tmp_path, unit):
    path, parser = file(text := unit * (700_000 // len(unit)), "text.txt"), Parser.load("en-fast")
    parser.parse_files(path, tmp_path / "one", threads=1, format="text")
    parser.parse_files(path, tmp_path / "two", threads=2, format="text")
    parser.parse_files(path, f"{tmp_path}/folder/", threads=2, format="text")
    [in_folder] = (tmp_path / "folder").glob("text*")
    output = (tmp_path / "one").read_text("utf-8")
    assert output == (tmp_path / "two").read_text("utf-8") == in_folder.read_text("utf-8")
    assert rebuilt(output) == text
    assert f"\n{2 * LONGEST_TEXT_SENTENCE}\t" not in output


def test_a_cluster_gives_the_same_output(file, tmp_path):
    path = file(TEXT * 3, "text.txt")
    run("parse", path, "-m", "en-fast", "-o", f"{tmp_path}/out/", "--scheduler", "local")
    [output] = (tmp_path / "out").glob("text*")
    assert output.read_text("utf-8") == run("parse", path, "-m", "en-fast").stdout


def test_a_model_of_format_1_says_that_it_has_no_tokeniser():
    model = FIXTURES / "format-1-fast.safetensors"
    assert "no tokeniser" in run("parse", "-m", model, stdin="Dogs bark.\n", status=1).stderr
    with pytest.raises(UsageError, match="no tokeniser"):
        Parser.load(model).parse_text("Dogs bark.")


@pytest.mark.parametrize("text", ["Кошка спит на окне.\n", "Кошка/NOUN спит/VERB дома/ADV\n"])
def test_another_language_draws_a_warning(text):
    assert "another language" in run("parse", "-m", "en", stdin=text).stderr
    assert run("parse", "-m", "en", stdin=TEXT).stderr == ""


def test_an_old_enhanced_graph_goes_with_the_old_tree():
    text = "1\tGo\tgo\tVERB\tVB\t_\t0\troot\t0:root\t_\n\n" * 2
    assert run("parse", stdin=text).stdout == text.replace("0:root", "_")
    assert run("parse", "--keep-arcs", stdin=text).stdout == text
