"""No verb destroys what it reads."""

import random
import shutil

import pytest

from arcloom.convert import UsageError, read, write
from arcloom.parser import rewrite
from support import FIXTURES, bundled, rows, run
from toy_english import trees

NOUNS = "pattern { X [upos=NOUN, lemma=cat] }"
# Each verb with all that it reads, and the option that names its output.
CALLS = [
    "convert t.mrg --rules head.toml -o",
    "convert a.conllu b.conllu -o",
    "parse text.txt -m m.safetensors --lexicon words.tsv -o",
    "search find.req a.conllu -o",
    "search find.req a.conllu --by X.lemma -o",
    "rewrite mark.grs a.conllu b.conllu -o",
    "select text.txt -n 2 -m m.safetensors --done a.conllu -o",
    "eval a.conllu b.conllu --report",
    "oracle a.conllu -o",
    "show a.conllu --gold b.conllu -o",
    "grammar t.mrg --learn t.conllu -o",
    "train a.conllu --dev b.conllu --also c.conllu --init m.safetensors -o",
]
PAIRS = [(call, word) for call in CALLS for word in call.split() if "." in word and word[0] != "X"]


@pytest.fixture
def folder(tmp_path):
    for name in "abc":
        write(trees(20), tmp_path / f"{name}.conllu")
    shutil.copy(FIXTURES / "sample.mrg", tmp_path / "t.mrg")
    write(read(tmp_path / "t.mrg", rules="ptb"), tmp_path / "t.conllu")
    shutil.copy(FIXTURES / "format-3-fast.safetensors", tmp_path / "m.safetensors")
    texts = {
        "text.txt": "Dogs bark. Cats sleep. Birds sing.",
        "head.toml": 'extends = "ptb"',
        "words.tsv": "e-mail",
        "find.req": NOUNS,
        "mark.grs": "rule r { pattern { X [upos=NOUN, !Seen] } commands { X.Seen = Yes } }",
    }
    for name, text in texts.items():
        (tmp_path / name).write_text(text + "\n")
    return tmp_path


def contents(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


@pytest.mark.parametrize(("call", "victim"), PAIRS)
def test_no_output_replaces_what_the_run_reads(folder, call, victim):
    if call.startswith("train"):
        pytest.importorskip("torch")
    spelling = random.Random(call + victim).choice(["name", "path", "link", "linked folder"])
    (folder / f"link-{victim}").symlink_to(victim)
    (folder / "here").symlink_to(".")
    names = {"name": victim, "path": folder / victim, "link": f"link-{victim}"}
    before = (folder / victim).read_bytes()
    run(*call.split(), names.get(spelling, f"here/{victim}"), status=2, cwd=folder)
    assert (folder / victim).read_bytes() == before


@pytest.mark.parametrize("call", ["convert", "rewrite mark.grs", "parse -m en-fast"])
def test_a_file_is_written_in_place_if_every_sentence_is_kept(folder, call):
    run(*call.split(), "a.conllu", "-o", "a.conllu", cwd=folder)
    assert [one.text for one in read(folder / "a.conllu")] == [one.text for one in trees(20)]


def test_a_skipped_sentence_bars_writing_in_place(folder):
    with (folder / "a.conllu").open("a") as file:
        file.write("1\tbroken\n\n")
    before = contents(folder)
    run("convert", "a.conllu", "-o", "a.conllu", "--skip-invalid", status=2, cwd=folder)
    assert contents(folder) == before


def test_python_has_the_same_guard(folder):
    with pytest.raises(UsageError, match="overwrite"):
        bundled("en-fast").parse_files(folder / "text.txt", folder / "text.txt", to="conllu")


def test_a_run_does_not_read_its_own_output(file, tmp_path):
    file("Dogs bark.", "c/a.txt")
    for _ in range(2):
        run("parse", "c/", "-o", "c/all.conllu", cwd=tmp_path)
    assert len(list(read(tmp_path / "c/all.conllu"))) == 1


def test_an_edited_output_stays_and_is_named(file, tmp_path):
    file("Dogs bark.", "c/a.txt")
    run("parse", "c/", "-o", "out/", cwd=tmp_path)
    edited = file((tmp_path / "out/a.conllu").read_text().replace("nsubj", "obj"), "out/a.conllu")
    assert "a.conllu stays" in run("parse", "c/", "-o", "out/", "--beam", 2, cwd=tmp_path).stderr
    assert "\tobj\t" in edited.read_text()


def test_a_missing_folder_is_named(tmp_path):
    assert "c/: No such" in run("parse", "c/", "-o", "out/", status=1, cwd=tmp_path).stderr


def test_two_splits_do_not_mix(folder):
    run("split", "a.conllu", "-o", "p/", cwd=folder)
    run("split", "a.conllu", "-o", "p/", "--shares", "90,10", cwd=folder)
    assert len(list(read(folder / "p"))) == 20


def test_a_run_that_skips_every_sentence_fails(file):
    path = file(rows("1 a a NOUN _ _ 7 root _ _") * 2, "a.conllu")
    assert "no sentence is left" in run("convert", path, "--skip-invalid", status=1).stderr


def test_matches_keep_their_documents(file, tmp_path):
    dog, cat = (rows(f"1 {noun} {noun} NOUN _ _ 0 root _ _") for noun in ("dog", "cat"))
    path = file("".join(f"# newdoc id = R{n}\n{dog}{cat}" for n in (1, 2, 3)), "a.conllu")
    run("search", NOUNS, path, "-o", hits := tmp_path / "hits.conllu")
    table = run("search", NOUNS, hits, "--by", "doc").stdout
    assert all(f"R{n}" in table for n in (1, 2, 3))


def test_a_rule_that_grows_without_end_leaves_its_sentences_unchanged(folder, file):
    rules = file("rule g { pattern { X [upos=NOUN] } commands { X.lemma = X.lemma + X.lemma } }")
    result = run("rewrite", rules, "a.conllu", "--skip-invalid", cwd=folder)
    assert "loops" in result.stderr and result.stdout == (folder / "a.conllu").read_text()
    with pytest.raises(ValueError, match="loops"):
        list(rewrite(rules, trees(1)))


def test_a_regular_expression_cannot_hang_a_run(file):
    text = "# text = " + "a" * 60 + "!b\n" + rows("1 a a NOUN _ _ 0 root _ _")
    request = "pattern { X []; meta.text = /(a|aa|a+)+b/ }"
    assert "too long" in run("search", request, file(text, "a.conllu"), status=2).stderr
