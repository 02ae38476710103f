"""Vectors of unsigned integers.

They come from and go to a `tables.new_table`, whose cells set the lane width. Sums wrap around; the
choice of width sees to it that they do so only in spare lanes, which no result depends on.
"""

import operator
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import models, overload, register_model

from fsrun_kernels.lanes.codegen import (
    INT32,
    INT64,
    as_bits,
    call,
    emit,
    emit_at_cell,
    halves,
    has_whole_vectors,
    intrinsic,
    joined,
    llvm,
    shuffle,
    splat,
)
from fsrun_kernels.tables import VECTOR_BYTES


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


@intrinsic
def lane_count(_: Any, table: Any) -> Any:
    return types.int64(table), emit(lambda _builder, _table: INT64(Lanes(table).count))


@intrinsic
def has_masks(_: Any) -> Any:
    """Whether the processor selects lanes by bits at no cost."""
    return types.boolean(), lambda context, *_: ir.IntType(1)(has_whole_vectors(context))


@intrinsic
def read(_: Any, table: Any, row: Any, column: Any) -> Any:
    """One cell as an int64, without numba's test for negative indices."""

    def build(builder: Any, cell: Any) -> Any:
        return builder.zext(builder.load(cell), INT64)

    return types.int64(table, types.int64, types.int64), emit_at_cell(build)


@intrinsic
def write(_: Any, table: Any, row: Any, column: Any, value: Any) -> Any:
    def build(builder: Any, cell: Any, number: Any) -> None:
        builder.store(builder.trunc(number, Lanes(table).vector.element), cell)

    return types.void(table, types.int64, types.int64, types.int64), emit_at_cell(build)


@intrinsic
def load(_: Any, table: Any, row: Any, column: Any) -> Any:
    """The cells of a row from `column` on."""
    lanes = Lanes(table)

    def build(builder: Any, cell: Any) -> Any:
        return builder.load(builder.bitcast(cell, lanes.vector.as_pointer()), align=1)

    return lanes(table, types.int64, types.int64), emit_at_cell(build, lanes.count)


@intrinsic
def eight_loads(_: Any, table: Any, row: Any, column: Any) -> Any:
    """`load` from eight columns in a row. Unaligned loads are slow, so 16 bits make do with two."""
    lanes = Lanes(table)

    def build(builder: Any, cell: Any) -> Any:
        def at(offset: int) -> Any:
            first = builder.gep(cell, [INT64(offset)])
            return builder.load(builder.bitcast(first, lanes.vector.as_pointer()), align=1)

        def shifted(offset: int) -> Any:
            picks = [i + offset + (lanes.count - 8) * (i % 8 + offset >= 8) for i in range(32)]
            return builder.shuffle_vector(at(0), at(8), ir.VectorType(INT32, 32)(picks))

        return cgutils.pack_array(builder, list(map(shifted if lanes.bits == 16 else at, range(8))))

    signature = types.UniTuple(lanes, 8)(table, types.int64, types.int64)
    return signature, emit_at_cell(build, lanes.count + 8)


@intrinsic
def store(_: Any, table: Any, row: Any, column: Any, vector: Any) -> Any:
    lanes = Lanes(table)

    def build(builder: Any, cell: Any, value: Any) -> None:
        builder.store(value, builder.bitcast(cell, lanes.vector.as_pointer()), align=1)

    return types.void(table, types.int64, types.int64, lanes), emit_at_cell(build, lanes.count)


@intrinsic
def broadcast(_: Any, table: Any, row: Any, column: Any) -> Any:
    """One cell in every lane."""
    lanes = Lanes(table)

    def build(builder: Any, cell: Any) -> Any:
        return splat(builder, lanes.vector, builder.load(cell))

    return lanes(table, types.int64, types.int64), emit_at_cell(build)


@intrinsic
def broadcast_pair(_: Any, table: Any, row: Any, column: Any) -> Any:
    """Like `broadcast`, but with 16-bit cells the odd lanes get the next cell.

    x86 broadcasts 32 bits in the load itself, but needs an extra shuffle for 16.
    """
    lanes = Lanes(table)
    words = ir.VectorType(INT32, VECTOR_BYTES // 4) if lanes.bits == 16 else lanes.vector

    def build(builder: Any, cell: Any) -> Any:
        word = builder.load(builder.bitcast(cell, words.element.as_pointer()), align=2)
        return builder.bitcast(splat(builder, words, word), lanes.vector)

    return lanes(table, types.int64, types.int64), emit_at_cell(build, 2)


@intrinsic
def lane_numbers(_: Any, table: Any) -> Any:
    """0, 1, 2, … in a vector that suits `table`."""
    lanes = Lanes(table)
    return lanes(table), emit(lambda _builder, _table: lanes.vector(list(range(lanes.count))))


@intrinsic
def filled(_: Any, table: Any, value: Any) -> Any:
    """`value` in every lane of a vector that suits `table`."""
    lanes = Lanes(table)
    return lanes(table, types.int64), emit(lambda b, _table, x: splat(b, lanes.vector, x))


@intrinsic
def _add(_: Any, left: Any, right: Any) -> Any:
    return left(left, left), emit(lambda builder, x, y: builder.add(x, y))


@intrinsic
def _subtract(_: Any, left: Any, right: Any) -> Any:
    return left(left, left), emit(lambda builder, x, y: builder.sub(x, y))


@intrinsic
def _multiply(_: Any, left: Any, right: Any) -> Any:
    return left(left, left), emit(lambda builder, x, y: builder.mul(x, y))


@overload(operator.add)
def _overload_add(left, right):  # type: ignore[no-untyped-def]  # must mirror the lambda
    return (lambda left, right: _add(left, right)) if isinstance(left, Lanes) else None


@overload(operator.sub)
def _overload_subtract(left, right):  # type: ignore[no-untyped-def]
    return (lambda left, right: _subtract(left, right)) if isinstance(left, Lanes) else None


@overload(operator.mul)
def _overload_multiply(left, right):  # type: ignore[no-untyped-def]
    return (lambda left, right: _multiply(left, right)) if isinstance(left, Lanes) else None


@intrinsic
def maximum(_: Any, left: Any, right: Any) -> Any:
    """Of two numbers as well, so that one formula can serve both."""
    if isinstance(left, types.Integer):
        number = types.int64
        return number(number, number), emit(lambda b, x, y: call(b, "llvm.smax.i64", INT64, x, y))
    return left(left, left), emit(lambda builder, x, y: llvm(builder, "umax", x.type, x, y))


@intrinsic
def minimum(_: Any, left: Any, right: Any) -> Any:
    return left(left, left), emit(lambda builder, x, y: llvm(builder, "umin", x.type, x, y))


@intrinsic
def excess(_: Any, left: Any, right: Any) -> Any:
    """`left - right`, or zero where that would be negative."""
    return left(left, left), emit(lambda builder, x, y: llvm(builder, "usub.sat", x.type, x, y))


@intrinsic
def capped_sum(_: Any, left: Any, right: Any) -> Any:
    """`left + right`, or the lanes' top value where that would wrap around."""
    return left(left, left), emit(lambda builder, x, y: llvm(builder, "uadd.sat", x.type, x, y))


@intrinsic
def only(_: Any, bits: Any, vector: Any) -> Any:
    """Zero in lane i, unless bit i is set."""

    def build(builder: Any, chosen: Any, value: Any) -> Any:
        return _select(builder, chosen, value, value.type(None))

    return vector(types.int64, vector), emit(build)


@intrinsic
def choose(_: Any, bits: Any, then: Any, otherwise: Any) -> Any:
    """`then` in lane i if bit i is set, and else `otherwise`."""
    return then(types.int64, then, then), emit(_select)


def _select(builder: Any, bits: Any, then: Any, otherwise: Any) -> Any:
    count = then.type.count
    flags = ir.VectorType(ir.IntType(1), count)
    mask = builder.bitcast(builder.trunc(bits, ir.IntType(count)), flags)
    return builder.select(mask, then, otherwise)


@intrinsic
def if_less(_: Any, left: Any, right: Any, then: Any, otherwise: Any) -> Any:
    """`then` in the lanes where `left < right`, and `otherwise` in the rest."""

    def build(builder: Any, x: Any, y: Any, chosen: Any, other: Any) -> Any:
        return builder.select(builder.icmp_unsigned("<", x, y), chosen, other)

    return left(left, left, left, left), emit(build)


@intrinsic
def blend(_: Any, count: Any, front: Any, back: Any) -> Any:
    """The first `count` lanes of `front` and the others of `back`, for any `count` >= 0."""

    def build(builder: Any, wanted: Any, x: Any, y: Any) -> Any:
        clipped = call(builder, "llvm.umin.i64", INT64, wanted, INT64(front.count))
        numbers = front.vector(list(range(front.count)))
        in_front = builder.icmp_signed("<", numbers, splat(builder, front.vector, clipped))
        return builder.select(in_front, x, y)

    return front(types.int64, front, front), emit(build)


@intrinsic
def reverse(_: Any, vector: Any) -> Any:
    backwards = range(vector.count - 1, -1, -1)
    return vector(vector), emit(lambda builder, x: shuffle(builder, x, backwards))


@intrinsic
def permute(_: Any, vector: Any, sources: Any) -> Any:
    """Lane i becomes lane `sources[i]`, which must exist."""

    def generate(context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        value, picks = arguments
        if has_whole_vectors(context):
            return _permuted(builder, value, picks)
        # LLVM finds its shuffle instructions only for what fits in one register.
        half = vector.count // 2
        low, high = halves(builder, value)
        results = []
        for part in halves(builder, picks):
            within = builder.and_(part, part.type([half - 1] * half))
            is_low = builder.icmp_unsigned("==", part, within)
            options = (_permuted(builder, source, within) for source in (low, high))
            results.append(builder.select(is_low, *options))
        return joined(builder, *results)

    return vector(vector, vector), generate


def _permuted(builder: Any, value: Any, picks: Any) -> Any:
    result = value.type(None)
    for lane in map(INT32, range(value.type.count)):
        picked = builder.extract_element(value, builder.extract_element(picks, lane))
        result = builder.insert_element(result, picked, lane)
    return result


@intrinsic
def pinned(_: Any, vector: Any) -> Any:
    """The same vector, but LLVM can neither see its origin nor take it out of a loop.

    A `permute` in a loop needs such sources. LLVM would take them apart ahead of the loop, and
    then move the lanes one by one.
    """

    def build(builder: Any, value: Any) -> Any:
        zero = builder.asm(ir.FunctionType(INT32, [INT32]), "", "=r,0", [INT32(0)], True)
        words = splat(builder, ir.VectorType(INT32, VECTOR_BYTES // 4), zero)
        return builder.or_(value, builder.bitcast(words, value.type))

    return vector(vector), emit(build)


@intrinsic
def spread_last(_: Any, vector: Any) -> Any:
    """The last lane in every lane."""
    last = [vector.count - 1] * vector.count
    return vector(vector), emit(lambda builder, x: shuffle(builder, x, last))


def _running_max(vector: Any, span: int) -> Any:
    """A code generator for running maxima that start anew every `span` lanes."""
    numbers = range(vector.count)
    # Shifts are cheap within 128 bits. Beyond that, each half takes the end of the half before.
    near = 128 // vector.bits

    def build(builder: Any, value: Any) -> Any:
        for step in (2**power for power in range(span.bit_length() - 1)):
            if step < near:
                sources = [i - step if i % near >= step else None for i in numbers]
            else:
                sources = [i // step * step - 1 if i & step else i for i in numbers]
            value = llvm(builder, "umax", value.type, value, shuffle(builder, value, sources))
        return value

    return emit(build)


@intrinsic
def running_max(_: Any, vector: Any) -> Any:
    """Lane i becomes the maximum of lanes 0..i."""
    return vector(vector), _running_max(vector, vector.count)


@intrinsic
def running_max_by_halves(_: Any, vector: Any) -> Any:
    """Like `running_max`, in each half of the vector by itself."""
    return vector(vector), _running_max(vector, vector.count // 2)


@intrinsic
def lowest(_: Any, vector: Any) -> Any:
    """The least value of any lane."""

    def build(builder: Any, value: Any) -> Any:
        return builder.zext(llvm(builder, "vector.reduce.umin", value.type.element, value), INT64)

    return types.int64(vector), emit(build)


def _sum(builder: Any, value: Any) -> Any:
    wide = ir.VectorType(INT32 if value.type.element.width == 16 else INT64, value.type.count)
    return llvm(builder, "vector.reduce.add", wide.element, builder.zext(value, wide))


@intrinsic
def total(_: Any, vector: Any) -> Any:
    """The sum of the lanes, as a float. It may wrap around for 64-bit lanes."""
    return types.float64(vector), emit(lambda b, x: b.uitofp(_sum(b, x), ir.DoubleType()))


@intrinsic
def whole_total(_: Any, vector: Any) -> Any:
    """Like `total`, as an int64."""
    return types.int64(vector), emit(lambda builder, x: builder.zext(_sum(builder, x), INT64))


def _compare(relation: str) -> Any:
    def build(builder: Any, value: Any, limit: Any) -> Any:
        limits = splat(builder, value.type, limit)
        return as_bits(builder, builder.icmp_unsigned(relation, value, limits))

    return emit(build)


@intrinsic
def lanes_at_most(_: Any, vector: Any, limit: Any) -> Any:
    """Bit i is set if lane i is at most `limit`, which must fit in a lane."""
    return types.int64(vector, types.int64), _compare("<=")


@intrinsic
def lanes_under(_: Any, vector: Any, limit: Any) -> Any:
    """Likewise, if it is less than `limit`."""
    return types.int64(vector, types.int64), _compare("<")


@intrinsic
def lanes_above(_: Any, vector: Any, limit: Any) -> Any:
    """Likewise, if it is more than `limit`."""
    return types.int64(vector, types.int64), _compare(">")


@intrinsic
def last_lane(_: Any, bits: Any) -> Any:
    """The number of the highest bit that is set."""

    def build(builder: Any, value: Any) -> Any:
        return builder.xor(builder.ctlz(value, ir.IntType(1)(0)), INT64(63))

    return types.int64(types.int64), emit(build)
