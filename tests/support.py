"""What tests share: fixtures, real treebanks, generated trees, and the command line."""

import contextlib
import functools
import os
import re
import subprocess
import sys
from pathlib import Path

import pytest
from hypothesis import strategies as st

from arcloom.convert import Sentence, Word

ROOT = Path(__file__).parent.parent
FIXTURES = ROOT / "tests" / "fixtures"
SAMPLE = FIXTURES / "sample.conllu"
TREEBANK = ROOT / "scripts" / "sample" / "train.mrg"
ARCLOOM = [sys.executable, "-m", "arcloom"]
SYSTEMS = (
    "arc-standard",
    "arc-standard-queue",
    "swap",
    "arc-eager",
    "arc-hybrid",
    "arc-hybrid-swap",
)
TINY = {"embedding": 16, "hidden": 32, "lstm": 8, "epochs": 3}
_DATA = (ROOT / os.environ.get("ARCLOOM_DATA", "../shared/data")).resolve()


def data(name):
    """A real treebank. Without it the test is skipped."""
    if not (_DATA / name).exists():
        pytest.skip(f"the treebank {name} is not in ARCLOOM_DATA")
    return _DATA / name


def run(*arguments, stdin="", status=0, **options):
    """Run `arcloom` as a user does."""
    result = subprocess.run(
        [*ARCLOOM, *map(str, arguments)],
        input=stdin,
        capture_output=True,
        encoding="utf-8",
        timeout=300,
        **options,
    )
    assert "Traceback" not in result.stderr
    assert result.returncode == status, result.stderr
    return result


@contextlib.contextmanager
def serving(*options):
    """Run `arcloom serve` on a free port of loopback, and give its address."""
    command = [*ARCLOOM, "serve", "--port", "0", *map(str, options)]
    with subprocess.Popen(command, stderr=subprocess.PIPE, encoding="utf-8") as process:
        try:
            lines = (re.search(r"http://127\.0\.0\.1:\d+", line) for line in process.stderr)
            yield next(filter(None, lines))[0]
        finally:
            process.terminate()
        assert "Traceback" not in process.stderr.read()


def rows(text):
    """Tab-separated text from space-separated; `~` stands for a space."""
    lines = (line.strip() for line in text.strip().split("\n"))
    cells = (x if x.startswith("# ") else x.replace(" ", "\t").replace("~", " ") for x in lines)
    return "\n".join(cells) + "\n\n"


def tree(heads, labels=None):
    """A sentence with these heads."""
    labels = labels or ["dep" if head else "root" for head in heads]
    arcs = enumerate(zip(heads, labels, strict=True), 1)
    return Sentence([Word(f"w{n}", upos="NOUN", head=h, deprel=label) for n, (h, label) in arcs])


def forms(sentence):
    return [word.form for word in sentence]


def arcs(sentence):
    return [(word.head, word.deprel) for word in sentence]


def is_tree(heads):
    """One root, which every word reaches."""
    reached = {0}
    for start in range(1, len(heads) + 1):
        path = set()
        while start not in reached:
            if start in path or not 0 < start <= len(heads):
                return False
            path.add(start)
            start = heads[start - 1]
        reached |= path
    return heads.count(0) == 1


@st.composite
def head_lists(draw, most=12):
    """Any single-rooted tree, crossing arcs included."""
    order = draw(st.integers(1, most).flatmap(lambda n: st.permutations(range(1, n + 1))))
    heads = [0] * len(order)
    for place, word in enumerate(order[1:], 1):
        heads[word - 1] = order[draw(st.integers(0, place - 1))]
    return heads


_ODD = ["#", "_", "/", "(", ")", "t(", "-LRB-", "*T*-1", "%20", "a b", '"', "\\", "é", "a\u2028b"]
awkward_words = st.sampled_from(_ODD) | st.text(
    st.characters(exclude_categories=("Cc", "Cs", "Zs", "Cf"), exclude_characters='"'),
    min_size=1,
    max_size=6,
)


def assert_valid(path, only=()):
    """UD's validator finds no error at level 2, or none of some classes."""
    command = [Path(sys.executable).with_name("udvalidate"), "--lang", "ud", "--level", "2"]
    result = subprocess.run([*command, "--max-err", "0", path], capture_output=True, text=True)
    report = result.stdout + result.stderr
    assert "*** PASSED ***" in report or (only and "*** FAILED ***" in report), report
    assert not re.findall(rf"\[L\d (?:{'|'.join(only) or 'NONE'}) .*", report)


@functools.cache
def bundled(name):
    """A bundled model, loaded once."""
    from arcloom.parser import Parser

    return Parser.load(name)


def cut(text, name="en", **options):
    """The words of a text, with a bar between its sentences."""
    return " | ".join(
        " ".join(forms(sentence)) for sentence in bundled(name).tokenise(text, **options)
    )
