"""The processor that code is compiled for: this one, unless the environment names another.

The variables have the names that they have for Numba, so that one setting serves both.
"""

import os
from typing import Any

from llvmlite import binding


def _features() -> str:
    if "NUMBA_CPU_FEATURES" in os.environ or NAME == "generic":
        return os.environ.get("NUMBA_CPU_FEATURES", "")
    try:
        features = binding.get_host_cpu_features()
    except RuntimeError:
        return ""
    if os.environ.get("NUMBA_ENABLE_AVX") == "0":
        features.update({name: False for name in features if name.startswith("avx")})
    return str(features.flatten())


NAME: str = os.environ.get("NUMBA_CPU_NAME") or binding.get_host_cpu_name()
FEATURES = _features()
CHECKS_BOUNDS = os.environ.get("NUMBA_BOUNDSCHECK", "0") not in ("", "0")
TRIPLE: str = binding.get_process_triple()


def has(feature: str) -> bool:
    """Whether code may use an extension, as LLVM names it."""
    return f"+{feature}" in FEATURES.split(",")


def target_machine() -> Any:
    """LLVM's code generator for this processor."""
    binding.initialize_native_target()
    binding.initialize_native_asmprinter()
    target = binding.Target.from_triple(TRIPLE)
    return target.create_target_machine(NAME, FEATURES, opt=2, codemodel="jitdefault", jit=True)
