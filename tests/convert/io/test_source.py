import bz2
import gzip
import lzma

import pytest

from arcloom.convert import DataError, UsageError, read
from arcloom.convert.io import source
from support import FIXTURES, SAMPLE, forms

SAMPLES = {
    "sample.conllu": None,
    "sample.conllx": None,
    "sample.tab": None,
    "sample.vert": None,
    "sample.txt": None,
    "sample.mrg": "ptb",
    "sample.tbf": "cast3lb",
    "john.xml": None,
    "sample.tgt": None,
}
SAVINGS = {
    "byte-order mark": lambda text: text.encode("utf-8-sig"),
    "UTF-16": lambda text: text.encode("utf-16"),
    "UTF-16 without a mark": lambda text: text.encode("utf-16-be"),
    "UTF-32": lambda text: text.encode("utf-32"),
    "CRLF": lambda text: text.replace("\n", "\r\n"),
    "CR": lambda text: text.replace("\n", "\r"),
    "no final newline": lambda text: text.rstrip("\n"),
    "extra blank lines": lambda text: "\n\n" + text.replace("\n\n", "\n\n\n\n") + "\n\n",
    "white space in blank lines": lambda text: text.replace("\n\n", "\n \t\n"),
    "gzip": lambda text: gzip.compress(text.encode()),
    "bzip2": lambda text: bz2.compress(text.encode()),
    "xz": lambda text: lzma.compress(text.encode()),
}
TEXTS = {
    "latin-1": "El niño comió más jamón",
    "cp1252": "Le cœur “déjà” coûte €",
    "cp1251": "Вчера наша собака нашла около дома старое колесо",
    "gb18030": "我们 昨天 在 学校 图书馆 看 书",
}


def tagged(text):
    return " ".join(f"{word}/NN" for word in text.split()) + "\n"


@pytest.mark.parametrize("saving", SAVINGS)
@pytest.mark.parametrize("name", SAMPLES)
def test_how_a_file_was_saved_changes_nothing(file, name, saving):
    clean = list(read(FIXTURES / name, rules=SAMPLES[name]))
    saved = file(SAVINGS[saving]((FIXTURES / name).read_text("utf-8")))
    assert clean
    assert list(read(saved, rules=SAMPLES[name])) == clean


@pytest.mark.parametrize("size", [64, 65, 101])
@pytest.mark.parametrize("saving", ["CRLF", "UTF-16", "byte-order mark"])
def test_chunks_may_end_anywhere(file, monkeypatch, saving, size):
    clean = list(read(SAMPLE))
    monkeypatch.setattr(source, "CHUNK_BYTES", size)
    assert list(read(file(SAVINGS[saving](SAMPLE.read_text("utf-8"))), "conllu")) == clean


@pytest.mark.parametrize("encoding", TEXTS)
def test_legacy_encodings_are_recognised_and_announced(file, caplog, encoding):
    [sentence] = read(file(tagged(TEXTS[encoding]).encode(encoding)))
    assert forms(sentence) == TEXTS[encoding].split()
    assert "--encoding" in caplog.text


@pytest.mark.parametrize(
    ("text", "encoding"),
    [("да", "cp1251"), ("Zażółć gęślą jaźń", "iso8859-2"), ("Вчера наша собака нашла", "cp866")],
)
def test_a_guess_names_its_line_and_the_flag_that_settles_it(file, caplog, text, encoding):
    path = file(b"a/DT\n" + tagged(text).encode(encoding))
    list(read(path))
    assert "input:2: not UTF-8; read as" in caplog.text and "--encoding" in caplog.text
    assert forms(list(read(path, encoding=encoding))[1]) == text.split()


def test_a_stray_byte_costs_only_its_sentence(file, caplog):
    path = file("é/NN à/IN\n".encode() + b"caf\xe9/NN\n" + "où/RB\n".encode())
    assert list(map(forms, read(path, skip_invalid=True))) == [["é", "à"], ["où"]]
    assert "input:2: bytes that are not utf-8" in caplog.text


def test_an_unknown_encoding_is_a_wrong_call():
    with pytest.raises(UsageError, match="unknown encoding"):
        list(read(SAMPLE, encoding="klingon"))


@pytest.mark.parametrize("inside", ["\u0085", "\u2028", "\u00a0", "\x0c"])
@pytest.mark.parametrize(
    "layout", ["{}/NN b/NN\n", "{}\tNN\nb\tNN\n", "(S (NN {}) (NN b))\n", "{} NN 0 x\nb NN 1 y\n"]
)
def test_unicode_separators_stay_inside_a_word(file, layout, inside):
    [sentence] = read(file(layout.format(f"x{inside}y")), rules="ptb")
    assert forms(sentence) == [f"x{inside}y", "b"]


def test_a_folder_is_read_in_order_without_its_readme(file, tmp_path):
    file("Read/VB me/PRP\n", "my corpus/README")
    file("Some notes on the data.\n", "my corpus/notes.txt")
    file("b/NN\n", "my corpus/part two/b.txt")
    file("a/NN\n", "my corpus/a b.txt")
    assert list(map(forms, read(tmp_path / "my corpus"))) == [["a"], ["b"]]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (gzip.compress(b"a/NN\n" * 1000)[:-9], "cut off"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR\xff\xfe\xc3", "binary|zero byte"),
        (b"a/NN b/NN\n" + b"a" * (17 << 20), "limit of 16 MB"),
    ],
    ids=["truncated", "binary", "endless line"],
)
def test_unreadable_files_are_refused_even_when_skipping(file, content, cause):
    with pytest.raises(DataError, match=rf"input:\d+: .*({cause})"):
        list(read(file(content), skip_invalid=True))
