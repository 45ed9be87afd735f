"""Finding the processor, and compiling for those of other systems."""

import json
import subprocess
import sys

import pytest

from arcloom.parser.compiler import processor
from support import ROOT

LINUX_ARM, MAC_ARM = "aarch64-unknown-linux-gnu", "arm64-apple-darwin23.0.0"
# What the C library of every system has.
C_LIBRARY = {"exp", "expf", "log", "logf", "tanh", "tanhf", "rint", "rintf"}
C_LIBRARY |= {"memcpy", "memmove", "memset"}


@pytest.mark.parametrize(
    ("name", "value"),
    [("ARCLOOM_CPU", "generic"), ("ARCLOOM_CPU_FEATURES", "+sse2"), ("ARCLOOM_BOUNDSCHECK", "1")],
)
def test_a_setting_changes_the_target_and_is_passed_on(name, value):
    target = processor.find_target({name: value})
    assert processor.find_target({}) != target
    assert processor.find_target(target.as_environment()) == target


@pytest.mark.parametrize(
    ("triple", "cores", "expected"),
    [
        (LINUX_ARM, ["fp asimd asimddp ssbs"] * 2, True),
        (LINUX_ARM, ["fp asimd crc32"], False),
        (LINUX_ARM, ["fp asimd asimddp", "fp asimd"], False),
        (MAC_ARM, [], True),
    ],
)
def test_arms_dot_products_are_found(file, monkeypatch, triple, cores, expected):
    cpuinfo = "".join(f"processor\t: 0\nFeatures\t: {features}\n\n" for features in cores)
    monkeypatch.setattr(processor, "_CPUINFO", file(cpuinfo))
    monkeypatch.setattr(processor.binding, "get_process_triple", lambda: triple)
    monkeypatch.setattr(processor.binding, "get_host_cpu_features", dict)
    assert ("+dotprod" in processor.find_target({}).features) == expected


@pytest.mark.parametrize(
    ("target", "extras"),
    [
        ((MAC_ARM, "apple-m1", "+dotprod"), {"bzero", "memset_pattern16"}),
        (("x86_64-apple-darwin23.0.0", "haswell", "+avx2"), {"__bzero", "memset_pattern16"}),
        (("x86_64-pc-windows-msvc-elf", "haswell", "+avx2"), {"__chkstk"}),
    ],
    ids=["Apple silicon", "Intel Mac", "Windows"],
)
def test_the_code_for_other_systems_needs_only_what_they_have(target, extras):
    command = [sys.executable, ROOT / "tests" / "cross_compiling.py", *target]
    result = json.loads(subprocess.check_output(command))
    assert "PyObject_GetBuffer" in result["needed"]
    assert set(result["needed"]) - set(result["provided"]) <= C_LIBRARY | extras
    assert result["has_sdot"] == (target[0] == MAC_ARM)
