"""Measure Arcloom inside other work: the server under load, pipes, and mixed languages.

    python -m scripts.benchmarks.serving DATA [load] [pipes] [languages] [warnings]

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
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from urllib.parse import urlencode

from arcloom.convert import Sentence, read
from arcloom.parser import Parser
from arcloom.parser.features.tokens import tokens_of
from arcloom.parser.pipeline.foreign import foreign_sentences
from arcloom.parser.pipeline.router import Polyglot, load_engine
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
    """The share of single sentences of five words or more that `auto` gives to the right model."""
    auto, right = Polyglot(), []
    for name in (*_BUNDLED, *_OTHERS):
        found = [
            auto.language_of(sentence.text)
            for sentence in _test_set(data, name)
            if len(sentence) >= 5
        ]
        right_ones = [
            code == name[:2] if name in _BUNDLED else code not in auto.languages for code in found
        ]
        right += right_ones * (name in _BUNDLED)
        yield name, f"{100 * statistics.mean(right_ones):.2f}"
    yield "all of the ten", f"{100 * statistics.mean(right):.2f}"


def warnings(data: Path) -> Figures:
    """Sentences of five words or more that draw a warning: of a model's language, and of others."""
    sets = {name: [s for s in _test_set(data, name) if len(s) >= 5] for name in _BUNDLED + _OTHERS}
    for name in _BUNDLED:
        engine, parser = load_engine(name[:2]), Parser.load(name[:2])
        others = [sentence for other in sets if other != name for sentence in sets[other][::40]]
        shares = [
            100 * statistics.mean(
                any(foreign_sentences(tokens_of(parser.tokenise(sentence.text)), engine))
                for sentence in sentences
            )
            for sentences in (sets[name], others)
        ]  # fmt: skip
        yield name, "{:.2f}% of its own, {:.0f}% of the others".format(*shares)


if __name__ == "__main__":
    print_figures(__doc__, load, pipes, languages, warnings)
