"""Downloading, from a stand-in for Hugging Face on this machine."""

import hashlib
import os
import shutil
import subprocess
import sys
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path

import pytest

from tiny_encoders import build

FIRST, SECOND = 40 * "a", 40 * "b"
PROGRAM = """
import sys
from arcloom.convert import ArcloomError
from arcloom.parser.encoder.encoder import EncoderRecord, encoder_of, open_encoder
use = lambda: open_encoder("someone/tiny").record.width
{}
try:
    print(use())
except ArcloomError as error:
    print(error)
"""
RECORD = "use = lambda: open_encoder('someone/tiny').record"


@pytest.fixture
def hub(encoder, tmp_path):
    class Handler(BaseHTTPRequestHandler):
        def do_HEAD(self):
            *_, revision, name = self.path.partition("?")[0].split("/")
            server.asked.append(name)
            commit = [*server.commits][-1] if revision == "main" else revision
            path = Path(server.commits.get(commit, tmp_path), name)
            content = path.read_bytes() if path.is_file() and name not in server.lacks else b""
            refusals = server.refusals.get((self.command, name))
            status, code = refusals.pop() if refusals else (200 if content else 404, "")
            self.send_response(status)
            self.send_header("X-Error-Code", code)
            self.send_header("Retry-After", "0")
            self.send_header(
                "Content-Length", str(len(content) + server.surplus * ("model" in name))
            )
            self.send_header("ETag", f'"{hashlib.sha256(content).hexdigest()}"')
            self.send_header("X-Repo-Commit", commit)
            self.end_headers()
            return content

        def do_GET(self):
            self.wfile.write(self.do_HEAD())

        def log_message(self, *_):
            pass

    def fetch(before=""):
        environment = {k: v for k, v in os.environ.items() if not k.startswith("HF_")}
        environment |= {"HF_ENDPOINT": f"http://127.0.0.1:{server.server_port}", "NO_PROXY": "*"}
        environment |= {"HF_HOME": str(tmp_path), "HF_HUB_DISABLE_TELEMETRY": "1"}
        command = [sys.executable, "-c", PROGRAM.format(before)]
        result = subprocess.run(command, env=environment, capture_output=True, text=True)
        assert result.returncode == 0, result.stderr
        return result

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        server.asked, server.lacks, server.surplus, server.fetch = [], [], 0, fetch
        server.commits, server.refusals = {FIRST: encoder}, {}
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield server
        server.shutdown()


def test_the_first_use_says_what_it_downloads_and_later_ones_need_no_network(hub):
    first = hub.fetch()
    assert first.stdout == "60\n" and "someone/tiny from Hugging Face: 1 MB, once" in first.stderr
    assert set(hub.asked) == {"config.json", "tokenizer.json", "model.safetensors"}
    hub.asked.clear()
    assert hub.fetch().stdout == "60\n" and not hub.asked


def test_no_network(hub):
    assert "cannot be reached" in hub.fetch("import os; os.environ['HF_HUB_OFFLINE'] = '1'").stdout
    hub.shutdown()
    hub.server_close()
    assert "cannot be reached" in hub.fetch().stdout


def test_a_broken_download(hub):
    hub.surplus = 100
    assert "model.safetensors broke off" in hub.fetch("import time; time.sleep = bool").stdout
    hub.surplus = 0
    assert hub.fetch().stdout == "60\n"


def test_a_full_disk(hub):
    full = "import shutil\nusage = shutil.disk_usage('.')._replace(free=9)\n"
    full += "shutil.disk_usage = lambda _: usage"
    assert "is full" in hub.fetch(full).stdout


@pytest.mark.parametrize(
    ("name", "message"),
    [("config.json", "no such model"), ("model.safetensors", "save_pretrained")],
)
def test_what_the_hub_lacks_is_named(hub, name, message):
    hub.lacks.append(name)
    assert message in hub.fetch().stdout


def test_a_model_gets_its_own_commit_wherever_main_has_moved(hub, tmp_path):
    record = hub.fetch(RECORD).stdout.strip()
    assert FIRST in record
    pinned = f"use = lambda: encoder_of({record}).record.commit"
    shutil.rmtree(tmp_path / "hub")
    hub.commits[SECOND] = build(tmp_path / "other", "xlm-roberta", seed=1)
    assert SECOND in hub.fetch(RECORD).stdout
    assert hub.fetch(pinned).stdout.strip() == FIRST
    hub.asked.clear()
    (tmp_path / "hub/models--someone--tiny/refs/main").write_text(40 * "c")
    assert hub.fetch(pinned).stdout.strip() == FIRST and hub.fetch().stdout == "60\n"
    assert not hub.asked


def test_a_commit_that_is_gone_is_replaced_by_one_with_the_same_contents(hub, encoder, tmp_path):
    pinned = f"use = lambda: encoder_of({hub.fetch(RECORD).stdout.strip()}).record.commit"
    shutil.rmtree(tmp_path / "hub")
    hub.commits = {SECOND: encoder}
    assert hub.fetch(pinned).stdout.strip() == SECOND


def test_shards_are_downloaded(hub, tmp_path):
    hub.commits = {FIRST: build(tmp_path / "sharded", "electra", max_shard_size="50KB")}
    assert hub.fetch().stdout == "60\n"


@pytest.mark.parametrize("status", [429, 503])
def test_a_busy_hub_is_asked_again(hub, status):
    asked = (("HEAD", "config.json"), ("HEAD", "tokenizer.json"), ("GET", "model.safetensors"))
    hub.refusals = {request: [(status, "")] * 2 for request in asked}
    assert hub.fetch("import time; time.sleep = bool").stdout == "60\n"
    assert not any(hub.refusals.values())


def test_a_gated_model_gets_a_hint(hub):
    hub.refusals = {("HEAD", "config.json"): [(401, "GatedRepo")] * 9}
    assert "gated" in (said := hub.fetch().stdout) and "hf auth login" in said
