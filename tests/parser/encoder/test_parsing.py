"""Everything works with a model that has an encoder."""

import os
import pickle
import shutil
import subprocess
import sys

import pytest

from arcloom.convert import DataError, write
from arcloom.parser import Parser, evaluate, spacy_pipeline
from arcloom.parser.models.file import Model, load_model
from support import is_tree, run
from tiny_encoders import build
from toy_english import trees

GOLD = trees(400, seed=3)
TEXT = " ".join(sentence.text for sentence in GOLD)


@pytest.mark.parametrize("given", ["text", "tokens", "tagged"])
def test_every_kind_of_input(best, given):
    assert evaluate(GOLD, Parser.load(best), input=given).las > 90


def test_beam_and_confidence(best):
    parsed = list(Parser.load(best).parse_all(GOLD, beam=4, confidence=True))
    assert evaluate(GOLD, parsed).las > 90 and all(0 <= w.confidence <= 1 for w in parsed[0])


@pytest.mark.parametrize("words", [["cat"] * 900, ["\x01", "\u200d", "𓀀", "x" * 5000], ["\u200e"]])
def test_long_sentences_and_words_without_pieces_get_trees(best, words):
    assert is_tree(Parser.load(best).parse(words).heads)


def test_threads_folders_clusters_and_processors_give_the_same_bytes(best, file, tmp_path):
    write(GOLD, tagged := tmp_path / "tagged.conllu")
    portable = os.environ | {"ARCLOOM_CPU": "generic"}
    for path in (file(TEXT, "text.txt"), tagged):
        call = ("parse", path, "-m", best, "--confidence")
        expected = run(*call, "--threads", 1).stdout
        assert run(*call, "--threads", 2).stdout == run(*call, env=portable).stdout == expected
        run(*call, "-o", f"{tmp_path}/out/", "--scheduler", "local", "--threads", 1)
        assert (tmp_path / "out" / f"{path.stem}.conllu").read_text("utf-8") == expected


def test_spacy_and_pickle(best):
    assert [token.dep_ for token in spacy_pipeline(best)("The cat watched a dog.")][2] == "ROOT"
    parser = Parser.load(best)
    assert pickle.loads(pickle.dumps(parser)).parse(GOLD[0]) == parser.parse(GOLD[0])


def test_parsing_imports_neither_torch_nor_transformers(best):
    program = "import atexit, sys; from arcloom.parser.cli.main import main; "
    program += "atexit.register(lambda: print(*sys.modules)); main()"
    call = [sys.executable, "-c", program, "parse", "--text", "A cat.", "-m", best]
    modules = set(subprocess.check_output(call, text=True).split())
    assert "tokenizers" in modules and not modules & {"torch", "transformers"}


def test_a_moved_encoder_is_found_and_another_one_is_refused(best, encoder, tmp_path, monkeypatch):
    import msgspec

    model = load_model(best)
    record = msgspec.structs.replace(model.description.encoder, name="/gone/mine")
    moved = Model(msgspec.structs.replace(model.description, encoder=record), model.weights)
    assert Parser(moved).info()["encoder"]["name"] == "/gone/mine"
    with pytest.raises(DataError, match="ARCLOOM_ENCODERS"):
        Parser(moved).parse(GOLD[0])
    monkeypatch.setenv("ARCLOOM_ENCODERS", str(tmp_path))
    shutil.copytree(encoder, tmp_path / "mine")
    assert Parser(moved).parse(GOLD[0]) == Parser(model).parse(GOLD[0])
    build(tmp_path / "mine", "xlm-roberta", seed=1)
    with pytest.raises(DataError, match="checksum differs"):
        Parser(moved).parse(GOLD[0])
