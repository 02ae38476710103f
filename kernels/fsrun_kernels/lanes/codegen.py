"""Helpers for writing LLVM instructions."""

from collections.abc import Callable, Sequence
from typing import Any

from llvmlite import ir
from numba.core import cgutils
from numba.extending import intrinsic as numba_intrinsic

intrinsic: Callable[[Callable[..., Any]], Callable[..., Any]] = numba_intrinsic

INT32, INT64 = ir.IntType(32), ir.IntType(64)


def emit(build: Callable[..., Any]) -> Callable[..., Any]:
    """A code generator from a function of the builder and the arguments."""
    return lambda _context, builder, _signature, arguments: build(builder, *arguments)


def emit_at_cell(build: Callable[..., Any], span: int = 1) -> Callable[..., Any]:
    """Like `emit`, with the arguments (table, row, column) turned into the cell's address."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        array, row, column, *others = arguments
        table = context.data_model_manager[signature.args[0]]
        cells, shape = table.get(builder, array, "data"), table.get(builder, array, "shape")
        rows, stride = cgutils.unpack_tuple(builder, shape)
        if context.enable_boundscheck:
            # A vector may begin before its row, but must reach into it and end within it.
            cgutils.do_boundscheck(context, builder, row, rows)
            cgutils.do_boundscheck(context, builder, builder.add(column, INT64(span - 1)), stride)
        row_start = builder.gep(cells, [builder.mul(row, stride)], inbounds=True)
        return build(builder, builder.gep(row_start, [column], inbounds=True), *others)

    return generate


def call(builder: Any, name: str, returns: Any, *arguments: Any) -> Any:
    signature = ir.FunctionType(returns, [argument.type for argument in arguments])
    return builder.call(cgutils.get_or_insert_function(builder.module, signature, name), arguments)


def llvm(builder: Any, operation: str, returns: Any, *vectors: Any) -> Any:
    vector = vectors[0].type
    return call(builder, f"llvm.{operation}.v{vector.count}{vector.element}", returns, *vectors)


def shuffle(builder: Any, vector: Any, sources: Sequence[int | None]) -> Any:
    """Lane i becomes lane `sources[i]`, or zero where that is None."""
    count = vector.type.count
    picks = [count if source is None else source for source in sources]
    mask = ir.VectorType(INT32, len(picks))(picks)
    return builder.shuffle_vector(vector, vector.type(None), mask)


def has_whole_vectors(context: Any) -> bool:
    """Whether the processor holds a vector in one register."""
    _triple, _name, features = context.codegen().magic_tuple()
    return "+avx512bw" in features


def halves(builder: Any, vector: Any) -> tuple[Any, Any]:
    count = vector.type.count
    low, high = range(count // 2), range(count // 2, count)
    return shuffle(builder, vector, low), shuffle(builder, vector, high)


def joined(builder: Any, low: Any, high: Any) -> Any:
    count = 2 * low.type.count
    return builder.shuffle_vector(low, high, ir.VectorType(INT32, count)(list(range(count))))


def splat(builder: Any, vector: Any, value: Any) -> Any:
    lane = value if value.type == vector.element else builder.trunc(value, vector.element)
    single = builder.insert_element(vector(None), lane, INT32(0))
    return shuffle(builder, single, [0] * vector.count)


def as_bits(builder: Any, flags: Any) -> Any:
    return builder.zext(builder.bitcast(flags, ir.IntType(flags.type.count)), INT64)
