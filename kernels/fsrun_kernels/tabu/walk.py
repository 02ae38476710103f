"""The schedule at which a tabu search stands, and what its steps need besides."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from fsrun_kernels.schedule import Schedule, new_schedule
from fsrun_kernels.tables import LANE_LIMITS, LaneType, Table, Times, new_table
from fsrun_kernels.tabu.blocks import BLOCK, Blocks
from fsrun_kernels.tabu.direction import Direction, new_directions
from fsrun_kernels.tabu.tabu_list import TabuList, new_tabu_list


class Walk(NamedTuple):
    schedule: Schedule
    directions: tuple[Direction, Direction]  # of the forward side and of the mirror
    tabu: TabuList
    blocks: Blocks
    scratch: Table
    changed: NDArray[np.int64]  # the first and the last position that the previous step changed
    no_move: int  # as a rating in a lane: worse than any Cmax


def new_walk(times: Times, lanes: LaneType, longest_tenure: int) -> Walk:
    jobs, machines = times.shape
    return Walk(
        new_schedule(times, lanes),
        new_directions(jobs, machines, lanes),
        new_tabu_list(jobs, longest_tenure),
        np.zeros(machines, BLOCK),
        new_table(1, max(jobs, machines), lanes),
        np.array([0, jobs - 1], np.int64),
        LANE_LIMITS[lanes] + 1,
    )
