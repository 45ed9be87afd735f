"""The functions of Python, `math` and numpy that kernels may call."""

import ast
import math
from collections.abc import Callable
from functools import partial

import numpy as np

from arcloom.parser.compiler.translation.operations import Writer
from arcloom.parser.compiler.translation.values import (
    BOOL,
    FLOAT,
    FLOAT32,
    INT,
    INT32,
    SHORT,
    Kind,
    Value,
    integer,
    widest,
)


def _length(writer: Writer, array: Value) -> Value:
    return Value(INT, writer.shape(array)[0])


def _converted(kind: Kind, writer: Writer, value: Value) -> Value:
    return Value(kind, writer.cast(value, kind))


def _extreme(relation: str, writer: Writer, first: Value, second: Value) -> Value:
    kind = widest(first.kind, second.kind)
    is_second = writer.compare(relation, second, first)
    codes = writer.cast(second, kind), writer.cast(first, kind)
    return Value(kind, writer.builder.select(is_second, *codes))


def negated(writer: Writer, value: Value) -> Value:
    """Minus a number."""
    if value.kind.is_float:
        return Value(value.kind, writer.builder.fneg(value.code))
    return writer.arithmetic(ast.Sub(), integer(0), value)


def _absolute(writer: Writer, value: Value) -> Value:
    if value.kind.is_float:
        return _of_floats("llvm.fabs", writer, value)
    return _extreme(">", writer, value, negated(writer, value))


def _of_floats(name: str, writer: Writer, value: Value) -> Value:
    kind = value.kind if value.kind.is_float else FLOAT
    full_name = (
        f"{name}.f{kind.bits}" if name.startswith("llvm.") else name + "f" * (kind == FLOAT32)
    )
    return Value(kind, writer.call(full_name, kind.layout(), writer.cast(value, kind)))


FUNCTIONS: dict[object, Callable[..., Value]] = {
    len: _length,
    abs: _absolute,
    min: partial(_extreme, "<"),
    max: partial(_extreme, ">"),
    bool: partial(_converted, BOOL),
    int: partial(_converted, INT),
    np.int16: partial(_converted, SHORT),
    np.int32: partial(_converted, INT32),
    np.float32: partial(_converted, FLOAT32),
    np.rint: partial(_of_floats, "llvm.rint"),
    math.exp: partial(_of_floats, "llvm.exp"),
    math.log: partial(_of_floats, "llvm.log"),
    math.sqrt: partial(_of_floats, "llvm.sqrt"),
    math.tanh: partial(_of_floats, "tanh"),
}
