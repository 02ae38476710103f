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
