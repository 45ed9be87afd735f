"""The processor that code is compiled for: this one, unless the environment names another.

The environment is read once, on import. Builds get their TARGET from the process that wants them.
"""

import ctypes
import os
import sys
from collections.abc import Mapping
from contextlib import suppress
from typing import Any, NamedTuple

from llvmlite import binding

_CPUINFO = "/proc/cpuinfo"
# Where Linux and Windows keep the bit for ARM's dot products.
_AT_HWCAP, _HWCAP_ASIMDDP, _PF_ARM_V82_DP = 16, 1 << 20, 43


class Target(NamedTuple):
    """All that a build needs to know, in LLVM's words."""

    triple: str
    name: str
    features: str
    checks_bounds: bool

    def as_environment(self) -> dict[str, str]:
        """The settings with which another process on this machine gets this target."""
        return {
            "ARCLOOM_CPU": self.name,
            "ARCLOOM_CPU_FEATURES": self.features,
            "ARCLOOM_BOUNDSCHECK": str(int(self.checks_bounds)),
        }


def find_target(environment: Mapping[str, str]) -> Target:
    """This machine, as far as the settings do not say otherwise."""

    def setting(name: str) -> str | None:
        return environment.get(f"ARCLOOM_{name}")

    triple, name = binding.get_process_triple(), setting("CPU") or binding.get_host_cpu_name()
    if (features := setting("CPU_FEATURES")) is None:
        is_portable = setting("CPU") == "generic"
        features = "" if is_portable else _host_features(triple, setting("ENABLE_AVX") != "0")
    return Target(triple, name, features, setting("BOUNDSCHECK") not in (None, "", "0"))


def _host_features(triple: str, allows_avx: bool) -> str:
    features: dict[str, bool] = {}
    with suppress(RuntimeError):
        features |= binding.get_host_cpu_features()
    if triple.startswith(("aarch64", "arm64")):
        features["dotprod"] = _has_arm_dot_products(triple)
    return ",".join(
        f"{'+' if is_on and (allows_avx or not name.startswith('avx')) else '-'}{name}"
        for name, is_on in sorted(features.items())
    )


def _has_arm_dot_products(triple: str) -> bool:
    """LLVM does not report them. All of Apple's processors for the Mac have them."""
    if "apple" in triple:
        return True
    if sys.platform == "win32":
        return bool(ctypes.windll.kernel32.IsProcessorFeaturePresent(_PF_ARM_V82_DP))
    with suppress(OSError), open(_CPUINFO, encoding="ascii", errors="replace") as lines:
        if cores := [line.split() for line in lines if line.startswith("Features")]:
            return all("asimddp" in core for core in cores)
    with suppress(OSError, AttributeError):
        return bool(ctypes.CDLL(None).getauxval(_AT_HWCAP) & _HWCAP_ASIMDDP)
    return False


TARGET = find_target(os.environ)


def has(feature: str) -> bool:
    """Whether code may use an extension, as LLVM names it."""
    return f"+{feature}" in TARGET.features.split(",")


def target_machine() -> Any:
    """LLVM's code generator for the TARGET."""
    binding.initialize_native_target()
    binding.initialize_native_asmprinter()
    return binding.Target.from_triple(TARGET.triple).create_target_machine(
        TARGET.name, TARGET.features, opt=2, codemodel="jitdefault", jit=True
    )


# The sizes of vectors, which `simd` explains.
WIDTH = 64 if has("avx512bw") else 32 if has("avx2") else 16
SUMS = WIDTH // 2
BYTES_PER_MASK, REALS = 64, 16
# Whether one instruction multiplies four bytes and adds them to a 32-bit sum.
HAS_DOT_PRODUCT = has("avx512vnni") if WIDTH == 64 else has("avxvnni") or has("dotprod")
