"""The files that `arcloom serve` edits."""

import json
import subprocess
import sys
from urllib.error import HTTPError
from urllib.request import Request, urlopen

import pytest

from support import SAMPLE, run, serving

OLD = SAMPLE.read_bytes()


def ask(address, what, question, **headers):
    headers = {"Content-Type": "application/json"} | headers
    try:
        with urlopen(
            Request(f"{address}/page/{what}", json.dumps(question).encode(), headers)
        ) as one:
            return json.load(one)
    except HTTPError as error:
        return error.code


def test_only_the_own_page_changes_only_the_named_files(file):
    path, other = file(OLD, "mine.conllu"), file(OLD, "other.conllu")
    with serving("-m", "en-fast", "--allow-origin", "https://app.example", path) as address:
        [served] = ask(address, "files", {})["files"]
        revision = ask(address, "file", {"file": served["id"]})["revision"]
        change = {"file": served["id"], "revision": revision, "parts": ["# new\n", [0, len(OLD)]]}
        for foreign in (
            {"Origin": "https://app.example"},
            {"Origin": "null"},
            {"Sec-Fetch-Site": "same-site"},
            {"Content-Type": "text/plain"},
            {"Host": "other.example"},
        ):
            assert ask(address, "file", change, **foreign) == 403
        for name in (str(other), other.name, str(path)):
            assert ask(address, "file", change | {"file": name}) == 404
        assert ask(address, "file", change | {"parts": [[0, len(OLD) + 1]]}) == 400
        assert path.read_bytes() == OLD
        assert ask(address, "file", change, Origin=address)["revision"] != revision
        assert ask(address, "file", change) == 409
    assert (path.read_bytes(), other.read_bytes()) == (b"# new\n" + OLD, OLD)


@pytest.mark.parametrize("moment", ["fsync", "replace"])
def test_a_server_that_is_killed_while_it_saves_leaves_a_whole_file(file, moment):
    path = file(OLD, "mine.conllu")
    program = f"""
import os, signal, sys
from arcloom.parser.editor.files import EditedFile
file = EditedFile(sys.argv[1])
os.{moment} = lambda *_: os.kill(os.getpid(), signal.SIGKILL)
file.save(file.read("")["revision"], ["# new\\n" * 100_000, (0, 9)])
"""
    assert subprocess.run([sys.executable, "-c", program, path]).returncode == -9
    assert path.read_bytes() == OLD


@pytest.mark.parametrize(
    ("content", "name", "cause", "status"),
    [("Dogs bark.", "a.txt", "not CoNLL-U", 2), (OLD + b"\xe9", "a.conllu", "a.conllu:33", 1)],
)
def test_other_files_are_refused(file, content, name, cause, status):
    assert cause in run("serve", "--port", 0, file(content, name), status=status).stderr
