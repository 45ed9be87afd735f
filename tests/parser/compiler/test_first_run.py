"""The first compilation, in the odd programs that hold it."""

import os
import subprocess
import sys

import pytest

from support import run

PARSE = """
from arcloom.parser import Parser
def work():
    return Parser.load("en-fast").parse_text("The cat sat on the mat.")[0].heads
"""
HEADS = "[2, 3, 0, 6, 6, 3, 3]\n"


@pytest.fixture
def python(tmp_path):
    """Run a program, with a cache that is empty at first."""
    (cache := tmp_path / "cache").mkdir(0o700)

    def execute(program, **environment):
        result = subprocess.run(
            [sys.executable, "-c", f"import os, sys\n{PARSE}\n{program}"],
            env=os.environ | {"ARCLOOM_CACHE": str(cache)} | environment,
            capture_output=True,
            text=True,
            timeout=200,
        )
        assert result.returncode == 0, result.stderr
        return result.stdout

    execute.entries = lambda: {path: path.read_bytes() for path in cache.iterdir()}
    return execute


def test_a_late_change_of_the_environment_does_not_spoil_the_cache(python):
    late = "os.environ.update(ARCLOOM_CPU='generic', ARCLOOM_CPU_FEATURES='')"
    assert python(f"{late}\nprint(work())") == HEADS
    entries = python.entries()
    assert python("print(work())") == HEADS and python.entries() == entries and len(entries) == 1


def test_code_from_other_source_is_not_stored(python):
    upgrade = "from arcloom.parser.compiler import libraries\nlibraries._key = lambda: 16 * '0'"
    assert python(f"{upgrade}\nprint(work())") == HEADS and not python.entries()


def test_builders_bear_paths_as_objects_and_a_talkative_start(python, tmp_path):
    (tmp_path / "sitecustomize.py").write_text("print('Welcome')")
    program = f"import pathlib\nsys.path += [{str(tmp_path)!r}, pathlib.Path('lib')]\n"
    program += "print(work(), 'arcloom.parser.compiler.translation' in sys.modules)"
    assert python(program) == HEADS[:-1] + " False\n"


@pytest.mark.parametrize("name", ["application", "python-that-is-gone"])
def test_a_program_that_is_no_python_compiles_by_itself(python, tmp_path, name):
    (application := tmp_path / "application").write_text(f"#!/bin/sh\ntouch {tmp_path}/started")
    application.chmod(0o755)
    assert python(f"sys.executable = {str(tmp_path / name)!r}\nprint(work())") == HEADS
    assert len(python.entries()) == 1 and not (tmp_path / "started").exists()


@pytest.mark.skipif(not hasattr(os, "fork"), reason="there is no fork here")
def test_a_fork_during_another_threads_build_does_not_hang(python):
    program = """
import multiprocessing, threading, time
from arcloom.parser.compiler import kernels
threading.Thread(target=work).start()
while not kernels._loading.locked():
    time.sleep(0.01)
child = multiprocessing.get_context("fork").Process(target=work)
child.start()
child.join(100)
print(child.exitcode)
child.kill()
"""
    assert python(program) == "0\n"


def test_a_failed_build_gives_one_short_line(tmp_path):
    broken = "from llvmlite import binding\nbinding.create_pass_builder = None"
    (tmp_path / "sitecustomize.py").write_text(broken)
    paths = os.pathsep.join([str(tmp_path), os.environ.get("PYTHONPATH", "")])
    environment = os.environ | {"ARCLOOM_CACHE": str(tmp_path), "PYTHONPATH": paths}
    _, error = run("parse", "--text", "Go.", status=1, env=environment).stderr.splitlines()
    assert error.startswith("error: cannot compile for the processor") and len(error) < 200
