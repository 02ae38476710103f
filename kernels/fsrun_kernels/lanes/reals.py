"""Vectors of floats, with as many lanes as the integer vectors that they come from.

They take +, * and /, also with a number on the right. All round as IEEE 754 says, with nothing
fused or approximated, so that every CPU gives the same results.
"""

import operator
from typing import Any

from llvmlite import ir
from numba import types
from numba.extending import lower_builtin, models, register_model, type_callable

from fsrun_kernels.lanes.codegen import (
    INT32,
    INT64,
    as_bits,
    emit,
    emit_at_cell,
    intrinsic,
    llvm,
    splat,
)


class Reals(types.Type):
    def __init__(self, number: Any, count: int) -> None:
        self.number, self.count = number, count
        element = ir.FloatType() if number == types.float32 else ir.DoubleType()
        self.vector = ir.VectorType(element, count)
        super().__init__(name=f"Reals({count} x {number})")


@register_model(Reals)
class _RealsModel(models.PrimitiveModel):
    def __init__(self, manager: Any, reals: Reals) -> None:
        super().__init__(manager, reals, reals.vector)


def _define(symbol: Any, instruction: str) -> None:
    @type_callable(symbol)
    def _type(_: Any) -> Any:
        return lambda left, right: left if isinstance(left, Reals) else None

    @lower_builtin(symbol, Reals, Reals)
    @lower_builtin(symbol, Reals, types.Number)
    def _generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        (left, right), (x, y) = signature.args, arguments
        if right != left:
            y = splat(builder, left.vector, context.cast(builder, y, right, left.number))
        return getattr(builder, instruction)(x, y)


_define(operator.add, "fadd")
_define(operator.mul, "fmul")
_define(operator.truediv, "fdiv")


@intrinsic
def as_single(_: Any, integers: Any) -> Any:
    reals = Reals(types.float32, integers.count)
    return reals(integers), emit(lambda builder, x: builder.uitofp(x, reals.vector))


@intrinsic
def as_double(_: Any, vector: Any) -> Any:
    """From integers or singles."""
    reals = Reals(types.float64, vector.count)
    convert = "fpext" if isinstance(vector, Reals) else "uitofp"
    return reals(vector), emit(lambda builder, x: getattr(builder, convert)(x, reals.vector))


@intrinsic
def lanes_below(_: Any, vector: Any, limit: Any) -> Any:
    """Bit i is set if lane i is less than `limit`."""

    def build(builder: Any, value: Any, bound: Any) -> Any:
        return as_bits(builder, builder.fcmp_ordered("<", value, splat(builder, value.type, bound)))

    return types.int64(vector, vector.number), emit(build)


@intrinsic
def log_total(_: Any, count: Any, singles: Any) -> Any:
    """The sum of log₂ over the first `count` lanes, in 256ths. Each must be at least 1.

    A float's bits are its logarithm, with straight lines between the powers of two.
    """
    words = ir.VectorType(INT32, singles.count)

    def build(builder: Any, wanted: Any, value: Any) -> Any:
        bits = builder.sub(builder.bitcast(value, words), words([127 << 23] * words.count))
        logs = builder.lshr(bits, words([15] * words.count))
        numbers = words(list(range(words.count)))
        counts = builder.icmp_signed("<", numbers, splat(builder, words, wanted))
        kept = builder.select(counts, logs, words(None))
        return builder.zext(llvm(builder, "vector.reduce.add", INT32, kept), INT64)

    return types.int64(types.int64, singles), emit(build)


@intrinsic
def store_reals(_: Any, table: Any, row: Any, column: Any, vector: Any) -> Any:
    def build(builder: Any, cell: Any, value: Any) -> None:
        builder.store(value, builder.bitcast(cell, vector.vector.as_pointer()), align=1)

    return types.void(table, types.int64, types.int64, vector), emit_at_cell(build, vector.count)
