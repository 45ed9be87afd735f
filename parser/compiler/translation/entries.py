"""The code through which Python calls a kernel.

An entry takes the tuple of the arguments, reads them through CPython's stable interface, and lets
go of the interpreter lock. A wrong argument sets a Python exception.
"""

from collections.abc import Callable
from typing import Any

from llvmlite import ir

from arcloom.parser.compiler.translation.operations import Writer
from arcloom.parser.compiler.translation.origins import Origins, Path, covers
from arcloom.parser.compiler.translation.program import Program
from arcloom.parser.compiler.translation.values import (
    BOOL,
    FLOAT,
    I8,
    I32,
    I64,
    INT,
    NOTHING,
    Array,
    KernelError,
    Kind,
    Record,
    Value,
    kinds_of,
)

_OBJECT, _SIZES = I8.as_pointer(), I64.as_pointer()
# CPython's Py_buffer.
_BUFFER = ir.LiteralStructType(
    [_OBJECT, _OBJECT, I64, I64, I32, I32, _OBJECT, _SIZES, *[_OBJECT] * 3]
)
_DATA, _ITEM_SIZE, _DIMENSIONS, _FORMAT, _SHAPE = 0, 3, 5, 6, 7
_WRITABLE, _WITH_FORMAT, _C_CONTIGUOUS = 0x1, 0x4, 0x38
# The letters that a buffer's format has for each of numpy's kinds, as a mask of bits from `?` on.
# The format of an array that is unaligned, or in the other byte order, starts with a sign.
_FIRST_LETTER = ord("?")
_LETTERS = {
    kind: sum(1 << (letter - _FIRST_LETTER) for letter in letters)
    for kind, letters in {"b": b"?", "i": b"bhilq", "u": b"BHIL", "f": b"fd"}.items()
}
_MOST_DIMENSIONS = 4
_READ_ARRAY = "read_array"


def add_entry(program: Program, kernel: Callable[..., Any], name: str) -> None:
    """Add a kernel, with an entry of that name."""
    entry = ir.Function(program.module, ir.FunctionType(I64, [_OBJECT]), name)
    writer = Writer(entry, checks_bounds=False)
    kinds = kinds_of(kernel)
    reader = _Reader(writer, program.written_by(kernel, kinds.kinds))
    arguments = reader.items(entry.args[0], kinds, ())
    state = writer.call("PyEval_SaveThread", _OBJECT)
    result = program.call(writer, kernel, arguments)
    if getattr(result.kind, "is_float", False):
        raise KernelError(
            f"{kernel.__name__} returns a float, and a kernel can only give an integer"
        )
    writer.call("PyEval_RestoreThread", ir.VoidType(), state)
    writer.builder.ret(I64(0) if result.kind == NOTHING else writer.cast(result, INT))


class _Reader:
    """Writes the code that reads objects, and returns at once if one is wrong."""

    def __init__(self, writer: Writer, written: Origins) -> None:
        self._writer, self._builder, self._written = writer, writer.builder, written
        self._found = writer.variable(ir.ArrayType(I64, 1 + _MOST_DIMENSIONS))
        self._failed = self._builder.append_basic_block()
        ir.IRBuilder(self._failed).ret(I64(0))
        self._miscounted = self._builder.append_basic_block()
        with self._builder.goto_block(self._miscounted):
            writer.call("PyErr_BadArgument", I32)
            self._builder.ret(I64(0))

    def items(self, whole: Any, record: Record, path: Path) -> list[Value]:
        values, count = [], self._writer.call("PyTuple_Size", I64, whole)
        self._require(
            self._builder.icmp_signed("==", count, I64(len(record.kinds))), self._miscounted
        )
        for index, kind in enumerate(record.kinds):
            item = self._writer.call("PyTuple_GetItem", _OBJECT, whole, I64(index))
            values.append(Value(kind, self._code(item, kind, (*path, index))))
        return values

    def _require(self, condition: Any, otherwise: Any = None) -> None:
        following = self._builder.append_basic_block()
        self._builder.cbranch(condition, following, otherwise or self._failed)
        self._builder.position_at_end(following)

    def _code(self, item: Any, kind: Kind, path: Path) -> Any:
        writer, builder = self._writer, self._builder
        if isinstance(kind, Record):
            return writer.record(self.items(item, kind, path)).code
        if isinstance(kind, Array):
            found = builder.bitcast(self._found, _SIZES)
            flags = _C_CONTIGUOUS | _WITH_FORMAT | _WRITABLE * covers(self._written, path)
            element = I64(kind.element.itemsize), I64(_LETTERS[kind.element.kind])
            wanted = [item, I32(flags), *element, I32(kind.dimensions), found]
            self._require(builder.call(_array_reader(builder.module), wanted))
            data, *shape = (
                builder.load(builder.gep(found, [I64(n)])) for n in range(1 + kind.dimensions)
            )
            return writer.array(
                kind, builder.inttoptr(data, kind.stored().as_pointer()), shape
            ).code
        if kind == BOOL:
            code = builder.trunc(writer.call("PyObject_IsTrue", I32, item), BOOL.layout())
        else:
            code = writer.call(
                "PyFloat_AsDouble" if kind == FLOAT else "PyLong_AsLongLong", kind.layout(), item
            )
        self._require(
            builder.icmp_unsigned("==", writer.call("PyErr_Occurred", _OBJECT), _OBJECT(None))
        )
        return code


def _array_reader(module: Any) -> Any:
    """A function that checks an array's elements and dimensions, and notes its data and shape.

    The buffer is given back at once, since the caller's tuple keeps the array alive.
    """
    if _READ_ARRAY in module.globals:
        return module.globals[_READ_ARRAY]
    truth = BOOL.layout()
    function = ir.Function(
        module, ir.FunctionType(truth, [_OBJECT, I32, I64, I64, I32, _SIZES]), _READ_ARRAY
    )
    function.linkage = "internal"
    function.attributes.add("noinline")
    item, flags, size, letters, dimensions, found = function.args
    writer = Writer(function, checks_bounds=False)
    builder, view = writer.builder, writer.variable(_BUFFER)
    status = writer.call("PyObject_GetBuffer", I32, item, view, flags)
    with builder.if_then(builder.icmp_signed("!=", status, I32(0))):
        builder.ret(truth(False))
    fields = builder.load(view)
    data, own_size, own_dimensions, shape = (
        builder.extract_value(fields, field) for field in (_DATA, _ITEM_SIZE, _DIMENSIONS, _SHAPE)
    )
    fits = builder.and_(
        builder.icmp_signed("==", own_size, size),
        builder.icmp_signed("==", own_dimensions, dimensions),
    )
    letter = builder.zext(builder.load(builder.extract_value(fields, _FORMAT)), I64)
    bit = builder.and_(builder.sub(letter, I64(_FIRST_LETTER)), I64(63))
    fits = builder.and_(fits, builder.trunc(builder.lshr(letters, bit), truth))
    with builder.if_else(fits) as (right, wrong):
        with right:
            builder.store(builder.ptrtoint(data, I64), found)
            for place in range(_MOST_DIMENSIONS):
                with builder.if_then(builder.icmp_signed("<", I32(place), dimensions)):
                    length = builder.load(builder.gep(shape, [I64(place)]))
                    builder.store(length, builder.gep(found, [I64(1 + place)]))
        with wrong:
            writer.call("PyErr_BadArgument", I32)
    writer.call("PyBuffer_Release", ir.VoidType(), view)
    builder.ret(fits)
    return function
