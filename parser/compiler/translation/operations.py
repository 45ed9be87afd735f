"""Writing the instructions for operations on numbers, tuples and arrays."""

import ast
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from llvmlite import ir

from arcloom.parser.compiler.translation.origins import CONSTANT, Path, below, mixed
from arcloom.parser.compiler.translation.values import (
    BOOL,
    FLOAT,
    I8,
    I32,
    I64,
    INT,
    SHORT,
    Array,
    KernelError,
    Kind,
    Number,
    Record,
    Value,
    Vector,
    integer,
    widest,
)

_ON_INTEGERS = {
    ast.Add: "add", ast.Sub: "sub", ast.Mult: "mul",
    ast.BitAnd: "and_", ast.BitOr: "or_", ast.BitXor: "xor",
}  # fmt: skip
_ON_FLOATS = {ast.Add: "fadd", ast.Sub: "fsub", ast.Mult: "fmul", ast.Div: "fdiv"}
_BITWISE = (ast.BitAnd, ast.BitOr, ast.BitXor)


class Writer:
    """Appends to one function. With `checks_bounds`, a bad index ends the process.

    `written` collects the origins of the arrays that the function changes.
    """

    def __init__(self, function: Any, checks_bounds: bool) -> None:
        self._entry = ir.IRBuilder(function.append_basic_block())
        self.builder = ir.IRBuilder(function.append_basic_block())
        self._entry.position_before(self._entry.branch(self.builder.block))
        self._checks_bounds = checks_bounds
        self.name = function.name.partition(".")[0]
        self.written: set[Path] = set()

    def variable(self, layout: Any) -> Any:
        """The address of a new variable."""
        return self._entry.alloca(layout)

    def call(self, name: str, result: Any, *codes: Any) -> Any:
        """Call a function of LLVM's or of the process's by its name."""
        module = self.builder.module
        kind = ir.FunctionType(result, [code.type for code in codes])
        return self.builder.call(module.globals.get(name) or ir.Function(module, kind, name), codes)

    def constant(self, value: object) -> Value:
        """A number, or a row of numbers, from Python."""
        if isinstance(value, np.ndarray) and value.ndim == 1:
            kind, module = Array(value.dtype, 1), self.builder.module
            content = ir.ArrayType(kind.stored(), len(value))(value.tolist())
            data = ir.GlobalVariable(module, content.type, module.get_unique_name("constant"))
            data.initializer, data.global_constant, data.linkage = content, True, "private"
            array = self.array(kind, data.gep([I64(0), I64(0)]), [I64(len(value))])
            return array._replace(origins=frozenset({(CONSTANT,)}))
        if not isinstance(value, int | float | np.number):
            raise KernelError(f"{value!r} is no constant that a kernel can use")
        other_array = np.asarray(value)
        if other_array.dtype.kind == "u" and int(other_array) < 1 << 63:
            return integer(int(other_array))
        if other_array.dtype.kind not in "bi" and other_array.dtype not in (np.float32, np.float64):
            raise KernelError(f"{value!r} is neither an integer of 64 bits nor a usual float")
        number = (
            BOOL
            if other_array.dtype == bool
            else Number(8 * other_array.itemsize, other_array.dtype.kind == "f")
        )
        return Value(number, number.layout()(other_array.item()))

    def cast(self, value: Value, kind: Kind) -> Any:
        """The code of a value as another type of number, or as a tuple of such."""
        source_kind, code, builder = value.kind, value.code, self.builder
        if source_kind == kind:
            return code
        if isinstance(source_kind, Record) and isinstance(kind, Record):
            pairs = zip(self.items(value), kind.kinds, strict=True)
            return self.record([Value(to, self.cast(item, to)) for item, to in pairs]).code
        if not (isinstance(source_kind, Number) and isinstance(kind, Number)):
            raise KernelError(f"{source_kind} cannot become {kind}")
        if kind == BOOL:
            return self.compare("!=", value, integer(0))
        if source_kind.is_float:
            convert = builder.fpext if kind.bits > source_kind.bits else builder.fptrunc
            return (convert if kind.is_float else builder.fptosi)(code, kind.layout())
        if kind.is_float:
            return (builder.uitofp if source_kind == BOOL else builder.sitofp)(code, kind.layout())
        extend = builder.zext if source_kind == BOOL else builder.sext
        return (extend if kind.bits > source_kind.bits else builder.trunc)(code, kind.layout())

    def spread(self, value: Value, kind: Vector) -> Any:
        """The code of a vector, or of a number in each of its lanes."""
        if value.kind == kind:
            return value.code
        number = self.cast(value, Number(kind.bits, kind.is_float))
        first = self.builder.insert_element(kind.layout()(None), number, I32(0))
        return self.builder.shuffle_vector(first, first, ir.VectorType(I32, kind.count)(None))

    def index(self, value: Value) -> Any:
        """The code of an integer in 64 bits. Unlike `cast`, it takes no float."""
        if not isinstance(value.kind, Number) or value.kind.is_float:
            raise KernelError("an index, or a bound of a range, must be an integer")
        return self.cast(value, INT)

    def compare(self, relation: str, left: Value, right: Value) -> Any:
        """The code of a truth value. `relation` is as Python writes it."""
        kind: Any = widest(widest(left.kind, right.kind), SHORT)
        floats = self.builder.fcmp_unordered if relation == "!=" else self.builder.fcmp_ordered
        compare = floats if kind.is_float else self.builder.icmp_signed
        return compare(relation, self.cast(left, kind), self.cast(right, kind))

    def arithmetic(self, operator: ast.operator, left: Value, right: Value) -> Value:
        """Integers are widened to 64 bits first. Vectors of floats go lane by lane."""
        for vector in (value.kind for value in (left, right) if isinstance(value.kind, Vector)):
            if not vector.is_float or type(operator) not in _ON_FLOATS:
                raise KernelError(f"{type(operator).__name__} is not defined for {vector}")
            lanes = (self.spread(value, vector) for value in (left, right))
            return Value(vector, getattr(self.builder, _ON_FLOATS[type(operator)])(*lanes))
        kind: Any = widest(left.kind, right.kind)
        if not (kind.is_float or (kind == BOOL and isinstance(operator, _BITWISE))):
            kind = FLOAT if isinstance(operator, ast.Div) else INT
        codes = self.cast(left, kind), self.cast(right, kind)
        if kind == INT and isinstance(operator, ast.FloorDiv | ast.Mod):
            return Value(INT, self._divided(*codes)[isinstance(operator, ast.Mod)])
        if kind == INT and isinstance(operator, ast.LShift | ast.RShift):
            return Value(INT, self._shifted(*codes, is_left=isinstance(operator, ast.LShift)))
        name = (_ON_FLOATS if kind.is_float else _ON_INTEGERS).get(type(operator))
        if name is None:
            raise KernelError(f"{type(operator).__name__} is not defined for {kind}")
        return Value(kind, getattr(self.builder, name)(*codes))

    def _shifted(self, number: Any, count: Any, is_left: bool) -> Any:
        """LLVM leaves a shift by 64 or more undefined."""
        builder = self.builder
        self._refuse(lambda: builder.icmp_signed("<", count, I64(0)), "negative shift count")
        is_short = builder.icmp_unsigned("<", count, I64(64))
        if is_left:
            return builder.select(is_short, builder.shl(number, count), I64(0))
        return builder.ashr(number, builder.select(is_short, count, I64(63)))

    def _divided(self, number: Any, divisor: Any) -> tuple[Any, Any]:
        """The quotient and the remainder, rounded down as in Python."""
        builder = self.builder
        if (
            isinstance(divisor, ir.Constant)
            and (size := divisor.constant) > 0
            and size.bit_count() == 1
        ):
            return builder.ashr(number, I64(size.bit_length() - 1)), builder.and_(
                number, I64(size - 1)
            )
        self._refuse(lambda: builder.icmp_signed("==", divisor, I64(0)), "division by zero")
        # The processor traps where the least integer is divided by -1, instead of wrapping.
        negates = builder.icmp_signed("==", divisor, I64(-1))
        number = builder.select(negates, builder.neg(number), number)
        divisor = builder.select(negates, I64(1), divisor)
        quotient, rest = builder.sdiv(number, divisor), builder.srem(number, divisor)
        is_above = builder.and_(
            builder.icmp_signed("!=", rest, I64(0)),
            builder.icmp_signed("<", builder.xor(rest, divisor), I64(0)),
        )
        lowered = builder.sub(quotient, builder.zext(is_above, I64))
        return lowered, builder.select(is_above, builder.add(rest, divisor), rest)

    def record(self, items: Sequence[Value]) -> Value:
        """A tuple."""
        kind = Record(tuple(item.kind for item in items))
        origins = mixed(*(item.origins for item in items))
        return Value(kind, self._packed(kind, [item.code for item in items]), origins)

    def items(self, record: Value) -> list[Value]:
        """Those of a tuple."""
        if not isinstance(record.kind, Record):
            raise KernelError(f"{record.kind} is no tuple")
        return [self.item(record, index) for index in range(len(record.kind.kinds))]

    def item(self, record: Value, index: int) -> Value:
        """One item of a tuple."""
        kind, code = record.kind.kinds[index], self.builder.extract_value(record.code, index)
        return Value(
            kind, code, below(record.origins if isinstance(kind, Array | Record) else (), index)
        )

    def array(self, kind: Array, data: Any, shape: Sequence[Any]) -> Value:
        """An array over some memory."""
        return Value(kind, self._packed(kind, [data, *shape]))

    def _packed(self, kind: Kind, codes: Sequence[Any]) -> Any:
        whole = kind.layout()(ir.Undefined)
        for index, code in enumerate(codes):
            whole = self.builder.insert_value(whole, code, index)
        return whole

    def shape(self, array: Value) -> list[Any]:
        """The codes of an array's lengths."""
        if not isinstance(array.kind, Array):
            raise KernelError(f"{array.kind} is no array")
        return [self.builder.extract_value(array.code, 1 + n) for n in range(array.kind.dimensions)]

    def address(self, array: Value, indices: Sequence[Any], stop: Any = None) -> Any:
        """That of an element or a row. With `stop`, the last index starts a slice."""
        shape, flat = self.shape(array), None
        if len(indices) > len(shape):
            raise KernelError(f"{len(indices)} indices for {array.kind}")
        for place, length in enumerate(shape):
            flat = flat and self.builder.mul(flat, length, flags=["nsw"])
            if place < len(indices):
                index = indices[place]
                is_slice = stop is not None and place == len(indices) - 1
                self._check(index, stop if is_slice else None, length)
                flat = self.builder.add(flat, index, flags=["nsw"]) if flat else index
        return self.builder.gep(self.builder.extract_value(array.code, 0), [flat], inbounds=True)

    def block(self, array: Value, index: Value, layout: Any, size: int) -> Any:
        """The address of `size` bytes at a flat index, whatever the array's shape."""
        first, total = self.index(index), I64(1)
        if self._checks_bounds:
            for length in self.shape(array):
                total = self.builder.mul(total, length)
            self._check(
                first, self.builder.add(first, I64(size // array.kind.element.itemsize)), total
            )
        data = self.builder.gep(self.builder.extract_value(array.code, 0), [first])
        return self.builder.bitcast(data, layout.as_pointer())

    def load(self, kind: Array, address: Any) -> Value:
        """An element. A byte, or an unsigned integer, is widened so that it can be signed."""
        code, element = self.builder.load(address), kind.element
        if element.kind == "b":
            return Value(BOOL, self.builder.icmp_unsigned("!=", code, I8(0)))
        if element.itemsize == 1 or element.kind == "u":
            extend = self.builder.zext if element.kind == "u" else self.builder.sext
            wider = Number(16 * element.itemsize)
            return Value(wider, extend(code, wider.layout()))
        return Value(Number(8 * element.itemsize, element.kind == "f"), code)

    def store(self, kind: Array, address: Any, value: Value) -> None:
        """Write an element, cutting an integer down to its size."""
        if kind.element.kind == "b":
            value = Value(BOOL, self.cast(value, BOOL))
        number = Number(8 * kind.element.itemsize, kind.element.kind == "f")
        if isinstance(value.kind, Number) and value.kind.is_float and kind.element.kind == "u":
            value = Value(INT, self.cast(value, INT))
        self.builder.store(self.cast(value, number), address)

    def _check(self, first: Any, stop: Any, length: Any) -> None:
        def is_bad() -> Any:
            builder = self.builder
            if stop is None:
                return builder.icmp_unsigned(">=", first, length)
            is_reversed = builder.icmp_unsigned(">", first, stop)
            return builder.or_(is_reversed, builder.icmp_unsigned(">", stop, length))

        self._refuse(is_bad, "index out of range")

    def _refuse(self, condition: Callable[[], Any], fault: str) -> None:
        if not self._checks_bounds:
            return
        builder = self.builder
        with builder.if_then(condition(), likely=False):
            text = f"{fault} in {self.name}\0".encode()
            message = self.constant(np.frombuffer(text, np.uint8))
            self.call("Py_FatalError", ir.VoidType(), builder.extract_value(message.code, 0))
            builder.unreachable()
