"""Measure Arcloom inside other work: the server under load, pipes, and mixed languages.

    python -m scripts.benchmarks.serving DATA [load] [pipes] [languages]

DATA is the folder of treebanks that docs/benchmarks.md describes.
"""

import http.client
import itertools
import re
import statistics
import subprocess
import sys
import tempfile
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from urllib.parse import urlencode

from arcloom.convert import Sentence, read
from arcloom.convert.core.surface import running_text
from arcloom.parser import Parser
from arcloom.parser.languages.facts import described_languages
from arcloom.parser.languages.tracker import language_of
from scripts.benchmarks.measuring import Figures, print_figures

_ARCLOOM = [sys.executable, "-m", "arcloom"]
_BUNDLED = (
    "de_gsd en_ewt es_gsd fr_gsd it_parlamint ja_gsd ko_gsd pt_bosque ru_taiga zh_gsd".split()
)
_OTHERS = "fi_tdt he_iahltwiki hu_szeged la_llct nl_alpino sv_talbanken uk_parlamint".split()
_CLIENTS, _ROUNDS, _REQUESTS = 4, 5, 20_000


def _test_set(data: Path, name: str) -> list[Sentence]:
    return list(read(next(data.glob(f"**/{name}-ud-test.conllu"))))


def _ask(port: int, texts: list[str]) -> None:
    connection = http.client.HTTPConnection("127.0.0.1", port)
    for text in texts:
        connection.request(
            "POST", "/process", "tokenizer&tagger&parser&" + urlencode({"data": text})
        )
        response = connection.getresponse()
        if b'"result"' not in (answer := response.read()):
            sys.exit(f"{response.status}: {answer.decode()}")


def load(data: Path) -> Figures:
    """One sentence a request, from clients on the same cores; against a loop over `parse_text`."""
    texts, parser = [sentence.text for sentence in _test_set(data, "en_ewt")], Parser.load()
    parser.parse_text(texts[0])
    began = time.perf_counter()
    for text in texts:
        parser.parse_text(text)
    direct = len(texts) / (time.perf_counter() - began)
    yield "parse_text", f"{direct:.0f} sentences a second"
    stream, command = itertools.cycle(texts), [*_ARCLOOM, "serve", "--port", "0"]
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as server:
        try:
            found = (re.search(r"127\.0\.0\.1:(\d+)", line) for line in server.stderr or ())
            port = int(next(filter(None, found))[1])
            for number in range(1, _ROUNDS + 1):
                shares = [
                    list(itertools.islice(stream, _REQUESTS // _CLIENTS)) for _ in range(_CLIENTS)
                ]
                began = time.perf_counter()
                with ThreadPoolExecutor(_CLIENTS) as pool:
                    list(pool.map(_ask, [port] * _CLIENTS, shares))
                rate = _REQUESTS / (time.perf_counter() - began)
                pages = int(Path(f"/proc/{server.pid}/statm").read_text().split()[1])
                figure = f"{rate:.0f} a second, {rate / direct:.2f} of that; {pages / 256:.0f} MB"
                yield f"{number * _REQUESTS:,} requests", figure
        finally:
            server.terminate()


def pipes(data: Path) -> Figures:
    """The wait for one line's answer; and the time for much text from a pipe, against a file."""
    texts = [sentence.text + "\n" for sentence in _test_set(data, "en_ewt")]
    command, waits = [*_ARCLOOM, "parse", "--from", "lines"], []
    with subprocess.Popen(
        command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True
    ) as process:
        assert process.stdin and process.stdout
        for text in texts[:500]:
            began = time.perf_counter()
            print(text, end="", file=process.stdin, flush=True)
            list(iter(process.stdout.readline, "\n"))
            waits.append(time.perf_counter() - began)
    yield "one line", f"{1000 * statistics.median(waits):.1f} ms"
    with tempfile.NamedTemporaryFile("w") as file:
        print("".join(texts) * 80, file=file, flush=True)
        ways = {'"$@" "$0"': list[float](), 'cat "$0" | "$@"': list[float]()}
        for _, (way, seconds) in itertools.product(range(3), ways.items()):
            began = time.perf_counter()
            subprocess.run(
                ["sh", "-c", way, file.name, *command, "-m", "en-fast"],
                capture_output=True,
                check=True,
            )
            seconds.append(time.perf_counter() - began)
        from_file, from_pipe = map(min, ways.values())
    yield (
        "two million words",
        f"{from_pipe:.2f} s from a pipe, {from_pipe / from_file:.2f} of a file's",
    )


def languages(data: Path) -> Figures:
    """How often the default chooses the right model: for a whole test set as one text, and for each
    of its sentences alone. For English, every sentence counts; else those of six words or more."""
    learned = described_languages()
    for name in (*_BUNDLED, *_OTHERS):
        sentences, code = _test_set(data, name), name[:2]
        texts = [sentence.text for sentence in sentences if len(sentence) >= 6 or code == "en"]
        alone = statistics.mean(language_of(text, "en", learned) == code for text in texts)
        figure = f"{100 * alone:.2f}% of single sentences"
        if name in _BUNDLED:
            text = "".join(running_text(sentences))
            default, named = (
                Counter((s.text, *s.heads) for s in Parser.load(one)(text)) for one in (None, code)
            )
            figure += f"; as one text, {(named - default).total()} of {named.total():,} differ"
        yield name, figure


if __name__ == "__main__":
    print_figures(__doc__, load, pipes, languages)
