import pytest

from arcloom.convert import DataError, read
from support import FIXTURES, forms

WORDS = ["#", "_", "/", "(", "t(", "-" * 5000, "1/2", "a_b", "a|b"]


def pairs(path, format=None):
    return [[(word.form, word.tag) for word in sentence] for sentence in read(path, format)]


@pytest.mark.parametrize(
    "text",
    [
        "The/DT 1/2/CD cup/NN\n",
        "The_DT 1/2_CD cup_NN\n",
        "The|DT 1/2|CD cup|NN\n",
        "The/DT\t1/2/CD\tcup/NN\n",
        "[ The/DT 1\\/2/CD ] cup/NN\n",
        "The\tDT\n1/2\tCD\ncup\tNN\n",
        "The DT\n1/2 CD\ncup NN\n",
        "<s>\nThe\tDT\n1/2\tCD\ncup\tNN\n</s>\n",
        "word\ttag\nThe\tDT\n1/2\tCD\ncup\tNN\n",
    ],
)
def test_every_layout_gives_the_same_words(file, text):
    assert pairs(file(text)) == [[("The", "DT"), ("1/2", "CD"), ("cup", "NN")]]


@pytest.mark.parametrize("word", WORDS, ids=lambda word: word[:3])
@pytest.mark.parametrize(
    "layout",
    [
        "{0}/SYM a/DT {0}/SYM\n",
        "{0}_SYM a_DT {0}_SYM\n",
        "{0}\tSYM\na\tDT\n{0}\tSYM\n",
        "{0}\tSYM\t0\na\tDT\t1\n{0}\tSYM\t1\n",
    ],
)
def test_awkward_words_stay_words(file, layout, word):
    assert pairs(file(layout.format(word))) == [[(word, "SYM"), ("a", "DT"), (word, "SYM")]]


def test_penn_files_with_a_chunk_a_line_are_joined_into_sentences(file):
    text = "=" * 38 + "\n\n[ The/DT dog/NN ]\nran/VBD ./. \n[ It/PRP ]\nfell/VBD ./. \n"
    assert list(map(forms, read(file(text)))) == [["The", "dog", "ran", "."], ["It", "fell", "."]]


def test_universal_tags_go_to_their_own_column(file):
    universal, penn = read(file("Dogs/NOUN bark/VERB\nDogs/NNS bark/VBP\n"))
    assert [(s.words[0].upos, s.words[0].xpos) for s in (universal, penn)] == [
        ("NOUN", "_"),
        ("_", "NNS"),
    ]


@pytest.mark.parametrize("text", ["The cat sat on the mat.\nSo did I.\n", "The\ncat\nsat\n"])
def test_text_without_tags_is_called_that(file, text):
    with pytest.raises(DataError, match=r"input:1: the text has no tags"):
        list(read(file(text)))


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("\tNNS\t2\tsubj\n\tVBP\t0\troot\n", "an empty column"),
        ("Dogs,NNS,2,subj\nbark,VBP,0,root\n", "parted by tabs"),
    ],
)
def test_spoilt_tables_are_not_misread(file, text, cause):
    with pytest.raises(DataError, match=f"input:1: .*{cause}"):
        list(read(file(text)))


def test_an_empty_file_is_mentioned(file, caplog):
    assert list(read(file("\n"))) == []
    assert "input: the file is empty" in caplog.text


def test_one_untagged_word_is_located(file):
    text = (FIXTURES / "sample.txt").read_text("utf-8").replace("ate/VBD", "ate")
    with pytest.raises(DataError, match=r"input:2: the word 'ate' has no tag"):
        list(read(file(text)))
