"""A module of LLVM's, with a version of each routine for each set of its arguments' types."""

import ast
import functools
import inspect
from collections.abc import Callable
from typing import Any, NamedTuple

from llvmlite import ir

from arcloom.parser.compiler.registry import ROUTINES
from arcloom.parser.compiler.translation import instructions
from arcloom.parser.compiler.translation.operations import Writer
from arcloom.parser.compiler.translation.origins import CONSTANT, Origins, below, mixed
from arcloom.parser.compiler.translation.statements import RESULT, Body
from arcloom.parser.compiler.translation.values import (
    BOOL,
    FLOAT,
    INT,
    NOTHING,
    KernelError,
    Kind,
    Number,
    Record,
    Value,
)

_RESULTS: dict[object, Kind] = {None: NOTHING, int: INT, bool: BOOL, float: FLOAT}
_RESULTS |= {tuple[int, int]: Record((INT,) * 2), tuple[int, int, int]: Record((INT,) * 3)}


@functools.cache
def _definitions(path: str) -> dict[int, ast.FunctionDef]:
    """A file's decorated functions, by their first line."""
    with open(path, "rb") as file:
        nodes = ast.parse(file.read()).body
    found = (node for node in nodes if isinstance(node, ast.FunctionDef) and node.decorator_list)
    return {node.decorator_list[0].lineno: node for node in found}


class _Version(NamedTuple):
    """LLVM's function, the type of its result, and the arrays of its parameters that it changes."""

    callee: Any
    result: Kind
    written: Origins


class Program:
    """Collects functions as they are called."""

    def __init__(self, checks_bounds: bool) -> None:
        self.module, self._checks_bounds = ir.Module(), checks_bounds
        self._versions: dict[tuple[Any, ...], _Version] = {}

    def call(self, writer: Writer, function: Any, arguments: list[Value]) -> Value:
        """Call a routine or a vector instruction."""
        if getattr(function, "__module__", "") == instructions.__name__:
            result: Value = function(writer, *arguments)
            return result
        if function not in ROUTINES:
            raise KernelError(f"{function} is no routine")
        kinds = tuple(INT if _is_integer(value.kind) else value.kind for value in arguments)
        callee, kind, written = self._version(function, kinds)
        for parameter, *steps in written:
            writer.written |= below(arguments[int(parameter)].origins, *steps)
        code = writer.builder.call(callee, list(map(writer.cast, arguments, kinds)))
        holders = () if isinstance(kind, Number) else arguments
        return Value(kind, code, mixed(*(value.origins for value in holders)))

    def written_by(self, kernel: Callable[..., Any], kinds: tuple[Kind, ...]) -> Origins:
        """The arrays among a kernel's arguments that it changes."""
        return self._version(kernel, kinds).written

    def _version(self, function: Callable[..., Any], kinds: tuple[Kind, ...]) -> _Version:
        if (function, kinds) not in self._versions:
            self._versions[function, kinds] = self._translated(function, kinds)
        return self._versions[function, kinds]

    def _translated(self, function: Callable[..., Any], kinds: tuple[Kind, ...]) -> _Version:
        """Try again until the types of all variables are wide enough."""
        node = _definitions(inspect.getfile(function))[function.__code__.co_firstlineno]
        known: dict[str, Kind] = {}
        if (annotation := function.__annotations__.get("return", ...)) in _RESULTS:
            known[RESULT] = _RESULTS[annotation]
        while True:
            result = known.get(RESULT, NOTHING)
            signature = ir.FunctionType(result.layout(), [kind.layout() for kind in kinds])
            # The dot keeps a routine from taking the name of a function of the C library.
            name = self.module.get_unique_name(f"{function.__name__}.routine")
            callee = ir.Function(self.module, signature, name)
            body = Body(Writer(callee, self._checks_bounds), function.__globals__, known, self.call)
            origins = (frozenset({(number,)}) for number in range(len(kinds)))
            body.write(node, list(map(Value, kinds, callee.args, origins)))
            if not body.is_spoilt and known[RESULT] == result:
                callee.linkage = "internal"
                callee.attributes.add("alwaysinline")
                if any(path[0] == CONSTANT for path in body.written()):
                    raise KernelError(f"{function.__name__} changes a global array")
                return _Version(callee, result, body.written())
            del self.module.globals[callee.name]


def _is_integer(kind: Kind) -> bool:
    return isinstance(kind, Number) and not kind.is_float and kind != BOOL
