"""What a new user tries first."""

import re
import signal
import subprocess
import time

import pytest

from arcloom.parser.cli.verbs import VERBS
from support import ARCLOOM, FIXTURES, SAMPLE, run


def test_text_may_be_an_option_and_a_sentence_for_a_file_gets_a_hint():
    assert run("parse", "--text", "Dogs bark.").stdout.count("\t") == 27
    assert "--text" in run("parse", "Dogs bark loudly.", status=1).stderr


@pytest.mark.parametrize("verb", [["show"], ["convert"], ["check"], ["oracle"], ["eval", SAMPLE]])
def test_standard_input_is_the_default(verb):
    assert run(*verb, stdin=SAMPLE.read_text("utf-8")).stdout


@pytest.mark.parametrize(("ending", "start"), [("html", "<!"), ("svg", "<svg"), ("jsonl", "{")])
def test_parse_follows_the_ending_of_its_output(tmp_path, ending, start):
    run("parse", "--text", "Dogs bark.", "-o", path := tmp_path / f"out.{ending}")
    assert path.read_text("utf-8").startswith(start)


def test_a_setting_given_as_a_flag_points_to_set():
    assert "--set epochs=" in run("train", SAMPLE, "--epochs", "2", status=2).stderr


def test_parse_needs_no_rules_for_brackets():
    assert "\troot\t" in run("parse", FIXTURES / "sample.mrg").stdout


@pytest.mark.parametrize("verb", VERBS)
def test_help_is_plain_and_ends_with_two_examples(verb):
    text = run(verb, "--help").stdout
    assert not re.search(r"<bool>|<str>|\{INPUT", text)
    assert all(f"arcloom {verb}" in line for line in text.strip().split("\n")[-2:])


@pytest.mark.parametrize(
    "arguments",
    [
        ["eval", "gold", SAMPLE, "--report", "gold"],
        ["oracle", "gold", "-o", "gold"],
        ["convert", "gold", "--to", "jsonl", "-o", "./gold"],
        ["parse", "gold", "--to", "triples", "-o", "gold"],
    ],
    ids=lambda arguments: arguments[0],
)
def test_no_verb_overwrites_an_input_with_another_kind_of_file(file, tmp_path, arguments):
    path = file(SAMPLE.read_bytes(), "gold")
    assert "overwrite" in run(*arguments, cwd=tmp_path, status=2).stderr
    assert path.read_bytes() == SAMPLE.read_bytes()


@pytest.mark.parametrize("number", [signal.SIGHUP, signal.SIGTERM])
def test_a_signal_leaves_no_part_file(tmp_path, number):
    command = [*ARCLOOM, "convert", "-o", tmp_path / "out"]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stderr=subprocess.DEVNULL) as process:
        while not any(tmp_path.iterdir()):
            process.stdin.write(SAMPLE.read_bytes() * 100)
            time.sleep(0.01)
        process.stdin.flush()
        process.send_signal(number)
        assert process.wait(60)
    assert not any(tmp_path.iterdir())


def test_sentences_are_picked_by_ranges():
    shown = run("show", SAMPLE, "--sentence", "2-3").stdout
    assert re.findall(r"(?m)^# (.*)", shown) == ["s2", "s3"]
