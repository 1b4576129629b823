"""A Numba type for sixteen numbers side by side, with Python's operators. LLVM lowers it for any processor."""

import operator
from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types
from numba.core.typing.templates import AbstractTemplate, infer_global
from numba.extending import lower_builtin, models, register_model

LANES = 16


class VectorType(types.Type):  # type: ignore[misc]
    def __init__(self, dtype: Any) -> None:
        self.dtype = dtype
        super().__init__(name=f"Vector({dtype})")


MASK = VectorType(types.boolean)


@register_model(VectorType)
class _VectorModel(models.PrimitiveModel):  # type: ignore[misc]
    def __init__(self, manager: Any, vector: VectorType) -> None:
        super().__init__(manager, vector, ir.VectorType(manager.lookup(vector.dtype).get_value_type(), LANES))


def shared_type(*operands: Any) -> VectorType | None:
    """The one vector type among some operands, if the others are plain numbers."""
    vectors = {operand for operand in operands if isinstance(operand, VectorType)}
    fitting = all(isinstance(operand, VectorType | types.Number) for operand in operands)
    return vectors.pop() if len(vectors) == 1 and fitting else None


def spread(context: Any, builder: Any, value: Any, given: Any, wanted: VectorType) -> Any:
    """A vector as it is, or a number in every lane. The number takes the vector's type, never the other way round."""
    if isinstance(given, VectorType):
        return value
    empty = ir.Constant(context.get_value_type(wanted), ir.Undefined)
    first = builder.insert_element(empty, context.cast(builder, value, given, wanted.dtype), ir.IntType(32)(0))
    return builder.shuffle_vector(first, empty, ir.Constant(ir.VectorType(ir.IntType(32), LANES), [0] * LANES))


def compare(builder: Any, symbol: str, one: Any, other: Any) -> Any:
    if isinstance(one.type.element, ir.IntType):
        return builder.icmp_signed(symbol, one, other)
    return builder.fcmp_ordered(symbol, one, other)


def _define(function: Any, emit: Callable[..., Any], result: VectorType | None = None) -> None:
    class Typing(AbstractTemplate):  # type: ignore[misc]
        key = function

        def generic(self, operands: Any, keywords: Any) -> Any:
            vector = shared_type(*operands) if len(operands) == 2 else None
            return vector and (result or vector)(*map(types.unliteral, operands))

    def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        vector = shared_type(*signature.args)
        assert vector is not None
        return emit(
            builder, *(spread(context, builder, *pair, vector) for pair in zip(values, signature.args, strict=True))
        )

    infer_global(function)(Typing)
    for operands in ((VectorType, VectorType), (VectorType, types.Number), (types.Number, VectorType)):
        lower_builtin(function, *operands)(lower)


def _arithmetic(name: str) -> Callable[..., Any]:
    def emit(builder: Any, one: Any, other: Any) -> Any:
        if isinstance(one.type.element, ir.IntType):
            return getattr(builder, name)(one, other)
        return getattr(builder, f"f{name}")(one, other, flags=["contract"])

    return emit


def _comparison(symbol: str) -> Callable[..., Any]:
    return lambda builder, one, other: compare(builder, symbol, one, other)


def _extreme(symbol: str) -> Callable[..., Any]:
    return lambda builder, one, other: builder.select(compare(builder, symbol, one, other), one, other)


for _name in ("add", "sub", "mul"):
    _define(getattr(operator, _name), _arithmetic(_name))
    _define(getattr(operator, f"i{_name}"), _arithmetic(_name))
for _name, _symbol in {"lt": "<", "le": "<=", "gt": ">", "ge": ">=", "eq": "==", "ne": "!="}.items():
    _define(getattr(operator, _name), _comparison(_symbol), MASK)
_define(operator.truediv, lambda builder, one, other: builder.fdiv(one, other))
_define(operator.and_, lambda builder, one, other: builder.and_(one, other))
_define(operator.or_, lambda builder, one, other: builder.or_(one, other))


def maximum(one: Any, other: Any) -> Any:
    """The larger of two values, lane by lane. For kernels only."""


def minimum(one: Any, other: Any) -> Any:
    """The smaller of two values, lane by lane. For kernels only."""


_define(maximum, _extreme(">"))
_define(minimum, _extreme("<"))
