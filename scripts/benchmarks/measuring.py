"""What the benchmarks share: timing whole processes, and the text that they parse."""

import argparse
import itertools
import logging
import os
import subprocess
import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from arcloom.convert import Sentence, read
from arcloom.convert.core.notation import spelled_out, surface, to_conllu
from arcloom.convert.core.surface import opens_paragraph

Command = Sequence[str | Path]
ARCLOOM = [str(Path(sys.executable).with_name("arcloom"))]
CORES = sorted(os.sched_getaffinity(0))
# Under the names that every release knows.
AVX2 = {"ARCLOOM_CPU": "haswell", "ARCLOOM_CPU_FEATURES": "+avx,+avx2"}
_ONE_THREAD = {f"{library}_NUM_THREADS": "1" for library in ("OMP", "OPENBLAS", "MKL", "BLIS")}

# A process's peak memory starts at its parent's size, so a small process does the measuring.
_STOPWATCH = """
import os, sys, time
quiet, began = [(os.POSIX_SPAWN_OPEN, 1, os.devnull, os.O_WRONLY, 0)], time.perf_counter()
child = os.posix_spawnp(sys.argv[1], sys.argv[1:], os.environ, file_actions=quiet)
_, status, usage = os.wait4(child, 0)
print(time.perf_counter() - began, usage.ru_maxrss / 1024)
sys.exit(bool(status))
"""


class Cost(NamedTuple):
    """Wall-clock time, and peak resident memory."""

    seconds: float
    megabytes: float


def measure(command: Command, cores: int = 1, seconds: float = 0, **environment: str) -> Cost:
    """Run a command on so many cores. Give the median run by time.

    Runs are repeated for so many `seconds`: a few short ones could all fall into a noisy moment.
    """
    costs: list[Cost] = []
    while sum(cost.seconds for cost in costs) <= seconds:
        costs.append(_measure_once(command, cores, environment))
    return sorted(costs)[(len(costs) - 1) // 2]


def _measure_once(command: Command, cores: int, environment: dict[str, str]) -> Cost:
    pinned = ["taskset", "-c", ",".join(map(str, CORES[:cores]))]
    result = subprocess.run(
        [*pinned, sys.executable, "-IS", "-c", _STOPWATCH, *command],
        capture_output=True,
        text=True,
        env=os.environ | _ONE_THREAD | environment,
    )
    if result.returncode:
        sys.exit(f"{command!r} failed:\n{result.stderr}")
    return Cost(*map(float, result.stdout.split()))


def _tagged(sentence: Sentence) -> str:
    return " ".join(f"{word.form}/{word.xpos}" for word in sentence) + "\n"


def _vertical(sentence: Sentence) -> str:
    return "".join(f"{word.form}\t{word.xpos}\n" for word in sentence) + "\n"


def _prose(sentence: Sentence) -> str:
    return "\n\n" * opens_paragraph(sentence) + spelled_out(surface(sentence))


def _unparsed(sentence: Sentence) -> str:
    bare = sentence.copy()
    for word in bare:
        word.head, word.deprel, word.deps = None, "_", "_"
    return to_conllu(bare)


LAYOUTS = {
    "CoNLL-U": _unparsed,
    "word/TAG": _tagged,
    "vertical": _vertical,
    "plain text": _prose,
    "treebank": to_conllu,
}


def distinct_sentences(paths: Iterable[Path]) -> list[Sentence]:
    """Each sentence once."""
    return list(
        {tuple(word.form for word in sentence): sentence for sentence in read(paths)}.values()
    )


def write_text(sentences: list[Sentence], layout: str, path: Path, words: int | None = None) -> int:
    """Write the sentences once, or over and over up to a number of words. Count the words."""
    count, texts = 0, [(LAYOUTS[layout](sentence), len(sentence)) for sentence in sentences]
    with open(path, "w", encoding="utf-8") as stream:
        for text, length in texts if words is None else itertools.cycle(texts):
            stream.write(text)
            count += length
            if words and count >= words:
                break
    return count


def print_row(*cells: object) -> None:
    """A row of a Markdown table."""
    print("|", " | ".join(map(str, cells)), "|", flush=True)


def print_header(*names: str) -> None:
    """The start of a Markdown table."""
    print()
    print_row(*names)
    print("|---" * len(names) + "|")


Figures = Iterator[tuple[str, object]]


def print_figures(description: str, *functions: Callable[[Path], Figures]) -> None:
    """Be the command line of a benchmark in parts, and print a line for each figure."""
    parts = {function.__name__: function for function in functions}
    parser = argparse.ArgumentParser(description=description.splitlines()[0])
    parser.add_argument("data", type=Path)
    parser.add_argument("parts", nargs="*", metavar="PART", help=", ".join(parts))
    options = parser.parse_args()
    logging.disable(logging.WARNING)
    for part in options.parts or parts:
        for name, figure in parts[part](options.data):
            print(f"{name}: {figure}", flush=True)
