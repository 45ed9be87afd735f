import os
import signal
import subprocess
import time

import pytest
from distributed import LocalCluster

from arcloom.convert import DataError, UsageError
from arcloom.convert.io import source
from arcloom.parser import Parser
from support import ARCLOOM, FIXTURES, SAMPLE, run
from untrained import random_model

TEXT = SAMPLE.read_text("utf-8")


def outputs(folder):
    found = (path for path in folder.rglob("*.conllu") if ".arcloom" not in path.parts)
    return {str(path.relative_to(folder)): path.read_bytes() for path in found}


@pytest.fixture
def corpus(file, tmp_path):
    file(TEXT * 50, "corpus/a.conllu")
    file((FIXTURES / "sample.txt").read_bytes(), "corpus/deeper/b.txt")
    return tmp_path / "corpus"


def test_a_rerun_skips_only_what_the_same_input_and_model_made(model, corpus, file, tmp_path):
    parser, out = Parser.load(model), f"{tmp_path}/out/"
    assert parser.parse_files(corpus, out) == 950 + 17
    assert sorted(outputs(tmp_path / "out")) == ["a.conllu", "deeper/b.conllu"]
    assert parser.parse_files(corpus, out) == 0
    file("New/JJ text/NN\n", "corpus/deeper/b.txt")
    assert parser.parse_files(corpus, out) == 2
    edited = file("edited", "out/a.conllu")
    assert parser.parse_files(corpus, out) == 0 and edited.read_text() == "edited"
    edited.unlink()
    assert parser.parse_files(corpus, out) == 950
    assert parser.parse_files(corpus, out, beam=2) == 952
    assert Parser(random_model()).parse_files(corpus, out, beam=2) == 952


def test_finished_parts_outlive_a_failed_run(model, file, tmp_path, monkeypatch, caplog):
    monkeypatch.setattr(source, "CHUNK_BYTES", 5000)
    path, out = file(TEXT * 90 + "1\tbad\trow\n"), f"{tmp_path}/out/"
    for _ in range(2):
        with pytest.raises(DataError):
            Parser.load(model).parse_files(path, out)
        assert outputs(tmp_path / "out") == {}
        assert len(list(tmp_path.glob("out/.arcloom/*/*"))) > 10


def test_the_input_folder_is_never_overwritten(model, corpus):
    with pytest.raises(UsageError, match="must not be the input"):
        Parser.load(model).parse_files(corpus, corpus)


def test_a_local_cluster_gives_the_same_bytes(model, corpus, tmp_path):
    run("parse", corpus, "-m", model, "-o", f"{tmp_path}/threads/")
    run(
        "parse",
        corpus,
        "-m",
        model,
        "-o",
        tmp_path / "dask",
        "--scheduler",
        "local",
        "--threads",
        2,
    )
    assert outputs(tmp_path / "dask") == outputs(tmp_path / "threads") != {}


@pytest.mark.parametrize("victim", ["worker", "client"])
def test_a_cluster_survives_a_kill(model, file, tmp_path, victim):
    lines = (f"The/DT cat/NN saw/VBD {n}/CD owls/NNS " * 4 + "./.\n" for n in range(9000))
    path, out = file("".join(lines), "big.txt"), tmp_path / "out"
    Parser.load(model).parse_files(path, tmp_path / "expected")
    options = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "threads_per_worker": 1}
    with LocalCluster(n_workers=2, **options) as cluster:
        arguments = [
            "parse",
            path,
            "-m",
            model,
            "-o",
            out,
            "--scheduler",
            cluster.scheduler_address,
        ]
        with subprocess.Popen([*ARCLOOM, *arguments]) as client:
            while len(list(out.glob(".arcloom/*/[0-9a-f]*-*"))) < 2:
                assert client.poll() is None
                time.sleep(0.01)
            os.kill(client.pid if victim == "client" else cluster.workers[0].pid, signal.SIGKILL)
            assert outputs(out) == {}
        if victim == "client":
            assert "finished parts" in run(*arguments).stderr
        else:
            assert client.returncode == 0
    assert outputs(out) == {"big.conllu": (tmp_path / "expected").read_bytes()}
