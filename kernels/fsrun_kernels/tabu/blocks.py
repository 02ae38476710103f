"""The blocks of a schedule's critical path (thesis §5)."""

import numpy as np
from numpy.typing import NDArray

from fsrun_kernels.jit import inlined
from fsrun_kernels.lanes import excess, lane_count, lanes_at_most, last_lane, load
from fsrun_kernels.schedule import Side
from fsrun_kernels.tables import Table

BLOCK = np.dtype([("first", np.int64), ("last", np.int64), ("machine", np.int64)])
Blocks = NDArray[np.void]


@inlined
def _entries(heads: Table, machine: int, base: int) -> int:
    """Bit i is set if the job at position `base + i` finds the machine free."""
    wait = excess(load(heads, machine, base), load(heads, machine - 1, base + 1))
    bits: int = lanes_at_most(wait, 0)
    return bits


@inlined
def find_blocks(side: Side, room: Blocks) -> int:
    """Find the runs of two or more positions on one machine.

    They fill `room` from left to right, from the returned index to its end.
    """
    heads, width = side.heads, lane_count(side.heads)
    position, found = len(side.order) - 1, len(room)
    base = position & -width
    for machine in range(len(heads) - 1, -1, -1):
        last = position
        if machine == 0:
            position = 0
        else:
            # This ends at position 0 at the latest, where the machine has finished nothing.
            entries = _entries(heads, machine, base) & ((2 << (position - base)) - 1)
            while not entries:
                base -= width
                entries = _entries(heads, machine, base)
            position = base + last_lane(entries)
        block = room[found - 1]
        block["first"], block["last"], block["machine"] = position, last, machine
        found -= position < last
    return found
