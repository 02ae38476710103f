"""When each operation runs, for a given order of the jobs."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

Times = NDArray[np.int64]


def end_times(times: Times, permutation: Sequence[int] | Times) -> Times:
    """The earliest end of each operation, as [position, machine]."""
    ends = np.empty((times.shape[1], len(permutation)), np.int64)
    arrivals = np.zeros(len(permutation), np.int64)
    for machine, durations in enumerate(times[np.asarray(permutation)].T):
        work = durations.cumsum()
        # A machine's idle time so far is the most that any arrival has made it wait.
        ends[machine] = arrivals = work + np.maximum.accumulate(arrivals - (work - durations))
    return ends.T


def critical_path(ends: Times) -> list[tuple[int, int]]:
    """Its operations as (position, machine). Of several paths, tabu search takes this one."""
    position, machine = ends.shape[0] - 1, ends.shape[1] - 1
    path = [(position, machine)]
    while position or machine:
        if not machine or (position and ends[position - 1, machine] > ends[position, machine - 1]):
            position -= 1
        else:
            machine -= 1
        path.append((position, machine))
    return path[::-1]
