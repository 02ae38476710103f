"""Vectors of unsigned integers for numba. All LLVM detail lives here.

LLVM maps a vector to one AVX-512 register, or splits it for AVX2, SSE or NEON. Vectors come from
and go to a `tables.new_table`, whose cells set the lane width. Sums wrap around; `tables.lane_type`
sees to it that they do so only in spare lanes, which no result depends on.
"""

import operator
import time
from collections.abc import Callable, Sequence
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic as numba_intrinsic
from numba.extending import models, overload, register_model

from fsrun_kernels.tables import VECTOR_BYTES

intrinsic: Callable[[Callable[..., Any]], Callable[..., Any]] = numba_intrinsic

_INT32, _INT64 = ir.IntType(32), ir.IntType(64)


class Lanes(types.Type):
    def __init__(self, table: Any) -> None:
        self.bits = table.dtype.bitwidth
        self.count = 8 * VECTOR_BYTES // self.bits
        self.vector = ir.VectorType(ir.IntType(self.bits), self.count)
        super().__init__(name=f"Lanes{self.bits}")


@register_model(Lanes)
class _LanesModel(models.PrimitiveModel):
    def __init__(self, manager: Any, lanes: Lanes) -> None:
        super().__init__(manager, lanes, lanes.vector)


def _emit(build: Callable[..., Any]) -> Callable[..., Any]:
    """A code generator from a function of the builder and the arguments."""
    return lambda _context, builder, _signature, arguments: build(builder, *arguments)


def _emit_at_cell(build: Callable[..., Any], span: int = 1) -> Callable[..., Any]:
    """Like `_emit`, with the arguments (table, row, column) turned into the cell's address."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        array, row, column, *others = arguments
        table = context.make_array(signature.args[0])(context, builder, array)
        rows, stride = cgutils.unpack_tuple(builder, table.shape)
        if context.enable_boundscheck:
            # A vector may begin before its row, but must reach into it and end within it.
            cgutils.do_boundscheck(context, builder, row, rows)
            cgutils.do_boundscheck(context, builder, builder.add(column, _INT64(span - 1)), stride)
        row_start = builder.gep(table.data, [builder.mul(row, stride)], inbounds=True)
        return build(builder, builder.gep(row_start, [column], inbounds=True), *others)

    return generate


def _call(builder: Any, name: str, returns: Any, *arguments: Any) -> Any:
    signature = ir.FunctionType(returns, [argument.type for argument in arguments])
    return builder.call(cgutils.get_or_insert_function(builder.module, signature, name), arguments)


def _llvm(builder: Any, operation: str, returns: Any, *vectors: Any) -> Any:
    vector = vectors[0].type
    return _call(builder, f"llvm.{operation}.v{vector.count}{vector.element}", returns, *vectors)


def _shuffle(builder: Any, vector: Any, sources: Sequence[int | None]) -> Any:
    """Lane i becomes lane `sources[i]`, or zero where that is None."""
    count = vector.type.count
    picks = [count if source is None else source for source in sources]
    return builder.shuffle_vector(vector, vector.type(None), ir.VectorType(_INT32, count)(picks))


def _splat(builder: Any, vector: Any, value: Any) -> Any:
    lane = builder.trunc(value, vector.element)
    single = builder.insert_element(vector(None), lane, _INT32(0))
    return _shuffle(builder, single, [0] * vector.count)


@intrinsic
def lane_count(_: Any, table: Any) -> Any:
    return types.int64(table), _emit(lambda _builder, _table: _INT64(Lanes(table).count))


@intrinsic
def read(_: Any, table: Any, row: Any, column: Any) -> Any:
    """One cell as an int64, without numba's test for negative indices."""

    def build(builder: Any, cell: Any) -> Any:
        return builder.zext(builder.load(cell), _INT64)

    return types.int64(table, types.int64, types.int64), _emit_at_cell(build)


@intrinsic
def load(_: Any, table: Any, row: Any, column: Any) -> Any:
    """The cells of a row from `column` on."""
    lanes = Lanes(table)

    def build(builder: Any, cell: Any) -> Any:
        return builder.load(builder.bitcast(cell, lanes.vector.as_pointer()), align=1)

    return lanes(table, types.int64, types.int64), _emit_at_cell(build, lanes.count)


@intrinsic
def store(_: Any, table: Any, row: Any, column: Any, vector: Any) -> Any:
    lanes = Lanes(table)

    def build(builder: Any, cell: Any, value: Any) -> None:
        builder.store(value, builder.bitcast(cell, lanes.vector.as_pointer()), align=1)

    return types.void(table, types.int64, types.int64, lanes), _emit_at_cell(build, lanes.count)


@intrinsic
def broadcast(_: Any, table: Any, row: Any, column: Any) -> Any:
    """One cell in every lane."""
    lanes = Lanes(table)

    def build(builder: Any, cell: Any) -> Any:
        return _splat(builder, lanes.vector, builder.load(cell))

    return lanes(table, types.int64, types.int64), _emit_at_cell(build)


@intrinsic
def broadcast_pair(_: Any, table: Any, row: Any, column: Any) -> Any:
    """Like `broadcast`, for a cell that the next one repeats.

    x86 broadcasts 32 bits in the load itself, but needs an extra shuffle for 16.
    """
    lanes = Lanes(table)
    words = ir.VectorType(_INT32, VECTOR_BYTES // 4) if lanes.bits == 16 else lanes.vector

    def build(builder: Any, cell: Any) -> Any:
        word = builder.load(builder.bitcast(cell, words.element.as_pointer()), align=2)
        return builder.bitcast(_splat(builder, words, word), lanes.vector)

    return lanes(table, types.int64, types.int64), _emit_at_cell(build, 2)


@intrinsic
def lane_numbers(_: Any, table: Any) -> Any:
    """0, 1, 2, … in a vector that suits `table`."""
    lanes = Lanes(table)
    return lanes(table), _emit(lambda _builder, _table: lanes.vector(list(range(lanes.count))))


@intrinsic
def filled(_: Any, table: Any, value: Any) -> Any:
    """`value` in every lane of a vector that suits `table`."""
    lanes = Lanes(table)
    return lanes(table, types.int64), _emit(lambda b, _table, x: _splat(b, lanes.vector, x))


@intrinsic
def _add(_: Any, left: Any, right: Any) -> Any:
    return left(left, left), _emit(lambda builder, x, y: builder.add(x, y))


@intrinsic
def _subtract(_: Any, left: Any, right: Any) -> Any:
    return left(left, left), _emit(lambda builder, x, y: builder.sub(x, y))


@overload(operator.add)
def _overload_add(left, right):  # type: ignore[no-untyped-def]  # must mirror the lambda
    return (lambda left, right: _add(left, right)) if isinstance(left, Lanes) else None


@overload(operator.sub)
def _overload_subtract(left, right):  # type: ignore[no-untyped-def]
    return (lambda left, right: _subtract(left, right)) if isinstance(left, Lanes) else None


@intrinsic
def maximum(_: Any, left: Any, right: Any) -> Any:
    return left(left, left), _emit(lambda builder, x, y: _llvm(builder, "umax", x.type, x, y))


@intrinsic
def excess(_: Any, left: Any, right: Any) -> Any:
    """`left - right`, or zero where that would be negative."""
    return left(left, left), _emit(lambda builder, x, y: _llvm(builder, "usub.sat", x.type, x, y))


@intrinsic
def if_less(_: Any, left: Any, right: Any, then: Any, otherwise: Any) -> Any:
    """`then` in the lanes where `left < right`, and `otherwise` in the rest."""

    def build(builder: Any, x: Any, y: Any, chosen: Any, other: Any) -> Any:
        return builder.select(builder.icmp_unsigned("<", x, y), chosen, other)

    return left(left, left, left, left), _emit(build)


@intrinsic
def blend(_: Any, count: Any, front: Any, back: Any) -> Any:
    """The first `count` lanes of `front` and the others of `back`, for any `count` >= 0."""

    def build(builder: Any, wanted: Any, x: Any, y: Any) -> Any:
        clipped = _call(builder, "llvm.umin.i64", _INT64, wanted, _INT64(front.count))
        numbers = front.vector(list(range(front.count)))
        in_front = builder.icmp_signed("<", numbers, _splat(builder, front.vector, clipped))
        return builder.select(in_front, x, y)

    return front(types.int64, front, front), _emit(build)


@intrinsic
def reverse(_: Any, vector: Any) -> Any:
    backwards = range(vector.count - 1, -1, -1)
    return vector(vector), _emit(lambda builder, x: _shuffle(builder, x, backwards))


@intrinsic
def spread_last(_: Any, vector: Any) -> Any:
    """The last lane in every lane."""
    last = [vector.count - 1] * vector.count
    return vector(vector), _emit(lambda builder, x: _shuffle(builder, x, last))


@intrinsic
def running_max(_: Any, vector: Any) -> Any:
    """Lane i becomes the maximum of lanes 0..i."""
    numbers = range(vector.count)
    # Shifts are cheap within 128 bits. Beyond that, each half takes the end of the half before.
    near = 128 // vector.bits

    def build(builder: Any, value: Any) -> Any:
        for step in (2**power for power in range(vector.count.bit_length() - 1)):
            if step < near:
                sources = [i - step if i % near >= step else None for i in numbers]
            else:
                sources = [i // step * step - 1 if i & step else i for i in numbers]
            value = _llvm(builder, "umax", value.type, value, _shuffle(builder, value, sources))
        return value

    return vector(vector), _emit(build)


@intrinsic
def lowest(_: Any, vector: Any) -> Any:
    """The least value of any lane."""

    def build(builder: Any, value: Any) -> Any:
        return builder.zext(_llvm(builder, "vector.reduce.umin", value.type.element, value), _INT64)

    return types.int64(vector), _emit(build)


@intrinsic
def first_lane_with(_: Any, vector: Any, value: Any) -> Any:
    def build(builder: Any, haystack: Any, needle: Any) -> Any:
        matches = builder.icmp_unsigned("==", haystack, _splat(builder, haystack.type, needle))
        bits = builder.zext(builder.bitcast(matches, ir.IntType(vector.count)), _INT64)
        return builder.cttz(bits, cgutils.false_bit)

    return types.int64(vector, types.int64), _emit(build)


@intrinsic
def clock(_: Any) -> Any:
    """Monotonic seconds. A call through ctypes would keep numba from caching the kernel."""

    def build(builder: Any) -> Any:
        timespec = cgutils.alloca_once(builder, ir.ArrayType(_INT64, 2))
        _call(builder, "clock_gettime", _INT32, _INT32(time.CLOCK_MONOTONIC), timespec)
        seconds, nanoseconds = (
            builder.sitofp(part, ir.DoubleType())
            for part in cgutils.unpack_tuple(builder, builder.load(timespec), 2)
        )
        return builder.fadd(seconds, builder.fmul(nanoseconds, ir.DoubleType()(1e-9)))

    return types.float64(), _emit(build)
