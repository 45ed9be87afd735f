"""Whatever is left out of a run is as little as can be, and is named."""

import os
import signal
import subprocess
import threading
import time

import pytest

from arcloom.parser import Parser
from arcloom.parser.decoding import beam
from support import ARCLOOM, run

PICTURE = b"\x89PNG\r\n\x1a\n" + bytes(range(32)) * 4


def texts(conllu):
    return [line[9:] for line in conllu.split("\n") if line.startswith("# text = ")]


@pytest.mark.parametrize("gap", [" ", "\n", "\n\n"])
@pytest.mark.parametrize("bad", [[0], [4, 5], [2, 9]])
def test_a_stray_byte_costs_its_sentence_alone(file, gap, bad):
    sound = [f"René paid for {number + 2} crêpes." for number in range(10)]
    saved = [
        b"We don\x92t pay Ren\xc3\xa9." if n in bad else s.encode() for n, s in enumerate(sound)
    ]
    result = run("parse", file(gap.encode().join(saved)), "-m", "en-fast", "--skip-invalid")
    assert texts(result.stdout) == [one for n, one in enumerate(sound) if n not in bad]
    assert f"skipped {len(bad)} invalid" in result.stderr and result.stdout.count("# newdoc") == 1
    assert all(f"input:{1 + n * gap.count(chr(10))}: bytes" in result.stderr for n in bad)


def test_each_file_of_a_folder_is_parsed_or_named(file, tmp_path):
    parsed = ["citation_7.txt", "license-dispute.txt", "notes.md", "license/terms.txt"]
    for number, name in enumerate(parsed):
        file(f"We sold {number + 2} cars.", f"in/{name}")
    others = {"README.md": "Read me.", "logo.png": PICTURE, "scan": PICTURE, "page.html": "<p>"}
    for name, content in (others | {".hidden": "Hush."}).items():
        file(content, f"in/{name}")
    result = run("parse", tmp_path / "in", "-m", "en-fast")
    assert texts(result.stdout) == [f"We sold {number + 2} cars." for number in range(4)]
    named = [line.split(": ")[1] for line in result.stderr.splitlines() if "passed over" in line]
    assert sorted(map(os.path.basename, named)) == sorted(others)


def test_a_header_without_rows_is_a_located_error(file):
    assert "input:1: " in run("parse", file("word,lemma,tag\n"), status=1).stderr


@pytest.mark.parametrize(
    "text",
    [
        'word, lemma, tag\nDogs, dog, NOUN\n",", ",", PUNCT\nbark, bark, VERB\n',
        'word,lemma,tag  \nDogs,dog,NOUN\n",",",",PUNCT\nbark,bark,VERB\n',
        "word ; lemma ; tag\nDogs ; dog ; NOUN\n, ; , ; PUNCT\nbark ; bark ; VERB\n",
    ],
)
def test_spaces_around_a_tables_commas_are_no_part_of_its_cells(file, text):
    rows = [line.split("\t")[1:4] for line in run("parse", file(text)).stdout.split("\n")[:3]]
    assert rows == [["Dogs", "dog", "NOUN"], [",", ",", "PUNCT"], ["bark", "bark", "VERB"]]


def test_a_list_with_commas_stays_prose(file):
    output = run("parse", file("Apples, pears, plums\nCats, dogs, mice\n")).stdout
    assert " ".join(texts(output)) == "Apples, pears, plums Cats, dogs, mice"


def test_a_long_line_of_punctuation_is_text_or_gets_a_short_message(file):
    assert "".join(texts(run("parse", file(".,;:!?" * 2000)).stdout)) == ".,;:!?" * 2000
    assert len(run("parse", file("1;" + ".,;:!?" * 2000), "--from", "table", status=1).stderr) < 400


def test_a_stopped_run_gives_up_in_the_middle_of_a_sentence(monkeypatch):
    parser, started, steps = Parser.load("en-fast"), threading.Event(), []

    def step(*arguments, decode=beam._decode):
        started.set()
        steps.append(decode(*arguments))

    def sentences():
        yield ["dogs", "bark"] * 10_000
        assert started.wait(100)
        raise KeyboardInterrupt

    monkeypatch.setattr(beam, "_decode", step)
    monkeypatch.setattr(beam, "_STATES_AT_ONCE", 100)
    with pytest.raises(KeyboardInterrupt):
        list(parser.parse_all(sentences(), beam=64, threads=2))
    assert 0 < len(steps) < 10_000  # the whole sentence takes 20,000


def test_ctrl_c_ends_a_run_on_threads(file):
    path = file(("dogs bark at cats " * 5000 + "\n") * 100)
    options = ["--from", "tokens", "--beam", "64", "--threads", "2", "-m", "en-fast"]
    with subprocess.Popen([*ARCLOOM, "parse", path, *options], stdout=subprocess.PIPE) as process:
        process.stdout.read(1)
        time.sleep(0.2)
        process.send_signal(signal.SIGINT)
        rest = process.stdout.read()
    assert process.returncode == 130 and rest.count(b"\n\n") < 10
