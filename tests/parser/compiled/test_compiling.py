import os
import subprocess
import sys

import pytest

from support import FIXTURES, ROOT, run

PARSE = ("parse", FIXTURES / "sample.txt", "-m", FIXTURES / "format-1-accurate.safetensors")
EXPECTED = FIXTURES / "format-1-accurate.conllu"


@pytest.mark.parametrize("features", ["", "+avx,+avx2"], ids=["portable", "AVX2"])
def test_other_processors_parse_alike_and_compile_once(tmp_path, features):
    from llvmlite.binding import get_host_cpu_features

    if features and not get_host_cpu_features().get("avx2"):
        pytest.skip("this processor lacks AVX2")
    (blocked := tmp_path / "file").touch()
    environment = os.environ | {
        "NUMBA_CPU_NAME": "generic",
        "NUMBA_CPU_FEATURES": features,
        "ARCLOOM_CACHE": str(blocked / "cache"),
        "XDG_CACHE_HOME": str(blocked / "home"),
        "TMPDIR": str(tmp_path),
    }
    first, second = (run(*PARSE, env=environment) for _ in range(2))
    assert first.stdout == second.stdout == EXPECTED.read_text("utf-8")
    assert "Compiling" in first.stderr and second.stderr == ""


def test_parsing_does_not_import_torch():
    imports = run(*PARSE, env=os.environ | {"PYTHONPROFILEIMPORTTIME": "1"}).stderr
    assert " numba\n" in imports and " torch\n" not in imports


def test_the_property_tests_pass_with_bounds_checking():
    tests = [
        "parser/decoding/test_trees.py",
        "parser/running/test_stream.py",
        "parser/transitions",
        "convert/formats/test_mutations.py",
    ]
    result = subprocess.run(
        [sys.executable, "-m", "pytest", "-q", "-x", *tests],
        cwd=ROOT / "tests",
        env=os.environ | {"NUMBA_BOUNDSCHECK": "1"},
        capture_output=True,
        text=True,
    )
    assert result.returncode == 0, result.stdout
