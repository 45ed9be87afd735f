"""The libraries of kernels: which modules each holds, and loading its machine code."""

import ctypes
import functools
import marshal
import os
import sys
from collections.abc import Callable, Sequence
from typing import Any

import llvmlite
from llvmlite import binding

from arcloom.convert.core.errors import ArcloomError, log
from arcloom.parser.compiler import cache, processor
from arcloom.parser.compiler.registry import PACKAGE, RESULT_MARK, Unit, symbol_of

# Modules that share routines stand in one row, which is the unit of work in a build. The rows
# that take longest come first.
LIBRARIES = {
    "parsing": (
        "decoding.greedy decoding.beam decoding.confidence",
        "tokenizer.cuts tokenizer.segmenter arrays.composer",
        "arrays.scanner arrays.splicer arrays.translator arrays.arcs features.word_types",
        "network.matrices network.lstm network.embedding tagger.tagger tagger.window",
        "tagger.columns tagger.lemmas tagger.edits tokenizer.multiword",
        "tagger.morphology.lookup tagger.morphology.agreement tagger.morphology.best_reading "
        "tagger.morphology.analyser tagger.morphology.readings",
        "tokenizer.spacing tokenizer.line_breaks tokenizer.windows spelling.list_matcher "
        "spelling.unusual_words languages.identifier",
        "features.spelling features.vocabulary transitions.pseudo_projective decoding.ud_rules",
        "tokenizer.sentence_ends tokenizer.network arrays.sentence_ids",
    ),
    "patterns": ("corpus_search.kernel", "corpus_search.batch"),
    "encoder": (
        "encoder.linear",
        "encoder.steps encoder.encoder encoder.inputs tokenizer.encoder_words",
    ),
    "training": (
        "training.data.examples training.data.partial_examples training.components.tokenizer.cuts",
        "training.modules.kernels.recurrence training.modules.kernels.rows "
        "training.components.tokenizer.regression",
        "transitions.derivation transitions.machine oracles.costs oracles.ceiling "
        "oracles.given_arcs_proof engine.model_steps",
    ),
}
_CONTENTS = {
    "parsing": "the parser",
    "patterns": "the search",
    "encoder": "the encoder",
    "training": "the oracles and the trainer",
}
_MOST_BUILDERS, _LONGEST_REASON = 4, 300


def address_of(function: Callable[..., Any]) -> int:
    """A kernel's entry, which takes the tuple of its arguments."""
    module = function.__module__.removeprefix(PACKAGE)
    for name, rows in LIBRARIES.items():
        if any(module in row.split() for row in rows):
            return int(_loaded(name).get_function_address(symbol_of(function)))
    raise LookupError(f"the module {module} has kernels, but is in none of the LIBRARIES")


@functools.cache
def _key() -> str:
    """That of the source as this process first used it, which an upgrade may change later."""
    return cache.current_key()


@functools.cache
def _loaded(library: str) -> Any:
    if (code := cache.fetch(library, _key())) is None:
        work = _CONTENTS[library]
        log.info("Compiling %s for this processor. This takes a few seconds, once.", work)
        rows = LIBRARIES[library]
        code = marshal.dumps(_built_by_others(rows) or _built_here(rows))
        if cache.current_key() == _key():
            cache.keep(library, _key(), code)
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


def _built_here(rows: Sequence[str]) -> list[Unit]:
    try:
        from arcloom.parser.compiler.builder import build_modules

        return [build_modules(" ".join(rows).split())]
    except Exception as error:
        reason = ", ".join(
            [f"{type(error).__name__}: {error}", *getattr(error, "__notes__", ())[:1]]
        )
        raise ArcloomError(
            f"cannot compile for the processor {processor.TARGET.name}, with llvmlite "
            f"{llvmlite.__version__}: {' '.join(reason.split())[:_LONGEST_REASON]}"
        ) from error


def _built_by_others(rows: Sequence[str]) -> list[Unit]:
    """Build in other processes, on several cores. Give nothing if that fails in any way.

    In an embedded or a frozen program, `sys.executable` is the program, which must not be run.
    """
    import subprocess

    program = os.path.basename(sys.executable or "").lower()
    if getattr(sys, "frozen", False) or not program.startswith("python"):
        return []
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    count = min(cores or 1, len(rows), _MOST_BUILDERS)
    # Python imports only from those entries of its path that are strings.
    paths = (path or os.curdir for path in sys.path if isinstance(path, str))
    environment = os.environ | processor.TARGET.as_environment()
    environment |= {"OPENBLAS_NUM_THREADS": "1", "PYTHONPATH": os.pathsep.join(paths)}
    # The rows are dealt out forwards and backwards by turns, to even out the work.
    turns = [min(n % (2 * count), 2 * count - 1 - n % (2 * count)) for n in range(len(rows))]
    builders = []
    try:
        for number in range(count):
            share_rows = " ".join(
                row for row, turn in zip(rows, turns, strict=True) if turn == number
            )
            builders.append(
                subprocess.Popen(
                    [sys.executable, "-P", "-m", f"{PACKAGE}compiler.builder", *share_rows.split()],
                    stdin=subprocess.DEVNULL,
                    stdout=subprocess.PIPE,
                    stderr=subprocess.DEVNULL,
                    env=environment,
                )
            )
        outputs = (builder.communicate()[0].partition(RESULT_MARK)[2] for builder in builders)
        results = list(map(marshal.loads, outputs))
    except (OSError, ValueError, EOFError):
        return []
    finally:
        for builder in builders:
            builder.kill()
            builder.wait()
    return [unit for _, unit in results] if all(key == _key() for key, _ in results) else []
