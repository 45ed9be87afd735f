"""Compiling kernels to object code. A build runs this as a program, on several cores."""

import gc
import importlib
import marshal
import sys
from collections.abc import Callable, Iterable
from typing import Any

from llvmlite import binding

from arcloom.parser.compiler import cache, processor
from arcloom.parser.compiler.registry import KERNELS, PACKAGE, RESULT_MARK, Unit, symbol_of
from arcloom.parser.compiler.translation.entries import add_entry
from arcloom.parser.compiler.translation.program import Program


def build(kernels: Iterable[Callable[..., Any]]) -> Unit:
    """The object code of some kernels."""
    program, machine = Program(processor.TARGET.checks_bounds), processor.target_machine()
    program.module.triple = processor.TARGET.triple
    program.module.data_layout = str(machine.target_data)
    for kernel in kernels:
        add_entry(program, kernel, symbol_of(kernel))
    module = binding.parse_assembly(str(program.module))
    module.verify()
    tuning = binding.create_pipeline_tuning_options(speed_level=2)
    tuning.loop_vectorization, tuning.slp_vectorization = True, False
    passes = binding.create_pass_builder(machine, tuning)
    passes.getModulePassManager().run(module, passes)
    needed = (function.name for function in module.functions if function.is_declaration)
    return machine.emit_object(module), [name for name in needed if name.startswith("Py")]


def build_modules(modules: Iterable[str]) -> Unit:
    """That of all kernels in some of the parser's modules."""
    names = [importlib.import_module(PACKAGE + module).__name__ for module in modules]
    return build(kernel for kernel in KERNELS if kernel.__module__ in names)


if __name__ == "__main__":
    gc.disable()
    unit = build_modules(sys.argv[1:])
    sys.stdout.flush()
    sys.stdout.buffer.write(RESULT_MARK + marshal.dumps((cache.current_key(), unit)))
