import json
import os
import signal
import subprocess
import time

import pytest

from support import ARCLOOM, FIXTURES, SAMPLE, TREEBANK, rows, run

TEXT = SAMPLE.read_text("utf-8")
BROKEN = rows("a DT 2 det\nb NN 0 root\n\nc DT 1 det\n\nd NN 0 root")
SMALL = ["--rules", "ptb", "--set", "hidden=32", "--set", "embedding=16", "--threads", "1"]


@pytest.mark.torch
def test_from_brackets_to_scores(tmp_path):
    model, gold, parsed = (tmp_path / name for name in ("a model", "gold", "parsed"))
    trained = run("train", TREEBANK, *SMALL, "--set", "epochs=30", "-o", model)
    assert trained.stdout == "" and "Epoch 30/30" in trained.stderr
    run("convert", TREEBANK, "--rules", "ptb", "-o", gold)
    run("parse", gold, "-m", model, "-o", parsed)
    scores = json.loads(run("eval", gold, parsed, "--json").stdout)
    assert scores["sentences"] == 50 and scores["uas"] >= scores["las"] > 70
    assert f"{scores['las']:.2f}" in run("eval", TREEBANK, parsed, "--rules", "ptb").stdout
    assert json.loads(run("info", model, "--json").stdout)["config"]["hidden"] == 32
    assert "arc-standard" in run("info", model).stdout


def test_the_default_model_parses_a_pipe():
    lines = run("parse", stdin="The/DT cat/NN sat/VBD ./.\n").stdout.split("\n")
    assert [line.split("\t")[6] for line in lines[:4]] == ["2", "3", "0", "3"]


def test_parses_pass_the_universal_dependencies_validator(tmp_path):
    run("parse", SAMPLE, "-o", tmp_path / "out")
    validator = os.path.join(os.path.dirname(ARCLOOM[0]), "udvalidate")
    result = subprocess.run(
        [validator, "--lang", "en", "--level", "2", tmp_path / "out"], capture_output=True
    )
    assert result.returncode == 0, result.stderr


@pytest.mark.parametrize(
    "verb", ["convert", "parse", "oracle", "show", pytest.param("train", marks=pytest.mark.torch)]
)
def test_a_bad_sentence_stops_the_run_unless_it_is_skipped(file, tmp_path, verb):
    path = file(BROKEN.replace("\t1\tdet", "") + BROKEN.replace("\t1\t", "\t0\t"))
    extra = ["-o", tmp_path / "model", "--set", "epochs=1"] if verb == "train" else []
    stopped = run(verb, path, *extra, status=1).stderr
    assert f"{path}:4: 2 columns" in stopped and "--skip-invalid" in stopped
    skipped = run(verb, path, *extra, "--skip-invalid").stderr
    assert f"skipped {path}:4: " in skipped and "skipped 1 invalid sentence" in skipped


@pytest.mark.parametrize(
    ("arguments", "status", "message"),
    [
        (["convert", "missing"], 1, "missing: No such file"),
        (["convert", SAMPLE, "--to", "conlu"], 2, "Did you mean 'conllu'"),
        (["convert", SAMPLE, "--to", "brackets"], 2, "--projection"),
        (["convert", TREEBANK, "--rules", "ptp"], 2, "Did you mean 'ptb'"),
        (["convert", SAMPLE, "-o", "/dev/full"], 1, "No space left"),
        (["parse", SAMPLE, "-m", SAMPLE], 1, "not an Arcloom model"),
        (["oracle", SAMPLE, "--system", "arc-lazy"], 2, "unknown system"),
        (["show", SAMPLE, "--sentence", "s9"], 1, "s9"),
    ],
)
def test_mistakes_have_their_exit_status(arguments, status, message):
    assert message in run(*arguments, status=status).stderr


@pytest.mark.parametrize("locale", ["C", "POSIX", "de_DE.ISO-8859-1"])
def test_the_locale_changes_nothing(locale):
    environment = os.environ | {"LC_ALL": locale, "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}
    assert run("convert", "-", stdin=TEXT, env=environment).stdout == TEXT
    assert "café" in run("show", SAMPLE, env=environment).stdout


@pytest.mark.parametrize("verb", ["convert", "parse", "show"])
def test_a_closed_pipe_ends_quietly(file, verb):
    run(verb, SAMPLE)  # so that no compilation is announced below
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    with subprocess.Popen([*ARCLOOM, verb, file(TEXT * 3000)], **pipes) as process:
        process.stdout.readline()
        process.stdout.close()
        assert all(b"DEPS" in line for line in process.stderr)


@pytest.mark.parametrize("how", [signal.SIGKILL, signal.SIGTERM])
def test_a_kill_leaves_nothing_under_the_final_name(tmp_path, how):
    command = [*ARCLOOM, "convert", "-", "-o", tmp_path / "out"]
    with subprocess.Popen(command, stdin=subprocess.PIPE) as process:
        process.stdin.write(TEXT.encode() * 5000)
        assert any(path.stat().st_size for path in tmp_path.iterdir())
        process.send_signal(how)
    assert not (tmp_path / "out").exists()
    assert how == signal.SIGKILL or not os.listdir(tmp_path)


@pytest.mark.torch
def test_killed_training_resumes_to_the_same_model(tmp_path):
    arguments = ["train", TREEBANK, *SMALL, "--set", "epochs=10", "-o"]
    run(*arguments, tmp_path / "whole")
    for how in (signal.SIGINT, signal.SIGKILL):
        with subprocess.Popen([*ARCLOOM, *arguments, tmp_path / how.name]) as process:
            while not (tmp_path / f"{how.name}.checkpoint").exists():
                assert process.poll() is None
                time.sleep(0.005)
            process.send_signal(how)
        assert "Resuming after epoch" in run(*arguments, tmp_path / how.name, "--resume").stderr
        assert (tmp_path / how.name).read_bytes() == (tmp_path / "whole").read_bytes()


def test_check_lists_problems_and_fails(file):
    assert "0 errors" in run("check", SAMPLE).stdout
    report = json.loads(run("check", file(BROKEN * 2), "--json", status=1).stdout)
    assert [error["line"] for error in report["errors"]] == [4, 11]


def test_the_oracle_reports_traces_exports_and_verifies(tmp_path):
    report = json.loads(run("oracle", SAMPLE, "--json", "-o", tmp_path / "moves").stdout)
    counts = [report[key] for key in ("sentences", "reproduced", "underivable", "wrong")]
    assert (counts, report["transitions"]) == ([3, 2, 1, 0], 24)
    assert "nsubj(visit, She)" in run("oracle", SAMPLE, "--trace").stdout
    assert "eager" in run("oracle", SAMPLE, "--system", "all").stdout
    assert run("oracle", "--exhaustive", 3).stdout.count("passed") == 6
    run("oracle", "--verify", tmp_path / "moves")
    moves = (tmp_path / "moves").read_text("utf-8").replace("left-arc", "right-arc", 1)
    assert "<stdin>:1: step 5" in run("oracle", "--verify", "-", stdin=moves, status=1).stdout


def test_grammar_lists_and_learns(tmp_path):
    assert "NP <- DT @NN" in run("grammar", TREEBANK, "--rules", "ptb").stdout
    gold = run("convert", TREEBANK, "--rules", "ptb").stdout
    run(
        "grammar", TREEBANK, "--rules", "ptb", "--learn", "-", "-o", tmp_path / "r.toml", stdin=gold
    )
    assert run("convert", TREEBANK, "--rules", tmp_path / "r.toml").stdout == gold


def test_brackets_go_there_and_back():
    path, projection = FIXTURES / "sample.tgt", ("--projection", "syntagrus")
    trees = run("convert", path, "--to", "brackets", *projection, "--all-columns").stdout
    assert run("convert", "-", *projection, stdin=trees).stdout == run("convert", path).stdout
