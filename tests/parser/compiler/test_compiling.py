import json
import os
import platform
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
        "ARCLOOM_CPU": "generic",
        "ARCLOOM_CPU_FEATURES": features,
        "ARCLOOM_CACHE": str(blocked / "cache"),
        "XDG_CACHE_HOME": str(blocked / "home"),
        "TMPDIR": str(tmp_path),
    }
    first, second = (run(*PARSE, env=environment) for _ in range(2))
    assert first.stdout == second.stdout == EXPECTED.read_text("utf-8")
    assert first.stderr.count("Compiling") == 1 and second.stderr == ""
    for model in ("en-fast", "en-accurate"):
        command = ("parse", ROOT / "LICENSE", "-m", model, "--beam", 2, "--confidence")
        other = run(*command, env=environment)
        assert other.stdout == run(*command).stdout and "Compiling" not in other.stderr


@pytest.mark.skipif(platform.machine() != "x86_64", reason="it compiles for x86")
@pytest.mark.parametrize("features", ["+avx512bw", "+avx512bw,+avx512vnni", "+avx2,+avxvnni"])
def test_the_layouts_for_wider_processors_parse_alike(tmp_path, features):
    environment = os.environ | {"ARCLOOM_CPU_FEATURES": features, "ARCLOOM_CACHE": str(tmp_path)}
    models = ("en-fast", "en-accurate")
    commands = [["parse", str(ROOT / "LICENSE"), "-m", model, "--confidence"] for model in models]
    emulated = [sys.executable, ROOT / "tests" / "emulating.py", json.dumps(commands)]
    output = subprocess.check_output(emulated, env=environment, encoding="utf-8")
    assert output == "".join(run(*command).stdout for command in commands)


@pytest.mark.parametrize(
    "command", [PARSE, ("parse", "--text", "Dogs bark.")], ids=["tags", "text"]
)
def test_parsing_imports_neither_torch_nor_the_compiler(command):
    run(*command)  # compiles, if need be
    program = "import atexit, sys; from arcloom.parser.cli.main import main; "
    program += "atexit.register(lambda: print(*sys.modules)); main()"
    output = subprocess.check_output([sys.executable, "-c", program, *map(str, command)], text=True)
    modules = set(output.splitlines()[-1].split())
    assert {"numpy", "arcloom.parser.compiler.libraries"} <= modules
    assert not modules & {"torch", "py3langid", "arcloom.parser.compiler.translation"}


def test_the_property_tests_pass_with_bounds_checking():
    tests = [
        "parser/decoding/test_trees.py",
        "parser/pipeline/test_stream.py",
        "parser/pipeline/test_prose.py::test_no_character_of_any_text_is_lost",
        "parser/pipeline/test_prose.py::test_nor_in_other_languages",
        "parser/spelling/test_canonical.py",
        "parser/arrays",
        "parser/transitions",
        "convert/formats/test_mutations.py",
    ]
    result = subprocess.run(
        [sys.executable, "-m", "pytest", "-q", "-x", *tests],
        cwd=ROOT / "tests",
        env=os.environ | {"ARCLOOM_BOUNDSCHECK": "1"},
        capture_output=True,
        text=True,
    )
    assert result.returncode == 0, result.stdout
