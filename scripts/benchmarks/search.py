"""Counting ditransitives as a whole process on one core, against treesearch-ud and Udapi.

    python -m scripts.benchmarks.search treebank.conllu --peers PYTHON

PYTHON is an interpreter, 3.12 or later, that has both. treesearch-ud refuses DEPS, so all three get
a copy without it. A table of collocations is timed against the same table without a measure.
"""

import argparse
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from arcloom.convert import read, write

REQUEST = "pattern { V [upos=VERB]; V -[obj]-> O; V -[iobj]-> I }"
PEERS = {
    "treesearch-ud": """
import sys, treesearch
query = 'MATCH { V [upos="VERB"]; O []; I []; V -[obj]-> O; V -[iobj]-> I; }'
print(sum(1 for _ in treesearch.search(sys.argv[1], query)))""",
    "Udapi": """
import sys, udapi
count = lambda verb, label: sum(own.deprel == label for own in verb.children)
verbs = (own for own in udapi.Document(sys.argv[1]).nodes if own.upos == "VERB")
print(sum(count(verb, "obj") * count(verb, "iobj") for verb in verbs))""",
}


def timed(command: list[str], cores: int) -> tuple[float, int, str]:
    """The seconds, the peak megabytes, and what a process prints."""
    allowed, start = sorted(os.sched_getaffinity(0))[:cores], time.perf_counter()
    process = subprocess.Popen(
        command,
        stdout=subprocess.PIPE,
        text=True,
        preexec_fn=lambda: os.sched_setaffinity(0, allowed),
    )
    _, _, usage = os.wait4(process.pid, 0)
    return time.perf_counter() - start, usage.ru_maxrss // 1024, process.stdout.read().strip()


def main() -> None:
    """Print the best of some rounds, in which the programs take turns."""
    options = argparse.ArgumentParser(description=__doc__)
    options.add_argument("treebank", type=Path)
    options.add_argument("--peers")
    options.add_argument("--words", type=int, default=2_000_000)
    options.add_argument("--rounds", type=int, default=5)
    given = options.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        path, words = Path(folder, "corpus.conllu"), 0

        def without_deps(sentence):
            nonlocal words
            words += len(sentence)
            sentence.extras = [extra for extra in sentence.extras if "." not in extra[1].split()[0]]
            for word in sentence:
                word.deps = "_"
            return sentence

        write(map(without_deps, read(given.treebank)), path)
        text = path.read_bytes()
        with path.open("ab") as file:
            file.writelines([text] * (round(given.words / words) - 1))
        command = [sys.executable, "-m", "arcloom", "search", REQUEST, str(path), "--count"]
        runs = {"Arcloom": (command, 1), "Arcloom, two cores": (command, 2)}
        for name, code in PEERS.items() if given.peers else ():
            runs[name] = [given.peers, "-c", code, str(path)], 1
        pairs = [*command[:4], "pattern { V -[obj]-> O }", str(path), "-o", f"{folder}/pairs.csv"]
        pairs += ["--by", "V.lemma", "--by", "O.lemma"]
        runs |= {"Pairs": (pairs, 1), "Pairs, with --measure ll": ([*pairs, "--measure", "ll"], 1)}
        results = {name: [] for name in runs}
        for number in range(given.rounds):
            for name, run in runs.items():
                if name != "Udapi" or not number:  # it is too slow to repeat
                    results[name].append(timed(*run))
    print("| Program | Seconds | × Arcloom's | Peak MB | Matches |")
    for name, command in results.items():
        seconds, megabytes, matches = min(command)
        ratio = seconds / min(results["Arcloom"])[0]
        print(f"| {name} | {seconds:.2f} | {ratio:.2f} | {megabytes} | {matches} |")


if __name__ == "__main__":
    main()
