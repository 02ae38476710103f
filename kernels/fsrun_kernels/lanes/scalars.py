"""Machine operations that numba does not offer."""

import time
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils

from fsrun_kernels.lanes.codegen import INT32, INT64, call, emit, intrinsic


@intrinsic
def clock(_: Any) -> Any:
    """Monotonic seconds. A call through ctypes would keep numba from caching the kernel."""

    def build(builder: Any) -> Any:
        timespec = cgutils.alloca_once(builder, ir.ArrayType(INT64, 2))
        call(builder, "clock_gettime", INT32, INT32(time.CLOCK_MONOTONIC), timespec)
        seconds, nanoseconds = (
            builder.sitofp(part, ir.DoubleType())
            for part in cgutils.unpack_tuple(builder, builder.load(timespec), 2)
        )
        return builder.fadd(seconds, builder.fmul(nanoseconds, ir.DoubleType()(1e-9)))

    return types.float64(), emit(build)


@intrinsic
def lowest_bit(_: Any, bits: Any) -> Any:
    """The number of the lowest bit that is set."""
    return types.int64(types.int64), emit(lambda builder, x: builder.cttz(x, cgutils.false_bit))


@intrinsic
def count_bits(_: Any, bits: Any) -> Any:
    return types.int64(types.int64), emit(lambda builder, x: builder.ctpop(x))
