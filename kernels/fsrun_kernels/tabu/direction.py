"""The forward moves of one side of a schedule: one for each position, so a lane holds a move.

The tables last from step to step, so that what a move left alone need not be computed again.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from fsrun_kernels.jit import inlined
from fsrun_kernels.lanes import filled, if_less, lane_count, load, store
from fsrun_kernels.tables import LaneType, Table, new_tables

# The rows of `Direction.moves`.
TARGET = 0  # no later than the position itself, where that has no move
MACHINE = 1  # of the move's block, counted as in the forward side
RATING = 2  # the Cmax after the move, or a lower bound if the target is not reached
REACHED = 3  # the position up to which `fronts` has crossed the jobs, or 0 if it is out of date
_CROSSED_AT_ONCE = 8


class Direction(NamedTuple):
    moves: Table
    times: Table  # [machine, position], like the next two
    fronts: Table  # when the machine is free, without the position's own job
    drops: Table  # see `far_moves`
    known_drops: NDArray[np.int64]  # for how many positions those are up to date


def new_directions(jobs: int, machines: int, lanes: LaneType) -> tuple[Direction, Direction]:
    """For the forward side, and for the mirror."""
    moves = new_tables(2, REACHED + 1, jobs, lanes)
    tables = new_tables(6, machines, jobs + _CROSSED_AT_ONCE, lanes)
    return (
        Direction(moves[0], tables[0], tables[1], tables[2], np.zeros(1, np.int64)),
        Direction(moves[1], tables[3], tables[4], tables[5], np.zeros(1, np.int64)),
    )


@inlined
def catch_up(direction: Direction, work: Table, end: int, first: int, last: int) -> None:
    """After a change to the positions `first..last`, copy their times and forget what is stale."""
    moves, width = direction.moves, lane_count(work)
    direction.known_drops[0] = min(direction.known_drops[0], first)
    changed, zero = filled(moves, first), filled(moves, 0)
    base = max(first - width, 0) & -width  # no lane crosses more jobs than a vector holds
    while base <= end:
        reached = load(moves, REACHED, base)
        store(moves, REACHED, base, if_less(reached, changed, reached, zero))
        if first - width < base <= last:
            for machine in range(len(work)):
                time = load(work, machine, base + 1) - load(work, machine, base)
                store(direction.times, machine, base, time)
        base += width
