"""The types of compiled values."""

from __future__ import annotations

import typing
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from llvmlite import ir

from arcloom.parser.compiler.arrays import Elements
from arcloom.parser.compiler.translation.origins import Origins

I8, I16, I32, I64 = map(ir.IntType, (8, 16, 32, 64))
_ELEMENTS = "bool int8 int16 int32 int64 uint8 uint16 uint32 float32 float64".split()


class KernelError(TypeError):
    """A kernel uses Python that cannot be compiled."""


@dataclass(frozen=True)
class Number:
    """A signed integer, a truth value with one bit, or a float."""

    bits: int
    is_float: bool = False

    def layout(self) -> Any:
        """LLVM's type."""
        if self.is_float:
            return ir.FloatType() if self.bits == 32 else ir.DoubleType()
        return ir.IntType(self.bits)


@dataclass(frozen=True)
class Array:
    """The address of its first element, then its shape."""

    element: np.dtype[Any]
    dimensions: int

    def __post_init__(self) -> None:
        if self.element.name not in _ELEMENTS or not self.element.isnative:
            raise KernelError(f"a kernel cannot use arrays of {self.element}")

    def stored(self) -> Any:
        """LLVM's type of an element in memory."""
        return Number(8 * self.element.itemsize, self.element.kind == "f").layout()

    def layout(self) -> Any:
        """LLVM's type."""
        return ir.LiteralStructType([self.stored().as_pointer(), *[I64] * self.dimensions])


@dataclass(frozen=True)
class Record:
    """A tuple, perhaps with names."""

    kinds: tuple[Kind, ...]
    names: tuple[str, ...] = ()

    def layout(self) -> Any:
        """LLVM's type."""
        return ir.LiteralStructType([kind.layout() for kind in self.kinds])


@dataclass(frozen=True)
class Vector:
    """So many numbers, in registers."""

    bits: int
    count: int
    is_float: bool = False

    def layout(self) -> Any:
        """LLVM's type."""
        return ir.VectorType(Number(self.bits, self.is_float).layout(), self.count)


Kind = Number | Array | Record | Vector
BOOL, SHORT, INT32, INT = map(Number, (1, 16, 32, 64))
FLOAT32, FLOAT = Number(32, True), Number(64, True)
NOTHING = Record(())


class Value(NamedTuple):
    """A type, LLVM's value, and where its arrays come from."""

    kind: Any
    code: Any
    origins: Origins = frozenset()


NONE = Value(NOTHING, NOTHING.layout()(None))


def integer(number: int) -> Value:
    """A constant."""
    return Value(INT, I64(number))


def kinds_of(holder: Any) -> Record:
    """The types that a function's parameters, or a named tuple's fields, are annotated with."""
    hints = typing.get_type_hints(holder, include_extras=True)
    hints.pop("return", None)
    return Record(tuple(map(_kind_of, hints.values())), tuple(hints))


def _kind_of(annotation: Any) -> Kind:
    if typing.get_origin(annotation) is typing.Annotated:
        for note in annotation.__metadata__:
            if isinstance(note, Elements):
                return Array(np.dtype(note.dtype), note.dimensions)
    if annotation in (int, bool, float):
        return {int: INT, bool: BOOL, float: FLOAT}[annotation]
    if not hasattr(annotation, "_fields"):
        raise KernelError(f"a kernel cannot take {annotation}")
    return kinds_of(annotation)


def widest(first: Kind, second: Kind) -> Kind:
    """The type that holds both. As in numpy, 32-bit floats hold only short integers."""
    if first == second:
        return first
    if isinstance(first, Number) and isinstance(second, Number):
        if not (first.is_float or second.is_float):
            return Number(max(first.bits, second.bits))
        is_narrow = all(kind.bits <= (32 if kind.is_float else 16) for kind in (first, second))
        return FLOAT32 if is_narrow else FLOAT
    if (
        isinstance(first, Record)
        and isinstance(second, Record)
        and len(first.kinds) == len(second.kinds)
    ):
        return Record(tuple(map(widest, first.kinds, second.kinds)))
    raise KernelError(f"a value cannot be both {first} and {second}")
