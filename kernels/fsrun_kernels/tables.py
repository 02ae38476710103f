"""The memory that vectors are loaded from: how wide its cells are, and how it is laid out."""

import ctypes
from typing import Any

import numpy as np
from numpy.typing import NDArray

VECTOR_BYTES = 64

Table = NDArray[np.integer[Any]]
LaneType = type[np.integer[Any]]
Times = NDArray[np.int64]
"""Processing times as [job, machine]."""
Order = NDArray[np.int32]

NO_CMAX = 2**63 - 1
"""Worse than any schedule."""
UNLIMITED = 2**63 - 1
"""More iterations than any search can make."""

# Each leaves its top value free to mean "none". The widest is signed, because numba turns
# uint64 + int64 into a float.
LANE_LIMITS: dict[LaneType, int] = {np.uint16: 2**16 - 2, np.uint32: 2**32 - 2, np.int64: 2**62}


def makespan_ceiling(times: Times) -> int:
    """A bound on Cmax for every order of the jobs, or of some of them.

    A path through a schedule reaches each of its cells by moving on to a new job or down to a
    new machine, so it is no longer than one longest operation for each of those.
    """
    longest_steps = sum(times.max(axis=1).tolist()) + sum(times.max(axis=0)[1:].tolist())
    return int(longest_steps)


def lane_type(times: Times, start_cmax: int = NO_CMAX) -> LaneType:
    """The narrowest lanes in which no schedule of these jobs can overflow, nor any position.

    A search that never strays far above its start gives that start's Cmax. Inserting a job adds at
    most its total time, so room for three will do, if the search sees to it that it stays inside.
    """
    rough_ceiling = sum(times.shape) * int(times.max())  # much quicker, and mostly enough
    if max(rough_ceiling, len(times) + VECTOR_BYTES) <= LANE_LIMITS[np.uint16]:
        return np.uint16
    near_start = start_cmax + 3 * int(times.sum(axis=1).max())
    return lanes_to_hold(min(makespan_ceiling(times), near_start), len(times))


def safe_cmax(times: Times, lanes: LaneType, insertions: int) -> int:
    """Up to this Cmax, so many more insertions cannot overflow."""
    limit = LANE_LIMITS[lanes]
    if makespan_ceiling(times) <= limit:
        return limit
    return limit - insertions * int(times.sum(axis=1).max())


def lanes_to_hold(longest_time: int, jobs: int) -> LaneType:
    ceiling = max(longest_time, jobs + VECTOR_BYTES)
    for candidate, limit in LANE_LIMITS.items():
        if ceiling <= limit:
            return candidate
    raise OverflowError("the processing times are too long for 64-bit arithmetic")


def lanes_in_vector(lanes: LaneType) -> int:
    return VECTOR_BYTES // np.dtype(lanes).itemsize


def new_table(rows: int, columns: int, lanes: LaneType) -> Table:
    """Zeros in aligned rows, padded so that a vector may overhang either end of any row."""
    table: Table = new_tables(1, rows, columns, lanes)[0]
    return table


def new_tables(count: int, rows: int, columns: int, lanes: LaneType) -> Table:
    """So many of `new_table`, at the cost of one."""
    width = lanes_in_vector(lanes)
    stride = (columns + 2 * width - 1) // width * width
    memory = np.zeros(count * rows * stride + 2 * width, lanes)
    address = ctypes.addressof(ctypes.c_char.from_buffer(memory.data))  # numpy's own ways are slow
    return np.ndarray((count, rows, stride), lanes, memory, VECTOR_BYTES + -address % VECTOR_BYTES)
