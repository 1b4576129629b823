"""What kernels can do with vectors, beyond the operators. A mask is a vector of truths; its bits are an integer."""

from collections.abc import Callable
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

from prazo.kernels.compiling import Array
from prazo.kernels.vector_type import LANES, MASK, VectorType, compare, maximum, minimum, shared_type, spread

__all__ = [
    "ALL_LANES",
    "LANES",
    "Vector",
    "aligned",
    "as_floats",
    "bits_of",
    "count_bits",
    "first_bit",
    "gather",
    "greatest",
    "lane",
    "lane_numbers",
    "least",
    "like",
    "load",
    "look_up",
    "mask_of",
    "maximum",
    "minimum",
    "select",
    "store",
    "total",
]

Vector = Any
ALL_LANES = 2**LANES - 1

_INDEX = ir.IntType(32)
_CACHE_LINE = 64
_primitive: Callable[[Callable[..., Any]], Callable[..., Any]] = intrinsic


def aligned(shape: int | tuple[int, ...], dtype: Any) -> Array:
    """Zeros that start on a cache line, so that a vector never straddles two."""
    size = int(np.prod(shape)) * np.dtype(dtype).itemsize
    raw = np.zeros(size + _CACHE_LINE, np.uint8)
    skip = -raw.ctypes.data % _CACHE_LINE
    return raw[skip : skip + size].view(dtype).reshape(shape)


def _element(context: Any, builder: Any, array_type: Any, array: Any, index: Any, length: int = 1) -> Any:
    """The address of an element of the flattened array. Under NUMBA_BOUNDSCHECK, `length` elements must fit there."""
    fields = context.make_array(array_type)(context, builder, array)
    if context.enable_boundscheck:
        for edge in (index, builder.add(index, index.type(length - 1))):
            cgutils.do_boundscheck(context, builder, edge, fields.nitems)
    return builder.gep(fields.data, [index])


def _address(context: Any, builder: Any, array_type: Any, array: Any, index: Any) -> Any:
    pointer = context.get_value_type(VectorType(array_type.dtype)).as_pointer()
    return builder.bitcast(_element(context, builder, array_type, array, index, LANES), pointer)


@_primitive
def load(_: Any, array: Any, index: Any) -> Any:
    """The sixteen elements from a flat index on."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return builder.load(_address(context, builder, array, *values), align=array.dtype.bitwidth // 8)

    return VectorType(array.dtype)(array, types.intp), emit


@_primitive
def store(_: Any, array: Any, index: Any, value: Any) -> Any:
    """Write a vector, or one number sixteen times, from a flat index on."""
    vector = VectorType(array.dtype)

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> None:
        stored = spread(context, builder, values[2], value, vector)
        builder.store(stored, _address(context, builder, array, *values[:2]), align=array.dtype.bitwidth // 8)

    return (types.void(array, types.intp, value), emit) if shared_type(vector, value) else None


def _lane_by_lane(context: Any, builder: Any, vector: VectorType, indices: Any, fetch: Callable[[Any], Any]) -> Any:
    result = ir.Constant(context.get_value_type(vector), ir.Undefined)
    for number in map(_INDEX, range(LANES)):
        result = builder.insert_element(result, fetch(builder.extract_element(indices, number)), number)
    return result


@_primitive
def gather(_: Any, array: Any, offset: Any, indices: Any) -> Any:
    """`array[offset + index]` for each lane's index."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        def fetch(index: Any) -> Any:
            place = builder.add(values[1], context.cast(builder, index, indices.dtype, types.intp))
            return builder.load(_element(context, builder, array, values[0], place))

        return _lane_by_lane(context, builder, signature.return_type, values[2], fetch)

    return VectorType(array.dtype)(array, types.intp, indices), emit


@_primitive
def look_up(_: Any, table: Any, indices: Any) -> Any:
    """Like `gather`, from a table that is one vector. With AVX-512 it is a single instruction."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return _lane_by_lane(
            context, builder, table, values[1], lambda index: builder.extract_element(values[0], index)
        )

    return table(table, indices), emit


@_primitive
def like(_: Any, array: Any, value: Any) -> Any:
    """A number in every lane, in an array's type."""
    vector = VectorType(array.dtype)
    return vector(array, value), lambda context, builder, _, values: spread(context, builder, values[1], value, vector)


@_primitive
def lane_numbers(_: Any, array: Any) -> Any:
    """0, 1, 2… in an array's type."""
    vector = VectorType(array.dtype)
    return vector(array), lambda context, *_: ir.Constant(context.get_value_type(vector), list(range(LANES)))


@_primitive
def select(_: Any, mask: Any, if_true: Any, if_false: Any) -> Any:
    vector = shared_type(if_true, if_false)

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        sides = zip(values[1:], signature.args[1:], strict=True)
        return builder.select(values[0], *(spread(context, builder, *side, signature.return_type) for side in sides))

    return vector and (vector(MASK, if_true, if_false), emit)


@_primitive
def as_floats(_: Any, vector: Any) -> Any:
    floats = VectorType(types.float64)
    return floats(vector), lambda context, builder, _, values: builder.sitofp(values[0], context.get_value_type(floats))


@_primitive
def lane(_: Any, vector: Any, number: Any) -> Any:
    return vector.dtype(vector, types.intp), lambda context, builder, _, values: builder.extract_element(*values)


@_primitive
def mask_of(_: Any, bits: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return builder.bitcast(context.cast(builder, values[0], bits, types.uint16), context.get_value_type(MASK))

    return MASK(bits), emit


@_primitive
def bits_of(_: Any, mask: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return builder.zext(builder.bitcast(values[0], ir.IntType(LANES)), ir.IntType(64))

    return types.int64(MASK), emit


@_primitive
def first_bit(_: Any, bits: Any) -> Any:
    return types.int64(types.int64), lambda context, builder, _, values: builder.cttz(values[0], ir.IntType(1)(0))


@_primitive
def count_bits(_: Any, bits: Any) -> Any:
    return types.int64(types.int64), lambda context, builder, _, values: builder.ctpop(values[0])


def _folding(combine: Callable[[Any, Any, Any], Any]) -> Callable[..., Any]:
    """One number from all lanes, by combining halves."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        vector, width = values[0], LANES
        while width := width // 2:
            picks = (
                ir.Constant(ir.VectorType(_INDEX, width), list(range(first, first + width))) for first in (0, width)
            )
            vector = combine(builder, *(builder.shuffle_vector(vector, vector, pick) for pick in picks))
        return builder.extract_element(vector, _INDEX(0))

    return emit


@_primitive
def least(_: Any, vector: Any) -> Any:
    return vector.dtype(vector), _folding(lambda builder, a, b: builder.select(compare(builder, "<", a, b), a, b))


@_primitive
def greatest(_: Any, vector: Any) -> Any:
    return vector.dtype(vector), _folding(lambda builder, a, b: builder.select(compare(builder, ">", a, b), a, b))


@_primitive
def total(_: Any, floats: Any) -> Any:
    return floats.dtype(floats), _folding(lambda builder, a, b: builder.fadd(a, b))
