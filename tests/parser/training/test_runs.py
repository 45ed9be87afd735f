"""A run ends with a model, shares the machine, and records how to repeat it."""

import hashlib
import os
import subprocess
import sys
from importlib.metadata import version

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from arcloom.parser import train
from support import SAMPLE, TINY, TREEBANK, run
from toy_english import trees


@settings(max_examples=25)
@given(st.integers(2, 160), st.integers(0, 2**31 - 1), st.integers(1, 3))
def test_the_updates_are_as_many_as_were_counted(size, seed, epochs):
    calls, chosen = [], TINY | {"epochs": epochs, "min_updates": 1, "tasks": ["tree"]}
    train(
        trees(size, seed),
        config="fast",
        settings=chosen,
        seed=seed,
        threads=1,
        progress=lambda *both: calls.append(both),
    )
    assert calls == [(done, len(calls)) for done in range(1, len(calls) + 1)]


# It prints the processor time that is used while a training run does nothing.
IDLING = """
import sys, time
{}
from arcloom.parser import train
used = []

def idle(done, total):
    import torch
    if done <= 30:
        torch.ones(1 << 20).sum()
        before = time.process_time()
        time.sleep(0.02)
        used.append(time.process_time() - before)

train(sys.argv[1], rules="ptb", config="fast", settings={}, threads=2, progress=idle)
print(sorted(used)[len(used) // 2])
"""


@pytest.mark.parametrize("before", ["", "import torch; torch.ones(1 << 20).sum()"])
def test_waiting_threads_do_not_spin(before):
    environment = {key: one for key, one in os.environ.items() if "OMP_" not in key}
    program = IDLING.format(before, TINY | {"tasks": ["tree"]})
    used = subprocess.check_output([sys.executable, "-c", program, TREEBANK], env=environment)
    assert float(used) < 0.001


def test_info_tells_how_to_repeat_the_run(tmp_path):
    options = {"config": "fast", "settings": TINY, "threads": 2}
    record = train(SAMPLE, tmp_path / "model", dev=SAMPLE, **options).info()["training"]
    digest = hashlib.sha256(SAMPLE.read_bytes()).hexdigest()
    assert record["files"] == record["dev_files"] == [{"name": SAMPLE.name, "sha256": digest}]
    assert (record["arcloom"], record["threads"]) == (version("arcloom"), 2)
    assert f"sample.conllu  {digest}" in run("info", tmp_path / "model").stdout
