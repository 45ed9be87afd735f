"""Vector instructions for kernels. Each is written in LLVM's portable vector notation.

A `Lanes` value is WIDTH 16-bit integers, two of the processor's registers; a `Sums` value is
half as many 32-bit integers. Integer arithmetic is exact, so results depend neither on WIDTH
nor on the order of a sum. Arrays must be contiguous.
"""

from collections.abc import Callable
from typing import Any

from llvmlite import binding, ir
from numba import config, types
from numba.core import cgutils
from numba.extending import intrinsic as numba_intrinsic
from numba.extending import models, register_model

intrinsic: Callable[[Callable[..., Any]], Any] = numba_intrinsic

_FEATURES = config.CPU_FEATURES
if _FEATURES is None:
    _FEATURES = binding.get_host_cpu_features().flatten() if config.ENABLE_AVX else ""
# The lanes of one register, and the instructions that multiply and add neighbours: pairs of
# 16-bit integers, pairs of bytes, and four bytes. Where one is missing, plain arithmetic serves.
_REGISTER, _PAIRS, _BYTE_PAIRS, _BYTE_QUADS = 8, "", "", ""
if "+avx512bw" in _FEATURES:
    _REGISTER, _PAIRS, _BYTE_PAIRS = 32, "avx512.pmaddw.d.512", "avx512.pmaddubs.w.512"
    _BYTE_QUADS = "avx512.vpdpbusd.512" if "+avx512vnni" in _FEATURES else ""
elif "+avx2" in _FEATURES:
    _REGISTER, _PAIRS, _BYTE_PAIRS = 16, "avx2.pmadd.wd", "avx2.pmadd.ub.sw"
WIDTH = 2 * _REGISTER
SUMS = WIDTH // 2
BYTES_PER_MASK = 64
_I8, _I16, _I32, _I64 = map(ir.IntType, (8, 16, 32, 64))
_LANES, _SUMS = ir.VectorType(_I16, WIDTH), ir.VectorType(_I32, SUMS)
_REALS = ir.VectorType(ir.FloatType(), SUMS)
_SHORT_LIMIT = 32767.0
# Adding this to a small number leaves it, rounded, in the low bits.
_ROUNDER = 1.5 * 2**23


class _Vector(types.Type):  # type: ignore[misc]
    def __init__(self, name: str, layout: Any) -> None:
        super().__init__(name)
        self.layout = layout


register_model(_Vector)(lambda manager, kind: models.PrimitiveModel(manager, kind, kind.layout))
Lanes, Sums = _Vector("Lanes", _LANES), _Vector("Sums", _SUMS)


def _call(builder: Any, name: str, result: Any, *values: Any) -> Any:
    kind = ir.FunctionType(result, [value.type for value in values])
    return builder.call(cgutils.get_or_insert_function(builder.module, kind, name), values)


def _shuffle(builder: Any, first: Any, second: Any, lanes: Any) -> Any:
    chosen = list(lanes)
    return builder.shuffle_vector(first, second, ir.VectorType(_I32, len(chosen))(chosen))


def _repeated(builder: Any, value: Any, layout: Any) -> Any:
    first = builder.insert_element(layout(None), value, _I32(0))
    return _shuffle(builder, first, first, [0] * layout.count)


def _pointer(context: Any, builder: Any, kind: Any, array: Any, index: Any, layout: Any) -> Any:
    """The address of `layout` at a flat index, checked if Numba checks bounds."""
    assert kind.layout == "C"
    view = context.make_array(kind)(context, builder, array)
    if context.enable_boundscheck:
        count = context.get_abi_sizeof(layout) * 8 // kind.dtype.bitwidth
        for position in (index, builder.add(index, _I64(count - 1))):
            cgutils.do_boundscheck(context, builder, position, view.nitems)
    return builder.bitcast(builder.gep(view.data, [index]), layout.as_pointer())


def _read(context: Any, builder: Any, kind: Any, array: Any, index: Any, layout: Any) -> Any:
    return builder.load(_pointer(context, builder, kind, array, index, layout), align=1)


@intrinsic
def load(_: Any, array: Any, index: Any) -> Any:
    """WIDTH integers, or twice as many bytes, from a flat index on."""
    return Lanes(array, types.intp), lambda c, b, _, v: _read(c, b, array, v[0], v[1], _LANES)


@intrinsic
def load_sums(_: Any, array: Any, index: Any) -> Any:
    """SUMS integers from a flat index on."""
    return Sums(array, types.intp), lambda c, b, _, v: _read(c, b, array, v[0], v[1], _SUMS)


@intrinsic
def load_repeated(_: Any, array: Any, index: Any) -> Any:
    """The four bytes at a flat index, repeated through the lanes."""

    def generate(context: Any, builder: Any, _: Any, values: Any) -> Any:
        quad = _read(context, builder, array, values[0], values[1], _I32)
        return builder.bitcast(_repeated(builder, quad, _SUMS), _LANES)

    return Lanes(array, types.intp), generate


@intrinsic
def store(_: Any, array: Any, index: Any, lanes: Any) -> Any:
    """Write WIDTH integers from a flat index on."""

    def generate(context: Any, builder: Any, _: Any, values: Any) -> None:
        builder.store(
            values[2], _pointer(context, builder, array, values[0], values[1], _LANES), align=1
        )

    return types.void(array, types.intp, lanes), generate


@intrinsic
def prefetch(_: Any, array: Any, index: Any) -> Any:
    """Start to load the cache line at a flat index."""

    def generate(context: Any, builder: Any, _: Any, values: Any) -> None:
        address = _pointer(context, builder, array, values[0], values[1], _I16)
        read, keep, data = _I32(0), _I32(2), _I32(1)
        _call(builder, "llvm.prefetch.p0", ir.VoidType(), address, read, keep, data)

    return types.void(array, types.intp), generate


@intrinsic
def zero_lanes(_: Any) -> Any:
    """Lanes of zeros."""
    return Lanes(), lambda *_: _LANES(None)


@intrinsic
def zero_sums(_: Any) -> Any:
    """Sums of zeros."""
    return Sums(), lambda *_: _SUMS(None)


@intrinsic
def add(_: Any, left: Any, right: Any) -> Any:
    """Add lanes, stopping at the ends of their range."""
    name = f"llvm.sadd.sat.v{WIDTH}i16"
    return Lanes(left, right), lambda _, builder, __, values: _call(builder, name, _LANES, *values)


@intrinsic
def nonzero_pairs(_: Any, lanes: Any) -> Any:
    """A mask with bit i set unless lanes 2i and 2i + 1 are both zero."""

    def generate(_: Any, builder: Any, __: Any, values: Any) -> Any:
        flags = builder.icmp_unsigned("!=", builder.bitcast(values[0], _SUMS), _SUMS(None))
        return builder.zext(builder.bitcast(flags, ir.IntType(SUMS)), _I64)

    return types.int64(lanes), generate


@intrinsic
def relu(_: Any, lanes: Any) -> Any:
    """Replace negative lanes by zero."""
    name = f"llvm.smax.v{WIDTH}i16"
    return Lanes(lanes), lambda _, b, __, values: _call(b, name, _LANES, values[0], _LANES(None))


def _by_register(builder: Any, instruction: str, result: Any, *values: Any) -> Any:
    """Apply an x86 instruction to each half of some vectors, and join the results."""
    half, halves = ir.VectorType(result.element, result.count // 2), []
    for part in (0, 1):
        sizes = (value.type.count // 2 for value in values)
        lanes = (range(part * size, (part + 1) * size) for size in sizes)
        operands = (_shuffle(builder, v, v, own) for v, own in zip(values, lanes, strict=True))
        halves.append(_call(builder, f"llvm.x86.{instruction}", half, *operands))
    return _shuffle(builder, halves[0], halves[1], range(result.count))


def _pair_products(builder: Any, instruction: str, result: Any, left: Any, right: Any) -> Any:
    """Multiply the lanes and add neighbours, in lanes twice as wide."""
    if instruction:
        return _by_register(builder, instruction, result, left, right)
    wide = ir.VectorType(result.element, 2 * result.count)
    products = builder.mul(builder.sext(left, wide), builder.sext(right, wide))
    even, odd = (_shuffle(builder, products, products, range(n, wide.count, 2)) for n in (0, 1))
    return builder.add(even, odd)


@intrinsic
def multiply_add(_: Any, sums: Any, left: Any, right: Any) -> Any:
    """Add to sum i the products of lanes 2i and 2i + 1."""

    def generate(_: Any, builder: Any, __: Any, values: Any) -> Any:
        return builder.add(values[0], _pair_products(builder, _PAIRS, _SUMS, *values[1:]))

    return Sums(sums, left, right), generate


@intrinsic
def multiply_add_bytes(_: Any, sums: Any, inputs: Any, weights: Any) -> Any:
    """Add to sum i the products of bytes 4i to 4i + 3. Inputs are 0 to 127, weights signed."""

    def generate(_: Any, builder: Any, __: Any, values: Any) -> Any:
        if _BYTE_QUADS:
            quads = (builder.bitcast(value, _SUMS) for value in values[1:])
            return _by_register(builder, _BYTE_QUADS, _SUMS, values[0], *quads)
        factors = (builder.bitcast(value, ir.VectorType(_I8, 2 * WIDTH)) for value in values[1:])
        pairs = _pair_products(builder, _BYTE_PAIRS, _LANES, *factors)
        ones = _LANES([1] * WIDTH)
        return builder.add(values[0], _pair_products(builder, _PAIRS, _SUMS, pairs, ones))

    return Sums(sums, inputs, weights), generate


@intrinsic
def total(_: Any, sums: Any) -> Any:
    """The sum of the sums."""
    name = f"llvm.vector.reduce.add.v{SUMS}i32"
    return types.int32(sums), lambda _, builder, __, values: _call(builder, name, _I32, *values)


@intrinsic
def store_scaled(
    _: Any, array: Any, index: Any, sums: Any, scales: Any, column: Any, factor: Any
) -> Any:
    """Write `sums * scales[column:] * factor` from a flat index on, rounded for integers."""

    def generate(context: Any, builder: Any, _: Any, values: Any) -> None:
        factors = _read(context, builder, scales, values[3], values[4], _REALS)
        result = builder.fmul(builder.sitofp(values[2], _REALS), factors)
        result = builder.fmul(result, _repeated(builder, values[5], _REALS))
        if array.dtype == types.int16:
            for beyond, limit in ((">", _SHORT_LIMIT), ("<", -_SHORT_LIMIT)):
                bound = _REALS([limit] * SUMS)
                result = builder.select(builder.fcmp_ordered(beyond, result, bound), bound, result)
            rounded = builder.bitcast(builder.fadd(result, _REALS([_ROUNDER] * SUMS)), _SUMS)
            result = builder.trunc(rounded, ir.VectorType(_I16, SUMS))
        builder.store(
            result, _pointer(context, builder, array, values[0], values[1], result.type), align=1
        )

    return types.void(array, types.intp, sums, scales, types.intp, types.float32), generate


@intrinsic
def load_eight(_: Any, data: Any, index: Any) -> Any:
    """Eight bytes as one integer, the first lowest."""
    return types.int64(data, types.intp), lambda c, b, _, v: _read(c, b, data, v[0], v[1], _I64)


@intrinsic
def copy_block(_: Any, target: Any, to: Any, source: Any, start: Any) -> Any:
    """Copy BYTES_PER_MASK bytes."""

    def generate(context: Any, builder: Any, _: Any, values: Any) -> None:
        layout = ir.VectorType(_I8, BYTES_PER_MASK)
        block = _read(context, builder, source, values[2], values[3], layout)
        builder.store(
            block, _pointer(context, builder, target, values[0], values[1], layout), align=1
        )

    return types.void(target, types.intp, source, types.intp), generate


@intrinsic
def bytes_equal(_: Any, data: Any, index: Any, byte: Any) -> Any:
    """A mask with bit i set if `data[index + i]` is `byte`."""

    def generate(context: Any, builder: Any, _: Any, values: Any) -> Any:
        layout = ir.VectorType(_I8, BYTES_PER_MASK)
        block = _read(context, builder, data, values[0], values[1], layout)
        wanted = _repeated(builder, values[2], layout)
        return builder.bitcast(builder.icmp_unsigned("==", block, wanted), _I64)

    return types.int64(data, types.intp, types.uint8), generate


@intrinsic
def lowest_bit(_: Any, mask: Any) -> Any:
    """The position of the lowest set bit."""
    return types.int64(types.int64), lambda _, b, __, values: b.cttz(values[0], cgutils.false_bit)
