"""Downloading, from a stand-in for Hugging Face on this machine."""

import hashlib
import os
import subprocess
import sys
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path

import pytest

PROGRAM = """
import sys
from arcloom.convert import ArcloomError
from arcloom.parser.pretrained.encoder import open_encoder
{}
try:
    print(open_encoder("someone/tiny").record.width)
except ArcloomError as error:
    print(error)
"""


@pytest.fixture
def hub(encoder, tmp_path):
    class Handler(BaseHTTPRequestHandler):
        def do_HEAD(self):
            name = self.path.partition("?")[0].rpartition("/")[2]
            server.asked.append(name)
            content = b"" if name in server.lacks else Path(encoder, name).read_bytes()
            self.send_response(200 if content else 404)
            self.send_header(
                "Content-Length", str(len(content) + server.surplus * ("model" in name))
            )
            self.send_header("ETag", f'"{hashlib.sha256(content).hexdigest()}"')
            self.send_header("X-Repo-Commit", 40 * "a")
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
