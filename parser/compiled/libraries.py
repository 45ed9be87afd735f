"""The libraries of kernels: which modules each holds, and loading its machine code."""

import ctypes
import functools
import marshal
import os
import sys
from collections.abc import Callable
from typing import Any

from llvmlite import binding

from arcloom.convert.errors import ArcloomError, log
from arcloom.parser.compiled import cache, processor

# Modules that share routines stand in one row, which is the unit of work in a build. The rows
# that take longest come first.
LIBRARIES = {
    "parsing": (
        "decoding.greedy decoding.beam decoding.confidence",
        "segmenting.cutting segmenting.segmenter bulk.composing",
        "bulk.scanning bulk.splicing bulk.translating bulk.arcs features.interning",
        "network.matrices network.lstm network.embedding tagging.tagger tagging.window",
        "tagging.columns tagging.lemmas tagging.edits segmenting.multiword",
        "features.spelling features.vocabulary transitions.pseudo_projective",
    ),
    "training": (
        "training.examples training.segmenting.cuts",
        "training.kernels.recurrence training.kernels.rows",
        "transitions.derivation transitions.machine oracles.costs oracles.ceiling "
        "running.explaining",
    ),
}
PACKAGE = "arcloom.parser."
_MOST_BUILDERS = 4
# Some kernels' object code, and the names that it needs from the process.
Unit = tuple[bytes, list[str]]


def symbol_of(function: Callable[..., Any]) -> str:
    """The name of a kernel's entry in the object code."""
    return f"{function.__module__}.{function.__name__}".replace(".", "_")


def address_of(function: Callable[..., Any]) -> int:
    """A kernel's entry, which takes the tuple of its arguments."""
    module = function.__module__.removeprefix(PACKAGE)
    for name, rows in LIBRARIES.items():
        if any(module in row.split() for row in rows):
            return int(_loaded(name).get_function_address(symbol_of(function)))
    raise LookupError(f"the module {module} has kernels, but is in none of the LIBRARIES")


@functools.cache
def _loaded(library: str) -> Any:
    if os.environ.get("NUMBA_DISABLE_JIT", "0") not in ("", "0"):
        log.warning(
            "NUMBA_DISABLE_JIT has no effect on Arcloom, whose kernels always run compiled."
        )
    if (code := cache.fetch(library)) is None:
        work = "the parser" if library == "parsing" else "the oracles and the trainer"
        log.info("Compiling %s for this processor. This takes a few seconds, once.", work)
        cache.keep(library, code := _built(library))
    return load(marshal.loads(code))


def load(units: list[Unit]) -> Any:
    """An engine of LLVM's that holds the code for as long as it lives."""
    engine = binding.create_mcjit_compiler(binding.parse_assembly(""), processor.target_machine())
    for unit, names in units:
        for name in names:
            binding.add_symbol(
                name, ctypes.cast(getattr(ctypes.pythonapi, name), ctypes.c_void_p).value
            )
        engine.add_object_file(binding.ObjectFileRef.from_data(unit))
    engine.finalize_object()
    return engine


def _built(library: str) -> bytes:
    import subprocess

    rows = LIBRARIES[library]
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    count = min(cores or 1, len(rows), _MOST_BUILDERS)
    environment = os.environ | {
        "OPENBLAS_NUM_THREADS": "1",
        "PYTHONPATH": os.pathsep.join(filter(None, sys.path)),
    }
    command = [sys.executable, "-P", "-m", f"{PACKAGE}compiled.building"]
    # The rows are dealt out forwards and backwards by turns, to even out the work.
    turns = [min(n % (2 * count), 2 * count - 1 - n % (2 * count)) for n in range(len(rows))]
    builders = [
        subprocess.Popen(
            command
            + " ".join(r for r, turn in zip(rows, turns, strict=True) if turn == number).split(),
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            env=environment,
        )
        for number in range(count)
    ]
    units: list[Unit] = []
    try:
        for builder in builders:
            output, messages = builder.communicate()
            if builder.returncode:
                raise ArcloomError(f"compiling failed: {messages.decode(errors='replace')}")
            units.append(marshal.loads(output))
    finally:
        for builder in builders:
            builder.kill()
    return marshal.dumps(units)
