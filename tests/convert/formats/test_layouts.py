"""What taggers and corpus tools write. Each case gives the columns that are not empty."""

import logging

import pytest

from arcloom.convert import DataError, UsageError, read
from support import forms, run

WORDS = [
    ("Cats", "cat", "NOUN", "NNS", "2", "nsubj", "B-NP"),
    ("chased", "chase", "VERB", "VBD", "0", "root", "B-VP"),
    ("the", "the", "DET", "DT", "4", "det", "B-NP"),
    ("mice", "mouse", "NOUN", "NNS", "2", "obj", "I-NP"),
]
KEYS = ("form", "lemma", "upos", "xpos", "head", "deprel", "chunk")


def cells(pattern):
    named = (dict(zip(KEYS, word, strict=True)) for word in WORDS)
    return [pattern.format(n=n, **word) for n, word in enumerate(named, 1)]


def table(pattern, header=""):
    return (header + "\n" * bool(header) + "\n".join(cells(pattern)) + "\n\n").replace(" ", "\t")


def assert_has(sentences, pattern):
    [sentence] = sentences
    for place, key in enumerate(KEYS[:-1]):
        found = ["_" if getattr(w, key) is None else str(getattr(w, key)) for w in sentence]
        assert found == [word[place] if f"{{{key}}}" in pattern else "_" for word in WORDS], key


@pytest.mark.parametrize(
    "pattern",
    [
        "{n} {form} {xpos}",
        "{form} {lemma} {xpos}",
        "{form} {xpos} {lemma}",
        "{form} {xpos} {lemma} {upos}",
        "{form} {xpos} {chunk}",
        "{form} {xpos} {chunk} O",
        "{form} {xpos} {head}.0 {deprel}",
        "{n} {form} {lemma} {upos} {xpos} _",
        "{n} {form} {lemma} {xpos} O {head} {deprel}",
        "{n} {form} {lemma} {lemma} {xpos} {xpos} _ _ {head} {head} {deprel} {deprel} _ _",
    ],
)
@pytest.mark.parametrize("delimiter", ["\t", " "])
def test_the_content_tells_the_columns(file, pattern, delimiter):
    assert_has(read(file(table(pattern).replace("\t", delimiter))), pattern)


@pytest.mark.parametrize(
    ("header", "pattern"),
    [
        ("text lemma_ pos_ tag_", "{form} {lemma} {upos} {xpos}"),
        ("TAG Lemma Word", "{xpos} {lemma} {form}"),
        ("deprel head upos form id", "{deprel} {head} {upos} {form} {n}"),
    ],
)
@pytest.mark.parametrize("delimiter", ["\t", ",", ";"])
def test_a_header_names_the_columns_in_any_order(file, header, pattern, delimiter):
    assert_has(read(file(table(pattern, header).replace("\t", delimiter))), pattern)


@pytest.mark.parametrize("separator", ["/", "_", "__", "|", "#"])
@pytest.mark.parametrize(
    "pattern", ["{form} {xpos}", "{form} {xpos} {lemma}", "{form} {lemma} {upos}"]
)
def test_the_parts_of_a_token_are_told_like_columns(file, separator, pattern):
    assert_has(read(file(" ".join(cells(pattern.replace(" ", separator))) + "\n")), pattern)


def test_chunks_are_kept_in_misc_and_the_reading_is_announced(file, caplog):
    caplog.set_level(logging.INFO)
    [sentence] = read(file(table("{form} {xpos} {chunk}")))
    assert [word.misc.partition("=")[2] for word in sentence] == [word[-1] for word in WORDS]
    assert "form,tag,Chunk" in caplog.text


def test_named_columns_settle_it(file):
    path = file(table("{xpos} {chunk} {lemma} {form}"))
    assert_has(read(path, columns="xpos,_,lemma,form"), "{xpos} {lemma} {form}")
    assert "Cats\tcat\t_\tNNS" in run("convert", path, "--columns", "xpos,_,lemma,form").stdout
    with pytest.raises(UsageError, match="form"):
        list(read(path, columns="xpos,_,lemma,_"))


def test_real_doubt_names_the_option(file):
    with pytest.raises(DataError, match=r"input:1: .*--columns"):
        list(read(file("ab\tcd\tef\tgh\nij\tkl\tmn\top\nqr\tst\tuv\twx\n")))


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("<s>\nIt\tPP\n<hi>\nran\tVVD\n</hi>\n<g/>\n.\tSENT\n</s>\n", ["It ran ."]),
        ("<s>\n(\t(\t(\nA&amp;B\tNP\tA&amp;B\n)\t)\t)\n</s>\n", ["( A&B )"]),
        ("Go\tVV\tgo\n!\tSENT\t!\nRun\tVV\trun\n.\tSENT\t.\n", ["Go !", "Run ."]),
        ("Cães_N\nladram_V\n._.\nGatos_N\nmiam_V\n._.\n", ["Cães ladram .", "Gatos miam ."]),
        ("<Sentence id=1>\nबिल्ली_NN सोई_VM\n</Sentence>\n", ["बिल्ली सोई"]),
        (
            "=" * 38 + "\n\n[ Ann/NNP ]\n,/, \n\n[ a/DT vet/NN ]\nleft/VBD ./.\n",
            ["Ann , a vet left ."],
        ),
        ("-DOCSTART- -X- -X- O\n\nAnn NNP B-NP B-PER\nleft VBD B-VP O\n", ["Ann left"]),
    ],
)
def test_sentences_end_where_their_tool_means_them_to(file, text, expected):
    assert [" ".join(forms(sentence)) for sentence in read(file(text))] == expected


def test_the_markup_of_a_vertical_file_is_kept(file):
    text = '<doc id="d1">\n<p>\n<s>\nGo\tVV\n<g/>\n!\tSENT\n</s>\n</p>\n<p>\n<s>\nNo\tUH\n</s>\n'
    first, second = read(file(text))
    assert first.comments[:2] == ["# newdoc id = d1", "# newpar"] and first.text == "Go!"
    assert second.comments[0] == "# newpar"


@pytest.mark.parametrize("text", ["a\tDT\n\n" * 40, "a\tDT\ncat\tNN\n" * 600], ids=["one", "giant"])
@pytest.mark.parametrize("verb", ["convert", "parse", "check"])
def test_implausible_sentence_lengths_draw_a_warning(file, text, verb):
    result = run(verb, file(text))
    assert "warning" in (result.stdout if verb == "check" else "").lower() + result.stderr.lower()


@pytest.mark.parametrize(
    "save",
    [
        lambda text: text.encode("utf-16"),
        lambda text: text.encode("utf-8-sig"),
        lambda text: text.replace("\n", "\r\n").encode("cp1252"),
        lambda text: text.replace("\n", "\r").encode(),
        lambda text: text.rstrip().encode(),
    ],
)
@pytest.mark.parametrize(
    "text",
    [
        table("{n} {form} {lemma} {xpos}"),
        table("{xpos} {form}", "tag word"),
        " ".join(cells("{form}/{xpos}/{lemma}")) + "\n",
        "<s>\n" + table("{form} {xpos} {lemma}").strip() + "\n</s>\n",
    ],
)
def test_a_layout_reads_alike_however_it_was_saved(file, text, save):
    text = text.replace("chase", "chasé")
    assert list(read(file(save(text), "saved"))) == list(read(file(text)))
