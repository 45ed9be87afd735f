"""The vector instructions that kernels know as `simd`, in LLVM's portable vector notation.

Integer arithmetic is exact, so results depend neither on WIDTH nor on the order of a sum.
An index counts elements through the whole array, whatever its shape.
"""

from collections.abc import Callable, Iterable
from typing import Any

import numpy as np
from llvmlite import ir

from arcloom.parser.compiler.processor import BYTES_PER_MASK, HAS_DOT_PRODUCT, REALS, SUMS, WIDTH
from arcloom.parser.compiler.translation.operations import Writer
from arcloom.parser.compiler.translation.values import (
    FLOAT32,
    I8,
    I16,
    I32,
    I64,
    INT,
    INT32,
    Number,
    Value,
    Vector,
)

# The instructions that multiply and add neighbours: pairs of 16-bit integers, pairs of bytes, and
# four bytes. Where one is missing, plain arithmetic serves.
_PAIRS, _BYTE_PAIRS, _BYTE_QUADS = {
    64: ("x86.avx512.pmaddw.d.512", "x86.avx512.pmaddubs.w.512", "x86.avx512.vpdpbusd.512"),
    32: ("x86.avx2.pmadd.wd", "x86.avx2.pmadd.ub.sw", "x86.avx512.vpdpbusd.256"),
    16: ("", "", "aarch64.neon.sdot.v4i32.v16i8"),
}[WIDTH]
Lanes, Sums, Reals = Vector(16, WIDTH), Vector(32, SUMS), Vector(32, REALS, is_float=True)
_LANES, _SUMS, _REALS = Lanes.layout(), Sums.layout(), ir.VectorType(ir.FloatType(), SUMS)
_BYTES, _BLOCK = ir.VectorType(I8, 2 * WIDTH), ir.VectorType(I8, BYTES_PER_MASK)
_SHORT_LIMIT = 32767.0
# Adding this to a small number leaves it, rounded, in the low bits.
_ROUNDER = 1.5 * 2**23


def _size(layout: Any) -> int:
    if isinstance(layout, ir.VectorType):
        return int(layout.count * _size(layout.element))
    return int(getattr(layout, "width", 32) // 8)


def _read(writer: Writer, array: Value, index: Value, layout: Any) -> Any:
    return writer.builder.load(writer.block(array, index, layout, _size(layout)), align=1)


def _write(writer: Writer, array: Value, index: Value, code: Any) -> None:
    writer.written |= array.origins
    writer.builder.store(code, writer.block(array, index, code.type, _size(code.type)), align=1)


def _shuffle(writer: Writer, first: Any, second: Any, lanes: Iterable[int]) -> Any:
    chosen = list(lanes)
    return writer.builder.shuffle_vector(first, second, ir.VectorType(I32, len(chosen))(chosen))


def _repeated(writer: Writer, code: Any, layout: Any) -> Any:
    first = writer.builder.insert_element(layout(None), code, I32(0))
    return writer.builder.shuffle_vector(first, first, ir.VectorType(I32, layout.count)(None))


def _by_register(writer: Writer, instruction: str, result: Any, *codes: Any) -> Any:
    """Apply an instruction to each half of some vectors, and join the results."""
    half, halves = ir.VectorType(result.element, result.count // 2), []
    for part in (0, 1):
        sizes = (code.type.count // 2 for code in codes)
        lanes = (range(part * size, (part + 1) * size) for size in sizes)
        operands = (
            _shuffle(writer, code, code, lane) for code, lane in zip(codes, lanes, strict=True)
        )
        halves.append(writer.call(f"llvm.{instruction}", half, *operands))
    return _shuffle(writer, halves[0], halves[1], range(result.count))


def _pair_products(writer: Writer, instruction: str, result: Any, left: Any, right: Any) -> Any:
    """Multiply the lanes and add neighbours, in lanes twice as wide."""
    if instruction:
        return _by_register(writer, instruction, result, left, right)
    builder, wide = writer.builder, ir.VectorType(result.element, 2 * result.count)
    products = builder.mul(builder.sext(left, wide), builder.sext(right, wide))
    even, odd = (_shuffle(writer, products, products, range(n, wide.count, 2)) for n in (0, 1))
    return builder.add(even, odd)


def load(writer: Writer, array: Value, index: Value) -> Value:
    """WIDTH integers, or twice as many bytes, from an index on."""
    return Value(Lanes, _read(writer, array, index, _LANES))


def load_repeated(writer: Writer, array: Value, index: Value) -> Value:
    """The four bytes at an index, repeated through the lanes."""
    quads = _repeated(writer, _read(writer, array, index, I32), _SUMS)
    return Value(Lanes, writer.builder.bitcast(quads, _LANES))


def store(writer: Writer, array: Value, index: Value, lanes: Value) -> None:
    """Write WIDTH integers from an index on."""
    _write(writer, array, index, lanes.code)


def prefetch(writer: Writer, array: Value, index: Value) -> None:
    """Start to load the cache line at an index."""
    read, keep, data = I32(0), I32(2), I32(1)
    writer.call(
        "llvm.prefetch.p0", ir.VoidType(), writer.block(array, index, I8, 1), read, keep, data
    )


def zero_sums(_: Writer) -> Value:
    """Sums of zeros."""
    return Value(Sums, _SUMS(None))


def zero_lanes(_: Writer) -> Value:
    """Lanes of zeros."""
    return Value(Lanes, _LANES(None))


def add(writer: Writer, left: Value, right: Value) -> Value:
    """Add lanes, stopping at the ends of their range."""
    return Value(Lanes, writer.call(f"llvm.sadd.sat.v{WIDTH}i16", _LANES, left.code, right.code))


def nonzero_pairs(writer: Writer, lanes: Value) -> Value:
    """A mask with bit i set unless lanes 2i and 2i + 1 are both zero."""
    builder = writer.builder
    flags = builder.icmp_unsigned("!=", builder.bitcast(lanes.code, _SUMS), _SUMS(None))
    return Value(INT, builder.zext(builder.bitcast(flags, ir.IntType(SUMS)), I64))


def relu(writer: Writer, lanes: Value) -> Value:
    """Replace negative lanes by zero."""
    return Value(Lanes, writer.call(f"llvm.smax.v{WIDTH}i16", _LANES, lanes.code, _LANES(None)))


def multiply_add(writer: Writer, sums: Value, left: Value, right: Value) -> Value:
    """Add to sum i the products of lanes 2i and 2i + 1."""
    products = _pair_products(writer, _PAIRS, _SUMS, left.code, right.code)
    return Value(Sums, writer.builder.add(sums.code, products))


def multiply_add_reals(writer: Writer, sums: Value, factor: Value, reals: Value) -> Value:
    """`sums + factor * reals`, in lanes that hold SUMS numbers of single precision.

    Its rounding depends on the processor, so it is for training only.
    """
    left, right = (writer.builder.bitcast(value.code, _REALS) for value in (sums, reals))
    factors = _repeated(writer, writer.cast(factor, FLOAT32), _REALS)
    result = writer.call(f"llvm.fmuladd.v{SUMS}f32", _REALS, factors, right, left)
    return Value(Lanes, writer.builder.bitcast(result, _LANES))


def load_partial(writer: Writer, array: Value, index: Value) -> Value:
    """The start of a partial sum of byte products: `Sums` with HAS_DOT_PRODUCT, or else `Lanes`."""
    kind = Sums if HAS_DOT_PRODUCT else Lanes
    return Value(kind, _read(writer, array, index, kind.layout()))


def multiply_add_bytes(writer: Writer, partial: Value, inputs: Value, weights: Value) -> Value:
    """Add to sum i the products of bytes 4i to 4i + 3; or to lane i, wrapping round, those of
    bytes 2i and 2i + 1. Inputs are 0 to 127, and weights are signed."""
    builder = writer.builder
    factors = [builder.bitcast(value.code, _BYTES) for value in (inputs, weights)]
    if partial.kind == Lanes:
        products = _pair_products(writer, _BYTE_PAIRS, _LANES, *factors)
        return Value(Lanes, builder.add(partial.code, products))
    if _BYTE_QUADS.startswith("x86"):
        factors = [builder.bitcast(code, _SUMS) for code in factors]
    return Value(Sums, _by_register(writer, _BYTE_QUADS, _SUMS, partial.code, *factors))


def add_partial(writer: Writer, sums: Value, partial: Value) -> Value:
    """Add a partial sum to the sums."""
    if partial.kind == Sums:
        return Value(Sums, writer.builder.add(sums.code, partial.code))
    return multiply_add(writer, sums, partial, Value(Lanes, _LANES([1] * WIDTH)))


def total(writer: Writer, sums: Value) -> Value:
    """The sum of the sums."""
    return Value(INT32, writer.call(f"llvm.vector.reduce.add.v{SUMS}i32", I32, sums.code))


def store_scaled(
    writer: Writer,
    array: Value,
    index: Value,
    sums: Value,
    scales: Value,
    column: Value,
    factor: Value,
) -> None:
    """Write `sums * scales[column:] * factor` from an index on, rounded for integers."""
    builder = writer.builder
    result = builder.fmul(builder.sitofp(sums.code, _REALS), _read(writer, scales, column, _REALS))
    result = builder.fmul(result, _repeated(writer, writer.cast(factor, FLOAT32), _REALS))
    if array.kind.element == np.int16:
        for within, limit in (("<", _SHORT_LIMIT), (">", -_SHORT_LIMIT)):
            bound = _REALS([limit] * SUMS)
            result = builder.select(builder.fcmp_ordered(within, result, bound), result, bound)
        rounded = builder.bitcast(builder.fadd(result, _REALS([_ROUNDER] * SUMS)), _SUMS)
        result = builder.trunc(rounded, ir.VectorType(I16, SUMS))
    _write(writer, array, index, result)


def load_reals(writer: Writer, array: Value, index: Value) -> Value:
    """REALS floats from an index on."""
    return Value(Reals, _read(writer, array, index, Reals.layout()))


def reals_of(writer: Writer, number: Value) -> Value:
    """A number in every lane."""
    return Value(Reals, writer.spread(number, Reals))


def store_reals(writer: Writer, array: Value, index: Value, reals: Value) -> None:
    """Write REALS floats from an index on. Into bytes, they are cut towards zero and must fit."""
    code = reals.code
    if array.kind.element == np.uint8:
        whole = writer.builder.fptosi(code, ir.VectorType(I32, REALS))
        code = writer.builder.trunc(whole, ir.VectorType(I8, REALS))
    _write(writer, array, index, code)


def _picked(writer: Writer, relation: str, left: Any, right: Any) -> Any:
    return writer.builder.select(writer.builder.fcmp_ordered(relation, left, right), left, right)


def larger(writer: Writer, left: Value, right: Value) -> Value:
    """The larger float of each lane. Either side may be a number."""
    return Value(
        Reals, _picked(writer, ">", *(writer.spread(operand, Reals) for operand in (left, right)))
    )


def smaller(writer: Writer, left: Value, right: Value) -> Value:
    """The smaller float of each lane."""
    return Value(
        Reals, _picked(writer, "<", *(writer.spread(operand, Reals) for operand in (left, right)))
    )


def _folded(writer: Writer, code: Any, combine: Callable[[Any, Any], Any]) -> Value:
    """Combine the two halves of a vector until one lane is left."""
    while (half := code.type.count // 2) > 0:
        code = combine(*(_shuffle(writer, code, code, range(n, n + half)) for n in (0, half)))
    return Value(FLOAT32, writer.builder.extract_element(code, I32(0)))


def sum_of(writer: Writer, reals: Value) -> Value:
    """The sum of the lanes, in a fixed order."""
    return _folded(writer, reals.code, writer.builder.fadd)


def largest(writer: Writer, reals: Value) -> Value:
    """The largest lane."""
    return _folded(writer, reals.code, lambda left, right: _picked(writer, ">", left, right))


def load_eight(writer: Writer, data: Value, index: Value) -> Value:
    """Eight bytes as one integer, the first lowest."""
    return Value(INT, _read(writer, data, index, I64))


def copy_block(writer: Writer, target: Value, to: Value, source: Value, start: Value) -> None:
    """Copy BYTES_PER_MASK bytes."""
    _write(writer, target, to, _read(writer, source, start, _BLOCK))


def bytes_equal(writer: Writer, data: Value, index: Value, byte: Value) -> Value:
    """A mask with bit i set if `data[index + i]` is `byte`."""
    wanted = _repeated(writer, writer.cast(byte, Number(8)), _BLOCK)
    flags = writer.builder.icmp_unsigned("==", _read(writer, data, index, _BLOCK), wanted)
    return Value(INT, writer.builder.bitcast(flags, I64))


def lowest_bit(writer: Writer, mask: Value) -> Value:
    """The position of the lowest set bit."""
    return Value(INT, writer.builder.cttz(writer.cast(mask, INT), ir.IntType(1)(False)))
