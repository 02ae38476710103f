"""Vectors for numba. All LLVM detail lives in this package.

LLVM maps a vector to one AVX-512 register, or splits it for AVX2, SSE or NEON.
"""

from fsrun_kernels.lanes.integers import (
    blend,
    broadcast,
    broadcast_pair,
    excess,
    filled,
    if_less,
    lane_count,
    lane_numbers,
    lanes_at_most,
    load,
    lowest,
    maximum,
    minimum,
    read,
    reverse,
    running_max,
    spread_last,
    store,
    total,
    write,
)
from fsrun_kernels.lanes.reals import as_double, as_single, lanes_below, store_reals
from fsrun_kernels.lanes.scalars import clock, count_bits, lowest_bit

__all__ = [
    "as_double",
    "as_single",
    "blend",
    "broadcast",
    "broadcast_pair",
    "clock",
    "count_bits",
    "excess",
    "filled",
    "if_less",
    "lane_count",
    "lane_numbers",
    "lanes_at_most",
    "lanes_below",
    "load",
    "lowest",
    "lowest_bit",
    "maximum",
    "minimum",
    "read",
    "reverse",
    "running_max",
    "spread_last",
    "store",
    "store_reals",
    "total",
    "write",
]
